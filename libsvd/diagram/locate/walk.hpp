// The walk to the nearest site of one diagram (Karavelas, section 3.2), and the tie rules.
//
// If a site is not the nearest, then one of its neighbours, taken with its ends, is strictly
// nearer. So the walk needs no rule for crossing ties.
#pragma once

#include <cmath>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "diagram/locate/cell_trees.hpp"
#include "predicates/predicates.hpp"

namespace svd::detail {

// The part of a closed site that is nearest to the query: a point site, or a segment's inside.
struct Approach {
  SiteRef site;
  double distance = 0;
  double error = 0;
};

class Walk {
 public:
  // The graph must have a site.
  Walk(const Graph& graph, const CellTrees& trees, Point query)
      : graph_(graph), trees_(trees), predicates_(graph.sites), query_{query} {}

  // Moves to a site, if it is the first or is nearer than where the walk stands.
  void start_at(SiteRef site);

  // Returns whether it arrived within that many steps.
  bool advance(std::uint32_t steps = none);

  [[nodiscard]] SiteRef site() const { return here_.site; }

  // Once it has arrived: the input that the query belongs to by the tie rules, and its site.
  [[nodiscard]] std::pair<InputId, SiteRef> owner();

  Approach approach(SiteRef site);

  // Positive if `a` is farther.
  int compare(const Approach& a, const Approach& b);

 private:
  [[nodiscard]] Approach approach_point(SiteRef point) const;
  InputId owner_of(SiteRef site);

  const Graph& graph_;
  const CellTrees& trees_;
  Predicates predicates_;
  Spot query_;
  Approach here_{};
  bool may_tie_ = false;  // The last step saw the query on an edge.
};

}  // namespace svd::detail
