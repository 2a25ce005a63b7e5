#include "shapes/coverage/strips.hpp"

#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "base/cancel.hpp"
#include "shapes/coverage/faces.hpp"
#include "shapes/coverage/vertex_limit.hpp"

namespace svd::detail::coverage {
namespace {

constexpr Circle tip_at_infinity{{}, std::numeric_limits<double>::infinity()};

// What all threads share.
struct Drawing {
  const SiteFaces& site_faces;
  const DistanceBands& bands;
  Faces faces;
  const TileOwnership* ownership = nullptr;
  std::vector<bool> meets_a_level{};  // By site. Empty if any cell may.
};

std::uint32_t step_towards(std::uint32_t strip, std::uint32_t target) {
  return target > strip ? strip + 1 : strip - 1;
}

// Follows the boundary of one face, and draws what lies inside it: cuts, and levels.
class Sweep {
 public:
  Sweep(const DistanceBands& bands, Boundaries& boundaries)
      : bands_(bands), boundaries_(boundaries), level_starts_(bands.count()) {}

  // `middle` is the direction that halves a point's face.
  void begin(const Face& face, std::uint32_t strip, const Spoke& spoke, const Circle& tip,
             Point middle = {}) {
    face_ = &face;
    strip_ = strip;
    band_ = bands_.band_of(tip.radius);
    middle_ = {spoke.foot, middle};
    for (std::uint32_t level = 0; level < band_; ++level) {
      level_starts_[level] = point_on(spoke, tip, level);
    }
  }

  void follow(std::span<const Station> stations) {
    for (std::size_t i = 0; i < stations.size(); ++i) {
      const Point point = stations[i].point;
      for (const std::uint32_t target = face_->strip_at(point); strip_ != target;) {
        const std::uint32_t next = step_towards(strip_, target);
        const std::uint32_t cut = std::max(strip_, next);
        cross_cut(next, i == 0 ? point : face_->cut_point(cut, stations[i - 1].point, point));
      }
      if (stations[i].after > band_) level_starts_[band_] = point;
      if (stations[i].after < band_) draw_level(stations[i].after, point);
      band_ = stations[i].after;
    }
  }

  void end(std::uint32_t strip, const Spoke& spoke, const Circle& tip) {
    while (strip_ != strip) cross_cut(step_towards(strip_, strip), tip.center);
    for (std::uint32_t level = 0; level < band_; ++level) {
      draw_level(level, point_on(spoke, tip, level));
    }
  }

  // From the site outwards, with the label that comes later round the cell on its left.
  void draw_spoke(const Spoke& spoke, const Circle& tip, std::uint32_t tip_band, Label left,
                  Label right) {
    Point from = spoke.foot;
    for (std::uint32_t band = 0; band <= tip_band && band < bands_.count(); ++band) {
      const Point to = band == tip_band ? tip.center : point_on(spoke, tip, band);
      boundaries_.add(from, to, bands_.zone(left, band), bands_.zone(right, band), face_->source);
      from = to;
    }
  }

 private:
  // A tip on a chord may fall just short of a level that the parabola itself is past.
  [[nodiscard]] Point point_on(const Spoke& spoke, const Circle& tip, std::uint32_t level) const {
    const double distance = bands_.distance(level);
    return distance < tip.radius ? spoke.foot + spoke.direction * distance : tip.center;
  }

  void cross_cut(std::uint32_t next, Point where) {
    const Spoke spoke = face_->cut_spoke(std::max(strip_, next));
    const Circle tip =
        band_ == bands_.count() ? tip_at_infinity : Circle{where, distance(spoke.foot, where)};
    draw_spoke(spoke, tip, band_, face_->label(next), face_->label(strip_));
    for (std::uint32_t level = 0; level < band_; ++level) {
      const Point point = point_on(spoke, tip, level);
      draw_level(level, point);
      level_starts_[level] = point;
    }
    strip_ = next;
  }

  void draw_level(std::uint32_t level, Point to) {
    const Label label = face_->label(strip_);
    if (label == no_label) return;
    line_.assign(1, level_starts_[level]);
    if (!face_->is_side) {
      bands_.add_arc(level, middle_.foot, middle_.direction, angle_of(line_.front()), angle_of(to),
                     line_);
    }
    line_.push_back(to);
    boundaries_.add(line_, bands_.zone(label, level), bands_.zone(label, level + 1), face_->source);
  }

