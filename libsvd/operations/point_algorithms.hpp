// What -algorithm sweep and -algorithm topological need beyond the plain build.
#pragma once

#include <span>

#include "svd/diagram.hpp"

namespace svd::detail {

class Job;

// Refuses lines. Says so if a topological diagram is not the exact one.
Diagram build_by_point_algorithm(const Job& job, std::span<const Segment> points,
                                 DiagramOptions options);

}  // namespace svd::detail
