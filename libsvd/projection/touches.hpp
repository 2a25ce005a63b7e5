// Keeps what touches or overlaps in a source's own coordinates so in any projection.
//
// A projection bends a line away from a vertex that lay on it, and two lines that overlapped away
// from each other. Once each such vertex is a vertex of the line too, they bend together.
#pragma once

#include "base/box_tree.hpp"
#include "projection/course.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

// Const functions may be called from many threads.
class Touches {
 public:
  Touches(Polyline vertices, const Course& course);

  // Adds to each edge those of the vertices that lie exactly on it, and to `added` too if given.
  void split_edges(Shape& shape, Polyline* added = nullptr) const;

 private:
  [[nodiscard]] bool is_surely_clear(std::span<const Point> line) const;
  void add_vertices_on(Point from, Point to, Polyline& line) const;

  Polyline vertices_;
  Course course_;
  BoxTree tree_;
};

}  // namespace svd::detail
