#include "diagram/locate/level.hpp"

#include <span>

namespace svd::detail {

SiteRef Level::new_point(Point place) {
  const SiteRef point = SiteRef::point(inserter_.new_site());
  graph_.sites[point] = {place, point, point};
  ++graph_.counts.points;
  return point;
}

SiteRef Level::insert_end(Point place, InputId input, const Guide& guide) {
  if (graph_.site_limit() == 1) return new_point(place);

  // Lines come vertex by vertex, so the last end is usually the best start.
  Walk search = walk(place);
  search.start_at(last_end_.is_infinity() ? SiteRef::point(1) : last_end_);
  if (!search.advance(4)) {
    search.start_at(guide(place));
    search.advance();
  }
  const SiteRef nearest = search.site();
  Predicates& predicates = inserter_.predicates();
  if (!nearest.is_segment() && predicates.is_at(graph_.sites.spot(nearest), place)) {
    if (nearest.is_crossing() && graph_.site_inputs[nearest.index()].has_input_end == 0) {
      journal_.save_site(graph_, nearest.index());
      graph_.site_inputs[nearest.index()].has_input_end = 1;
      --graph_.counts.crossings;
    }
    return nearest;
  }

  const SiteRef point = new_point(place);
  if (point.index() == 2) {
    journal_.save_site(graph_, 0);
    journal_.save_site(graph_, 1);
    graph_.link_first_two();
  } else if (nearest.is_segment() &&
             predicates.side(graph_.sites.directed(nearest), {place}) == 0) {
    inserter_.split(nearest, point, input);
  } else {
    edges_.clear();
    trees_.for_each_edge_toward(nearest, place, predicates,
                                [&](HalfEdge edge) { edges_.push_back(edge); });
    inserter_.insert_point(point, edges_);
  }
  return point;
}

std::uint32_t Level::insert(const Segment& input, const Guide& guide) {
  journal_.begin(graph_);
  refreshed_ = 0;
  const auto id = static_cast<InputId>(graph_.sites.inputs.size());
  graph_.sites.inputs.push_back(input);
  const SiteRef from = last_end_ = insert_end(input.from, id, guide);
  refresh_trees();
  if (input.from == input.to) {
    inserter_.add_input(from, id);
  } else {
    last_end_ = insert_end(input.to, id, guide);
    inserter_.insert_segment(from, last_end_, id);
    refresh_trees();
  }
  return journal_.first_new_site();
}

void Level::undo() {
  inserter_.abandon();
  journal_.undo(graph_);
  last_end_ = {};
  refreshed_ = 0;
}

void Level::refresh_trees() {
  const std::span changed(journal_.changed_triangles());
  trees_.refresh(changed.subspan(refreshed_));
  refreshed_ = changed.size();
}

}  // namespace svd::detail
