#include "base/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <limits>
#include <sstream>

#include "base/secrets.hpp"

namespace svd::detail {
namespace {

char lower_letter(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

bool is_ascii_byte(char byte) { return static_cast<unsigned char>(byte) < 0x80; }

}  // namespace

std::string to_lower(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), lower_letter);
  return lower;
}

bool equals_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower_letter, lower_letter);
}

bool has_extension(std::string_view path, std::string_view extension) {
  return path.size() > extension.size() && path[path.size() - extension.size() - 1] == '.' &&
         equals_ignoring_case(path.substr(path.size() - extension.size()), extension);
}

std::string_view trim_spaces(std::string_view text) {
  constexpr std::string_view no_break = "\xC2\xA0";
  const auto is_space = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty() && (is_space(text.front()) || text.starts_with(no_break))) {
    text.remove_prefix(is_space(text.front()) ? 1 : no_break.size());
  }
  while (!text.empty() && (is_space(text.back()) || text.ends_with(no_break))) {
    text.remove_suffix(is_space(text.back()) ? 1 : no_break.size());
  }
  return text;
}

std::string joined(const std::vector<std::string>& items, std::string_view separator) {
  std::string text;
  for (const std::string& item : items) text.append(&item == items.data() ? "" : separator) += item;
  return text;
}

std::string first_few(std::span<const std::int64_t> ids) {
  constexpr std::size_t most_named = 5;
  std::vector<std::string> names;
  for (const std::int64_t id : ids.first(std::min(ids.size(), most_named)))
    names.push_back(std::to_string(id));
  return joined(names) + (ids.size() > most_named ? ", ..." : "");
}

std::vector<std::string> split_list(std::string_view text, char separator) {
  std::vector<std::string> items;
  for (std::size_t begin = 0; !text.empty() && begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    items.emplace_back(trim_spaces(text.substr(begin, end - begin)));
    begin = end + 1;
  }
  return items;
}

std::string quote_excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  // A secret that has been cut short can no longer be told.
  const std::string masked = without_secrets(text.substr(0, 50 * longest));
  text = masked;
  std::size_t size = 0;  // It ends between letters, or the rest would not pass for UTF-8.
  while (size < std::min(text.size(), longest))
    size += std::max<std::size_t>(utf8_letter_size(text.substr(size)), 1);
  std::string excerpt(text.substr(0, size));
  const bool keeps_accents = is_utf8(excerpt);
  for (char& c : excerpt) {
    if (is_ascii_byte(c) ? c < ' ' || c == '\x7F' : !keeps_accents) c = '?';
  }
  return '\'' + excerpt + (text.size() > size ? "...'" : "'");
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char& c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += is_ascii_byte(c) && c < ' ' ? "\\u00" + hexadecimal({&c, 1}) : std::string(1, c);
  }
  return quoted + '"';
}

std::string hexadecimal(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string text;
  for (const unsigned char byte : bytes) text += {digits[byte / 16], digits[byte % 16]};
  return text;
}

std::string backslashed(std::string_view text, std::string_view special) {
  std::string result;
  for (const char letter : text) {
    if (special.find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

void append_number(std::string& text, double value) {
  std::array<char, 32> digits{};
  // Left to choose, to_chars writes 500000 as 5e+05.
  const double size = value < 0 ? -value : value;
  const auto format = size == 0 || (size >= 1e-4 && size < 1e16) ? std::chars_format::fixed
                                                                 : std::chars_format::scientific;
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value, format).ptr);
}

std::string number_text(double value) {
  std::string text;
  append_number(text, value);
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  const std::optional<double> number = take_number(text);
  return text.empty() ? number : std::nullopt;
}

std::optional<double> take_number(std::string_view& text) {
  const char* start = text.data() + (text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
  double value = 0;
  const auto [stop, error] = std::from_chars(start, text.data() + text.size(), value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  text.remove_prefix(static_cast<std::size_t>(stop - text.data()));
  if (error != std::errc::result_out_of_range) return value;
  // A stream tells too large from too small: it gives the greatest double for the first.
  std::istringstream stream{std::string(start, stop)};
  stream.imbue(std::locale::classic());
  stream >> value;
  return stream.fail() && value != 0 ? value * std::numeric_limits<double>::infinity() : value;
}

std::size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of("0123456789"), text.size());
}

bool is_ascii(std::string_view text) { return std::ranges::all_of(text, is_ascii_byte); }

std::size_t utf8_letter_size(std::string_view text) {
  if (text.empty() || is_ascii_byte(text.front())) return text.empty() ? 0 : 1;
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const std::size_t size = 2 + (byte(0) >= 0xE0 ? 1 : 0) + (byte(0) >= 0xF0 ? 1 : 0);
  if (byte(0) < 0xC2 || byte(0) > 0xF4 || size > text.size()) return 0;
  for (std::size_t i = 1; i < size; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) return 0;
  }
  // Not a longer form than needed, half of a UTF-16 pair, or past the last letter.
  const unsigned start = byte(0) * 256U + byte(1);
  const bool is_illegal = (start >= 0xE080 && start < 0xE0A0) ||
                          (start >= 0xEDA0 && start < 0xEE00) ||
                          (start >= 0xF080 && start < 0xF090) || start >= 0xF490;
  return is_illegal ? 0 : size;
}

bool is_utf8(std::string_view text) {
  while (const std::size_t size = utf8_letter_size(text)) text.remove_prefix(size);
  return text.empty();
}

}  // namespace svd::detail
