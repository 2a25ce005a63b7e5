// Lists of numbers as people type them, where a comma may also be part of a number.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace svd::detail {

struct NumberList {
  std::vector<std::string> items;  // Each with a decimal point, no grouping, and its unit if any.
  bool is_doubtful = false;        // The writer may well have meant other numbers.
};

// With semicolons, commas are inside numbers: "1,500; 2,500" and "2,5; 7,5" have two items each.
// Otherwise commas separate. A comma with a space after it always does, and is never in doubt.
NumberList read_number_list(std::string_view text);

}  // namespace svd::detail
