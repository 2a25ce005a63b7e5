#include "shapes/coverage/strips.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "shapes/coverage/drafter.hpp"
#include "shapes/coverage/surface.hpp"

namespace svd::detail::coverage {
namespace {

constexpr Circle tip_at_infinity{{}, std::numeric_limits<double>::infinity()};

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

// Draws in the plane, as drafter.hpp describes.
class PlanePen {
 public:
  struct Shared {
    const SiteFaces& site_faces;
    const DistanceBands& bands;
    bool is_first_drawing = false;
    std::vector<bool> meets_a_level{};  // By site. Empty if any cell may.
  };

  PlanePen(const Shared& shared, Boundaries& boundaries)
      : shared_(shared),
        diagram_(shared.site_faces.diagram()),
        bands_(shared.bands),
        boundaries_(boundaries),
        sweep_(bands_, boundaries),
        recent_(shared.is_first_drawing ? recent_count() : 0) {}

  [[nodiscard]] bool meets_a_level(SiteId site) const {
    return shared_.meets_a_level.empty() || shared_.meets_a_level[index(site)];
  }

  void begin(SiteId /*site*/, const Face& face, std::uint32_t strip, const Spoke& spoke,
             VertexId tip, Point middle) {
    sweep_.begin(face, strip, spoke, circle(tip), middle);
  }
  void end(std::uint32_t strip, const Spoke& spoke, VertexId tip) {
    sweep_.end(strip, spoke, circle(tip));
  }
  void draw_spoke(const Spoke& spoke, VertexId tip, Label left, Label right) {
    sweep_.draw_spoke(spoke, circle(tip), bands_.band_of(circle(tip).radius), left, right);
  }

  void begin_round(const Face& face, Point center) {
    round_ = &face;
    center_ = center;
    whole_boundary_.clear();
  }
  void end_round() {
    const Face& face = *std::exchange(round_, nullptr);
    for (std::uint32_t level = 0; level < bands_.count(); ++level) {
      for (const Polyline& arc : bands_.arcs_round(level, center_, whole_boundary_)) {
        boundaries_.add(arc, bands_.zone(face.label(0), level),
                        bands_.zone(face.label(0), level + 1), face.source);
      }
    }
  }

  void visit(EdgeId edge, const Face& face, const Face* other, Need need) {
    const Circle start = circle(diagram_.start(edge));
    const Circle end = circle(diagram_.end(edge));
    // An edge is farthest from its sites at an end.
    const bool meets_no_level = std::max(start.radius, end.radius) < bands_.distance(0);
    if (other == nullptr && need == Need::bands && meets_no_level) return;
    // One circle is always rounded the same way, so most edges are spared the exact test.
    if (start == end && !diagram_.has_length(edge)) return;
    const auto is_segment = [&](SiteId site) { return diagram_.is_segment(site); };
    if (meets_no_level &&
        is_segment(diagram_.left_site(edge)) == is_segment(diagram_.right_site(edge))) {
      stations_ = {{start.center, 0, 0}, {end.center, 0, 0}};  // It is straight.
    } else {
      bands_.trace(Edge(diagram_, edge, start, end), stations_, samples_);
    }
    if (other != nullptr && !stations_.empty()) draw_stations(face, *other);
    if (round_ != nullptr) {
      whole_boundary_.insert(whole_boundary_.end(), stations_.begin(), stations_.end());
    } else if (need != Need::nothing) {
      sweep_.follow(stations_);
    }
  }

 private:
  struct Recent {
    VertexId vertex{std::numeric_limits<std::uint32_t>::max()};
    Circle circle;
  };

  [[nodiscard]] std::size_t recent_count() const {
    return std::bit_ceil(std::clamp<std::size_t>(diagram_.vertex_count() / 16, 256, 16384));
  }

  // Most diagrams are drawn only once. Then a circle is wanted again soon, or not at all.
  Circle circle(VertexId vertex) {
    if (recent_.empty()) return shared_.site_faces.circle(vertex);
    Recent& slot = recent_[index(vertex) & (recent_.size() - 1)];
    if (slot.vertex != vertex) slot = {vertex, vertex_circle(diagram_, vertex)};
    return slot.circle;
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

  const Shared& shared_;
  const Diagram& diagram_;
  const DistanceBands& bands_;
  Boundaries& boundaries_;
  Sweep sweep_;
  std::vector<Recent> recent_;

  const Face* round_ = nullptr;  // Of the lone point that is being drawn.
  Point center_;
  std::vector<Station> whole_boundary_;
  std::vector<Station> stations_;
  Path samples_;
  Polyline line_;
};

}  // namespace

Boundaries draw_boundaries(const SiteFaces& site_faces, const Labelling& labelling,
                           const DistanceBands& bands, const TileOwnership* ownership,
                           Joining joining) {
  if (const Surface* surface = bands.surface()) {
    return surface->draw(site_faces, labelling, bands, ownership, joining);
  }
  const Faces faces(site_faces, labelling);
  PlanePen::Shared shared{site_faces, bands, site_faces.begin_drawing()};
  if (faces.is_dense() && bands.is_horizon_alone()) {
    shared.meets_a_level = site_faces.find_cells_beyond(bands.distance(0));
  }
  return draft_all<PlanePen>({site_faces, bands, faces, ownership, joining}, labelling, shared);
}

}  // namespace svd::detail::coverage
