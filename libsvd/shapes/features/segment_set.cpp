#include "shapes/features/segment_set.hpp"

#include <limits>

#include "base/message.hpp"
#include "base/vector2.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {

void SegmentSet::add_part(std::span<const Point> points, PartKind kind) {
  if (points.empty()) return;
  if (segments_.size() + points.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError("the source has more segments than fit in memory at once; use {tile}"_msg);
  }
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i - 1] != points[i]) segments_.push_back({points[i - 1], points[i]});
  }
  if (segments_.size() == part_of_.size()) segments_.push_back({points.front(), points.front()});
  end_part(kind);
}

// Makes a part of the segments that have none yet.
void SegmentSet::end_part(PartKind kind) {
  parts_.push_back({static_cast<std::uint32_t>(size()), static_cast<std::uint32_t>(part_of_.size()),
                    static_cast<std::uint32_t>(segments_.size()), kind});
  part_of_.resize(segments_.size(), static_cast<std::uint32_t>(parts_.size() - 1));
  has_polygons_ = has_polygons_ || kind == PartKind::shell;
}

void SegmentSet::add(const Shape& shape) {
  for (const Point& point : shape.points) add_part({&point, 1}, PartKind::point);
  for (const Polyline& line : shape.lines) add_part(line, PartKind::line);
  for (const Polygon& polygon : shape.polygons) {
    if (polygon.shell.empty()) continue;
    const bool is_framed = is_frame(polygon.shell) && !polygon.holes.empty();
    add_part(is_framed ? polygon.holes.front() : polygon.shell, PartKind::shell);
    parts_.back().is_inside_out = is_framed;
    for (const Ring& hole : std::span(polygon.holes).subspan(is_framed ? 1 : 0)) {
      add_part(hole, PartKind::hole);
    }
  }
  first_parts_.push_back(static_cast<std::uint32_t>(parts_.size()));
}

void SegmentSet::reorder(std::span<const std::uint32_t> order) {
  SegmentSet sorted;
  sorted.segments_.reserve(segments_.size());
  for (const std::uint32_t feature : order) {
    for (const Part& part : parts_of(feature)) {
      const std::span<const Segment> moved = segments_of(part);
      sorted.segments_.insert(sorted.segments_.end(), moved.begin(), moved.end());
      sorted.end_part(part.kind);
      sorted.parts_.back().is_inside_out = part.is_inside_out;
    }
    sorted.first_parts_.push_back(static_cast<std::uint32_t>(sorted.parts_.size()));
  }
  *this = std::move(sorted);
}

Shape SegmentSet::shape(std::size_t feature) const {
  Shape shape;
  for (const Part& part : parts_of(feature)) {
    Polyline points{segments_[part.begin].from};
    for (const Segment& segment : segments_of(part)) points.push_back(segment.to);
    if (part.kind == PartKind::point) {
      shape.points.push_back(points.front());
    } else if (part.kind == PartKind::line) {
      shape.lines.push_back(std::move(points));
    } else if (part.is_inside_out) {
      shape.polygons.push_back({frame_ring(), {std::move(points)}});
    } else if (part.kind == PartKind::shell) {
      shape.polygons.push_back({std::move(points)});
    } else {
      shape.polygons.back().holes.push_back(std::move(points));
    }
  }
  return shape;
}

Box SegmentSet::bounds() const {
  Box box;
  for (const Segment& segment : segments_) {
    box.include(segment.from);
    box.include(segment.to);
  }
  return box;
}

}  // namespace svd::detail
