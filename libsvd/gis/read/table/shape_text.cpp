#include "gis/read/table/shape_text.hpp"

#include <ogr_geometry.h>
#include <ogr_p.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdint>

#include "base/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

bool has_srid_prefix(std::string_view cell) {
  return equals_ignoring_case(cell.substr(0, 5), "srid=");
}

// The digits of hexadecimal WKB, less the prefix that a database may give them; else nothing.
std::string_view hex_digits_of(std::string_view cell) {
  constexpr std::size_t shortest_wkb = 18;
  if (cell.starts_with("\\x") || cell.starts_with("0x")) cell.remove_prefix(2);
  const auto is_hex = [](char c) { return std::isxdigit(static_cast<unsigned char>(c)) != 0; };
  const bool is_wkb = cell.size() >= shortest_wkb &&
                      (cell.starts_with("00") || cell.starts_with("01")) &&
                      std::ranges::all_of(cell, is_hex);
  return is_wkb ? cell : std::string_view();
}

// The four bytes at an offset, in the byte order that the first byte gives.
std::uint32_t wkb_word(std::string_view hex, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    const char* digits = hex.data() + 2 * (offset + (hex[1] == '1' ? 3 - i : i));
    std::uint32_t byte = 0;
    std::from_chars(digits, digits + 2, byte, 16);
    word = word << 8U | byte;
  }
  return word;
}

// GDAL would look up a "crs" member for every row, and fetch one that is a link.
std::string without_crs(std::string json) {
  const std::string lower = to_lower(json);
  for (std::size_t at = lower.find("\"crs\""); at != std::string::npos;
       at = lower.find("\"crs\"", at + 1)) {
    json[at + 1] = '_';
  }
  return json;
}

}  // namespace

bool looks_like_wkt(std::string_view cell) {
  const std::string text = to_lower(cell.substr(0, 64));
  std::string_view rest = text;
  if (rest.starts_with("srid=")) rest.remove_prefix(rest.find(';') + 1);
  if (rest.starts_with("multi")) rest.remove_prefix(5);
  for (const std::string_view type :
       {"point", "linestring", "polygon", "geometrycollection", "circularstring", "compoundcurve",
        "curvepolygon", "curve", "surface"}) {
    if (rest.starts_with(type)) {
      rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(" zm", type.size())));
      const std::size_t number = rest.find_first_not_of("( ");
      return rest == "empty" ||
             (rest.starts_with('(') && number != std::string_view::npos &&
              (type == "geometrycollection" || type.find("curve") != std::string_view::npos ||
               type == "surface" || rest.find_first_of("0123456789") != std::string_view::npos));
    }
  }
  return false;
}

bool looks_like_wkb(std::string_view cell) {
  constexpr std::size_t digits_of_point = 42;
  const std::string_view hex = hex_digits_of(cell);
  if (hex.size() < digits_of_point) return false;
  const std::uint32_t type = wkb_word(hex, 1) & 0x0FFFFFFFU;
  return type < 4000 && type % 1000 >= wkbPoint && type % 1000 <= wkbTriangle;
}

bool looks_like_geojson(std::string_view cell) {
  return cell.starts_with('{') && cell.find("\"coordinates\"") != std::string_view::npos;
}

std::string srid_in(std::string_view cell) {
  constexpr std::uint32_t has_srid = 0x20000000;
  if (has_srid_prefix(cell)) return std::string(trim_spaces(cell.substr(5, cell.find(';') - 5)));
  if (const std::string_view hex = hex_digits_of(cell); !hex.empty()) {
    return (wkb_word(hex, 1) & has_srid) != 0 ? std::to_string(wkb_word(hex, 5)) : "";
  }
  const std::size_t name = cell.starts_with('{') ? cell.find("EPSG:") : std::string_view::npos;
  if (name == std::string_view::npos) return {};
  cell = cell.substr(name, cell.find('"', name) - name);
  return std::string(cell.substr(cell.rfind(':') + 1));
}

std::unique_ptr<OGRGeometry> parse_shape(std::string_view cell, std::size_t line) {
  if (has_srid_prefix(cell)) cell.remove_prefix(cell.find(';') + 1);
  const std::string_view hex = hex_digits_of(cell);
  const std::string text(hex.empty() ? cell : hex);
  OGRGeometry* parsed = nullptr;
  const char* rest = "";
  if (text.starts_with('{')) {
    parsed = OGRGeometryFactory::createFromGeoJson(without_crs(text).c_str());
  } else if (!hex.empty()) {
    parsed = OGRGeometryFromHexEWKB(text.c_str(), nullptr, FALSE);
  } else {
    rest = text.c_str();
    OGRGeometryFactory::createFromWkt(&rest, nullptr, &parsed);
  }
  std::unique_ptr<OGRGeometry> geometry(parsed);
  if (geometry && trim_spaces(rest).empty()) return geometry;
  // GDAL's parser refuses these in some places; elsewhere the reader does.
  const std::string numbers = to_lower(cell.substr(std::min(cell.size(), cell.find('('))));
  if (numbers == "(nan nan)") return std::make_unique<OGRPoint>();  // As WKB has an empty point.
  if (numbers.find("nan") != std::string::npos || numbers.find("inf") != std::string::npos) {
    throw InputError("line " + std::to_string(line) + " has a coordinate that is not a finite " +
                     "number (NaN or infinite) in " + quote_excerpt(cell) +
                     "; correct or remove it");
  }
  return nullptr;
}

}  // namespace svd::detail
