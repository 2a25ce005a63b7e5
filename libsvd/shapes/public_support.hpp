// What the public functions of svd::shapes do before their work: check what they were given.
#pragma once

#include "shapes/boundaries/region.hpp"
#include "shapes/features/cell_labels.hpp"

namespace svd::detail {

// These throw InputError. `name` is such as "feature 3".
void check_coordinates(const Shape& shape, const std::string& name);

// With a tolerance, chords are split until they keep to their share of it.
SegmentSet checked_segments(std::span<const Shape> features, double tolerance = 0);

// These throw UsageError, naming the option.
void check_distance(double value, const char* option);
std::vector<double> checked_breaks(std::vector<double> breaks);  // Rising, and each once.
CoverageLimits checked_limits(double max_distance, double tolerance,
                              const std::optional<MultiPolygon>& clip, const Box& bounds);

}  // namespace svd::detail
