#include "globe/equidistance.hpp"

#include <algorithm>
#include <cmath>

namespace svd::detail {

using coverage::Face;
using coverage::Holder;

namespace {

// A face counts this far beyond its spokes, in radians, since a geodesic is no great circle.
// Farther round, a segment would lend the label of its far side to the corner where it ends.
constexpr double spoke_margin = 0.02;

// Whether the segments on either side stand for a point: it is no input, and they are almost in
// line.
bool is_slight_bend(const coverage::Holding& holding, const Diagram& diagram) {
  if (holding.holder != Holder::wedge || holding.input != coverage::no_input) return false;
  const Site first = diagram.site(holding.span.opening_site);
  const Site second = diagram.site(holding.span.closing_site);
  const bool is_through = first.to == second.from || first.from == second.to;
  return dot(first.direction, second.direction) * (is_through ? 1 : -1) >
         1 - spoke_margin * spoke_margin / 2;
}

}  // namespace

double position_in(const Face& face, const Ellipsoid& ellipsoid, Vector3 at) {
  if (face.is_side) return ellipsoid.position_on(face.origin, face.axis, at);
  const Point direction =
      ellipsoid.direction(face.origin, heading_from(ellipsoid.lift(face.origin), at));
  return std::atan2(dot(direction, face.axis), cross(direction, face.axis));
}

std::uint32_t strip_in(const Face& face, const Ellipsoid& ellipsoid, Vector3 at) {
  if (face.strip_count == 1) return 0;
  const double position = position_in(face, ellipsoid, at);
  std::uint32_t strip = 0;
  while (strip + 1 < face.strip_count && face.cut_position(strip + 1) <= position) ++strip;
  return strip;
}

SiteIndex::SiteIndex(const coverage::SiteFaces& site_faces, const Ellipsoid& ellipsoid) {
  for (std::uint32_t i = 0; i < site_faces.diagram().site_count(); ++i) {
    const coverage::Holding& holding = site_faces.holding(SiteId{i});
    if (holding.holder == Holder::junction || is_slight_bend(holding, site_faces.diagram()))
      continue;
    const Site site = site_faces.diagram().site(SiteId{i});
    sites.push_back(SiteId{i});
    shapes.push_back({site.from, site.to});
  }
  index.emplace(ellipsoid, shapes);
}

Equidistance::Equidistance(const Ellipsoid& ellipsoid, const coverage::SiteFaces& site_faces,
                           const coverage::Faces& faces, std::function<const SiteIndex&()> index,
                           double tolerance, Complaint complain)
    : ellipsoid_(ellipsoid),
      site_faces_(site_faces),
      faces_(faces),
      index_(std::move(index)),
      tolerance_{tolerance},
      complain_(std::move(complain)) {}

bool Equidistance::is_needed(double clearance) const {
  return index_ && ellipsoid_.sphere_error(clearance) > tolerance_.at(clearance);
}

std::optional<Label> Equidistance::label_of(SiteId site, Vector3 at) const {
  const Holder holder = site_faces_.holding(site).holder;
  if (holder == Holder::junction) return std::nullopt;
  Side side = Side::left;
  if (holder == Holder::segment) {
    const Site shape = site_faces_.diagram().site(site);
    const Point foot = ellipsoid_.nearest_on_sphere({shape.from, shape.to}, at);
    const Point towards = ellipsoid_.direction(foot, heading_from(ellipsoid_.lift(foot), at));
    if (cross(shape.direction, towards) < 0) side = Side::right;
  }
  const Face face = holder == Holder::segment ? faces_.side(site, side) : faces_.of_point(site);
  return face.label(strip_in(face, ellipsoid_, at));
}

std::optional<std::array<Label, 2>> Equidistance::labels_towards(SiteId site,
                                                                 Point direction) const {
  const coverage::Holding& holding = site_faces_.holding(site);
  if (holding.holder == Holder::segment) {
    const Point along = faces_.direction_of(site);
    if (std::abs(dot(along, direction)) > spoke_margin) return std::nullopt;
    const Face face = faces_.side(site, cross(along, direction) > 0 ? Side::left : Side::right);
    return {{face.label(0), face.label(face.strip_count - 1)}};
  }
  if (holding.holder == Holder::wedge) {
    const coverage::Faces::Fan fan = faces_.fan_of(site, holding.span);
    if (cross(fan.opening, direction) < -spoke_margin ||
        cross(direction, fan.closing) < -spoke_margin ||
        dot(fan.middle, direction) < -spoke_margin) {
      return std::nullopt;
    }
    if (const double turn = cross(fan.middle, direction); std::abs(turn) > spoke_margin) {
      const Label half = faces_.of_point(site).labels[turn > 0 ? 1 : 0];
      return {{half, half}};
    }
  }
  return faces_.of_point(site).labels;
}

void Equidistance::find_offers(Vector3 at, double clearance, std::span<const Label> wanted,
                               double moved) {
  struct Near {
    Label label = 0;
    GeodesicIndex::Candidate candidate;
  };
  const SiteIndex& sites = index_();
  const double margin =
      4 * ellipsoid_.sphere_error(clearance) + tolerance_.at(clearance) + 4 * moved;
  double limit = 1.004 * clearance + margin;
  std::vector<Near> nears;
  std::vector<double> bounds(wanted.size(), infinity);
  double nearest = infinity;
  const auto visit = [&](const GeodesicIndex::Candidate& candidate) {
    nearest = std::min(nearest, candidate.most);
    const Vector3 heading = heading_from(ellipsoid_.lift(candidate.foot), at);
    const auto labels =
        labels_towards(sites.sites[candidate.item], ellipsoid_.direction(candidate.foot, heading));
    double farthest = nearest;
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      if (labels && std::ranges::count(*labels, wanted[i]) > 0) {
        bounds[i] = std::min(bounds[i], candidate.most);
      }
      farthest = std::max(farthest, bounds[i]);
    }
    if (labels) nears.push_back({labels->front(), candidate});
    if (labels && labels->back() != labels->front()) nears.push_back({labels->back(), candidate});
    return limit = std::min({limit, nearest + margin, farthest});
  };
  // The last point was near, as a rule. Its sites narrow the search, and change nothing else.
  for (const Offer& offer : offers_) {
    if (const auto last = sites.index->candidate(offer.item, at); last.least <= limit) visit(last);
  }
  nears.clear();
  sites.index->search(at, limit, visit);
  std::ranges::sort(nears, {}, [](const Near& one) {
    return std::pair(one.candidate.least, one.candidate.item);
  });
  offers_.clear();
  for (const auto& [label, candidate] : nears) {
    if (candidate.least > limit) break;
    const auto known = std::ranges::find(offers_, label, &Offer::label);
    if (known != offers_.end() && known->metres < candidate.least) continue;
    const Geodesic way = ellipsoid_.foot(sites.shapes[candidate.item], at).way;
    if (known == offers_.end()) {
      offers_.push_back({label, way.metres, way.arriving, candidate.item});
    } else if (way.metres < known->metres) {
      *known = {label, way.metres, way.arriving, candidate.item};
    }
  }
  std::ranges::sort(offers_, {}, [](const Offer& one) { return std::pair(one.metres, one.label); });
  // Whether one at the very margin is found depends on the last point, and nothing else may.
  const double most = offers_.empty() ? 0 : offers_.front().metres + margin / 2;
  std::erase_if(offers_, [&](const Offer& offer) { return offer.metres > most; });
}

