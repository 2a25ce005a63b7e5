#include "shapes/public_support.hpp"

#include "shapes/polygon/chords.hpp"

namespace svd::detail {

void check_coordinates(const Shape& shape, const std::string& name) {
  shape.for_each_run([&](const std::vector<Point>& run) {
    if (std::ranges::all_of(run, [](Point point) {
          return grown({{}, {}}, max_coordinate).contains(point);
        }))
      return;
    throw InputError(name + " has a coordinate that is not finite, or is past 1e50");
  });
  for (const auto& [edge, arc] : shape.chords) {
    const MeasuredArc measured(arc);
    const auto is_on_arc = [&](Point end) {
      return distance(end, measured.nearest(end)) <= 1e-9 * (measured.length() + length(end));
    };
    if (!measured.is_curved() || !is_on_arc(edge.from) || !is_on_arc(edge.to))
      throw InputError(name + " has a chord whose ends are not on its arc; use append_arc()");
  }
  for (const Polygon& polygon : shape.polygons) {
    const auto is_open = [](const Ring& ring) {
      return ring.empty() || ring.front() != ring.back();
    };
    if (is_open(polygon.shell) || std::ranges::any_of(polygon.holes, is_open)) {
      throw InputError(name +
                       " has a ring that is not closed; its last point must repeat its first");
    }
  }
}

SegmentSet checked_segments(std::span<const Shape> features, double tolerance) {
  SegmentSet segments;
  for (const Shape& shape : features) {
    check_coordinates(shape, "feature " + std::to_string(segments.size()));
    if (tolerance > 0 && !shape.chords.empty()) {
      Shape finer = shape;
      split_chords(finer, ChordIndex(shape.chords), [&](const MeasuredArc& arc) {
        return ArcSampling{chord_share * tolerance}.step_on(arc);
      });
      segments.add(finer);
    } else {
      segments.add(shape);
    }
  }
  return segments;
}

void check_distance(double value, const char* option) {
  if (!(value >= 0)) throw UsageError(std::string(option) + " must be a number, and not negative");
}

std::vector<double> checked_breaks(std::vector<double> breaks) {
  if (!std::ranges::all_of(breaks, [](double value) { return value > 0 && value < infinity; })) {
    throw UsageError("breaks must be finite numbers above 0");
  }
  std::ranges::sort(breaks);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  return breaks;
}

CoverageLimits checked_limits(double max_distance, double tolerance,
                              const std::optional<MultiPolygon>& clip, const Box& bounds) {
  check_distance(max_distance, "max_distance");
  check_distance(tolerance, "tolerance");
  if (clip) check_coordinates({.polygons = *clip}, "the clip");
  return {max_distance, tolerance, clip, bounds};
}

}  // namespace svd::detail
