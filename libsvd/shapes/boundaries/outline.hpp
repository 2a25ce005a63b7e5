// Joins the boundaries of one zone into rings, and says exactly what keeps them from being valid.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/box_tree.hpp"
#include "shapes/boundaries/boundaries.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::coverage {

// A boundary as one zone sees it: running with the zone on its left.
struct Run {
  const Point* first = nullptr;
  std::int32_t stride = 1;
  std::uint32_t size = 0;
  Zone other = outside;
  std::uint32_t boundary = 0;

  [[nodiscard]] Point operator[](std::uint32_t i) const {
    return first[static_cast<std::ptrdiff_t>(i) * stride];
  }
  [[nodiscard]] Point front() const { return *first; }
  [[nodiscard]] Point back() const { return (*this)[size - 1]; }
};

// Reusing one saves allocations.
class Outline {
 public:
  // Fill this, then call trace().
  std::vector<Run>& runs() { return runs_; }

  // Whether the runs bound a valid area; with `is_unbounded`, the area round them.
  bool trace(bool is_unbounded);

  // Pairs of runs that cross, overlap, or touch other than at their ends.
  [[nodiscard]] const std::vector<std::pair<std::uint32_t, std::uint32_t>>& clashes() const {
    return clashes_;
  }

  // If there are no clashes: the runs of each ring that is inside out, or covers an area twice.
  [[nodiscard]] std::vector<std::span<const std::uint32_t>> stray_rings() const;

  // Of a valid, bounded area. Each ring starts at its least point, and rings are sorted by that.
  [[nodiscard]] MultiPolygon polygons() const;

 private:
  struct Tip {
    Point point;
    std::uint32_t run = 0;
  };
  struct Ray {
    Point towards;
    std::uint32_t run = 0;
    bool is_leaving = false;
  };
  struct Link {
    std::uint32_t next = 0;
    std::uint32_t junction = 0;  // At its start, where several runs leave one point.
  };
  struct Corner {
    std::uint32_t run = 0;  // That of the segment which starts here.
    bool is_junction = false;
  };
  struct Loop {
    std::uint32_t begin = 0;  // In points_. The point at `end` repeats the one at `begin`.
    std::uint32_t end = 0;
    std::uint32_t first_run = 0;  // In loop_runs_.
    std::uint32_t run_count = 0;
    std::uint32_t least = 0;
    std::uint32_t depth = 0;   // How many loops it lies in.
    std::uint32_t parent = 0;  // The innermost of them.
    bool is_shell = false;
    bool is_stray = false;
    Box box{};

    [[nodiscard]] std::uint32_t after(std::uint32_t i) const {
      return i + 1 == end ? begin : i + 1;
    }
    [[nodiscard]] std::uint32_t before(std::uint32_t i) const { return (i == begin ? end : i) - 1; }
  };
  // Segments of a loop that keep rising, or keep falling, by x and then y.
  struct Chain {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    std::uint32_t loop = 0;
    bool is_rising = false;
  };

  void link_runs();
  void link_at_junction(std::size_t begin, std::size_t end);
  void find_loops();
  void add_loop(std::span<const std::uint32_t> runs);

  void find_clashes();
  void compare_chains(const Chain& a, const Chain& b);
  [[nodiscard]] bool clash(std::uint32_t a, std::uint32_t b, const Loop* common) const;

  bool nest_loops(bool is_unbounded);
  void find_enclosing(std::uint32_t loop, std::vector<std::uint32_t>& enclosing) const;
  [[nodiscard]] bool enters(std::uint32_t inner, std::uint32_t outer, std::uint32_t touch) const;
  [[nodiscard]] Ring ring_of(const Loop& loop) const;

  std::vector<Run> runs_;
  std::vector<Tip> starts_;
  std::vector<Tip> ends_;
  std::vector<Ray> rays_;
  std::vector<Link> links_;
  std::vector<std::uint32_t> stack_;
  std::vector<std::uint32_t> junction_places_;  // Where in stack_ the walk left each junction.

  std::vector<Point> points_;
  std::vector<Corner> corners_;
  std::vector<Loop> loops_;
  std::vector<std::uint32_t> loop_runs_;
  std::vector<Chain> chains_;
  std::vector<Box> chain_boxes_;
  BoxTree tree_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> clashes_;
};

}  // namespace svd::detail::coverage
