#include "gis/ogr/ogr_shape.hpp"

#include <ogr_geometry.h>

#include <cmath>
#include <utility>

#include "base/text.hpp"

namespace svd::detail {
namespace {

static_assert(sizeof(Point) == sizeof(OGRRawPoint));

void add_simple_curve(Polyline& line, const OGRSimpleCurve& curve, std::vector<Chord>& chords,
                      const ArcSampling& sampling) {
  const int count = curve.getNumPoints();
  if (wkbFlatten(curve.getGeometryType()) != wkbCircularString) {
    const std::size_t start = line.size();
    line.resize(start + count);
    curve.getPoints(reinterpret_cast<OGRRawPoint*>(line.data() + start));
    return;
  }
  const auto at = [&](int i) { return Point{curve.getX(i), curve.getY(i)}; };
  if (count > 0) line.push_back(at(0));
  for (int i = 2; i < count; i += 2)
    sample_arc(line, chords, {at(i - 2), at(i - 1), at(i)}, sampling);
}

Polyline points_of_curve(const OGRCurve& curve, std::vector<Chord>& chords,
                         const ArcSampling& sampling) {
  Polyline line;
  if (wkbFlatten(curve.getGeometryType()) == wkbCompoundCurve) {
    for (const OGRCurve* piece : *curve.toCompoundCurve()) {
      add_simple_curve(line, *piece->toSimpleCurve(), chords, sampling);
    }
  } else {
    add_simple_curve(line, *curve.toSimpleCurve(), chords, sampling);
  }
  return line;
}

Polygon polygon_of_surface(const OGRCurvePolygon& surface, std::vector<Chord>& chords,
                           const ArcSampling& sampling) {
  Polygon polygon;
  for (const OGRCurve* curve : surface)
    append_ring(polygon, points_of_curve(*curve, chords, sampling));
  return polygon;
}

struct ValueCollector final : OGRDefaultConstGeometryVisitor {
  explicit ValueCollector(Ordinate wanted) : ordinate(wanted) {}

  using OGRDefaultConstGeometryVisitor::visit;
  void visit(const OGRLineString* curve) override { add(*curve, 1); }
  void visit(const OGRCircularString* curve) override { add(*curve, 2); }  // The ends of its arcs.
  void visit(const OGRCurvePolygon* polygon) override {
    std::swap(lines, rings);
    OGRDefaultConstGeometryVisitor::visit(polygon);
    std::swap(lines, rings);
  }

  void add(const OGRSimpleCurve& curve, int step) {
    for (int i = 0; i < curve.getNumPoints(); i += step) {
      lines.push_back({{curve.getX(i), curve.getY(i)},
                       ordinate == Ordinate::m ? curve.getM(i) : curve.getZ(i)});
    }
  }

