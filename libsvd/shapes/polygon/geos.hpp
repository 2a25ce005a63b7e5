// GEOS geometries as values, and the way to and from plain coordinates.
//
// Each thread has a context of its own, so different geometries may be used on different threads.
// A failure inside GEOS becomes an svd::Error with its message. Any other function of the C API is
// called as below.
//
//   const geos::Geometry area = geos::from(polygons);
//   const geos::Geometry hull(GEOSConvexHull_r(geos::context(), area.get()));
//   const MultiPolygon result = geos::polygons_of(hull);
#pragma once

#include <geos_c.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "svd/polygon.hpp"

namespace svd::detail::geos {

// The calling thread's.
GEOSContextHandle_t context();

// The answer of a GEOS predicate; throws if it failed.
bool is_true(char answer);

class Geometry {
 public:
  // Takes ownership of what a GEOS function returned; throws if that is null.
  explicit Geometry(GEOSGeometry* owned);

  [[nodiscard]] const GEOSGeometry* get() const { return owned_.get(); }
  [[nodiscard]] GEOSGeometry* release() { return owned_.release(); }

 private:
  struct Deleter {
    void operator()(GEOSGeometry* geometry) const;
  };
  std::unique_ptr<GEOSGeometry, Deleter> owned_;
};

// A ring that is open, or has too few points for GEOS, is filled up with its first point.
Geometry from(Point point);
Geometry from(const Polyline& line);
Geometry from(const std::vector<Polyline>& lines);
Geometry from(const Polygon& polygon);
Geometry from(const MultiPolygon& polygons);
Geometry collection_of(std::vector<Geometry> members, GEOSGeomTypes type = GEOS_GEOMETRYCOLLECTION);

// The parts of that kind, at any depth. Empty parts are left out.
MultiPolygon polygons_of(const Geometry& geometry);
std::vector<Polyline> lines_of(const Geometry& geometry);

bool is_valid(const Geometry& geometry);
bool is_valid(const MultiPolygon& polygons);  // Much quicker, as a rule.
// Why it is not valid, with the place; nothing if it is.
std::optional<std::string> find_fault(const Geometry& geometry);
// Unites the shells and takes away the holes. What has no area is dropped.
Geometry make_valid(const Geometry& geometry);

// The same in place, if they need it. Returns whether they did.
bool repair(MultiPolygon& polygons);

Point point_on_surface(const Geometry& geometry);
double area(const Geometry& geometry);
Geometry unary_union(const Geometry& geometry);
Geometry intersection(const Geometry& a, const Geometry& b);

// A geometry with an index, for many questions from one thread.
class Prepared {
 public:
  explicit Prepared(Geometry geometry);

  [[nodiscard]] const Geometry& geometry() const { return geometry_; }
  [[nodiscard]] bool contains_properly(const Geometry& other) const;  // Clear of the boundary.
  [[nodiscard]] bool intersects(const Geometry& other) const;

 private:
  struct Deleter {
    void operator()(const GEOSPreparedGeometry* prepared) const;
  };
  Geometry geometry_;
  std::unique_ptr<const GEOSPreparedGeometry, Deleter> prepared_;
};

}  // namespace svd::detail::geos
