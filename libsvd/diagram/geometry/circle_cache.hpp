// The circles of a diagram's vertices, each rounded once: up to three cells need it, and so may
// every later call for areas. Threads that race to store one store the same.
#pragma once

#include <atomic>
#include <vector>

#include "svd/edge.hpp"

namespace svd::detail {

class CircleCache {
 public:
  explicit CircleCache(const Diagram& diagram)
      : diagram_(diagram), slots_(diagram.vertex_count()) {}

  Circle at(VertexId vertex) {
    constexpr auto relaxed = std::memory_order_relaxed;
    Slot& slot = slots_[index(vertex)];
    const double radius = slot.radius.load(std::memory_order_acquire);
    if (radius >= 0) return {{slot.x.load(relaxed), slot.y.load(relaxed)}, radius};
    const Circle circle = vertex_circle(diagram_, vertex);
    slot.x.store(circle.center.x, relaxed);
    slot.y.store(circle.center.y, relaxed);
    slot.radius.store(circle.radius, std::memory_order_release);
    return circle;
  }

 private:
  struct Slot {
    std::atomic<double> x{0};
    std::atomic<double> y{0};
    std::atomic<double> radius{-1};
  };
  const Diagram& diagram_;
  std::vector<Slot> slots_;
};

}  // namespace svd::detail
