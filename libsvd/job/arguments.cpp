#include "job/arguments.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "base/message.hpp"
#include "base/names.hpp"
#include "base/text.hpp"

namespace svd::detail {
namespace {

[[noreturn]] void refuse_value(const Option& option, const std::string& wanted,
                               const std::string& value) {
  throw UsageError(mention(option.name) + " needs " + wanted + ", not '" + value + "'");
}

double read_number(const Option& option, const std::string& text) {
  const std::optional<double> number = parse_number(text);
  const bool wants_whole = option.kind == OptionKind::integer;
  if (!number || !std::isfinite(*number) ||
      (wants_whole && text.find_first_not_of("+-0123456789") != std::string::npos)) {
    refuse_value(option, wants_whole ? "a whole number" : "a number", text);
  }
  return *number;
}

bool read_switch(const Option& option, const std::string& text) {
  for (const char* word : {"", "yes", "true", "on", "1"}) {
    if (is_same_name(text, word)) return true;
  }
  for (const char* word : {"no", "false", "off", "0"}) {
    if (is_same_name(text, word)) return false;
  }
  refuse_value(option, "yes or no", text);
}

std::size_t fixed_count(const Option& option) {
  return option.kind == OptionKind::extent ? 4 : static_cast<std::size_t>(option.count);
}

// A list as people type it, where a comma may also be part of a number.
struct NumberList {
  std::vector<std::string> items;  // Each with a decimal point, no grouping, and its unit if any.
  bool is_doubtful = false;        // The writer may well have meant other numbers.
};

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

// With semicolons, commas are inside numbers: "1,500; 2,500" and "2,5; 7,5" have two items each.
// Otherwise commas separate. A comma with a space after it always does, and is never in doubt.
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

bool is_list_of_numbers(const Option& option) {
  return option.is_list &&
         (option.kind == OptionKind::distance || option.kind == OptionKind::number ||
          option.kind == OptionKind::integer);
}

std::string how_list_was_read(const Option& option, const std::string& value,
                              const std::vector<std::string>& items) {
  return mention(option.name) + ": " + quote_excerpt(value) + " is read as " +
         std::to_string(items.size()) + (items.size() == 1 ? " value (" : " values (") +
         joined(items, " and ") +
         "); write numbers with a decimal point and no thousands separator, such as 1500 or 2.5";
}

std::vector<std::string> split_value(const Option& option, const std::string& value) {
  if (option.is_list) return split_list(value, ',');
  if (fixed_count(option) == 1) return {value};
  std::string spaced = value;
  std::replace(spaced.begin(), spaced.end(), ',', ' ');
  std::vector<std::string> items = split_list(spaced, ' ');
  std::erase(items, "");
  if (items.size() != fixed_count(option)) {
    refuse_value(option, std::to_string(fixed_count(option)) + " numbers", value);
  }
  return items;
}

void check_range(const Option& option, double number, const std::string& text) {
  if (option.is_positive && number <= 0) refuse_value(option, "a value above 0", text);
  if (number < option.minimum) {
    refuse_value(option, "a value of at least " + number_text(option.minimum), text);
  }
}

Distance read_distance(const Option& option, const std::string& text) {
  return (option.takes_time ? parse_distance_or_time : parse_distance)(text, option.name);
}

// Also gives a choice its proper spelling.
void check_item(const Option& option, std::string& item) {
  switch (option.kind) {
    case OptionKind::integer:
    case OptionKind::number:
    case OptionKind::extent:
      return check_range(option, read_number(option, item), item);
    case OptionKind::distance:
      return check_range(option, read_distance(option, item).value, item);
    case OptionKind::choice:
      for (const std::string& choice : option.choices) {
        if (is_same_name(item, choice)) {
          item = choice;
          return;
        }
      }
      refuse_value(option, "one of " + joined(option.choices, ", "), item);
    case OptionKind::setting:
      if (item.find('=') == std::string::npos || item.starts_with('=')) {
        refuse_value(option, "NAME=VALUE", item);
      }
      return;
    default:
      if (item.empty()) throw UsageError(mention(option.name) + " needs a value");
  }
}

}  // namespace

void Arguments::check_required() const {
  for (const Option& option : operation_->options) {
    if (option.is_required && !has(option.name)) {
      throw UsageError(operation_->name + " needs " + mention(option.name, option.value_name));
    }
    if (!option.parent.empty()) require_with(option.name, option.parent);
  }
}

void Arguments::add(const Option& option, const std::string& value) {
  if (option.kind == OptionKind::flag) {
    if (read_switch(option, value)) given_.try_emplace(option.name);
    return;
  }
  if (option.kind != OptionKind::setting && !option.is_repeatable && has(option.name)) {
    throw UsageError(mention(option.name) + " is given twice");
  }
  NumberList list =
      is_list_of_numbers(option) ? read_number_list(value) : NumberList{split_value(option, value)};
  std::vector<std::string>& items = list.items;
  constexpr std::size_t most_numbers = 1000;
  if (is_list_of_numbers(option) && items.size() > most_numbers) {
    throw UsageError(mention(option.name) + " takes at most " + std::to_string(most_numbers) +
                     " values, not " + std::to_string(items.size()));
  }
  constexpr std::size_t most_to_show = 12;
  const bool is_point = option.value_name == "X,Y" && items.size() == 2;
  const bool is_doubtful = list.is_doubtful && !is_point && items.size() <= most_to_show;
  const std::string doubt = is_doubtful ? how_list_was_read(option, value, items) : "";
  if (is_doubtful) add_warning(doubt);
  // An empty list of fields has a meaning: none.
  if (items.empty() && option.kind != OptionKind::field) {
    throw UsageError(mention(option.name) + " needs a value");
  }
  std::vector<std::string>& kept = given_[option.name];
  for (std::string& item : items) {
    if (is_doubtful && item.starts_with("000")) throw UsageError(doubt);
    check_item(option, item);
    kept.push_back(std::move(item));
  }
  if (option.kind == OptionKind::extent && extent(option.name)->is_empty()) {
    refuse_value(option, "XMIN YMIN XMAX YMAX, with the least values first", value);
  }
}

const Option& Arguments::option_named(std::string_view name) const {
  for (const Option& option : operation_->options) {
    if (option.name == name) return option;
  }
  throw std::logic_error(operation_->name + " has no option " + std::string(name));
}

bool Arguments::has(std::string_view name) const {
  return given_.contains(option_named(name).name);
}

bool Arguments::is_changed(std::string_view name) const {
  const std::string& default_value = option_named(name).default_value;
  return has(name) && (default_value.empty() || text(name) != default_value);
}

std::vector<std::string> Arguments::texts(std::string_view name) const {
  if (const auto found = given_.find(name); found != given_.end()) return found->second;
  const Option& option = option_named(name);
  if (option.default_value.empty()) return {};
  return split_value(option, option.default_value);
}

std::string Arguments::text(std::string_view name) const { return joined(texts(name), ","); }

std::optional<std::int64_t> Arguments::integer(std::string_view name) const {
  constexpr double largest = 0x1p62;  // As good as no limit, and it fits.
  const std::optional<double> value = number(name);
  if (!value) return std::nullopt;
  return static_cast<std::int64_t>(std::clamp(*value, -largest, largest));
}

std::vector<double> Arguments::numbers(std::string_view name) const {
  std::vector<double> values;
  for (const std::string& item : texts(name)) {
    values.push_back(read_number(option_named(name), item));
  }
  return values;
}

std::optional<double> Arguments::number(std::string_view name) const {
  const std::vector<double> values = numbers(name);
  return values.empty() ? std::nullopt : std::optional(values.front());
}

std::vector<Distance> Arguments::distances(std::string_view name) const {
  std::vector<Distance> values;
  for (const std::string& item : texts(name)) {
    values.push_back(read_distance(option_named(name), item));
  }
  return values;
}

std::optional<Distance> Arguments::distance(std::string_view name) const {
  const std::vector<Distance> values = distances(name);
  return values.empty() ? std::nullopt : std::optional(values.front());
}

std::optional<Box> Arguments::extent(std::string_view name) const {
  const std::vector<double> values = numbers(name);
  if (values.empty()) return std::nullopt;
  return Box{{values.at(0), values.at(1)}, {values.at(2), values.at(3)}};
}

void Arguments::forbid_together(std::string_view first, std::string_view second) const {
  if (has(first) && has(second)) {
    throw UsageError(mention(first) + " and " + mention(second) +
                     " do not go together; give one of them");
  }
}

void Arguments::require_with(std::string_view dependent, std::string_view needed) const {
  if (has(dependent) && !has(needed)) {
    throw UsageError(mention(dependent) + " needs " + mention(needed) + " too");
  }
}

}  // namespace svd::detail
