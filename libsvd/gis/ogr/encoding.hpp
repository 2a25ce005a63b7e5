// Text files in any encoding, as UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace svd::detail {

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