  Ordinate ordinate;
  std::vector<VertexValue> lines;
  std::vector<VertexValue> rings;
};

template <typename Curve>
std::unique_ptr<Curve> ogr_curve(const Polyline& points) {
  auto curve = std::make_unique<Curve>();
  curve->setPoints(static_cast<int>(points.size()),
                   reinterpret_cast<const OGRRawPoint*>(points.data()));
  return curve;
}

std::unique_ptr<OGRLineString> ogr_line(const Line& line, bool has_measures) {
  auto curve = ogr_curve<OGRLineString>(line.points);
  for (std::size_t i = 0; has_measures && i < line.measures.size(); ++i) {
    curve->setM(static_cast<int>(i), line.measures[i]);
  }
  return curve;
}

std::unique_ptr<OGRGeometry> ogr_lines(std::span<const Line> lines, bool has_measures) {
  auto result = std::make_unique<OGRMultiLineString>();
  result->setMeasured(has_measures ? TRUE : FALSE);
  for (const Line& line : lines) {
    result->addGeometryDirectly(ogr_line(line, has_measures).release());
  }
  return result;
}

std::unique_ptr<OGRGeometry> ogr_polygons(const MultiPolygon& polygons) {
  auto result = std::make_unique<OGRMultiPolygon>();
  for (const Polygon& polygon : polygons) {
    auto part = std::make_unique<OGRPolygon>();
    part->addRingDirectly(ogr_curve<OGRLinearRing>(polygon.shell).release());
    for (const Ring& hole : polygon.holes) {
      part->addRingDirectly(ogr_curve<OGRLinearRing>(hole).release());
    }
    result->addGeometryDirectly(part.release());
  }
  return result;
}

template <typename Items, typename Append>
void append_wkt_list(std::string& text, const Items& items, Append append) {
  char separator = '(';
  for (const auto& item : items) {
    text += std::exchange(separator, ',');
    append(item);
  }
  text += items.empty() ? "EMPTY" : ")";
}

void append_wkt_points(std::string& text, const Polyline& points,
                       std::span<const double> measures = {}) {
  append_wkt_list(text, points, [&](const Point& point) {
    append_number(text, point.x);
    append_number(text += ' ', point.y);
    if (!measures.empty()) append_number(text += ' ', measures[&point - points.data()]);
  });
}

}  // namespace

void add_to_shape(Shape& shape, const OGRGeometry& geometry, const ArcSampling& sampling) {
  for (std::vector<const OGRGeometry*> pending{&geometry}; !pending.empty();) {
    const OGRGeometry& part = *pending.back();
    pending.pop_back();
    const OGRwkbGeometryType type = wkbFlatten(part.getGeometryType());
    if (type == wkbPoint) {
      // Formats store an empty point as two NaNs. OGR takes just one for that too.
      const Point point{part.toPoint()->getX(), part.toPoint()->getY()};
      if (part.IsEmpty() == 0 || std::isnan(point.x) != std::isnan(point.y)) {
        shape.points.push_back(point);
      }
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
      const OGRGeometryCollection& members = *part.toGeometryCollection();
      for (int i = members.getNumGeometries(); i > 0; --i) {
        pending.push_back(members.getGeometryRef(i - 1));
      }
    } else if (part.IsEmpty() != 0) {
      continue;
    } else if (OGR_GT_IsCurve(type) != 0) {
      shape.lines.push_back(points_of_curve(*part.toCurve(), shape.chords, sampling));
    } else if (OGR_GT_IsSubClassOf(type, wkbCurvePolygon) != 0) {
      shape.polygons.push_back(polygon_of_surface(*part.toCurvePolygon(), shape.chords, sampling));
    } else {
      const OGRPolyhedralSurface& faces = *part.toPolyhedralSurface();
      for (int i = faces.getNumGeometries(); i > 0; --i) {
        pending.push_back(faces.getGeometryRef(i - 1));
      }
    }
  }
}

std::vector<VertexValue> vertex_values(const OGRGeometry& geometry, Ordinate ordinate) {
  if (ordinate == Ordinate::none ||
      (ordinate == Ordinate::m ? geometry.IsMeasured() : geometry.Is3D()) == 0)
    return {};
  ValueCollector collector(ordinate);
  geometry.accept(&collector);
  collector.lines.insert(collector.lines.end(), collector.rings.begin(), collector.rings.end());
  return collector.lines;
}

std::unique_ptr<OGRGeometry> to_ogr(const RowGeometry& geometry, bool as_multi, bool has_measures) {
  if (const auto* point = std::get_if<Point>(&geometry)) {
    return std::make_unique<OGRPoint>(point->x, point->y);
  }
  if (const auto* line = std::get_if<Line>(&geometry)) {
    return as_multi ? ogr_lines({line, 1}, has_measures) : ogr_line(*line, has_measures);
  }
  if (const auto* lines = std::get_if<MultiLine>(&geometry)) return ogr_lines(*lines, has_measures);
  if (const auto* polygons = std::get_if<MultiPolygon>(&geometry)) return ogr_polygons(*polygons);
  return nullptr;
}

std::string to_wkt(const RowGeometry& geometry, bool has_measures) {
  std::string text;
  const auto append_line = [&](const Line& line) {
    append_wkt_points(text, line.points, has_measures ? line.measures : std::span<const double>());
  };
  if (const auto* point = std::get_if<Point>(&geometry)) {
    append_wkt_points(text = "POINT ", {*point});
  } else if (const auto* line = std::get_if<Line>(&geometry)) {
    text = has_measures ? "LINESTRING M " : "LINESTRING ";
    append_line(*line);
  } else if (const auto* lines = std::get_if<MultiLine>(&geometry)) {
    append_wkt_list(text = has_measures ? "MULTILINESTRING M " : "MULTILINESTRING ", *lines,
                    append_line);
  } else if (const auto* polygons = std::get_if<MultiPolygon>(&geometry)) {
    append_wkt_list(text = "MULTIPOLYGON ", *polygons, [&](const Polygon& polygon) {
      append_wkt_points(text += '(', polygon.shell);
      for (const Ring& hole : polygon.holes) append_wkt_points(text += ',', hole);
      text += ')';
    });
  }
  return text;
}

}  // namespace svd::detail
