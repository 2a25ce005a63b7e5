#include "shapes/medial_axis/curved_outline.hpp"

#include <numbers>

#include "base/disjoint_sets.hpp"
#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/chord_refinement.hpp"
#include "shapes/medial_axis/pruning.hpp"
#include "shapes/polygon/chords.hpp"

namespace svd::detail::axes {
namespace {

// Circles that differ by less than this share of their radius are meant to be one.
constexpr double same_circle = 1e-3;

// The outline as the curve that it stands for.
class Curve {
 public:
  Curve(const Outline& outline, std::span<const Chord> chords) : outline_(outline), index_(chords) {
    for (const Segment& segment : outline.segments()) {
      bulge_ = std::max(bulge_, edges_.emplace_back(index_.edge(segment)).bulge());
    }
    for (std::size_t i = 0; i < edges_.size(); ++i) {
      const CurvedEdge& next = edges_[outline.next(i)];
      turns_.push_back(
          next.arc == edges_[i].arc && next.arc != nullptr ? 0 : turn_at_joint(edges_[i], next));
    }
  }

  [[nodiscard]] double bulge() const { return bulge_; }

  // The vertices of arcs at which the curve has no convex corner.
  void add_bends(Polyline& bends) const {
    for (std::size_t i = 0; i < edges_.size(); ++i) {
      const bool is_on_arc = edges_[i].arc != nullptr || edges_[outline_.next(i)].arc != nullptr;
      if (is_on_arc && !is_convex_corner(turns_[i])) bends.push_back(edges_[i].segment.to);
    }
  }

  // The circles of the convex arcs that fit inside, as far as the chords can tell.
  [[nodiscard]] std::vector<Circle> round_ends() const {
    std::vector<Circle> circles;
    std::optional<BoundaryIndex> boundary;
    for (std::size_t i = 0; i < edges_.size(); ++i) {
      const MeasuredArc* arc = edges_[i].arc;
      const bool is_first =
          arc != edges_[outline_.previous(i)].arc || i == outline_.first_of(outline_.ring_of(i));
      if (!is_first || edges_[i].curvature() <= 0 || !is_tightest(i, true) ||
          !is_tightest(i, false)) {
        continue;
      }
      if (!boundary) boundary.emplace(outline_);
      const Circle circle{arc->center(), arc->radius()};
      const double slack =
          std::min(2 * bulge_, 0.01 * circle.radius) + circle.radius * least_corner * least_corner;
      const Point foot = boundary->nearest(circle.center).point;
      if (distance(circle.center, foot) >= circle.radius - slack) circles.push_back(circle);
    }
    return circles;
  }

 private:
  // At a cusp, rounding decides the sign of the turn.
  static bool is_convex_corner(double turn) {
    return turn >= least_corner || turn < -std::numbers::pi / 2;
  }

  // Whether the curve, followed one way from a convex arc, leaves its circle outwards. Of several
  // arcs of one circle, only the tightest counts.
  [[nodiscard]] bool is_tightest(std::size_t start, bool is_forward) const {
    const MeasuredArc& arc = *edges_[start].arc;
    const double curvature = edges_[start].curvature();
    std::size_t i = start;
    do {
      const std::size_t next = is_forward ? outline_.next(i) : outline_.previous(i);
      const double turn = turns_[is_forward ? i : next];
      if (std::abs(turn) >= least_corner) return turn < 0;
      const CurvedEdge& edge = edges_[next];
      if (edge.curvature() > curvature) return false;
      if (edge.curvature() <= 0 ||
          distance(edge.arc->center(), arc.center()) > same_circle * arc.radius()) {
        return true;
      }
      i = next;
    } while (i != start);
    return true;
  }

