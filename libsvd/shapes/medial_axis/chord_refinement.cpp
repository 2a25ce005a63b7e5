#include "shapes/medial_axis/chord_refinement.hpp"

#include <map>

#include "shapes/polygon/chords.hpp"

namespace svd::detail::axes {
namespace {

// Between a chord and its arc: positive if the arc turns left.
double area_of_lune(const CurvedEdge& edge) {
  const double size = edge.arc->length_over(edge.segment);
  const double angle = edge.curvature() * size;
  // The series serves where the difference would cancel.
  if (std::abs(angle) < 1e-3) return angle * size * size / 12;
  return (angle - std::sin(angle)) * std::pow(edge.arc->radius(), 2) / 2;
}

// How long a stretch of its arc each chord of some polygons may stand for.
class StepPlan {
 public:
  StepPlan(const MultiPolygon& polygons, const ChordIndex& index, double tolerance)
      : sampling_(ArcSampling::within(tolerance)) {
    sampling_.is_never_coarser = true;
    for (const Polygon& polygon : polygons) {
      Size size = survey(polygon.shell, index);
      for (const Ring& ring : polygon.holes) {
        const Size hole = survey(ring, index);
        size = {size.area - hole.area, size.perimeter + hole.perimeter,
                size.has_arcs || hole.has_arcs};
      }
      if (size.has_arcs && size.area > 0)
        half_width_ = std::min(half_width_, size.area / size.perimeter);
    }
    // The outer arc's chords must pass outside the inner one's vertices. Those may lie half as far
    // apart as they must.
    for (const auto& [inner, outer] : cusps_) {
      const double share = std::min(0.45, std::sqrt(outer->radius() / inner->radius() - 1));
      limit(*outer, share * step_on(*inner));
    }
  }

  [[nodiscard]] double step_on(const MeasuredArc& arc) const {
    constexpr double share_of_width = 1e-3;
    constexpr double least_angle = 2e-4;  // However thin the polygon is.
    constexpr double least_steps = 4;     // With fewer, the chords' axis need not reach the centre.
    double step = ArcSampling{share_of_width * half_width_}.step_on(arc);
    if (const auto found = limits_.find(&arc); found != limits_.end())
      step = std::min(step, found->second);
    return std::min({std::max(step, least_angle * arc.radius()), arc.length() / least_steps,
                     sampling_.step_on(arc)});
  }

 private:
  struct Size {
    double area = 0;
    double perimeter = 0;
    bool has_arcs = false;
  };

  Size survey(Ring ring, const ChordIndex& index) {
    ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
    Size size;
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const CurvedEdge edge = index.edge({ring[i - 1], ring[i]});
      const CurvedEdge next = index.edge({ring[i], ring[i + 1 < ring.size() ? i + 1 : 1]});
      size.area += cross(ring[i - 1] - ring[0], ring[i] - ring[0]) / 2;
      size.perimeter += distance(ring[i - 1], ring[i]);
      if (edge.arc != nullptr) {
        size.has_arcs = true;
        size.area += area_of_lune(edge);
      }
      if (edge.arc != next.arc) note_joint(edge, next);
    }
    size.area = std::abs(size.area);
    return size;
  }

  // Chords must not hide a slight corner, or cross in a sharp one.
  void note_joint(const CurvedEdge& before, const CurvedEdge& after) {
    constexpr double sharp = 3;  // In radians.
    const double turn = turn_at_joint(before, after);
    if (std::abs(turn) < least_corner) return;
    for (const CurvedEdge& edge : {before, after}) {
      if (edge.curvature() * turn < 0) limit(*edge.arc, edge.arc->radius() * std::abs(turn) / 2);
    }
    if (std::abs(turn) < sharp || before.curvature() * after.curvature() >= 0) return;
    const bool is_inner_first = before.arc->radius() < after.arc->radius();
    cusps_.emplace_back(is_inner_first ? before.arc : after.arc,
                        is_inner_first ? after.arc : before.arc);
  }

  void limit(const MeasuredArc& arc, double step) {
    double& known = limits_.try_emplace(&arc, step).first->second;
    known = std::min(known, step);
  }

  ArcSampling sampling_;
  double half_width_ = infinity;  // The least area over perimeter.
  std::map<const MeasuredArc*, double> limits_;
  std::vector<std::pair<const MeasuredArc*, const MeasuredArc*>> cusps_;  // The tighter arc first.
};

}  // namespace

void refine_chords(Shape& shape, double tolerance) {
  if (shape.chords.empty()) return;
  const ChordIndex index(shape.chords);
  const StepPlan plan(shape.polygons, index, tolerance);
  split_chords(shape, index, [&](const MeasuredArc& arc) { return plan.step_on(arc); });
}

}  // namespace svd::detail::axes
