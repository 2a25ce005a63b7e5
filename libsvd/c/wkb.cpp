#include "c/wkb.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <span>

#include "shapes/polygon/wkb_writer.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

constexpr bool is_little_endian = std::endian::native == std::endian::little;

class WkbReader {
 public:
  WkbReader(std::string_view wkb, const ArcSampling& sampling, Ordinate ordinate = Ordinate::none)
      : rest_(wkb), sampling_(sampling), ordinate_(ordinate) {}

  // The members of a collection simply follow it, so only their count need be kept.
  Shape read() {
    for (std::size_t pending = 1; pending > 0; --pending) pending += read_geometry();
    if (!rest_.empty()) refuse("more bytes follow the end of the geometry");
    return std::move(shape_);
  }

  std::vector<VertexValue> read_values() {
    read();
    values_.insert(values_.end(), ring_values_.begin(), ring_values_.end());
    return std::move(values_);
  }

 private:
  [[noreturn]] static void refuse(const std::string& fault) {
    throw InputError("not well-formed WKB: " + fault);
  }

  template <typename Number>
  Number take() {
    std::array<char, sizeof(Number)> bytes{};
    if (rest_.size() < bytes.size()) refuse("it ends too soon");
    rest_.remove_prefix(rest_.copy(bytes.data(), bytes.size()));
    if (is_swapped_) std::ranges::reverse(bytes);
    return std::bit_cast<Number>(bytes);
  }

  // A damaged count must not decide how much memory is asked for.
  std::size_t take_count(std::size_t least_bytes_each) {
    const std::size_t count = take<std::uint32_t>();
    if (count > rest_.size() / least_bytes_each) refuse("it ends too soon");
    return count;
  }

  WkbType take_header() {
    constexpr std::uint32_t has_z = 1U << 31U;
    constexpr std::uint32_t has_m = 1U << 30U;
    constexpr std::uint32_t has_srid = 1U << 29U;
    const auto order = take<std::uint8_t>();
    if (order > 1) refuse("its byte order is neither 0 nor 1; WKT and hexadecimal are not WKB");
    is_swapped_ = (order == 1) != is_little_endian;
    const auto code = take<std::uint32_t>();
    if ((code & has_srid) != 0) take<std::uint32_t>();
    const std::uint32_t iso_code = code & ~(has_z | has_m | has_srid);
    const std::uint32_t type = iso_code % 1000;
    const std::uint32_t extras = iso_code / 1000;
    if (extras > 3 || type == 0 || type == 13 || type == 14 || type > 17) {
      refuse("it has the unknown geometry type " + std::to_string(iso_code));
    }
    const bool is_3d = (code & has_z) != 0 || extras % 2 == 1;
    const bool is_measured = (code & has_m) != 0 || extras >= 2;
    dimensions_ = 2 + (is_3d ? 1 : 0) + (is_measured ? 1 : 0);
    wanted_dimension_ = ordinate_ == Ordinate::z && is_3d ? 2 : 0;
    if (ordinate_ == Ordinate::m && is_measured) wanted_dimension_ = dimensions_ - 1;
    return static_cast<WkbType>(type);
  }

  Point take_point(bool is_vertex = false) {
    const Point point{take<double>(), take<double>()};
    for (std::size_t i = 2; i < dimensions_; ++i) {
      const auto value = take<double>();
      if (is_vertex && i == wanted_dimension_) values_.push_back({point, value});
    }
    return point;
  }

  Polyline take_points(std::size_t step = 1) {
    Polyline points(take_count(dimensions_ * sizeof(double)));
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = take_point(i % step == 0);
    return points;
  }

  Polyline take_simple_curve(WkbType type) {
    if (type == WkbType::line_string) return take_points();
    if (type != WkbType::circular_string) refuse("it has another type where a curve must be");
    Polyline controls = take_points(2);
    if (controls.empty()) return controls;
    if (controls.size() % 2 == 0 || controls.size() == 1) {
      refuse("a circular string needs an odd number of points, and at least 3");
    }
    Polyline line{controls.front()};
    for (std::size_t i = 2; i < controls.size(); i += 2) {
      sample_arc(line, shape_.chords, {controls[i - 2], controls[i - 1], controls[i]}, sampling_);
    }
    return line;
  }

  Polyline take_curve(WkbType type) {
    if (type != WkbType::compound_curve) return take_simple_curve(type);
    Polyline line;
    for (std::size_t count = take_count(1); count > 0; --count) {
      const Polyline piece = take_simple_curve(take_header());
      line.insert(line.end(), piece.begin(), piece.end());
    }
    return line;
  }

  // Returns how many members follow it.
  std::size_t read_geometry() {
    switch (const WkbType type = take_header()) {
      case WkbType::point: {
        const Point point = take_point();  // Two NaNs stand for an empty one.
        if (!std::isnan(point.x) || !std::isnan(point.y)) shape_.points.push_back(point);
        return 0;
      }
      case WkbType::line_string:
      case WkbType::circular_string:
      case WkbType::compound_curve:
        if (Polyline line = take_curve(type); !line.empty())
          shape_.lines.push_back(std::move(line));
        return 0;
      case WkbType::polygon:
      case WkbType::triangle:
      case WkbType::curve_polygon: {
        Polygon polygon;
        values_.swap(ring_values_);
        for (std::size_t count = take_count(1); count > 0; --count) {
          append_ring(polygon,
                      type == WkbType::curve_polygon ? take_curve(take_header()) : take_points());
        }
        values_.swap(ring_values_);
        if (!polygon.shell.empty()) shape_.polygons.push_back(std::move(polygon));
        return 0;
      }
      default:
        return take_count(1);
    }
  }

  std::string_view rest_;
  ArcSampling sampling_;
  Ordinate ordinate_;
  Shape shape_;
  std::vector<VertexValue> values_;
  std::vector<VertexValue> ring_values_;
  bool is_swapped_ = false;  // These three are of the last header.
  std::size_t wanted_dimension_ = 0;
  std::size_t dimensions_ = 2;
};

}  // namespace

Shape shape_of_wkb(std::string_view wkb, const ArcSampling& sampling) {
  return WkbReader(wkb, sampling).read();
}

std::vector<VertexValue> vertex_values_of_wkb(std::string_view wkb, Ordinate ordinate) {
  if (wkb.empty() || ordinate == Ordinate::none) return {};
  return WkbReader(wkb, {}, ordinate).read_values();
}

}  // namespace svd::detail
