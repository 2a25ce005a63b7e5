#include "gis/text.hpp"

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <memory>
#include <system_error>
#include <utility>

#include "svd/error.hpp"

namespace svd::detail {
namespace {

char lower_letter(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

bool is_ascii_byte(char byte) { return static_cast<unsigned char>(byte) < 0x80; }

// The bytes in the first letter; 0 if there is none, or it is not UTF-8.
std::size_t utf8_letter_size(std::string_view text) {
  if (text.empty() || is_ascii_byte(text.front())) {
    return text.empty() ? 0 : 1;
  }
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const std::size_t size = 2 + (byte(0) >= 0xE0 ? 1 : 0) + (byte(0) >= 0xF0 ? 1 : 0);
  if (byte(0) < 0xC2 || byte(0) > 0xF4 || size > text.size()) {
    return 0;
  }
  for (std::size_t i = 1; i < size; ++i) {
    if ((byte(i) & 0xC0U) != 0x80) {
      return 0;
    }
  }
  // Not a longer form than needed, half of a UTF-16 pair, or past the last letter.
  const unsigned start = byte(0) * 256U + byte(1);
  const bool is_illegal = (start >= 0xE080 && start < 0xE0A0) ||
                          (start >= 0xEDA0 && start < 0xEE00) ||
                          (start >= 0xF080 && start < 0xF090) || start >= 0xF490;
  return is_illegal ? 0 : size;
}

bool is_mostly_utf8(std::string_view text) {
  std::ptrdiff_t lead = 0;
  while (!text.empty()) {
    const std::size_t size = utf8_letter_size(text);
    lead += (size > 1 ? 1 : 0) - (size == 0 ? 1 : 0);
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return lead > 0;
}

std::string marked_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  for (const auto& [mark, name] : {std::pair{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                   {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                   {"\xFF\xFE"sv, "UTF-16LE"},
                                   {"\xFE\xFF"sv, "UTF-16BE"}}) {
    if (bytes.starts_with(mark)) {
      return name;
    }
  }
  // Without a mark, UTF-16 shows in the zero halves of its digits and separators.
  const std::string_view start = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) {
    zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  }
  if (std::max(zeros[0], zeros[1]) > start.size() / 8) {
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
  }
  return {};
}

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

std::string join_names(const std::vector<std::string>& names) {
  std::string joined;
  for (const std::string& name : names) {
    joined += (&name == names.data() ? "" : ", ") + name;
  }
  return joined;
}

std::string quote_excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string excerpt(text.substr(0, longest));
  const bool keeps_accents = is_utf8(excerpt);
  for (char& c : excerpt) {
    if (is_ascii_byte(c) ? c < ' ' || c == '\x7F' : !keeps_accents) {
      c = '?';
    }
  }
  return '\'' + excerpt + (text.size() > longest ? "...'" : "'");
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
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (stop != end || error == std::errc::invalid_argument) {
    return std::nullopt;
  }
  return error == std::errc::result_out_of_range ? CPLAtof(std::string(text).c_str()) : value;
}

bool is_ascii(std::string_view text) { return std::ranges::all_of(text, is_ascii_byte); }

bool is_utf8(std::string_view text) {
  while (const std::size_t size = utf8_letter_size(text)) {
    text.remove_prefix(size);
  }
  return text.empty();
}

std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    return std::nullopt;
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  std::array<char, 4096> block{};
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  for (std::size_t in_left = bytes.size(); in_left > 0;) {
    char* out = block.data();
    std::size_t out_left = block.size();
    if (iconv(opened, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) &&
        errno != E2BIG) {
      return std::nullopt;
    }
    text.append(block.data(), out);
  }
  return text;
}

std::string from_windows_1252(std::string_view bytes) {
  static const std::array<std::string, 256> letters = [] {
    std::array<std::string, 256> table;
    for (std::size_t code = 0; code < table.size(); ++code) {
      const std::string byte(1, static_cast<char>(code));  // Five are missing from the code page.
      table[code] = to_utf8(byte, "CP1252").value_or(to_utf8(byte, "LATIN1").value_or("?"));
    }
    return table;
  }();
  std::string text;
  text.reserve(bytes.size());
  for (const bool keeps_utf8 = is_mostly_utf8(bytes); !bytes.empty();) {
    const std::size_t size = keeps_utf8 ? utf8_letter_size(bytes) : 0;
    text += size > 0 ? bytes.substr(0, size) : letters[static_cast<unsigned char>(bytes.front())];
    bytes.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return text;
}

DecodedText decode_text(std::string bytes, const std::string& encoding) {
  DecodedText decoded;
  if (const std::string known = encoding.empty() ? marked_encoding(bytes) : encoding;
      !known.empty()) {
    std::optional<std::string> text = to_utf8(bytes, known);
    if (!text) {
      throw InputError("it cannot be read as " + known + " text");
    }
    bytes = std::move(*text);
  }
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  while (bytes.starts_with(mark)) {
    bytes.erase(0, mark.size());
  }
  if (bytes.ends_with('\x1A')) {  // The end-of-file mark of DOS.
    bytes.pop_back();
  }
  decoded.is_guessed = !is_utf8(bytes);
  decoded.text = decoded.is_guessed ? from_windows_1252(bytes) : std::move(bytes);
  return decoded;
}

std::string read_whole_file(const std::string& path) {
  const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(path.c_str(), "rb"),
                                                           VSIFCloseL);
  if (!file) {
    throw InputError(std::generic_category().message(errno != 0 ? errno : ENOENT));
  }
  std::string bytes;
  std::vector<char> block(std::size_t{1} << 16U);
  for (std::size_t count = block.size(); count == block.size();) {
    count = VSIFReadL(block.data(), 1, block.size(), file.get());
    bytes.append(block.data(), count);
  }
  if (VSIStatBufL status; VSIStatL(path.c_str(), &status) == 0 &&
                          bytes.size() < static_cast<std::size_t>(status.st_size)) {
    throw InputError("it cannot be read to its end");
  }
  return bytes;
}

}  // namespace svd::detail
