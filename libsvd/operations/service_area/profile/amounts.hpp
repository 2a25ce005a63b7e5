// Costs, speeds and times as people write them in fields and tags.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace svd::detail {

// These give nothing unless the whole text is a finite number. A speed is in km/h, and may end in
// a unit: "30 mph".
std::optional<double> parse_amount(std::string_view text);
std::optional<double> parse_speed(std::string_view text);

// The values in "30;50", or in "['30', '50']" as osmnx writes a list. Any other text is one value.
std::vector<std::string> listed_values(std::string_view text);

// The mean of those of the listed values that are speeds.
std::optional<double> parse_mean_speed(std::string_view text);

// The minutes of OpenStreetMap's `duration`: "25", "1:30" or "01:30:00".
std::optional<double> parse_duration(std::string_view text);

}  // namespace svd::detail