// A step of Gauss and Newton's, and the shortest if there is a choice. A label that is nearer than
// all of the goal's joins them: the point has slid past a junction, and goes back to it.
Equidistance::Step Equidistance::step_towards(Goal& goal, const std::optional<Geodesic>& rival,
                                              Vector3 at, double precision) const {
  const auto is_wanted = [&](const Offer& offer) {
    return std::ranges::count(goal.labels, offer.label) > 0;
  };
  auto first = std::ranges::find_if(offers_, is_wanted);
  if (first == offers_.end() || first->metres > offers_.front().metres + precision) {
    first = offers_.begin();
    if (!goal.labels.empty()) goal.labels.push_back(first->label);
  }
  const Vector3 east =
      unit_vector(cross(at, std::abs(at.x) < 0.5 ? Vector3{1, 0, 0} : Vector3{0, 1, 0}));
  const Vector3 north = cross(at, east);
  std::vector<std::pair<Point, double>> equations;
  const auto add = [&](Vector3 slope, double excess) {
    equations.emplace_back(Point{dot(slope, east), dot(slope, north)}, excess);
  };
  for (const Offer& offer : offers_) {
    if (&offer != &*first && is_wanted(offer))
      add(offer.away - first->away, offer.metres - first->metres);
  }
  if (goal.clearance) add(first->away, first->metres - *goal.clearance);
  Step step;
  for (const auto& [slope, excess] : equations) step.miss = std::max(step.miss, std::abs(excess));
  if (goal.across && equations.size() == 1) add(*goal.across, 0);
  if (rival && equations.size() == 1)
    add(rival->arriving - first->away, rival->metres - first->metres);

  constexpr double damping = 1e-16;
  double determinant = 0;
  Point solution;
  for (const auto& [slope, excess] : equations) {
    determinant += damping * (dot(slope, slope) + damping);
    solution = solution - slope * (damping * excess);
    // By Cauchy and Binet's formula, which loses no digits to slopes that are nearly parallel.
    for (const auto& [other, other_excess] : equations) {
      const double minor = cross(slope, other);
      determinant += minor * minor / 2;
      solution = solution + turned_left(other) * (minor * excess);
    }
  }
  if (determinant > 0) step.move = (east * solution.x + north * solution.y) * (1 / determinant);
  return step;
}

