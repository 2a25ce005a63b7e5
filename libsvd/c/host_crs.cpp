#include "c/host_crs.hpp"

#include <cmath>
#include <tuple>

#include "base/vector2.hpp"
#include "c/boundary.hpp"

namespace svd::detail::c {
namespace {

static_assert(sizeof(Point) == 2 * sizeof(double));

struct HostCrs final : CrsDefinition {
  // One that is geographic and has no callbacks differs from lon/lat by its unit alone.
  [[nodiscard]] bool is_lon_lat() const { return is_geographic && to_lon_lat == nullptr; }
  [[nodiscard]] bool is_on_earth() const { return is_geographic || to_lon_lat != nullptr; }

  [[nodiscard]] bool is_same(const CrsDefinition& definition) const override {
    const auto& other = dynamic_cast<const HostCrs&>(definition);
    if (is_lon_lat() && other.is_lon_lat()) return unit == other.unit;
    const auto members = [](const HostCrs& crs) {
      return std::tie(crs.name, crs.is_geographic, crs.is_projected, crs.unit, crs.semi_major_axis,
                      crs.flattening, crs.to_lon_lat, crs.from_lon_lat, crs.data);
    };
    return members(*this) == members(other);
  }

  [[nodiscard]] Crs geographic() const override {
    const svd_crs lon_lat{"lon/lat",  SVD_GEOGRAPHIC, 1,       semi_major_axis,
                          flattening, nullptr,        nullptr, nullptr};
    return crs_of(&lon_lat);
  }

  [[nodiscard]] PointMover mover_to(const Crs& other) const override {
    const auto& target = dynamic_cast<const HostCrs&>(*other.definition());
    if (!is_on_earth() || !target.is_on_earth()) return {};
    return [from = *this, to = target](std::span<Point> points) {
      from.move(from.to_lon_lat, points, from.unit, 1);
      to.move(to.from_lon_lat, points, 1, to.unit);
      bool is_whole = true;
      for (Point& point : points) {
        if (std::isfinite(point.x) && std::isfinite(point.y)) continue;
        point = {infinity, infinity};
        is_whole = false;
      }
      return is_whole;
    };
  }

  void move(svd_transform transform, std::span<Point> points, double old_unit,
            double new_unit) const {
    if (transform == nullptr) {
      for (Point& point : points)
        point = {point.x * old_unit / new_unit, point.y * old_unit / new_unit};
    } else if (call_host(transform, data, reinterpret_cast<double*>(points.data()),
                         points.size()) == 0) {
      throw Error("the transformation between '" + name + "' and lon/lat failed");
    }
  }

  svd_transform to_lon_lat = nullptr;
  svd_transform from_lon_lat = nullptr;
  void* data = nullptr;
};

}  // namespace

Crs crs_of(const svd_crs* description) {
  if (description == nullptr) return {};
  auto crs = std::make_shared<HostCrs>();
  crs->name = required(description->name, "the name of a CRS");
  crs->is_geographic = description->kind == SVD_GEOGRAPHIC;
  crs->is_projected = description->kind == SVD_PROJECTED;
  crs->unit = description->unit;
  crs->semi_major_axis = description->semi_major_axis;
  crs->flattening = description->flattening;
  crs->to_lon_lat = description->to_lon_lat;
  crs->from_lon_lat = description->from_lon_lat;
  crs->data = description->data;

  const auto insist = [&](bool holds, const char* need) {
    if (!holds) throw UsageError("the CRS '" + crs->name + "' needs " + need);
  };
  insist(crs->unit > 0 && crs->unit < infinity, "a unit above 0");
  insist((crs->to_lon_lat == nullptr) == (crs->from_lon_lat == nullptr),
         "both of its transformations, or neither");
  const bool has_ellipsoid = crs->semi_major_axis > 0 && crs->semi_major_axis < infinity &&
                             crs->flattening >= 0 && crs->flattening < 1;
  insist(has_ellipsoid || !crs->is_on_earth(),
         "a semi-major axis above 0, and a flattening from 0 up to 1, not its inverse");
  return Crs(std::move(crs));
}

}  // namespace svd::detail::c
