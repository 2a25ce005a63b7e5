// The bounded circles of the vertices that were tested last.
//
// Insertions that follow each other are neighbours, so this small table spares nearly as many
// formulas as a circle for every vertex would, and it stays in the processor's cache.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail {

class RecentCircles {
 public:
  struct Entry {
    SiteTriple sites{};
    VertexKind kind = VertexKind::unknown;
    BoundedCircle circle;
  };

  // The vertex must be finite. The entry lasts until the next call.
  const Entry& at(const Graph& graph, TriangleId triangle) {
    const SiteTriple& sites = graph.triangles[triangle].sites;
    const Entry& entry = entries_[triangle & mask_];
    return entry.sites == sites ? entry : compute(graph, triangle);
  }

  // A circle is known by its sites, so call this when their indices are given to others.
  void forget() {
    entries_.front() = {};
    mask_ = 0;
    misses_ = 0;
  }

 private:
  static constexpr std::size_t most_entries = 4096;

  [[gnu::noinline, gnu::flatten]] const Entry& compute(const Graph& graph, TriangleId triangle) {
    // It grows with use, so that a small change does not pay for clearing all of it.
    if (mask_ + 1 < most_entries && ++misses_ > mask_) {
      entries_.assign(16 * (mask_ + 1), {});
      mask_ = entries_.size() - 1;
    }
    const Vertex vertex = graph.vertex(triangle);
    Entry& entry = entries_[triangle & mask_];
    entry.sites = graph.triangles[triangle].sites;
    entry.kind = vertex.kind;
    new (&entry.circle) BoundedCircle(bounded_circle(graph.sites, vertex));  // A copy would stall.
    return entry;
  }

  std::vector<Entry> entries_{1};
  std::size_t mask_ = 0;
  std::size_t misses_ = 0;
};

}  // namespace svd::detail
