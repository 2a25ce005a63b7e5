#include "job/scale_watch.hpp"

#include <algorithm>
#include <cmath>

#include "base/box.hpp"
#include "base/message.hpp"
#include "base/text.hpp"
#include "base/vector2.hpp"
#include "shapes/coverage/vertex_limit.hpp"

namespace svd::detail {

void ScaleWatch::add(const Shape& shape) {
  Box box;
  shape.for_each_run([&](const std::vector<Point>& run) {
    for (const Point point : run) box.include(point);
    if (!options_.tolerance || &run == &shape.points) return;
    for (std::size_t i = 1; i < run.size(); ++i, ++segments_) {
      // As many as a parabola takes that is about as large as the segment.
      curve_vertices_ += std::sqrt(distance(run[i - 1], run[i]) / (8 * *options_.tolerance));
    }
  });
  ++features_;
  if (box.is_empty()) return;
  include(bounds_, box);
  if (options_.are_polygons_apart && !shape.polygons.empty()) check_size(box, "a polygon of ");
  check_tolerance();
}

void ScaleWatch::finish() const {
  if (!bounds_.is_empty()) check_size(bounds_, "");
}

// The diagram is exact at any scale, but shapes are drawn in doubles, where the square of a length
// under 1e-154 is lost. The margin is for the details of the data.
void ScaleWatch::check_size(const Box& box, const char* subject) const {
  constexpr double least_size = 1e-140;
  const double size = std::max(box.width(), box.height());
  if (size == 0 || size >= least_size) return;
  throw InputError(subject + options_.source + " is only " + number_text(size) +
                   " across, and lengths cannot be computed below " + number_text(least_size) +
                   "; scale its coordinates up");
}

void ScaleWatch::check_tolerance() const {
  constexpr double most_per_segment = 1000;
  constexpr double fair_sample = 100;
  const double times =
      features_ >= fair_sample ? static_cast<double>(options_.features) / features_ : 1;
  if (curve_vertices_ <= most_per_segment * segments_ ||
      curve_vertices_ * std::max(times, 1.0) <= coverage::vertex_allowance) {
    return;
  }
  throw UsageError("{tolerance} is too small for "_msg + options_.source +
                   ": curves would take thousands of vertices for each segment; give a larger "
                   "one, such as {tolerance=1cm}, or leave it out"_msg);
}

}  // namespace svd::detail
