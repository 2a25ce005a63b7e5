#include "diagram/locate/level.hpp"

#include <span>
#include <stdexcept>
#include <utility>

namespace svd::detail {

SiteRef Level::new_point(Point place) {
  const SiteRef point = SiteRef::point(inserter_.new_site());
  graph_.sites[point] = {place, point, point};
  ++graph_.counts.points;
  return point;
}

// Lines come and go vertex by vertex, so the last change is usually the best start.
SiteRef Level::nearest_site(Point place, const Guide& guide) const {
  Walk search = walk(place);
  search.start_at(last_site_.is_infinity() ? graph_.sites.ref(1) : last_site_);
  if (!search.advance(4)) {
    search.start_at(guide(place));
    search.advance();
  }
  return search.site();
}

SiteRef Level::insert_end(Point place, InputId input, const Guide& guide) {
  if (graph_.site_limit() == 1) return new_point(place);
  const SiteRef nearest = nearest_site(place, guide);
  Predicates& predicates = inserter_.predicates();
  if (!nearest.is_segment() && predicates.is_at(graph_.sites.spot(nearest), place)) {
    if (graph_.site_inputs[nearest.index()].is_bare_crossing != 0) {
      journal_.save_site(graph_, nearest.index());
      graph_.site_inputs[nearest.index()].is_bare_crossing = 0;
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
  const SiteRef from = last_site_ = insert_end(input.from, id, guide);
  refresh_trees();
  if (input.from == input.to) {
    inserter_.add_input(from, id);
  } else {
    last_site_ = insert_end(input.to, id, guide);
    inserter_.insert_segment(from, last_site_, id);
    refresh_trees();
  }
  return journal_.first_new_site();
}

void Level::find_chain(InputId input, const Guide& guide) {
  const SiteTable& sites = graph_.sites;
  Segment ends = sites.inputs[input];
  if (runs_backwards(ends)) std::swap(ends.from, ends.to);
  Predicates& predicates = inserter_.predicates();
  chain_.assign({nearest_site(ends.from, guide)});
  while (!predicates.is_at(sites.spot(chain_.back()), ends.to)) {
    const SiteRef point = chain_.back();
    SiteRef piece = SiteRef::infinity();
    trees_.for_each_edge_toward(point, ends.to, predicates, [&](HalfEdge edge) {
      const SiteRef other = graph_.right(edge);
      if (!other.is_segment() || sites[other].from != point) return;
      graph_.for_each_input(other.index(), [&](InputId own) {
        if (own == input) piece = SiteRef::segment(other.index());
      });
    });
    if (piece.is_infinity()) throw std::logic_error("an input has a gap between its pieces");
    chain_.insert(chain_.end(), {piece, sites[piece].to});
  }
}

const std::vector<ClosedGap>& Level::remove(InputId input, const Guide& guide) {
  journal_.begin(graph_);
  refreshed_ = 0;
  find_chain(input, guide);
  inserter_.forget();
  remover_.remove(input, chain_);
  refresh_trees();
  const std::vector<TriangleId>& changed = journal_.changed_triangles();
  const bool has_near = !changed.empty() && changed.front() < graph_.triangles.size();
  last_site_ = has_near ? graph_.triangles[changed.front()].sites[0] : SiteRef::infinity();
  return remover_.closed_gaps();
}

void Level::undo() {
  inserter_.forget();
  journal_.undo(graph_);
  last_site_ = {};
  refreshed_ = 0;
}

void Level::refresh_trees() {
  const std::span changed(journal_.changed_triangles());
  trees_.refresh(changed.subspan(refreshed_));
  refreshed_ = changed.size();
}

}  // namespace svd::detail
