// The distance to one input is convex. So within a cell it is greatest at a vertex of the diagram,
// at a corner of the polygon, or where the polygon's outline passes into another cell.
#include "svd/empty_circle.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"

namespace svd {
namespace {

bool is_larger_circle(const Circle& a, const Circle& b) {
  return a.radius > b.radius || (a.radius == b.radius && is_before(a.center, b.center));
}

std::vector<Segment> sides_of_rings(std::span<const std::vector<Point>> rings) {
  std::vector<Segment> sides;
  for (const std::vector<Point>& ring : rings) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      sides.push_back({ring[i], ring[(i + 1) % ring.size()]});
    }
  }
  return sides;
}

// The sides of a polygon, sorted into horizontal bands so that a point meets few of them.
class BandedPolygon {
 public:
  explicit BandedPolygon(const std::vector<Segment>& sides)
      : bands_(static_cast<std::size_t>(std::sqrt(static_cast<double>(sides.size()))) + 1) {
    for (const Segment& side : sides) box_.include(side.from);
    for (const Segment& side : sides) {
      if (side.from.y == side.to.y) continue;
      const Segment rising = side.from.y < side.to.y ? side : Segment{side.to, side.from};
      for (std::size_t i = band_of(rising.from.y); i <= band_of(rising.to.y); ++i) {
        bands_[i].push_back(rising);
      }
    }
  }

  // For a point on the outline, either answer.
  [[nodiscard]] bool contains(Point point) const {
    if (!box_.contains(point) || box_.height() == 0) return false;
    bool is_inside = false;
    for (const auto& [low, high] : bands_[band_of(point.y)]) {
      if (detail::ray_crosses(point, {low, high})) is_inside = !is_inside;
    }
    return is_inside;
  }

 private:
  [[nodiscard]] std::size_t band_of(double y) const {
    const double share = (y - box_.min.y) / box_.height();
    return static_cast<std::size_t>(share * static_cast<double>(bands_.size() - 1));
  }

  Box box_;
  std::vector<std::vector<Segment>> bands_;
};

// Keeps the largest empty circle found on the outline.
class OutlineSearch {
 public:
  explicit OutlineSearch(const Diagram& diagram) : diagram_(&diagram) {}

  [[nodiscard]] const Circle& best() const { return best_; }

  void try_corner(Point corner) { probe(corner); }

  // Between two probes, the clearance is at most the distance to the nearer of their two inputs.
  // That peaks where the two are equally far, so the next probe goes there.
  void try_side(const Segment& side) {
    const auto at = [&](double share) { return side.from + (side.to - side.from) * share; };
    std::vector<std::pair<Probe, Probe>> pending{{{0, probe(side.from)}, {1, probe(side.to)}}};
    while (!pending.empty()) {
      const auto [first, last] = pending.back();
      pending.pop_back();
      if (first.input == last.input) continue;
      const Segment first_input = diagram_->input(first.input);
      const Segment last_input = diagram_->input(last.input);
      double low = first.share;
      double high = last.share;
      for (int step = 0; step < 64; ++step) {
        const double middle = low / 2 + high / 2;
        const Point place = at(middle);
        (distance_to(first_input, place) <= distance_to(last_input, place) ? low : high) = middle;
      }
      const double share = low > first.share ? low : high;
      if (share >= last.share) continue;
      const Point place = at(share);
      if (std::min(distance_to(first_input, place), distance_to(last_input, place)) <
          best_.radius) {
        continue;
      }
      const Probe middle{share, probe(place)};
      if (middle.input == first.input || middle.input == last.input) continue;
      pending.emplace_back(first, middle);
      pending.emplace_back(middle, last);
    }
  }

 private:
  struct Probe {
    double share = 0;   // Of the way along the side.
    InputId input = 0;  // The nearest.
  };

  static double distance_to(const Segment& input, Point place) {
    return distance(place, nearest_point(input, place));
  }

  InputId probe(Point place) {
    const Nearest nearest = diagram_->nearest(place).value();
    const Circle circle{place, nearest.distance};
    if (is_larger_circle(circle, best_)) best_ = circle;
    return nearest.input;
  }

  const Diagram* diagram_;
  Circle best_{{}, -1};
};

}  // namespace

Circle largest_empty_circle(const Diagram& diagram, std::span<const std::vector<Point>> rings) {
  if (diagram.site_count() == 0) throw InputError("an empty diagram has no largest empty circle");
  const std::vector<Segment> sides = sides_of_rings(rings);
  if (sides.empty()) throw InputError("the polygon for the largest empty circle has no points");

  // The corners go first: looking them up checks their coordinates.
  OutlineSearch search(diagram);
  for (const Segment& side : sides) search.try_corner(side.from);
  for (const Segment& side : sides) search.try_side(side);

  Circle best = search.best();
  const BandedPolygon polygon(sides);
  for (std::uint32_t i = 0; i < diagram.vertex_count(); ++i) {
    if (diagram.is_infinite(VertexId{i})) continue;
    const Circle circle = diagram.circle(VertexId{i});
    if (is_larger_circle(circle, best) && polygon.contains(circle.center)) best = circle;
  }
  return best;
}

}  // namespace svd
