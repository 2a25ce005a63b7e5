// Any text either is refused, or means the same after it is written out again with quotes.

#include <cstdint>
#include <cstdlib>

#include "gis/ogr/svd_connection.hpp"
#include "svd/error.hpp"

namespace {

std::string quoted_part(const std::string& text) {
  std::string result = "\"";
  for (const char letter : text) result.append(letter == '"' ? 2 : 1, letter);
  return result + "\"";
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using svd::detail::driver::Connection;
  using svd::detail::driver::parse_connection;
  Connection connection;
  try {
    connection = parse_connection({reinterpret_cast<const char*>(data), size});
  } catch (const svd::UsageError&) {
    return 0;
  }
  std::string text = "SVD:" + quoted_part(connection.source);
  for (const auto& [name, value] : connection.options)
    text += ":" + name + "=" + quoted_part(value);
  if (connection.source.empty() || parse_connection(text) != connection) std::abort();
  return 0;
}