Equidistance::Solution Equidistance::solve(Vector3 at, double clearance, Goal& goal, double leeway,
                                           double precision) {
  constexpr int most_steps = 24;
  const double tolerance = tolerance_.at(clearance);
  Solution best{at, clearance};
  double longest = 0.05 * std::min(clearance, ellipsoid_.radius());
  const Vector3 start = at;
  std::optional<Offer> last;
  std::optional<Segment> corner = goal.anchor;
  for (int count = 0; count < most_steps; ++count) {
    find_offers(at, clearance, goal.labels, length(at - start) * ellipsoid_.radius());
    if (offers_.empty()) break;
    const Offer& nearest = offers_.front();
    clearance = nearest.metres;
    // A step away from one site of the nearest label can end nearer to another, and the next lead
    // back. The boundary has a corner between the two, where both count.
    if (last && last->label == nearest.label &&
        length(last->away - nearest.away) > 2 * spoke_margin && !goal.anchor) {
      corner = index_().shapes[last->item];
    }
    last = nearest;
    std::optional<Geodesic> rival;
    if (corner) rival = ellipsoid_.foot(*corner, at).way;
    const std::size_t labels = goal.labels.size();
    const Step step = step_towards(goal, rival, at, tolerance / 8);
    const double metres = length(step.move);
    if (step.miss < best.miss || goal.labels.size() > labels) {
      best = {at, clearance, step.miss, count > 0};
    } else if (count > most_steps / 4) {
      longest = std::min(longest, metres) / 2;
    }
    if (step.miss <= tolerance * (count == 0 ? leeway : precision) ||
        metres <= tolerance * precision / 100)
      break;
    clearance += std::min(metres, longest);
    at = unit_vector(at + step.move *
                              (std::min(1.0, longest / metres) / ellipsoid_.map().radius_at(at)));
  }
  return best;
}

