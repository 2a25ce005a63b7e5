// A coordinate reference system, with x east and y north whatever its authority says.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "svd/geometry.hpp"

class OGRSpatialReference;

namespace svd::detail {

// Cheap to copy, and safe to share between threads, apart from get().
class Crs {
 public:
  Crs() = default;  // None.

  // None for null, and for the placeholders that GeoPackage stores in place of none.
  explicit Crs(const OGRSpatialReference* system);

  // From anything that ogr2ogr takes. Throws UsageError, naming `flag`.
  static Crs parse(const std::string& text, const std::string& flag);
  static Crs wgs84();

  [[nodiscard]] bool is_known() const { return state_ != nullptr; }
  [[nodiscard]] bool is_geographic() const;
  [[nodiscard]] bool is_projected() const;
  [[nodiscard]] bool is_same(const Crs& other) const;
  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::string wkt() const;  // Empty for none.

  // Metres in a unit, or for lon/lat, degrees in a unit. 1 for none.
  [[nodiscard]] double unit() const;
  [[nodiscard]] double semi_major_axis() const;
  [[nodiscard]] double flattening() const;

  // The lon/lat system that a projected one is based on.
  [[nodiscard]] Crs geographic() const;

  [[nodiscard]] const OGRSpatialReference* get() const;  // Null for none.

 private:
  friend class Transform;
  struct State;
  std::shared_ptr<const State> state_;
};

// From one system to another. Cheap to copy, and safe to use from many threads at once.
class Transform {
 public:
  Transform() = default;

  // Changes nothing if the two are the same or either is none. Throws InputError if PROJ knows no
  // way between them.
  Transform(const Crs& from, const Crs& to);

  [[nodiscard]] bool is_identity() const { return state_ == nullptr; }

  // Returns false if any point has no image; those become infinite.
  [[nodiscard]] bool apply(std::span<Point> points) const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace svd::detail
