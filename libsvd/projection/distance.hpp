// A distance as a user types it: `200`, `500m`, `2km`, `300ft`, `1mi`.
#pragma once

#include <string>
#include <string_view>

namespace svd::detail {

// WorkingProjection::length turns it into the units of the working projection.
struct Distance {
  double value = 0;
  bool is_metres = false;   // It had a unit. Otherwise it is in the working projection's units.
  std::string option{};     // That gave it, for messages.
  bool is_minutes = false;  // It is a time, which only parse_distance_or_time gives.
};

// Throws UsageError, naming the option, unless the text is a finite number, not negative, with a
// known unit or none.
Distance parse_distance(std::string_view text, const std::string& option);

// The same, or a time: `90s`, `5min`, `1h`.
Distance parse_distance_or_time(std::string_view text, const std::string& option);

}  // namespace svd::detail
