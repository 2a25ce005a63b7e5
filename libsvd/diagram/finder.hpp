// Finds the nearest input by the fastest means that is worth its making.
//
// The hierarchy alone answers the first queries. Once they have cost about as much as a neighbour
// table would, one is made, and for queries that come one at a time a start grid too. Answers are
// the same either way. Everything but insert() and remove() may be called from many threads at
// once.
#pragma once

#include <atomic>

#include "diagram/locate/hierarchy.hpp"
#include "diagram/locate/neighbour_table.hpp"
#include "diagram/locate/start_grid.hpp"
#include "diagram/on_demand.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

// The distance and nearest point of an input, given the site on which that point lies.
Nearest measure_to(const Graph& graph, InputId input, SiteRef site, Point query);

class Finder {
 public:
  Finder(Graph& graph, const DiagramOptions& options)
      : graph_(graph), threads_(options.threads), hierarchy_(graph, options) {}

  Hierarchy& hierarchy() { return hierarchy_; }

  // Tells it of queries to come.
  void expect(std::size_t queries);

  // The index of a site from which to look for a query that comes alone, or 0.
  std::uint32_t start_for(Point query);

  // The graph must have a site. `start` is the index of a site that may be near, or 0.
  [[nodiscard]] Nearest nearest(Point query, std::uint32_t start) const;
  [[nodiscard]] Walk locate(Point query, std::uint32_t start) const;

  // As in Hierarchy.
  void insert(const Segment& input);
  void remove(InputId input);

 private:
  void strike_out_changes();
  [[nodiscard]] NeighbourTable::Arrival walk_table(Point query, std::uint32_t start) const;

  const Graph& graph_;
  int threads_;
  Hierarchy hierarchy_;
  OnDemand<NeighbourTable> table_;
  OnDemand<StartGrid> grid_;
  std::atomic<std::size_t> queries_ = 0;  // Since there was no table.
  std::atomic<std::size_t> lone_queries_ = 0;
};

}  // namespace svd::detail
