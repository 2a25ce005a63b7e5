// The diagram of an operation's segments. If the sweep refuses two of them, these give their
// coordinates in the source's CRS, and their features.
#pragma once

#include "job/diagram_builder.hpp"
#include "job/feature_set.hpp"

namespace svd::detail {

// The segments need not be all those of the sites, nor theirs alone.
Diagram build_diagram(const DiagramBuilder& builder, const Sites& sites,
                      std::span<const Segment> segments, const Progress& progress = {});

// For segments whose features are not at hand.
Diagram build_diagram(const DiagramBuilder& builder, const WorkingProjection& projection,
                      std::span<const Segment> segments, const Progress& progress);

}  // namespace svd::detail
