// The Voronoi hierarchy (Karavelas, section 3.2): above the diagram, diagrams of ever sparser
// random samples. A look-up walks each from where it arrived in the one above.
//
// The upper levels only say where to start, and the walk in the diagram itself is exact from any
// start. So they may hold rounded crossings, and need not follow later splits and joins.
#pragma once

#include <memory>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "diagram/locate/level.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class Hierarchy {
 public:
  Hierarchy(Graph& graph, const DiagramOptions& options);

  Level& base() { return base_; }

  // A walk that has arrived at the nearest site. It tries a few steps from `hint` first, unless
  // that is the site at infinity. The graph must have a site.
  [[nodiscard]] Walk locate(Point query, SiteRef hint) const;

  // If it throws an InputError, only base() has changed; otherwise the hierarchy is of no more use.
  void insert(const Segment& input);

  // If it throws, the hierarchy is of no more use, but base() can undo the change to the diagram.
  void remove(InputId input);

 private:
  struct Upper {
    Graph graph;
    std::vector<std::uint32_t>
        below;                   // For each input, the site of the next level that it stands for.
    std::vector<InputId> above;  // The reverse, or `none`.
    std::unique_ptr<Level> level;
  };

  // Level 0 is the diagram itself.
  [[nodiscard]] const Level& level(std::size_t height) const {
    return height == 0 ? base_ : *uppers_[height - 1]->level;
  }

  [[nodiscard]] SiteRef start_in(std::size_t height, Point query) const;
  bool draw_promotion(SiteRef site);
  void follow(std::size_t height, const std::vector<ClosedGap>& gaps, std::vector<InputId>& gone);
  void add_levels();

  UpperLevels contents_;
  DiagramOptions upper_options_;
  std::uint32_t draws_ = 0;
  Level base_;
  std::vector<std::unique_ptr<Upper>> uppers_;
};

}  // namespace svd::detail
