// Keeps a shape's chords tied to their arcs while it is split, repaired and projected.
#pragma once

#include <functional>

#include "base/box_tree.hpp"
#include "shapes/polygon/arcs.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {

// Finds the arc of an edge by the edge's ends, in either order.
class ChordIndex {
 public:
  explicit ChordIndex(std::span<const Chord> chords);

  // Its arc lives as long as this.
  [[nodiscard]] CurvedEdge edge(const Segment& segment) const {
    const Entry* entry = entries_.empty() ? nullptr : find(segment);
    return {segment, entry != nullptr ? &arcs_[entry->arc] : nullptr};
  }

  // Calls `visit(edge, is_first_of_its_part)` for each point and edge of a shape, but not a frame.
  template <typename Visit>
  void for_each_edge(const Shape& shape, const Visit& visit) const {
    shape.for_each_run([&](const std::vector<Point>& run) {
      if (is_frame(run)) return;
      const bool is_line = &run != &shape.points && run.size() > 1;
      for (std::size_t i = is_line ? 1 : 0; i < run.size(); ++i) {
        visit(edge({run[is_line ? i - 1 : i], run[i]}), !is_line || i == 1);
      }
    });
  }

  // The chords of a shape that is made of these and of straight edges. Where a chord has been cut
  // up, its pieces take its arc; they may lie off it by `slack` of its length.
  [[nodiscard]] std::vector<Chord> chords_of(const Shape& shape, double slack = 1e-6);
  [[nodiscard]] std::vector<Chord> chords_of(const Polygon& polygon) {
    return entries_.empty() ? std::vector<Chord>() : chords_of(Shape{.polygons = {polygon}});
  }

 private:
  struct Entry {
    Segment segment;  // From the end that is first by x and y.
    std::size_t arc = 0;
  };

  [[nodiscard]] const Entry* find(const Segment& segment) const;

  std::vector<MeasuredArc> arcs_;
  std::vector<Entry> entries_;  // Sorted.
  BoxTree tree_;                // Of the entries, once chords_of() has needed it.
};

// The farthest that an arc lies from its chord.
double bulge_of(std::span<const Chord> chords);

// Splits each chord into equal ones that stand for no more of its arc than `step_on` gives. The
// index is that of the shape's chords.
void split_chords(Shape& shape, const ChordIndex& index,
                  const std::function<double(const MeasuredArc&)>& step_on);

// For a shape whose vertices have been moved to another CRS: moves its chords too. The image of an
// arc is no arc, so each chord gets its own, through the images of three true points.
void move_chords(Shape& shape, const std::function<void(std::span<Point>)>& move);

}  // namespace svd::detail
