// The small things that messages, names and numbers need of text.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace svd::detail {

// Letter case is that of ASCII.
std::string to_lower(std::string_view text);
bool equals_ignoring_case(std::string_view a, std::string_view b);
bool has_extension(std::string_view path, std::string_view extension);

// Without white space at either end, no-break spaces included.
std::string_view trim_spaces(std::string_view text);

// "a, b, c"
std::string joined(const std::vector<std::string>& items, std::string_view separator = ", ");
std::string first_few(std::span<const std::int64_t> ids);  // "7, 9, 15, 16, 20, ..."

// Without the spaces round each item. An empty text gives no item.
std::vector<std::string> split_list(std::string_view text, char separator);

// In quotes, cut short, and with anything unprintable replaced: fit for a message.
std::string quote_excerpt(std::string_view text);

std::string json_string(std::string_view text);  // In quotes.
std::string hexadecimal(std::string_view bytes);

// With a backslash before each of the special characters.
std::string backslashed(std::string_view text, std::string_view special);

// The shortest text that reads back as the same double.
void append_number(std::string& text, double value);
std::string number_text(double value);

// The whole text as a number, whatever the locale. "nan" and "inf" count; too large is infinite.
std::optional<double> parse_number(std::string_view text);
std::optional<double> take_number(std::string_view& text);  // From its start, leaving the rest.

std::size_t leading_digits(std::string_view text);  // How many it starts with.

bool is_ascii(std::string_view text);
bool is_utf8(std::string_view text);

// The bytes in the first letter; 0 if there is none, or it is not UTF-8.
std::size_t utf8_letter_size(std::string_view text);

}  // namespace svd::detail
