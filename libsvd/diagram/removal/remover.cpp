#include "diagram/removal/remover.hpp"

namespace svd::detail {

void Remover::remove(InputId input, std::span<const SiteRef> chain) {
  editor_.begin();
  graph_.removed.resize(graph_.sites.inputs.size());
  journal_.save_input(input);
  graph_.removed[input] = true;
  if (chain.size() == 1) {
    journal_.save_site(graph_, chain[0].index());
    graph_.drop_input(chain[0].index(), input);
  }
  for (std::size_t i = 1; i < chain.size(); i += 2) take_from_piece(chain[i], input);
  for (std::size_t i = 0; i < chain.size(); i += 2) settle(chain[i]);
  editor_.close_gaps();
}

void Remover::take_from_piece(SiteRef piece, InputId input) {
  const bool was_carrier = editor_.change(piece).line == input;
  graph_.drop_input(piece.index(), input);
  if (graph_.site_inputs[piece.index()].lowest == none) {
    holes_.remove(piece);
  } else if (was_carrier) {
    // The cell is the same, but the look-up structures describe it by its carrier.
    graph_.for_each_edge(piece, [&](HalfEdge edge) { editor_.change(triangle_of(edge)); });
  }
}

bool Remover::has_input_ending_at(SiteRef piece, Point place) const {
  bool is_found = false;
  graph_.for_each_input(piece.index(), [&](InputId input) {
    const Segment& ends = graph_.sites.inputs[input];
    is_found = is_found || ends.from == place || ends.to == place;
  });
  return is_found;
}

// A point stays if an input ends there, or if inputs on two lines pass through it. The search stops
// as soon as that is known, so that a spoke does not pay for the size of its hub.
void Remover::settle(SiteRef point) {
  SiteInputs& inputs = graph_.site_inputs[point.index()];
  if (inputs.lowest != none) return;
  const bool was_crossing = inputs.is_bare_crossing != 0;
  unsigned piece_count = 0;
  HalfEdge to_before = none;
  HalfEdge to_after = none;
  const HalfEdge first = graph_.sites[point].edge;
  for (HalfEdge edge = first; edge != none;) {
    const SiteRef other = graph_.right(edge);
    if (graph_.sites.ends_at(other, point)) {
      ++piece_count;
      // Where an input has ended, the point's coordinates are exact.
      if (was_crossing ? piece_count > 2 : has_input_ending_at(other, graph_.sites[point].xy))
        return;
      (graph_.sites[other].to == point ? to_before : to_after) = edge;
    }
    edge = graph_.next(edge);
    if (edge == first) break;
  }

  if (piece_count > 2) {
    journal_.save_site(graph_, point.index());
    inputs.is_bare_crossing = 1;
    ++graph_.counts.crossings;
    return;
  }
  --graph_.counts.points;
  graph_.counts.crossings -= was_crossing ? 1 : 0;
  if (piece_count == 0) {
    holes_.remove(point);
  } else {
    join_at(point, to_before, to_after);
  }
}

// Undoes Inserter::split. The two pieces have the same inputs, since none ends between them.
void Remover::join_at(SiteRef point, HalfEdge to_before, HalfEdge to_after) {
  const SiteRef before = SiteRef::segment(graph_.right(to_before).index());
  const SiteRef after = SiteRef::segment(graph_.right(to_after).index());
  const auto rename = [&](HalfEdge edge, SiteRef site) {
    editor_.change(triangle_of(edge));
    graph_.set_left(edge, site);
  };
  graph_.for_each_edge(
      after, [&](HalfEdge edge) { rename(edge, graph_.left(edge).with_index(before.index())); });
  // Anticlockwise round the point, the left side comes after the piece that leaves it.
  SiteRef side = before;
  HalfEdge edge = to_after;
  do {
    edge = graph_.next(edge);
    rename(edge, side);
    if (edge == to_before) side = before.reversed();
  } while (edge != to_after);

  editor_.change(before).to = graph_.sites[after].to;
  for (const HalfEdge own : {to_before, graph_.twin(to_before), to_after, graph_.twin(to_after)}) {
    editor_.collapse(own);
  }
  editor_.drop(point);
  editor_.drop(after);
}

}  // namespace svd::detail