// Of the goal's labels, which are too many to meet at one point.
std::vector<Equidistance::Junction> Equidistance::find_junctions(const Solution& start,
                                                                 const Goal& goal) {
  // On a grid, a junction has the same bits from whichever side it is found.
  const double tolerance = tolerance_.at(start.clearance);
  const double spacing = std::ldexp(1.0, std::ilogb(tolerance / ellipsoid_.radius()) - 3);
  const auto on_grid = [&](double value) { return std::round(value / spacing) * spacing; };
  constexpr std::size_t most_labels = 8;
  std::vector<Junction> junctions;
  std::vector<bool> is_chosen(std::min(goal.labels.size(), most_labels));
  std::fill_n(is_chosen.begin(), goal.clearance ? 2 : 3, true);
  do {
    Goal part{.clearance = goal.clearance};
    for (std::size_t i = 0; i < is_chosen.size(); ++i) {
      if (is_chosen[i]) part.labels.push_back(goal.labels[i]);
    }
    const std::vector<Label> labels = part.labels;
    const Solution found = solve(start.at, start.clearance, part, 0, 1e-5);
    const auto is_offered = [&](Label label) {
      return std::ranges::count(offers_, label, &Offer::label) > 0;
    };
    if (found.miss > tolerance / 4 || !std::ranges::all_of(labels, is_offered)) continue;
    const Vector3 at{on_grid(found.at.x), on_grid(found.at.y), on_grid(found.at.z)};
    junctions.push_back({labels, ellipsoid_.flatten(unit_vector(at))});
  } while (std::prev_permutation(is_chosen.begin(), is_chosen.end()));
  std::ranges::stable_sort(junctions, is_before, &Junction::point);
  return junctions;
}

std::optional<Point> Equidistance::end_of(std::span<const Label> labels,
                                          std::span<const Junction> junctions) {
  for (const Junction& junction : junctions) {
    const auto meets = [&](Label label) { return std::ranges::count(junction.labels, label) > 0; };
    if (std::ranges::all_of(labels, meets)) return junction.point;
  }
  return std::nullopt;
}

Equidistance::Settled Equidistance::settle(Vector3 at, double clearance, const Goal& goal,
                                           double leeway) {
  const double tolerance = tolerance_.at(clearance);
  Goal joined = goal;
  const Solution best = solve(at, clearance, joined, leeway, 0.125);
  Settled settled{ellipsoid_.flatten(best.at), best.clearance, best.is_moved};
  if (best.miss <= tolerance || best.miss == infinity) return settled;
  if (joined.labels.size() > (goal.clearance ? 2 : 3))
    settled.junctions = find_junctions(best, joined);
  if (settled.junctions.empty() && (goal.across || goal.anchor)) {
    // The way that it was held to may never meet the boundary.
    return settle(at, clearance, {goal.labels, goal.clearance}, leeway);
  }
  if (!settled.junctions.empty()) {
    settled.point =
        end_of(goal.labels, settled.junctions).value_or(settled.junctions.front().point);
    settled.is_moved = true;
  } else if (best.miss > 1.5 * tolerance) {
    // A point that is off its line has distances that differ by up to twice as much.
    complain_(settled.point, best.miss / 1.5);
  }
  return settled;
}

void Equidistance::refine(Point from, Point to, double clearance, const Goal& goal, Polyline& line,
                          int halvings) {
  const Vector3 middle = ellipsoid_.lift((from + to) * 0.5);
  const double metres = length(ellipsoid_.lift(from) - ellipsoid_.lift(to)) * ellipsoid_.radius();
  if (halvings == 0 || metres <= tolerance_.at(clearance)) return;
  // The boundary must pass between the ends, though its nearest point may be one of them.
  Goal own = goal;
  own.across = heading_from(middle, ellipsoid_.lift(to));
  const Settled settled = settle(middle, clearance + metres / 2, own, 1);
  const Point point = settled.point;
  const auto is_at = [&](Point end) {
    return length(ellipsoid_.lift(point) - ellipsoid_.lift(end)) * ellipsoid_.radius() <
           tolerance_.at(clearance) / 2;
  };
  // One that has gone back to an end would add nothing.
  if (!settled.is_moved || !settled.junctions.empty() || is_at(from) || is_at(to)) return;
  refine(from, point, settled.clearance, goal, line, halvings - 1);
  line.push_back(point);
  refine(point, to, settled.clearance, goal, line, halvings - 1);
}

}  // namespace svd::detail
