// From a polygon's medial axis to the lines that a map would show.
#pragma once

#include <optional>
#include <vector>

#include "shapes/medial_axis/axis.hpp"
#include "shapes/medial_axis/outline.hpp"

namespace svd::detail::axes {

struct CenterlineOptions {
  std::optional<double> least_reach{};  // For a spur. By default it follows the local width.
  bool is_extended = true;              // Lines run straight on at ends, forks and bays.
  bool is_main_only = false;
  bool is_smooth = false;
};

// Lines from fork to fork, which meet at identical coordinates and stay inside the outline.
std::vector<Path> centerlines(Axis axis, const Outline& outline, const CenterlineOptions& options);

}  // namespace svd::detail::axes
