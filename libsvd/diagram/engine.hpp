// What a Diagram holds: the graph, and the look-up structures that are built when first needed.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "diagram/graph/graph.hpp"
#include "diagram/on_demand.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class Finder;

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
  void remove(InputId input);

  // May be called from many threads at once.
  Finder& finder();

 private:
  void change_exact_copy(const std::function<void(Engine&)>& change);

  DiagramOptions options_;
  Graph graph_;
  DecisionCounts counts_;
  OnDemand<Finder> finder_;
};

}  // namespace svd::detail
