// What a Diagram holds: the graph, and the look-up structures that are built when first needed.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <span>
#include <string>

#include "diagram/graph.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class Hierarchy;
class StartGrid;

// The public ids leave out the site at infinity, and the unused fourth edge of each triangle.
inline SiteId public_id(SiteRef site) { return SiteId{site.index() - 1}; }
inline EdgeId public_edge(HalfEdge edge) { return EdgeId{3 * triangle_of(edge) + corner_of(edge)}; }
inline HalfEdge half_edge(EdgeId id) { return half_edge(index(id) / 3, index(id) % 3); }

// Throws InputError, naming the point as `noun` and `number`, unless its coordinates are legal.
void check_coordinates(Point point, const char* noun, std::size_t number);

class Engine {
 public:
  Engine(std::span<const Segment> inputs, DiagramOptions options);
  Engine(const Engine& other);
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const DiagramOptions& options() const { return options_; }
  [[nodiscard]] const DecisionCounts& counts() const { return counts_; }

  InputId insert(const Segment& input);

  // These may be called from many threads at once.
  const Hierarchy& hierarchy();
  // A site from which to look for the nearest to a lone query, or the one at infinity.
  SiteRef start_for(Point query);

 private:
  void drop_hierarchy();

  DiagramOptions options_;
  Graph graph_;
  DecisionCounts counts_;

  std::mutex building_;
  std::unique_ptr<Hierarchy> hierarchy_;
  std::unique_ptr<StartGrid> grid_;
  std::atomic<bool> has_hierarchy_ = false;
  std::atomic<bool> has_grid_ = false;
  std::atomic<std::size_t> lone_queries_ = 0;  // Since there was no grid.
};

}  // namespace svd::detail