  const Outline& outline_;
  ChordIndex index_;
  std::vector<CurvedEdge> edges_;
  std::vector<double> turns_;  // At the end of each.
  double bulge_ = 0;
};

std::vector<Circle> circles_of_nodes(const Axis& axis) {
  std::vector<Circle> circles(axis.node_count);
  for (Arm arm = 0; arm < axis.arm_count(); ++arm)
    circles[axis.start(arm)] = axis.start_circle(arm);
  return circles;
}

// Calls `visit(node, end)` with the node nearest to the centre of each round end.
template <typename Visit>
void visit_centers(std::span<const Circle> nodes, std::span<const Circle> ends,
                   const Visit& visit) {
  if (ends.empty() || nodes.empty()) return;
  std::vector<Box> boxes;
  for (const Circle& node : nodes) boxes.push_back({node.center, node.center});
  const BoxTree tree(boxes);
  for (const Circle& end : ends) {
    std::pair<double, Node> best{infinity, 0};
    tree.search_near(end.center, [&](Node node) {
      const Point gap = nodes[node].center - end.center;
      return (best = std::min(best, {dot(gap, gap), node})).first;
    });
    if (best.first < end.radius * end.radius / 4) visit(best.second, end);
  }
}

// Chords split one junction into several, up to `blur` apart. This makes one node of them, and puts
// a node that is so near the centre of a round end exactly there.
Axis sharpened(Axis axis, std::span<const Circle> ends, double blur) {
  const auto blur_at = [&](const Circle& circle) { return std::min(blur, 0.01 * circle.radius); };
  std::vector<Circle> circles = circles_of_nodes(axis);
  DisjointSets knots(axis.node_count);
  std::vector<bool> is_kept(axis.branches.size(), true);
  for (std::size_t i = 0; i < axis.branches.size(); ++i) {
    const auto& [nodes, path] = axis.branches[i];
    Node wider = knots.find(nodes[0]);
    Node other = knots.find(nodes[1]);
    if (wider == other || length_of(path) >= blur_at(path.front()) ||
        distance(circles[wider].center, circles[other].center) >= blur) {
      continue;
    }
    if (circles[other].radius > circles[wider].radius) std::swap(wider, other);
    knots.attach(wider, other);
    is_kept[i] = false;
  }
  visit_centers(circles_of_nodes(axis), ends, [&](Node node, const Circle& end) {
    Circle& circle = circles[knots.find(node)];
    if (distance(circle.center, end.center) <= blur_at(end)) circle = end;
  });
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    const Node node = knots.find(axis.start(arm));
    axis.branches[branch_of(arm)].nodes[arm % 2] = node;
    const Circle& circle = circles[node];
    if (circle.radius == 0) continue;
    Path path = axis.path(arm);
    const auto clear = std::find_if(path.begin() + 1, path.end() - 1, [&](const Circle& next) {
      return distance(next.center, circle.center) > blur_at(circle);
    });
    path.erase(path.begin() + 1, clear);
    path.front() = circle;
    axis.set_path(arm, std::move(path));
  }
  return part_of(std::move(axis), is_kept);
}

}  // namespace

Axis true_axis(Axis axis, const Outline& outline, std::span<const Chord> chords, Polyline bends,
               double tolerance) {
  if (axis.branches.empty()) return axis;
  const Curve curve(outline, chords);
  curve.add_bends(bends);
  std::ranges::sort(bends, is_before);
  const std::vector<Circle> ends = curve.round_ends();

  // What reaches farther than chords can explain is true, even if no arc's circle quite fits there.
  std::vector<bool> stays = far_reaching_nodes(axis, 3 * curve.bulge(), 2 * same_circle);
  const std::vector<Circle> circles = circles_of_nodes(axis);
  visit_centers(circles, ends, [&](Node node, const Circle& /*end*/) { stays[node] = true; });
  const auto widest = std::ranges::max_element(circles, {}, &Circle::radius);
  stays[static_cast<std::size_t>(widest - circles.begin())] = true;

  const double blur = std::min(4 * curve.bulge(), tolerance > 0 ? tolerance / 2 : infinity);
  axis = sharpened(without_ends_at(std::move(axis), bends, stays), ends, blur);
  if (!axis.branches.empty()) return axis;
  return {1, {{{0, 0}, {ends.empty() ? *widest : ends.front()}}}};
}

}  // namespace svd::detail::axes
