#include "shapes/features/segment_set.hpp"

#include <limits>

#include "base/message.hpp"
#include "base/vector2.hpp"
#include "shapes/polygon/chords.hpp"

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
  if (!shape.chords.empty()) add_arcs(shape.chords);
}

// For the last feature.
void SegmentSet::add_arcs(std::span<const Chord> chords) {
  const ChordIndex index(chords);
  for (const Part& part : parts_of(size() - 1)) {
    for (std::uint32_t i = part.begin; i < part.end; ++i) {
      const CurvedEdge edge = index.edge(segments_[i]);
      if (edge.arc == nullptr) continue;
      const CircularArc& arc = edge.arc->controls();
      const bool goes_on = i > part.begin && has_arcs() && arcs_.back().end == i &&
                           arcs_.back().arc.controls() == arc && edge.segment.from != arc.from &&
                           edge.segment.from != arc.to;
      ArcRun& run = goes_on ? arcs_.back() : arcs_.emplace_back(ArcRun{*edge.arc, i});
      run.end = i + 1;
      run.bulge = std::max(run.bulge, edge.bulge());
      bulge_ = std::max(bulge_, run.bulge);
    }
  }
}

// Those that end after it.
std::span<const SegmentSet::ArcRun> SegmentSet::runs_from(std::size_t segment) const {
  return {std::ranges::upper_bound(arcs_, segment, {}, &ArcRun::end), arcs_.end()};
}

std::uint32_t SegmentSet::chord_at(std::uint32_t segment, Point point) const {
  const ArcRun* run = run_of(segment);
  if (run == nullptr) return segment;
  const double sense = run->arc.sense_of(segments_[segment]);
  const double along = sense * run->arc.station(point);
  const auto passed = std::ranges::partition_point(
      segments().subspan(run->begin, run->end - 1 - run->begin),
      [&](const Segment& chord) { return sense * run->arc.station(chord.to) < along; });
  return static_cast<std::uint32_t>(passed - segments().begin());
}

double SegmentSet::detour(std::size_t segment, const std::optional<Point>& to) const {
  const auto [chord, arc] = edge(segment);
  const Point end = to.value_or(chord.to);
  if (arc == nullptr || end == chord.from) return 1;
  return arc->length_over({chord.from, end}) / distance(chord.from, end);
}

void SegmentSet::reorder(std::span<const std::uint32_t> order) {
  SegmentSet sorted;
  sorted.bulge_ = bulge_;
  sorted.segments_.reserve(segments_.size());
  for (const std::uint32_t feature : order) {
    for (const Part& part : parts_of(feature)) {
      const std::span<const Segment> moved = segments_of(part);
      const auto shift = static_cast<std::uint32_t>(sorted.segments_.size()) - part.begin;
      for (const ArcRun& run : runs_from(part.begin)) {
        if (run.begin >= part.end) break;
        sorted.arcs_.push_back({run.arc, run.begin + shift, run.end + shift, run.bulge});
      }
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
    for (const ArcRun& run : runs_from(part.begin)) {
      if (run.begin >= part.end) break;
      for (std::uint32_t i = run.begin; i < run.end; ++i)
        shape.chords.push_back({segments_[i], run.arc.controls()});
    }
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
