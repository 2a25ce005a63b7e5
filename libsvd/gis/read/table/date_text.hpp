// Dates in the cells of a table.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace svd::detail {

// 2019-03-04 or 2019/03/04, perhaps with a time, and a day that the calendar has.
bool is_iso_date(std::string_view text);

// The same date some days later, in the same form. The text must pass is_iso_date().
std::string days_later(std::string_view iso_date, int days);

// 04/03/2019, 4.3.2019 or 04-03-2019 as an ISO date, with whatever follows it.
std::optional<std::string> to_iso_date(std::string_view text, bool is_day_first);

}  // namespace svd::detail
