#include "gis/read/drawing.hpp"

#include <ogr_feature.h>

#include <cmath>
#include <numbers>
#include <span>
#include <string_view>

#include "base/box.hpp"
#include "gis/ogr/ogr_shape.hpp"

namespace svd::detail {
namespace {

constexpr double gdal_arc_step = 4 * std::numbers::pi / 180;

bool has_class(const OGRFeature& entity, std::string_view name) {
  const int index = entity.GetFieldIndex("SubClasses");
  const std::string_view classes = index >= 0 ? entity.GetFieldAsString(index) : "";
  return classes.find(name) != std::string_view::npos;
}

// Old drawings name no classes, so a circle is known by its size, which its last chord foretells.
bool is_circle(const Polyline& ring) {
  const Point before = ring[ring.size() - 2];
  const double chord = std::hypot(ring.back().x - before.x, ring.back().y - before.y);
  const double diameter = chord / std::sin(gdal_arc_step / 2);
  const Box box = box_around(ring);
  return std::abs(box.width() - diameter) + std::abs(box.height() - diameter) < diameter / 500;
}

}  // namespace

std::string reason_to_skip_entity(const OGRFeature& entity) {
  if (has_class(entity, "AcDbText") || has_class(entity, "AcDbMText")) {
    return "is a text label";  // GDAL gives it as a point.
  }
  // Frames and title blocks are in the units of the sheet, not of the map.
  const int index = entity.GetFieldIndex("PaperSpace");
  return index >= 0 && entity.GetFieldAsInteger(index) != 0 ? "is in paper space" : "";
}

double longest_arc_chord(double tolerance) { return 8 * tolerance / gdal_arc_step; }

void finish_whole_arc(const OGRFeature& entity, Shape& shape, double tolerance) {
  constexpr std::size_t points_at_plain_steps = 91;
  if (shape.lines.size() != 1) return;
  Polyline& ring = shape.lines.front();
  if (ring.size() <= points_at_plain_steps || ring.front() != ring.back() ||
      has_class(entity, "AcDbPolyline") || !(has_class(entity, "AcDbEllipse") || is_circle(ring))) {
    return;
  }
  OGRCircularString arc;
  for (const Point point : std::span(ring).last(3)) arc.addPoint(point.x, point.y);
  Shape sampled;
  add_to_shape(sampled, arc, {tolerance});
  ring.resize(ring.size() - 3);
  ring.insert(ring.end(), sampled.lines.front().begin(), sampled.lines.front().end());
}

}  // namespace svd::detail
