// Features as one flat list of segments, each of which knows its part and its feature.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "shapes/polygon/measured_arc.hpp"

namespace svd::detail {

enum class PartKind : std::uint8_t { point, line, shell, hole };  // Holes follow their shell.

// A point, a line or a ring: the segments from `begin` up to `end`, in the order digitised.
struct Part {
  std::uint32_t feature = 0;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  PartKind kind = PartKind::line;
  bool is_inside_out = false;  // A shell that is truly a hole in a frame, which has no segments.

  [[nodiscard]] bool is_ring() const { return kind == PartKind::shell || kind == PartKind::hole; }
};

// Features are numbered from 0. A point is a segment of no length. Repeated vertices give no
// segment, unless the part has no other: it is then one segment of no length.
class SegmentSet {
 public:
  void add(const Shape& shape);
  void reserve(std::size_t segment_count) { segments_.reserve(segment_count); }

  // Feature i becomes the one that was order[i].
  void reorder(std::span<const std::uint32_t> order);

  [[nodiscard]] std::size_t size() const { return first_parts_.size() - 1; }
  [[nodiscard]] Shape shape(std::size_t feature) const;
  [[nodiscard]] std::span<const Part> parts() const { return parts_; }
  [[nodiscard]] std::span<const Part> parts_of(std::size_t feature) const {
    return {parts_.data() + first_parts_[feature], parts_.data() + first_parts_[feature + 1]};
  }
  [[nodiscard]] std::span<const Segment> segments() const { return segments_; }
  [[nodiscard]] std::span<const Segment> segments_of(const Part& part) const {
    return segments().subspan(part.begin, part.end - part.begin);
  }
  [[nodiscard]] const Part& part_of(std::size_t segment) const { return parts_[part_of_[segment]]; }
  [[nodiscard]] std::uint32_t feature_of(std::size_t segment) const {
    return part_of(segment).feature;
  }

  [[nodiscard]] bool has_polygons() const { return has_polygons_; }
  [[nodiscard]] Box bounds() const;

  // ---- A segment may be a chord of an arc.

  [[nodiscard]] bool has_arcs() const { return !arcs_.empty(); }
  [[nodiscard]] double bulge() const {
    return bulge_;
  }  // The farthest that an arc is from its chord.

  [[nodiscard]] CurvedEdge edge(std::size_t segment) const {
    const ArcRun* run = run_of(segment);
    return {segments_[segment], run != nullptr ? &run->arc : nullptr};
  }

  // It holds a chord's stretch of arc too.
  [[nodiscard]] Box box(std::size_t segment) const {
    const ArcRun* run = run_of(segment);
    return run != nullptr ? grown(box_of(segments_[segment]), run->bulge)
                          : box_of(segments_[segment]);
  }

  // For a point of a segment's arc, the chord that stands for it there. Otherwise the same segment.
  [[nodiscard]] std::uint32_t chord_at(std::uint32_t segment, Point point) const;

  // How many times longer the true way from a segment's start to a point of it is than the straight
  // one; by default, to its end.
  [[nodiscard]] double detour(std::size_t segment, const std::optional<Point>& to = {}) const;

 private:
  // An arc, and the segments that are its chords.
  struct ArcRun {
    MeasuredArc arc;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    double bulge = 0;
  };

  [[nodiscard]] std::span<const ArcRun> runs_from(std::size_t segment) const;
  [[nodiscard]] const ArcRun* run_of(std::size_t segment) const {
    if (arcs_.empty()) return nullptr;
    const std::span<const ArcRun> runs = runs_from(segment);
    return !runs.empty() && runs.front().begin <= segment ? runs.data() : nullptr;
  }
  void add_arcs(std::span<const Chord> chords);
  void add_part(std::span<const Point> points, PartKind kind);
  void end_part(PartKind kind);

  std::vector<std::uint32_t> first_parts_{0};  // And the end of the last feature.
  std::vector<Part> parts_;
  std::vector<Segment> segments_;
  std::vector<std::uint32_t> part_of_;
  std::vector<ArcRun> arcs_;  // In the order of their segments.
  double bulge_ = 0;
  bool has_polygons_ = false;
};

}  // namespace svd::detail
