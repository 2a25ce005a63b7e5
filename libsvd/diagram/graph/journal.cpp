#include "diagram/graph/journal.hpp"

#include <ranges>

namespace svd::detail {

void Journal::begin(const Graph& graph) {
  changed_.clear();
  triangles_.clear();
  sites_.clear();
  input_count_ = graph.sites.inputs.size();
  link_count_ = graph.links.size();
  triangle_count_ = graph.triangles.size();
  site_limit_ = graph.site_limit();
  counts_ = graph.counts;
  removed_input_ = none;
}

void Journal::save_triangle(const Graph& graph, TriangleId triangle) {
  changed_.push_back(triangle);
  if (triangle < triangle_count_) triangles_.emplace_back(triangle, graph.triangles[triangle]);
}

void Journal::save_site(const Graph& graph, std::uint32_t site) {
  if (site < site_limit_) {
    sites_.push_back({site, graph.sites.records[site], graph.site_inputs[site]});
  }
}

void Journal::undo(Graph& graph) const {
  graph.set_site_limit(site_limit_);
  for (const auto& [index, saved] : std::views::reverse(triangles_)) {
    graph.triangles[index] = {saved.sites, saved.twins};
  }
  for (const auto& saved : std::views::reverse(sites_)) {
    graph.sites.records[saved.index] = saved.record;
    graph.site_inputs[saved.index] = saved.inputs;
  }
  graph.sites.inputs.resize(input_count_);
  graph.links.resize(link_count_);
  if (removed_input_ != none) graph.removed[removed_input_] = false;
  graph.counts = counts_;
}

}  // namespace svd::detail
