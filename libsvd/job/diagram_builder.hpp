// Builds diagrams in the way that the common options ask for.
#pragma once

#include "job/arguments.hpp"
#include "job/diagnostics.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class DiagramBuilder {
 public:
  // From -threads, -insert, -algorithm and -max-crossings. Where shapes are drawn from the diagram,
  // one that rounding has folded is refused.
  DiagramBuilder(const Arguments& arguments, bool draws_shapes, Diagnostics& diagnostics);

  // Input i of the diagram is segments[i]. Several threads may each build one.
  [[nodiscard]] Diagram build(std::span<const Segment> segments,
                              const Progress& progress = {}) const;

  // With at least 1 thread.
  [[nodiscard]] const DiagramOptions& options() const { return options_; }

  // The error to give in place of one from the engine: it names the option that raises the limit.
  [[nodiscard]] TooManyCrossings crossing_limit_error() const;

 private:
  [[nodiscard]] Diagram build_from_points(std::span<const Segment> points,
                                          const DiagramOptions& options) const;

  DiagramOptions options_;
  std::string algorithm_name_;
  bool is_online_;
  bool draws_shapes_;
  Diagnostics& diagnostics_;
};

}  // namespace svd::detail
