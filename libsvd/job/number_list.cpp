#include "job/number_list.hpp"

#include <algorithm>
#include <functional>

#include "base/text.hpp"

namespace svd::detail {
namespace {

// Whether every `mark` in the number could separate thousands, as in 1,500 but not 2,5 or 0,125.
bool groups_thousands(std::string_view number, char mark) {
  const std::vector<std::string> groups = split_list(number, mark);
  return groups.size() > 1 && !groups.front().empty() && groups.front().size() <= 3 &&
         leading_digits(groups.front()) == groups.front().size() && groups.front()[0] != '0' &&
         std::all_of(groups.begin() + 1, groups.end(),
                     [](const std::string& group) { return leading_digits(group) == 3; });
}

bool has_comma(std::string_view text) { return text.find(',') != std::string_view::npos; }

NumberList read_between_semicolons(std::string text) {
  for (std::size_t at = 0; (at = text.find(", ", at)) != std::string::npos;) text[at] = ';';
  NumberList list{split_list(text, ';')};
  std::erase(list.items, "");
  const bool is_comma_decimal = std::ranges::any_of(list.items, [](const std::string& item) {
    return has_comma(item) && !groups_thousands(item, ',');
  });
  for (std::string& item : list.items) {
    if (!is_comma_decimal) {
      list.is_doubtful = list.is_doubtful || has_comma(item);
      std::erase(item, ',');
      continue;
    }
    if (groups_thousands(item, '.')) {
      list.is_doubtful = list.is_doubtful || !has_comma(item);
      std::erase(item, '.');
    }
    std::ranges::replace(item, ',', '.');
  }
  return list;
}

// Whether "first,second" looks like one number: 1,500 or 1,050 or 2,5km, but not 50,100.
bool may_be_one_number(const std::string& first, std::string_view second) {
  constexpr double unusual_step = 20;
  const std::size_t digits = leading_digits(second);
  if (first.empty() || leading_digits(first) != first.size() || digits == 0) return false;
  const bool has_unit = !parse_number(second);
  if (has_unit || second.front() == '0') return second.substr(digits, 1) != ".";
  return digits == 3 && *parse_number(second) > unusual_step * *parse_number(first);
}

// A list that goes up and down, as 2,5,7,5 does, is probably not the one that was meant.
bool is_out_of_order(const std::vector<std::string>& items) {
  std::vector<double> values;
  for (const std::string& item : items) {
    if (item.empty() || leading_digits(item) != item.size()) return false;
    values.push_back(*parse_number(item));
  }
  return values.size() % 2 == 0 && !std::ranges::is_sorted(values) &&
         !std::ranges::is_sorted(values, std::greater());
}

}  // namespace

NumberList read_number_list(std::string_view text) {
  if (text.find(';') != std::string_view::npos) return read_between_semicolons(std::string(text));
  NumberList list{split_list(text, ',')};
  list.is_doubtful = text.find(", ") == std::string_view::npos && is_out_of_order(list.items);
  std::size_t comma = 0;
  for (std::size_t i = 1; i < list.items.size(); ++i) {
    comma = text.find(',', comma) + 1;
    if (text.substr(comma, 1) != " " && may_be_one_number(list.items[i - 1], list.items[i])) {
      list.is_doubtful = true;
    }
  }
  return list;
}

}  // namespace svd::detail
