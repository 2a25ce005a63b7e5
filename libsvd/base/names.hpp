// Matching the names that users type.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace svd::detail {

// In any letter case, with - and _ alike.
bool is_same_name(std::string_view first, std::string_view second);

// The name that `typed` is most likely a slip for; empty if none is close.
std::string closest_name(std::string_view typed, const std::vector<std::string>& names);

// "medial-axis" gives "medial_axis".
std::string with_underscores(std::string name);

}  // namespace svd::detail
