#include "shapes/features/cell_labels.hpp"

#include "base/box.hpp"

namespace svd::detail {

std::optional<Side> CellLabels::side_of(Label label) const {
  if (!has_sides || label % 3 == 2) return std::nullopt;
  return label % 3 == 0 ? Side::left : Side::right;
}

Stretch CellLabels::of_part(const SegmentSet& features, const Part& part, Label group) const {
  if (!has_sides) return {0, group, group};
  const Segment& first = features.segments()[part.begin];
  const bool is_line = part.kind == PartKind::line && first.from != first.to;
  return {0, 3 * group + (is_line ? 0 : 2), 3 * group + (is_line ? 1 : 2)};
}

Labelling CellLabels::of_all(const SegmentSet& features, std::span<const Label> groups) const {
  Labelling labelling;
  for (const Part& part : features.parts()) {
    const Stretch stretch = of_part(features, part, groups[part.feature]);
    for (InputId input = part.begin; input < part.end; ++input) labelling.add(input, stretch);
  }
  return labelling;
}

std::vector<PolygonInputs> polygon_inputs(const SegmentSet& features) {
  std::vector<PolygonInputs> polygons;
  for (const Part& part : features.parts()) {
    if (part.kind == PartKind::shell)
      polygons.push_back({part.begin, part.end, part.is_inside_out});
    if (part.kind == PartKind::hole) polygons.back().end = part.end;
  }
  return polygons;
}

Box default_extent(const Box& bounds) {
  const double longer_side = std::max(bounds.width(), bounds.height());
  return grown(bounds, longer_side > 0 ? 0.05 * longer_side : 1);
}

CoverageLimits::CoverageLimits(double max_distance, double tolerance,
                               const std::optional<MultiPolygon>& clip, const Box& bounds) {
  if (clip) region = std::make_unique<Region>(*clip);
  if (!clip && max_distance == infinity) region = std::make_unique<Region>(default_extent(bounds));
  options = {.max_distance = max_distance, .region = region.get(), .tolerance = tolerance};
}

}  // namespace svd::detail