  [[nodiscard]] double angle_of(Point point) const {
    const Point ray = point - middle_.foot;
    return std::atan2(cross(middle_.direction, ray), std::abs(dot(middle_.direction, ray)));
  }

  const DistanceBands& bands_;
  Boundaries& boundaries_;
  const Face* face_ = nullptr;
  std::uint32_t strip_ = 0;
  std::uint32_t band_ = 0;
  Spoke middle_;
  std::vector<Point> level_starts_;  // Where the boundary last rose past each level below band_.
  Polyline line_;
};

// One thread's share of the work.
class Drafter {
 public:
  explicit Drafter(Drawing& drawing)
      : drawing_(drawing),
        diagram_(drawing.site_faces.diagram()),
        faces_(drawing.faces),
        bands_(drawing.bands),
        sweep_(bands_, boundaries_) {
    // Enough for the boundaries of all threads, as a rule. What is never touched costs nothing.
    if (faces_.is_dense()) boundaries_.list().reserve(diagram_.vertex_count());
  }

  Boundaries& boundaries() { return boundaries_; }

  void draw(SiteId site) {
    if (drawing_.ownership != nullptr && !drawing_.ownership->holds(site)) return;
    site_ = site;
    meets_a_level_ = drawing_.meets_a_level.empty() || drawing_.meets_a_level[index(site)];
    const Holding& holding = drawing_.site_faces.holding(site);
    if (holding.holder == Holder::segment) draw_segment(holding);
    if (holding.holder == Holder::lone_point) draw_lone_point();
    if (holding.holder == Holder::wedge) draw_angle(holding.span, true);
    if (holding.has_seam) {
      drawing_.site_faces.find_angles(site, angles_);
      for (const Span& angle : angles_) {
        if (drawing_.site_faces.is_seam(angle)) draw_angle(angle, false);
      }
    }
  }

 private:
  // The edges whose stations a face needs, beside those that it draws.
  enum class Need : std::uint8_t { nothing, bands, all };

  Circle opening_tip(const Span& span) {
    return drawing_.site_faces.circle(diagram_.end(span.opening));
  }
  Circle closing_tip(const Span& span) {
    return drawing_.site_faces.circle(diagram_.start(span.closing));
  }

  [[nodiscard]] bool needs_sweep(const Face& face) const {
    return face.strip_count > 1 || (meets_a_level_ && face.is_labelled());
  }

  void draw_segment(const Holding& holding) {
    const Face left = faces_.side(site_, Side::left);
    const Face right = faces_.side(site_, Side::right);
    if (holding.is_reversed) {
      draw_site(right, left, true);
    } else {
      draw_site(left, right, false);
    }
    draw_side(left, holding.span, true);
    draw_side(right, holding.span.opposite(), false);
  }

  // In the direction of its input, whose sides these are.
  void draw_site(const Face& left, const Face& right, bool is_reversed) {
    const Face& most_cut = left.strip_count > right.strip_count ? left : right;
    if (most_cut.strip_count == 1 && left.label(0) == right.label(0)) return;
    const Site site = diagram_.site(site_);
    const auto zone_of = [&](const Face& face, std::uint32_t strip) {
      return bands_.zone(face.label(std::min(strip, face.strip_count - 1)), 0);
    };
    Point from = is_reversed ? site.to : site.from;
    const Point end = is_reversed ? site.from : site.to;
    for (std::uint32_t strip = 0; strip < most_cut.strip_count; ++strip) {
      const Point to = strip + 1 < most_cut.strip_count ? most_cut.cut_spoke(strip + 1).foot : end;
      boundaries_.add(from, to, zone_of(left, strip), zone_of(right, strip), left.source);
      from = to;
    }
  }

  void draw_side(const Face& face, const Span& span, bool is_left_of_site) {
    if (face.is_enclosed) return;
    if (!needs_sweep(face)) {
      draw_edges(face, span, false);
      return;
    }
    const Site site = diagram_.site(site_);
    const Point left = turned_left(faces_.direction_of(site_));
    const Point normal = is_left_of_site ? left : -left;
    const std::uint32_t last = face.strip_count - 1;
    sweep_.begin(face, face.is_left ? last : 0, {is_left_of_site ? site.to : site.from, normal},
                 opening_tip(span));
    draw_edges(face, span, true);
    sweep_.end(face.is_left ? 0 : last, {is_left_of_site ? site.from : site.to, normal},
               closing_tip(span));
  }

