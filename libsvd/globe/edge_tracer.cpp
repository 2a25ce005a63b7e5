#include "globe/edge_tracer.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "base/sorting.hpp"
#include "svd/edge.hpp"

namespace svd::detail {
namespace {

using coverage::Face;

// The rest of the tolerance is for the ellipsoid, and for the way out of the plane.
constexpr double share_for_chords = 0.25;

CurvePoint point_at(const Ellipsoid& ellipsoid, double parameter, Vector3 at, Point foot) {
  return {parameter, at, ellipsoid.flatten(at),
          angle_between(at, ellipsoid.lift(foot)) * ellipsoid.map().radius_at(at)};
}

}  // namespace

// An edge in the one direction in which it is traced.
struct EdgeTracer::Bisector {
  std::array<Segment, 2> sites;
  std::array<const Face*, 2> faces{};
  std::array<Vertex, 2> ends;
  std::array<double, 2> range{};                        // Along a line of the plane,
  std::function<std::pair<Vector3, Point>(double)> at;  // each cap there, and a foot.
  Curve curve{};
};

// A point of an edge; or one where part `kind` of its Place changes, by `step`.
struct EdgeTracer::Event {
  CurvePoint where;
  double clearance = 0;
  Place place{};
  const Vertex* vertex = nullptr;  // If it is at an end.
  std::size_t kind = 0;
  int step = 0;
};

EdgeTracer::EdgeTracer(const GlobeDrawing& drawing)
    : drawing_(drawing),
      ellipsoid_(drawing.ellipsoid),
      diagram_(drawing.site_faces.diagram()),
      bands_(drawing.bands),
      equidistance_(ellipsoid_, drawing.site_faces, drawing.faces, drawing.index,
                    bands_.tolerance(), drawing.complain) {}

Segment EdgeTracer::shape_of(SiteId site) const {
  const Site shape = diagram_.site(site);
  return is_before(shape.to, shape.from) ? Segment{shape.to, shape.from}
                                         : Segment{shape.from, shape.to};
}

bool EdgeTracer::comes_first(SiteId site, SiteId other) const {
  const Segment a = shape_of(site);
  const Segment b = shape_of(other);
  if (a.from != b.from) return is_before(a.from, b.from);
  return a.to != b.to ? is_before(a.to, b.to) : site < other;
}

bool EdgeTracer::is_near_a_level(double clearance) const {
  const std::uint32_t band = bands_.band_of(0.99 * clearance);
  return bands_.band_of(1.01 * clearance) != band && !bands_.is_horizon(band);
}

EdgeTracer::Vertex EdgeTracer::settled(const CurvePoint& on_sphere, std::span<const SiteId> sites) {
  Vertex unmoved{on_sphere, on_sphere.point, on_sphere.clearance};
  if (!equidistance_.is_needed(on_sphere.clearance) ||
      bands_.band_of(0.99 * on_sphere.clearance) == bands_.count()) {
    return unmoved;
  }
  Goal goal;
  for (const SiteId site : sites) {
    if (const auto label = equidistance_.label_of(site, on_sphere.at))
      goal.labels.push_back(*label);
  }
  sort_unique(goal.labels);
  if (goal.labels.size() < 2 && !is_near_a_level(on_sphere.clearance)) return unmoved;
  if (goal.labels.size() < 2) goal.labels.clear();
  auto [point, clearance, is_moved, junctions] =
      equidistance_.settle(on_sphere.at, on_sphere.clearance, goal);
  return {on_sphere, is_moved ? point : on_sphere.point, clearance, std::move(junctions)};
}

EdgeTracer::Vertex EdgeTracer::far_vertex(std::uint32_t number) {
  if (const auto known = far_vertices_.find(number); known != far_vertices_.end())
    return known->second;
  const auto& [at, foot, sites] = drawing_.far_side.vertex(number);
  return far_vertices_[number] = settled(point_at(ellipsoid_, 0, at, foot), sites);
}

// Vertices that coincide must stay together, so this goes by the circle alone, or by all their
// sites.
EdgeTracer::Vertex EdgeTracer::vertex(VertexId id) {
  if (diagram_.is_infinite(id)) return far_vertex(drawing_.far_side.gate_at(id));
  const Circle circle = drawing_.site_faces.circle(id);
  const double radius = circle.radius / ellipsoid_.map().diameter();
  const auto [at, metres] = ellipsoid_.cap_of(circle);
  // A small circle has the same centre on the sphere, and keeps its bits.
  CurvePoint on_sphere{0, at, radius < 1e-9 ? circle.center : ellipsoid_.flatten(at), metres};
  const bool is_vast = radius > 100;
  if (!is_vast && !equidistance_.is_needed(on_sphere.clearance)) {
    return {on_sphere, on_sphere.point, on_sphere.clearance};
  }
  if (const auto known = vertices_.find(id); known != vertices_.end()) return known->second;

  std::vector<VertexId> cluster{id};
  std::unordered_set<VertexId> seen{id};
  std::vector<SiteId> sites;
  for (std::size_t i = 0; i < cluster.size(); ++i) {
    EdgeId edge = diagram_.first_edge(cluster[i]);
    for (int turn = 0; turn < 3; ++turn, edge = diagram_.twin(diagram_.previous(edge))) {
      sites.push_back(diagram_.left_site(edge));
      const VertexId next = diagram_.end(edge);
      if (!diagram_.is_infinite(next) && drawing_.site_faces.circle(next) == circle &&
          !diagram_.has_length(edge) && seen.insert(next).second) {
        cluster.push_back(next);
      }
    }
  }
  if (is_vast) {
    const auto is_sooner = [&](SiteId a, SiteId b) { return comes_first(a, b); };
    const Point foot = nearest_point(shape_of(std::ranges::min(sites, is_sooner)), circle.center);
    on_sphere = point_at(ellipsoid_, 0, ellipsoid_.cap_center(circle.center, foot), foot);
  }
  Vertex found = settled(on_sphere, sites);
  for (const VertexId member : cluster) vertices_.emplace(member, found);
  return found;
}

// Most edges are so near their sites that only their ends need move. Returns whether this is one.
bool EdgeTracer::trace_as_in_plane(EdgeId edge) {
  const Circle start = drawing_.site_faces.circle(diagram_.start(edge));
  const Circle end = drawing_.site_faces.circle(diagram_.end(edge));
  const Circle& widest = start.radius != end.radius
                             ? (start.radius > end.radius ? start : end)
                             : (is_before(start.center, end.center) ? start : end);
  if (!(1.01 * widest.radius < bands_.distance(0)) ||
      ellipsoid_.plane_error(widest.center, widest.radius) >
          Tolerance{bands_.tolerance(), 0.2}.at(widest.radius *
                                                ellipsoid_.map().scale_at(widest.center))) {
    return false;
  }
  const Edge line(diagram_, edge, start, end);
  path_.clear();
  line.sample_between(line.start_parameter(), line.end_parameter(), 0.7 * bands_.tolerance(),
                      path_);
  stations_.clear();
  const auto add = [&](Point point) { stations_.push_back({point, ellipsoid_.lift(point)}); };
  add(vertex(diagram_.start(edge)).point);
  for (const Circle& circle : path_) add(circle.center);
  add(vertex(diagram_.end(edge)).point);
  return true;
}

std::span<const EdgeTracer::Station> EdgeTracer::trace(EdgeId edge, const Face& left,
                                                       const Face& right) {
  if (left.strip_count == 1 && right.strip_count == 1 && trace_as_in_plane(edge)) return stations_;
  if (!comes_first(diagram_.left_site(edge), diagram_.right_site(edge))) {
    trace(diagram_.twin(edge), right, left);
    turn_round();
    return stations_;
  }
  const coverage::SiteFaces& site_faces = drawing_.site_faces;
  const Edge line(diagram_, edge, site_faces.circle(diagram_.start(edge)),
                  site_faces.circle(diagram_.end(edge)));
  Bisector bisector{.sites = {shape_of(line.left_site()), shape_of(line.right_site())},
                    .faces = {&left, &right},
                    .ends = {vertex(diagram_.start(edge)), vertex(diagram_.end(edge))},
                    .range = {line.start_parameter(), line.end_parameter()},
                    .at = {}};
  const Segment& site = bisector.sites[bisector.sites[1].from == bisector.sites[1].to ? 1 : 0];
  bisector.at = [&](double parameter) {
    const Point center = line.at(parameter).center;
    const Point foot = nearest_point(site, center);
    return std::pair(ellipsoid_.cap_center(center, foot), foot);
  };
  follow(bisector);
  return stations_;
}

std::span<const EdgeTracer::Station> EdgeTracer::trace(const FarSide::Edge& edge, const Face& left,
                                                       const Face& right) {
  if (!comes_first(edge.left, edge.right)) {
    trace(edge.twin(), right, left);
    turn_round();
    return stations_;
  }
  Bisector bisector{.sites = {shape_of(edge.left), shape_of(edge.right)},
                    .faces = {&left, &right},
                    .ends = {far_vertex(edge.ends[0]), far_vertex(edge.ends[1])},
                    .range = edge.parameters,
                    .at = {}};
  const Point foot = bisector.sites[0].from;
  const Point other = bisector.sites[1].from;
  bisector.at = [&, direction = turned_left(unit_vector(other - foot))](double parameter) {
    return std::pair(-ellipsoid_.cap_center((foot + other) * 0.5 + direction * parameter, foot),
                     foot);
  };
  follow(bisector);
  return stations_;
}

void EdgeTracer::turn_round() {
  std::ranges::reverse(stations_);
  for (Station& station : stations_) {
    std::swap(station.before, station.after);
    std::swap(station.before[1], station.before[2]);
    std::swap(station.after[1], station.after[2]);
  }
}

// A move across the edge takes from one distance what it adds to the other.
double EdgeTracer::clearance_of(const Bisector& bisector, const CurvePoint& point) const {
  if (!equidistance_.is_needed(point.clearance) || !is_near_a_level(point.clearance)) {
    return point.clearance;
  }
  return (ellipsoid_.foot(bisector.sites[0], point.at).way.metres +
          ellipsoid_.foot(bisector.sites[1], point.at).way.metres) /
         2;
}

void EdgeTracer::follow(Bisector& bisector) {
  // An edge that reaches far out in the plane goes by an angle, which has no infinite end.
  const double scale = ellipsoid_.map().diameter() + length(bisector.sites[0].from);
  const bool is_long = !(bisector.range[1] - bisector.range[0] < scale);
  bisector.curve = [&](double parameter) {
    const auto [at, foot] = bisector.at(is_long ? scale * std::tan(parameter) : parameter);
    return point_at(ellipsoid_, parameter, at, foot);
  };
  std::array ends{bisector.ends[0].on_sphere, bisector.ends[1].on_sphere};
  for (const std::size_t i : {0U, 1U}) {
    ends[i].parameter = is_long ? std::atan(bisector.range[i] / scale) : bisector.range[i];
  }
  samples_.assign(1, ends[0]);
  const auto sample_to = [&](const CurvePoint& to) {
    sample_curve(ellipsoid_, bisector.curve, CurvePoint(samples_.back()), to,
                 {bands_.tolerance(), share_for_chords}, samples_, &bands_);
    samples_.push_back(to);
  };
  // No chord may pass a parabola's apex, or subtend half a turn at a site.
  if (ends[0].parameter < 0 && ends[1].parameter > 0) sample_to(bisector.curve(0));
  sample_to(ends[1]);

  const auto event_at = [&](std::size_t i) {
    const Vertex* end = i == 0 ? bisector.ends.data() : nullptr;
    if (i + 1 == samples_.size()) end = &bisector.ends[1];
    const CurvePoint& where = samples_[i];
    const double clearance = end != nullptr ? end->clearance : clearance_of(bisector, where);
    return Event{where,
                 clearance,
                 {bands_.band_of(clearance), strip_in(*bisector.faces[0], ellipsoid_, where.at),
                  strip_in(*bisector.faces[1], ellipsoid_, where.at)},
                 end};
  };
  stations_.clear();
  Event from = event_at(0);
  add_station(bisector, from, from.place);
  std::vector<Event> events;
  for (std::size_t i = 1; i < samples_.size(); ++i) {
    const Event to = event_at(i);
    find_events(bisector, from, to, events);
    for (const Event& event : events) {
      Place after = stations_.back().after;
      after[event.kind] += static_cast<std::uint32_t>(event.step);
      add_station(bisector, event, after);
    }
    add_station(bisector, to, to.place);
    from = to;
  }
  const Vertex& end = bisector.ends[1];
  if (stations_.back().point != end.point)
    stations_.push_back({end.point, end.on_sphere.at, from.place, from.place});
}

void EdgeTracer::find_events(const Bisector& bisector, const Event& from, const Event& to,
                             std::vector<Event>& events) const {
  events.clear();
  for (std::size_t kind = 0; kind < from.place.size(); ++kind) {
    const auto [low, high] = std::minmax(from.place[kind], to.place[kind]);
    for (std::uint32_t passed = low; passed < high; ++passed) {
      const Face* face = kind == 0 ? nullptr : bisector.faces[kind - 1];
      const double mark =
          face == nullptr ? bands_.distance(passed) : face->cut_position(passed + 1);
      const auto excess = [&](const CurvePoint& point) {
        return (face == nullptr ? clearance_of(bisector, point)
                                : position_in(*face, ellipsoid_, point.at)) -
               mark;
      };
      const auto bracket = [&](const Event& end) {
        return std::pair(end.where, face == nullptr ? end.clearance - mark : excess(end.where));
      };
      const double precision = face == nullptr || face->is_side ? 1e-7 + 1e-12 * mark : 1e-9;
      Event event{.where = find_root(bisector.curve, excess, bracket(from), bracket(to), precision),
                  .kind = kind,
                  .step = from.place[kind] < to.place[kind] ? 1 : -1};
      event.clearance = face == nullptr ? mark : event.where.clearance;
      for (const Event* end : {&from, &to}) {
        // A vertex that has been moved may be some way off the level.
        const bool is_there = face != nullptr || std::abs(end->clearance - mark) <= precision ||
                              !equidistance_.is_needed(mark);
        if (event.where.parameter == end->where.parameter && is_there) event.vertex = end->vertex;
      }
      events.push_back(event);
    }
  }
  std::ranges::stable_sort(events, {}, [](const Event& event) { return event.where.parameter; });
}

// Where a level crosses an edge, its curve has a corner: as far from both sites.
Vector3 EdgeTracer::corner_of_level(const Bisector& bisector, const Event& event) const {
  constexpr int steps = 3;
  Vector3 at = event.where.at;
  for (int step = 0; step < steps; ++step) {
    const Geodesic a = ellipsoid_.foot(bisector.sites[0], at).way;
    const Geodesic b = ellipsoid_.foot(bisector.sites[1], at).way;
    const double sine = dot(cross(a.arriving, b.arriving), at);
    const Vector3 move = cross(
        b.arriving * (event.clearance - a.metres) - a.arriving * (event.clearance - b.metres), at);
    // Two curves that all but touch, or run together, have no corner to speak of.
    if (length(move) >= std::abs(sine) * 20 * ellipsoid_.sphere_error(event.clearance)) break;
    at = unit_vector(at + move * (1 / sine / ellipsoid_.map().radius_at(at)));
  }
  return at;
}

void EdgeTracer::add_station(const Bisector& bisector, const Event& event, const Place& after) {
  const bool is_first = stations_.empty();
  const Place before = is_first ? after : stations_.back().after;
  Point point = event.vertex != nullptr ? event.vertex->point : event.where.point;
  if (is_first) stations_.push_back({point, event.where.at, after, after});
  const std::uint32_t band = std::min(before[0], after[0]);
  const double clearance = std::max(event.clearance, is_first ? 0 : last_.clearance);
  if (band < bands_.count() && equidistance_.is_needed(clearance)) {
    Goal goal{{bisector.faces[0]->label(before[1]), bisector.faces[1]->label(before[2])}};
    if (goal.labels[0] == goal.labels[1]) goal.labels.clear();
    Goal own = goal;
    if (own.labels.empty()) own.anchor = bisector.sites[0];
    if (before[0] != after[0] && !bands_.is_horizon(band)) own.clearance = bands_.distance(band);
    if (event.vertex != nullptr) {
      point = Equidistance::end_of(goal.labels, event.vertex->junctions).value_or(point);
    } else if (!own.labels.empty() || own.clearance) {
      const bool is_corner = own.clearance.has_value();
      const Vector3 start = is_corner ? corner_of_level(bisector, event) : event.where.at;
      const Equidistance::Settled moved = equidistance_.settle(start, event.clearance, own);
      if (moved.is_moved || is_corner) point = moved.point;
    }
    // Between two near points that the sphere has right, it has the rest right too.
    if (!is_first && !goal.labels.empty() && before[0] < bands_.count() &&
        (point != event.where.point || stations_.back().point != last_.point ||
         length(event.where.at - last_.at) > 0.02)) {
      Polyline between;
      equidistance_.refine(stations_.back().point, point, clearance, goal, between);
      const Vector3 at = stations_.back().at;
      for (const Point added : between) stations_.push_back({added, at, before, before});
    }
  }
  if (!is_first || point != stations_.back().point)
    stations_.push_back({point, event.where.at, before, after});
  last_ = event.where;
}

}  // namespace svd::detail
