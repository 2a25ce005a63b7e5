#include "gis/ogr/encoding.hpp"

#include <cpl_vsi.h>
#include <iconv.h>

#include <array>
#include <memory>
#include <optional>
#include <system_error>

#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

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
    if (bytes.starts_with(mark)) return name;
  }
  // Without a mark, UTF-16 shows in the zero halves of its digits and separators.
  const std::string_view start = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) > start.size() / 8) {
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
  }
  return {};
}

// Nothing if the encoding is unknown or the bytes are not legal in it.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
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

}  // namespace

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
    if (!text) throw InputError("it cannot be read as " + known + " text");
    bytes = std::move(*text);
  }
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  while (bytes.starts_with(mark)) bytes.erase(0, mark.size());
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
  if (!file) throw InputError(std::generic_category().message(errno != 0 ? errno : ENOENT));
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
