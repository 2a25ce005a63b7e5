#include "shapes/polygon/geos.hpp"

#include <algorithm>
#include <new>
#include <utility>

#include "base/box.hpp"
#include "shapes/polygon/validity.hpp"
#include "svd/error.hpp"

namespace svd::detail::geos {
namespace {

static_assert(sizeof(Point) == 2 * sizeof(double), "GEOS copies points as pairs of doubles");

struct ThreadContext {
  ThreadContext() {
    GEOSContext_setErrorMessageHandler_r(
        handle, [](const char* text, void* target) { *static_cast<std::string*>(target) = text; },
        &last_error);
  }
  ThreadContext(const ThreadContext&) = delete;
  ThreadContext& operator=(const ThreadContext&) = delete;
  ~ThreadContext() { GEOS_finish_r(handle); }

  GEOSContextHandle_t handle = GEOS_init_r();
  std::string last_error;
};

ThreadContext& thread_context() {
  thread_local ThreadContext instance;
  return instance;
}

[[noreturn]] void throw_last_error() { throw Error("GEOS: " + thread_context().last_error); }

GEOSCoordSequence* sequence_of(const Polyline& points) {
  GEOSCoordSequence* sequence =
      points.empty() ? GEOSCoordSeq_create_r(context(), 0, 2)
                     : GEOSCoordSeq_copyFromBuffer_r(context(), &points.front().x,
                                                     static_cast<unsigned>(points.size()), 0, 0);
  if (sequence == nullptr) throw_last_error();
  return sequence;
}

Geometry linear_ring(const Ring& ring) {
  constexpr std::size_t least_size = 4;
  if (ring.empty() || (ring.size() >= least_size && ring.front() == ring.back())) {
    return Geometry(GEOSGeom_createLinearRing_r(context(), sequence_of(ring)));
  }
  Ring closed = ring;
  closed.resize(std::max(ring.size() + 1, least_size), ring.front());
  return Geometry(GEOSGeom_createLinearRing_r(context(), sequence_of(closed)));
}

std::vector<GEOSGeometry*> release_all(std::vector<Geometry>& geometries) {
  std::vector<GEOSGeometry*> released;
  released.reserve(geometries.size());
  for (Geometry& geometry : geometries) released.push_back(geometry.release());
  return released;
}

Polyline points_of(const GEOSGeometry* line) {
  const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq_r(context(), line);
  unsigned size = 0;
  if (sequence == nullptr || GEOSCoordSeq_getSize_r(context(), sequence, &size) == 0) {
    throw_last_error();
  }
  Polyline points(size);
  if (size > 0 && GEOSCoordSeq_copyToBuffer_r(context(), sequence, &points.front().x, 0, 0) == 0) {
    throw_last_error();
  }
  return points;
}

std::vector<const GEOSGeometry*> parts_of_type(const Geometry& geometry, int wanted) {
  std::vector<const GEOSGeometry*> parts;
  std::vector<const GEOSGeometry*> pending{geometry.get()};
  while (!pending.empty()) {
    const GEOSGeometry* part = pending.back();
    pending.pop_back();
    const int type = GEOSGeomTypeId_r(context(), part);
    if (type >= GEOS_MULTIPOINT) {
      for (int i = GEOSGetNumGeometries_r(context(), part) - 1; i >= 0; --i) {
        pending.push_back(GEOSGetGeometryN_r(context(), part, i));
      }
    } else if ((type == GEOS_LINEARRING ? GEOS_LINESTRING : type) == wanted &&
               !is_true(GEOSisEmpty_r(context(), part))) {
      parts.push_back(part);
    }
  }
  return parts;
}

}  // namespace

GEOSContextHandle_t context() { return thread_context().handle; }

bool is_true(char answer) {
  if (answer != 0 && answer != 1) throw_last_error();
  return answer == 1;
}

Geometry::Geometry(GEOSGeometry* owned) : owned_(owned) {
  if (owned == nullptr) throw_last_error();
}

void Geometry::Deleter::operator()(GEOSGeometry* geometry) const {
  GEOSGeom_destroy_r(context(), geometry);
}

Geometry from(Point point) {
  return Geometry(GEOSGeom_createPointFromXY_r(context(), point.x, point.y));
}

Geometry from(const Polyline& line) {
  return Geometry(GEOSGeom_createLineString_r(
      context(), line.size() == 1 ? sequence_of({line[0], line[0]}) : sequence_of(line)));
}

Geometry from(const std::vector<Polyline>& lines) {
  std::vector<Geometry> members;
  members.reserve(lines.size());
  for (const Polyline& line : lines) members.push_back(from(line));
  return collection_of(std::move(members), GEOS_MULTILINESTRING);
}

Geometry from(const Polygon& polygon) {
  if (polygon.shell.empty()) return Geometry(GEOSGeom_createEmptyPolygon_r(context()));
  Geometry shell = linear_ring(polygon.shell);
  std::vector<Geometry> holes;
  for (const Ring& hole : polygon.holes) {
    if (!hole.empty()) holes.push_back(linear_ring(hole));
  }
  std::vector<GEOSGeometry*> released = release_all(holes);
  return Geometry(GEOSGeom_createPolygon_r(context(), shell.release(), released.data(),
                                           static_cast<unsigned>(released.size())));
}

Geometry from(const MultiPolygon& polygons) {
  std::vector<Geometry> members;
  members.reserve(polygons.size());
  for (const Polygon& polygon : polygons) members.push_back(from(polygon));
  return collection_of(std::move(members), GEOS_MULTIPOLYGON);
}

Geometry collection_of(std::vector<Geometry> members, GEOSGeomTypes type) {
  std::vector<GEOSGeometry*> released = release_all(members);
  return Geometry(GEOSGeom_createCollection_r(context(), type, released.data(),
                                              static_cast<unsigned>(released.size())));
}

MultiPolygon polygons_of(const Geometry& geometry) {
  MultiPolygon polygons;
  for (const GEOSGeometry* part : parts_of_type(geometry, GEOS_POLYGON)) {
    Polygon& polygon = polygons.emplace_back();
    polygon.shell = points_of(GEOSGetExteriorRing_r(context(), part));
    const int hole_count = GEOSGetNumInteriorRings_r(context(), part);
    for (int i = 0; i < hole_count; ++i) {
      polygon.holes.push_back(points_of(GEOSGetInteriorRingN_r(context(), part, i)));
    }
  }
  return polygons;
}

std::vector<Polyline> lines_of(const Geometry& geometry) {
  std::vector<Polyline> lines;
  for (const GEOSGeometry* part : parts_of_type(geometry, GEOS_LINESTRING)) {
    lines.push_back(points_of(part));
  }
  return lines;
}

bool is_valid(const Geometry& geometry) {
  // With details, GEOS does not compose a notice that nobody reads.
  return is_true(GEOSisValidDetail_r(context(), geometry.get(), 0, nullptr, nullptr));
}

bool is_valid(const MultiPolygon& polygons) {
  return is_plainly_valid(polygons) || is_valid(from(polygons));
}

std::optional<std::string> find_fault(const Geometry& geometry) {
  if (is_valid(geometry)) return std::nullopt;
  const auto free_text = [](char* text) { GEOSFree_r(context(), text); };
  const std::unique_ptr<char, decltype(free_text)> reason(
      GEOSisValidReason_r(context(), geometry.get()), free_text);
  if (!reason) throw_last_error();
  return std::string(reason.get());
}

Geometry make_valid(const Geometry& geometry) {
  GEOSMakeValidParams* params = GEOSMakeValidParams_create_r(context());
  if (params == nullptr) throw std::bad_alloc();
  GEOSMakeValidParams_setMethod_r(context(), params, GEOS_MAKE_VALID_STRUCTURE);
  GEOSMakeValidParams_setKeepCollapsed_r(context(), params, 0);
  GEOSGeometry* repaired = GEOSMakeValidWithParams_r(context(), geometry.get(), params);
  GEOSMakeValidParams_destroy_r(context(), params);
  return Geometry(repaired);
}

bool repair(MultiPolygon& polygons) {
  if (is_valid(polygons)) return false;
  polygons = polygons_of(make_valid(from(polygons)));
  return true;
}

Point point_on_surface(const Geometry& geometry) {
  const Geometry found(GEOSPointOnSurface_r(context(), geometry.get()));
  Point point;
  if (GEOSGeomGetX_r(context(), found.get(), &point.x) == 0) throw_last_error();
  GEOSGeomGetY_r(context(), found.get(), &point.y);
  return point;
}

double area(const Geometry& geometry) {
  double result = 0;
  if (GEOSArea_r(context(), geometry.get(), &result) == 0) throw_last_error();
  return result;
}

Geometry unary_union(const Geometry& geometry) {
  return Geometry(GEOSUnaryUnion_r(context(), geometry.get()));
}

Geometry intersection(const Geometry& a, const Geometry& b) {
  return Geometry(GEOSIntersection_r(context(), a.get(), b.get()));
}

Prepared::Prepared(Geometry geometry)
    : geometry_(std::move(geometry)), prepared_(GEOSPrepare_r(context(), geometry_.get())) {
  if (!prepared_) throw_last_error();
}

void Prepared::Deleter::operator()(const GEOSPreparedGeometry* prepared) const {
  GEOSPreparedGeom_destroy_r(context(), prepared);
}

bool Prepared::contains_properly(const Geometry& other) const {
  return is_true(GEOSPreparedContainsProperly_r(context(), prepared_.get(), other.get()));
}

bool Prepared::intersects(const Geometry& other) const {
  return is_true(GEOSPreparedIntersects_r(context(), prepared_.get(), other.get()));
}

}  // namespace svd::detail::geos
