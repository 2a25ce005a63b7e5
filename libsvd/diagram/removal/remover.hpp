// Removes an input: the sites that only it made go, and the pieces that only it split join again.
//
// The input's coordinates stay in the table. So a crossing that was defined by it, and that other
// inputs make too, needs no new definition.
#pragma once

#include <span>
#include <vector>

#include "diagram/graph/graph.hpp"
#include "diagram/graph/journal.hpp"
#include "diagram/removal/editor.hpp"
#include "diagram/removal/hole.hpp"

namespace svd::detail {

class Remover {
 public:
  Remover(Graph& graph, Journal& journal)
      : graph_(graph), journal_(journal), editor_(graph, journal), holes_(graph, editor_) {}

  // `chain` is every site on the input: points and pieces by turns, from one end to the other.
  void remove(InputId input, std::span<const SiteRef> chain);

  // How the last removal renumbered sites, in order.
  [[nodiscard]] const std::vector<ClosedGap>& closed_gaps() const { return editor_.closed_gaps(); }

 private:
  void take_from_piece(SiteRef piece, InputId input);
  void settle(SiteRef point);
  [[nodiscard]] bool has_input_ending_at(SiteRef piece, Point place) const;
  void join_at(SiteRef point, HalfEdge to_before, HalfEdge to_after);

  Graph& graph_;
  Journal& journal_;
  Editor editor_;
  HoleFiller holes_;
};

}  // namespace svd::detail
