#include "shapes/polygon/validity.hpp"

#include <tuple>

#include "base/box_tree.hpp"
#include "base/disjoint_sets.hpp"
#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"

namespace svd::detail {
namespace {

class ValidityProof {
 public:
  bool holds_for(const MultiPolygon& polygons) {
    for (const Polygon& polygon : polygons) {
      const auto shell = static_cast<std::uint32_t>(rings_.size());
      const auto add = [&](const Ring& ring) { return add_ring(ring, shell); };
      if (!add(polygon.shell) || !std::ranges::all_of(polygon.holes, add)) return false;
    }
    tree_.assign(chain_boxes_);
    bool has_clash = false;
    tree_.visit_pairs(
        [&](std::uint32_t a, std::uint32_t b) { has_clash = has_clash || chains_clash(a, b); });
    return !has_clash && are_interiors_connected() && are_rings_nested();
  }

 private:
  struct Entry {
    std::span<const Point> points;
    std::uint32_t shell = 0;  // Of its polygon.
    Box box{};

    [[nodiscard]] Segment side(std::size_t i) const { return {points[i], points[i + 1]}; }
    [[nodiscard]] Point before(std::size_t i) const {
      return points[(i == 0 ? points.size() - 1 : i) - 1];
    }
  };
  // Sides that keep rising, or keep falling, by x and then y, and so do not intersect one another.
  struct Chain {
    std::uint32_t ring = 0;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };
  // A vertex that two rings share: its x and y, and one of the rings.
  using Touch = std::tuple<double, double, std::uint32_t>;

  bool add_ring(const Ring& points, std::uint32_t shell) {
    constexpr std::uint32_t longest_chain = 12;
    const auto is_legal = [](Point point) {
      return std::abs(point.x) <= max_coordinate && std::abs(point.y) <= max_coordinate;
    };
    if (points.size() < 4 || points.front() != points.back() ||
        !std::ranges::all_of(points, is_legal) ||
        std::ranges::adjacent_find(points) != points.end())
      return false;
    const auto rises = [&](std::uint32_t i) { return is_before(points[i], points[i + 1]); };
    for (std::uint32_t begin = 0, end = 0; begin + 1 < points.size(); begin = end) {
      while (end + 1 < points.size() && end < begin + longest_chain && rises(end) == rises(begin))
        ++end;
      chains_.push_back({static_cast<std::uint32_t>(rings_.size()), begin, end});
      chain_boxes_.push_back(box_around(std::span(points).subspan(begin, end - begin + 1)));
    }
    rings_.push_back({points, shell, box_around(points)});
    return true;
  }

  bool chains_clash(std::uint32_t a, std::uint32_t b) {
    const Chain& first = chains_[a];
    const Chain& second = chains_[b];
    for (std::uint32_t i = first.begin; i < first.end; ++i) {
      const Box box = box_of(rings_[first.ring].side(i));
      if (!intersects(box, chain_boxes_[b])) continue;
      for (std::uint32_t j = second.begin; j < second.end; ++j) {
        if (intersects(box, box_of(rings_[second.ring].side(j))) &&
            sides_clash(first.ring, i, second.ring, j))
          return true;
      }
    }
    return false;
  }

  // A vertex that two rings share is judged by the two sides that start there.
  bool sides_clash(std::uint32_t ring, std::uint32_t i, std::uint32_t other, std::uint32_t j) {
    const Segment a = rings_[ring].side(i);
    const Segment b = rings_[other].side(j);
    for (const auto& [corner, a_end] : {std::pair(a.from, a.to), {a.to, a.from}}) {
      if (corner != b.from && corner != b.to) continue;
      const Point b_end = corner == b.from ? b.to : b.from;
      if (is_before(a_end, corner) == is_before(b_end, corner) &&
          orientation(corner, a_end, b_end) == 0)
        return true;
      if (a.from != b.from) return false;
      if (ring == other) return true;
      touches_.insert(touches_.end(), {{corner.x, corner.y, ring}, {corner.x, corner.y, other}});
      const Point before = rings_[ring].before(i);
      return is_on_left(before, a, b.to) != is_on_left(before, a, rings_[other].before(j));
    }
    return intersection_of(a, b) != Intersection::disjoint;
  }

  // Of the line that comes from `before` and goes on as `side`, as seen from its corner.
  static bool is_on_left(Point before, const Segment& side, Point point) {
    const bool is_left_of_first = orientation(before, side.from, point) > 0;
    const bool is_left_of_second = orientation(side.from, side.to, point) > 0;
    return orientation(before, side.from, side.to) > 0 ? is_left_of_first && is_left_of_second
                                                       : is_left_of_first || is_left_of_second;
  }

  // A cycle of a polygon's rings, each touching the next, would cut off a part of it.
  bool are_interiors_connected() {
    std::ranges::sort(touches_);
    touches_.erase(std::unique(touches_.begin(), touches_.end()), touches_.end());
    DisjointSets joined(rings_.size());
    for (std::size_t i = 1; i < touches_.size(); ++i) {
      const auto [x, y, ring] = touches_[i];
      const auto [last_x, last_y, other] = touches_[i - 1];
      if (x != last_x || y != last_y || rings_[ring].shell != rings_[other].shell) continue;
      if (joined.find(ring) == joined.find(other)) return false;
      joined.unite(ring, other);
    }
    return true;
  }

  [[nodiscard]] bool are_rings_nested() const {
    if (rings_.size() == 1) return true;
    std::vector<std::size_t> depths;
    for (std::uint32_t ring = 0; ring < rings_.size(); ++ring) {
      const auto free = std::ranges::find_if(rings_[ring].points, [&](Point point) {
        return !std::ranges::binary_search(touches_, Touch(point.x, point.y, ring));
      });
      if (free == rings_[ring].points.end()) return false;
      const std::vector<std::uint32_t> outer = rings_round(ring, *free);
      depths.push_back(outer.size());
      const std::uint32_t shell = rings_[ring].shell;
      if (ring == shell
              ? outer.size() % 2 != 0
              : outer.size() != depths[shell] + 1 || std::ranges::count(outer, shell) == 0)
        return false;
    }
    return true;
  }

  // `vertex` is one of the ring's, and lies on no other.
  [[nodiscard]] std::vector<std::uint32_t> rings_round(std::uint32_t ring, Point vertex) const {
    std::vector<std::uint32_t> found;
    tree_.visit_intersecting(ray_from(vertex), [&](std::uint32_t number) {
      const Chain& chain = chains_[number];
      if (chain.ring == ring || !lies_in(rings_[ring].box, rings_[chain.ring].box)) return;
      for (std::uint32_t i = chain.begin; i < chain.end; ++i) {
        if (ray_crosses(vertex, rings_[chain.ring].side(i)) && std::erase(found, chain.ring) == 0)
          found.push_back(chain.ring);
      }
    });
    return found;
  }

  std::vector<Entry> rings_;
  std::vector<Chain> chains_;
  std::vector<Box> chain_boxes_;
  BoxTree tree_;
  std::vector<Touch> touches_;
};

}  // namespace

bool is_plainly_valid(const MultiPolygon& polygons) { return ValidityProof().holds_for(polygons); }

}  // namespace svd::detail
