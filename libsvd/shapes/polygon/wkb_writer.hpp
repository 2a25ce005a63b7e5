// Writes well-known binary (WKB).
#pragma once

#include <cstdint>
#include <string>

#include "shapes/polygon/row_geometry.hpp"

namespace svd::detail {

enum class WkbType : std::uint8_t {
  point = 1,
  line_string,
  polygon,
  multi_point,
  multi_line_string,
  multi_polygon,
  collection,
  circular_string,
  compound_curve,
  curve_polygon,
  multi_curve,
  multi_surface,
  polyhedral_surface = 15,
  tin,
  triangle,
};

// Little-endian ISO WKB; nothing for a null geometry. With `as_multi`, a Line becomes a multi-line.
void append_wkb(std::string& wkb, const RowGeometry& geometry, bool as_multi, bool has_measures);

inline std::string to_wkb(const RowGeometry& geometry, bool as_multi, bool has_measures) {
  std::string wkb;
  append_wkb(wkb, geometry, as_multi, has_measures);
  return wkb;
}

}  // namespace svd::detail