  void draw_angle(const Span& span, bool has_width) {
    const Face face = faces_.angle(site_, span, has_width);
    if (face.is_enclosed) return;
    const bool is_own = has_width && drawing_.site_faces.holding(site_).input != no_input;
    if (!is_own && !needs_sweep(face)) {
      draw_edges(face, span, false);
      return;
    }
    const Point point = diagram_.site(site_).from;
    const Faces::Fan fan = faces_.fan_of(site_, span);
    const Circle first = opening_tip(span);
    const Circle last = closing_tip(span);
    sweep_.begin(face, 0, {point, fan.opening}, first, fan.middle);
    draw_edges(face, span, true);
    sweep_.end(face.strip_count - 1, {point, fan.closing}, last);
    if (!is_own) return;
    sweep_.draw_spoke({point, fan.opening}, first, bands_.band_of(first.radius), face.label(0),
                      faces_.opening_flank(site_, span).label);
    sweep_.draw_spoke({point, fan.closing}, last, bands_.band_of(last.radius),
                      faces_.closing_flank(site_, span).label, face.label(0));
  }

  void draw_lone_point() {
    const Face face = faces_.lone_point(site_);
    if (face.is_enclosed) return;
    const bool has_arcs = needs_sweep(face);
    whole_border_.clear();
    if (diagram_.edge_count() > 0) {
      const EdgeId first = diagram_.first_edge(site_);
      EdgeId edge = first;
      do {
        if (visit_edge(face, edge, has_arcs ? Need::all : Need::nothing) && has_arcs) {
          whole_border_.insert(whole_border_.end(), stations_.begin(), stations_.end());
        }
        edge = diagram_.next(edge);
      } while (edge != first);
    }
    if (!has_arcs) return;
    const Point center = diagram_.site(site_).from;
    const Label label = face.label(0);
    for (std::uint32_t level = 0; level < bands_.count(); ++level) {
      for (const Polyline& arc : bands_.arcs_round(level, center, whole_border_)) {
        boundaries_.add(arc, bands_.zone(label, level), bands_.zone(label, level + 1), face.source);
      }
    }
  }

  void draw_edges(const Face& face, const Span& span, bool is_swept) {
    const Need swept = face.strip_count > 1 ? Need::all : Need::bands;
    for (EdgeId edge = diagram_.next(span.opening); edge != span.closing;
         edge = diagram_.next(edge)) {
      if (visit_edge(face, edge, is_swept ? swept : Need::nothing) && is_swept)
        sweep_.follow(stations_);
    }
  }

  // Draws an edge, if that falls to this face. Returns whether stations_ now holds it.
  bool visit_edge(const Face& face, EdgeId edge, Need need) {
    // Of two faces that are both visited, the one of the lower site draws their edge.
    const SiteId across = diagram_.right_site(edge);
    const bool is_lower = drawing_.ownership != nullptr
                              ? drawing_.ownership->comes_first(site_, across)
                              : site_ < across;
    const bool may_draw = faces_.is_dense() ? is_lower : face.is_labelled();
    if ((!may_draw && need == Need::nothing) || across == site_at_infinity) return false;
    const SiteFaces& site_faces = drawing_.site_faces;
    if (site_faces.holding(across).holder == Holder::junction && !diagram_.has_length(edge)) {
      return false;
    }
    Face other;
    bool is_drawn = false;
    if (may_draw) {
      other = faces_.across(edge);
      is_drawn = (is_lower || !other.is_labelled()) &&
                 (face.strip_count > 1 || other.strip_count > 1 || face.label(0) != other.label(0));
    }
    if (!is_drawn && need == Need::nothing) return false;
    const Circle start = site_faces.circle(diagram_.start(edge));
    const Circle end = site_faces.circle(diagram_.end(edge));
    // An edge is farthest from its sites at an end.
    const bool meets_no_level = std::max(start.radius, end.radius) < bands_.distance(0);
    if (!is_drawn && need == Need::bands && meets_no_level) return false;
    // One circle is always rounded the same way, so most edges are spared the exact test.
    if (start == end && !diagram_.has_length(edge)) return false;
    bands_.trace(Edge(diagram_, edge, start, end), stations_, samples_);
    if (is_drawn && !stations_.empty()) draw_stations(face, other);
    return true;
  }

