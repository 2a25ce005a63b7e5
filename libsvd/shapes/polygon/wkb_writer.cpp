#include "shapes/polygon/wkb_writer.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <span>

namespace svd::detail {
namespace {

class WkbWriter {
 public:
  WkbWriter(std::string& wkb, bool has_measures) : wkb_(wkb), has_measures_(has_measures) {}

  void write(Point point) {
    put_header(WkbType::point, false);
    put_point(point);
  }

  void write(const Line& line) {
    put_header(WkbType::line_string, has_measures_);
    if (!has_measures_) return put_points(line.points);
    put_count(line.points.size());
    for (std::size_t i = 0; i < line.points.size(); ++i) {
      put_point(line.points[i]);
      put(i < line.measures.size() ? line.measures[i] : 0.0);
    }
  }

  void write(std::span<const Line> lines) {
    put_header(WkbType::multi_line_string, has_measures_);
    put_count(lines.size());
    for (const Line& line : lines) write(line);
  }

  void write(const MultiPolygon& polygons) {
    put_header(WkbType::multi_polygon, false);
    put_count(polygons.size());
    for (const Polygon& polygon : polygons) {
      put_header(WkbType::polygon, false);
      put_count(1 + polygon.holes.size());
      put_points(polygon.shell);
      for (const Ring& hole : polygon.holes) put_points(hole);
    }
  }

  void write(std::monostate /*null*/) {}

 private:
  static constexpr bool is_little_endian = std::endian::native == std::endian::little;

  template <typename Number>
  void put(Number number) {
    auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(number);
    if (!is_little_endian) std::ranges::reverse(bytes);
    wkb_.append(bytes.data(), bytes.size());
  }

  void put_count(std::size_t count) { put(static_cast<std::uint32_t>(count)); }

  void put_header(WkbType type, bool is_measured) {
    wkb_ += '\1';
    put(static_cast<std::uint32_t>(type) + (is_measured ? 2000U : 0U));
  }

  void put_point(Point point) {
    put(point.x);
    put(point.y);
  }

  void put_points(const Polyline& points) {
    put_count(points.size());
    if (is_little_endian) {
      wkb_.append(reinterpret_cast<const char*>(points.data()), points.size() * sizeof(Point));
    } else {
      for (const Point point : points) put_point(point);
    }
  }

  std::string& wkb_;
  bool has_measures_;
};

}  // namespace

void append_wkb(std::string& wkb, const RowGeometry& geometry, bool as_multi, bool has_measures) {
  WkbWriter writer(wkb, has_measures);
  if (const auto* line = std::get_if<Line>(&geometry); line != nullptr && as_multi) {
    writer.write(std::span(line, 1));
  } else {
    std::visit([&](const auto& value) { writer.write(value); }, geometry);
  }
}

}  // namespace svd::detail
