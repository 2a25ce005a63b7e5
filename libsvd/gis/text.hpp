// Text: encodings, and the small things that messages and names need.
#pragma once

#include <optional>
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
std::string join_names(const std::vector<std::string>& names);

// In quotes, cut short, and with anything unprintable replaced: fit for a message.
std::string quote_excerpt(std::string_view text);

// The shortest text that reads back as the same double.
void append_number(std::string& text, double value);
std::string number_text(double value);

// The whole text as a number, whatever the locale. "nan" and "inf" count; too large is infinite.
std::optional<double> parse_number(std::string_view text);

bool is_ascii(std::string_view text);
bool is_utf8(std::string_view text);

// Nothing if the encoding is unknown or the bytes are not legal in it.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding);

// Takes bytes that are not UTF-8 as Windows-1252: all of them, or where most of the text is UTF-8
// after all, just the strays.
std::string from_windows_1252(std::string_view bytes);

struct DecodedText {
  std::string text;         // UTF-8, with no byte-order mark.
  bool is_guessed = false;  // It was not Unicode, and was taken as Windows-1252.
};

// Detects UTF-8, UTF-16 and UTF-32 unless `encoding` is given. Throws InputError.
DecodedText decode_text(std::string bytes, const std::string& encoding = {});

// Any path that GDAL can open. Throws InputError.
std::string read_whole_file(const std::string& path);

}  // namespace svd::detail