  void draw_stations(const Face& left, const Face& right) {
    const InputId source = source_between(left, right);
    std::uint32_t left_strip = left.strip_at(stations_.front().point);
    std::uint32_t right_strip = right.strip_at(stations_.front().point);
    line_.assign(1, stations_.front().point);
    for (std::size_t i = 1; i < stations_.size(); ++i) {
      const Station& station = stations_[i];
      const auto end_line_at = [&](Point point) {
        line_.push_back(point);
        boundaries_.add(line_, bands_.zone(left.label(left_strip), station.before),
                        bands_.zone(right.label(right_strip), station.before), source);
        line_.assign(1, point);
      };
      const Point from = stations_[i - 1].point;
      const Point to = station.point;
      const std::uint32_t left_target = left.strip_at(to);
      const std::uint32_t right_target = right.strip_at(to);
      const auto next_cut = [&](const Face& face, std::uint32_t strip, std::uint32_t target) {
        return strip == target
                   ? to
                   : face.cut_point(std::max(strip, step_towards(strip, target)), from, to);
      };
      while (left_strip != left_target || right_strip != right_target) {
        const Point left_cut = next_cut(left, left_strip, left_target);
        const Point right_cut = next_cut(right, right_strip, right_target);
        const bool is_left_first =
            right_strip == right_target ||
            (left_strip != left_target && is_sooner(left_cut, right_cut, {from, to}));
        end_line_at(is_left_first ? left_cut : right_cut);
        std::uint32_t& strip = is_left_first ? left_strip : right_strip;
        strip = step_towards(strip, is_left_first ? left_target : right_target);
      }
      if (station.after != station.before || i + 1 == stations_.size()) {
        end_line_at(to);
      } else {
        line_.push_back(to);
      }
    }
  }

  Drawing& drawing_;
  const Diagram& diagram_;
  const Faces& faces_;
  const DistanceBands& bands_;
  Boundaries boundaries_;
  Sweep sweep_;

  SiteId site_{};
  bool meets_a_level_ = false;
  std::vector<Span> angles_;
  std::vector<Station> stations_;
  std::vector<Station> whole_border_;
  Path samples_;
  Polyline line_;
};

std::size_t vertices_of(Drawing& drawing, SiteId site) {
  Drafter drafter(drawing);
  drafter.draw(site);
  std::size_t count = 0;
  for (const Boundary& boundary : drafter.boundaries().list()) count += boundary.size;
  return count;
}

}  // namespace

Boundaries draw_boundaries(const SiteFaces& site_faces, const Labelling& labelling,
                           const DistanceBands& bands, const TileOwnership* ownership) {
  const Diagram& diagram = site_faces.diagram();
  Faces faces(site_faces, labelling);
  const bool is_dense = faces.is_dense();
  Drawing drawing{site_faces, bands, std::move(faces), ownership};
  if (is_dense && bands.is_horizon_alone()) {
    drawing.meets_a_level = site_faces.find_cells_beyond(bands.distance(0));
  }
  const std::vector<SiteId> sites =
      is_dense ? std::vector<SiteId>{} : site_faces.sites_of(labelling.inputs());

  const std::size_t count = is_dense ? diagram.site_count() : sites.size();
  const auto site_at = [&](std::size_t i) {
    return is_dense ? SiteId{static_cast<std::uint32_t>(i)} : sites[i];
  };
  if (bands.may_run_away()) {
    check_vertex_count(count, count,
                       [&](std::size_t i) { return vertices_of(drawing, site_at(i)); });
  }

  using Range = tbb::blocked_range<std::size_t>;
  tbb::enumerable_thread_specific<Drafter> drafters(std::ref(drawing));
  tbb::parallel_for(Range(0, count, 256), [&](const Range& range) {
    Drafter& drafter = drafters.local();
    for (std::size_t i = range.begin(); i < range.end(); ++i) {
      if (i % 16 == 0) check_cancel();
      drafter.draw(site_at(i));
    }
  });
  Boundaries boundaries;
  for (Drafter& drafter : drafters) boundaries.absorb(std::move(drafter.boundaries()));
  return boundaries;
}

}  // namespace svd::detail::coverage
