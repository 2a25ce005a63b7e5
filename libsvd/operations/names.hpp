// Matching the names that users type, and listing names in messages.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace svd::detail {

// In any letter case, with - and _ alike.
bool is_same_name(std::string_view first, std::string_view second);

// The name that `typed` is most likely a slip for; empty if none is close.
std::string closest_name(std::string_view typed, const std::vector<std::string>& names);

// "medial-axis" gives "medial_axis".
std::string with_underscores(std::string name);

std::string joined(const std::vector<std::string>& items, std::string_view separator);

// Without the blanks round each item. An empty text gives no item.
std::vector<std::string> split_list(std::string_view text, char separator);

}  // namespace svd::detail
