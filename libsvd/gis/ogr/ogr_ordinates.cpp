#include "gis/ogr/ogr_ordinates.hpp"

#include <ogr_geometry.h>

namespace svd::detail {
namespace {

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

}  // namespace

std::vector<VertexValue> vertex_values(const OGRGeometry& geometry, Ordinate ordinate) {
  if (ordinate == Ordinate::none ||
      (ordinate == Ordinate::m ? geometry.IsMeasured() : geometry.Is3D()) == 0)
    return {};
  ValueCollector collector(ordinate);
  geometry.accept(&collector);
  collector.lines.insert(collector.lines.end(), collector.rings.begin(), collector.rings.end());
  return collector.lines;
}

}  // namespace svd::detail
