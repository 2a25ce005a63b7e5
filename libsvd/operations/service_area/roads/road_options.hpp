// How the source's lines become roads.
#pragma once

#include <memory>

#include "job/arguments.hpp"
#include "operations/service_area/profile/profile.hpp"

namespace svd::detail {

// An empty name of a field means none.
struct RoadOptions {
  explicit RoadOptions(const Arguments& given);

  std::shared_ptr<const Profile> profile;
  std::string cost;  // "length" or a field, unless travel is timed.
  bool is_timed = false;
  std::string reverse_cost;
  std::string speed;
  std::optional<double> default_speed;  // In km/h.
  std::string oneway;
  std::vector<std::string> forward_values;
  std::vector<std::string> backward_values;
  bool is_directed = false;
  std::string access;  // A filter.
  std::string level;
  bool has_heights = false;  // Shared vertices join only at equal Z.
};

}  // namespace svd::detail
