// Any bytes either are refused, or give legal sites that read back the same once written out.

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/read/site_list.hpp"
#include "svd/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace svd::detail;  // NOLINT(google-build-using-namespace)
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    parse_site_list(decode_text(std::string(bytes)).text);
  } catch (const svd::InputError& error) {
    if (!is_utf8(error.what())) std::abort();
  }
  std::vector<ListedSite> sites;
  try {
    sites = parse_site_list(bytes);
  } catch (const svd::InputError&) {
    return 0;
  }
  for (const auto& [segment, is_point] : sites) {
    std::string line = "s";
    for (const double value : {segment.from.x, segment.from.y, segment.to.x, segment.to.y}) {
      if (!(std::abs(value) <= svd::max_coordinate)) std::abort();
      append_number(line += ' ', value);
    }
    if (parse_site_list(line).at(0).segment != segment) std::abort();
    if (is_point && segment.from != segment.to) std::abort();
  }
  return 0;
}
