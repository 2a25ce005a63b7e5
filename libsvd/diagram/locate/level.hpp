// One diagram of the Voronoi hierarchy, ready for look-ups, online insertion and removal.
#pragma once

#include <functional>
#include <vector>

#include "diagram/build/inserter.hpp"
#include "diagram/graph/graph.hpp"
#include "diagram/graph/journal.hpp"
#include "diagram/locate/cell_trees.hpp"
#include "diagram/locate/walk.hpp"
#include "diagram/removal/remover.hpp"

namespace svd::detail {

class Level {
 public:
  Level(Graph& graph, const DiagramOptions& options)
      : graph_(graph),
        trees_(graph),
        inserter_(graph, options, &journal_),
        remover_(graph, journal_) {}

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const CellTrees& trees() const { return trees_; }
  [[nodiscard]] const Journal& journal() const { return journal_; }
  [[nodiscard]] Walk walk(Point query) const { return {graph_, trees_, query}; }
  [[nodiscard]] DecisionCounts take_counts() {
    return std::exchange(inserter_.predicates().counts(), {});
  }

  // Names a site near a place, from the level above.
  using Guide = std::function<SiteRef(Point)>;

  // Adds an input, and returns the first site that is new. If it throws, call undo().
  std::uint32_t insert(const Segment& input, const Guide& guide);

  // Removes an input, and returns how sites were renumbered. If it throws, call undo().
  const std::vector<ClosedGap>& remove(InputId input, const Guide& guide);

  // Takes the graph back to before the last change. Needs no memory, but leaves the cell trees
  // out of date until refresh_trees().
  void undo();
  void refresh_trees();

 private:
  [[nodiscard]] SiteRef nearest_site(Point place, const Guide& guide) const;
  void find_chain(InputId input, const Guide& guide);
  SiteRef insert_end(Point place, InputId input, const Guide& guide);
  SiteRef new_point(Point place);

  Graph& graph_;
  CellTrees trees_;
  Journal journal_;
  Inserter inserter_;
  Remover remover_;
  std::size_t refreshed_ = 0;  // How much of the journal the trees have seen.
  SiteRef last_site_{};        // Near the last change.
  std::vector<HalfEdge> edges_;
  std::vector<SiteRef> chain_;
};

}  // namespace svd::detail
