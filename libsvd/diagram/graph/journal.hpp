// What an online insertion or a removal has overwritten, so that it can be undone if a step throws.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "diagram/graph/graph.hpp"

namespace svd::detail {

class Journal {
 public:
  void begin(const Graph& graph);

  // Call these before the change.
  void save_triangle(const Graph& graph, TriangleId triangle);
  void save_site(const Graph& graph, std::uint32_t site);
  void save_input(InputId input) { removed_input_ = input; }

  // Needs no memory.
  void undo(Graph& graph) const;

  // The triangles saved or added since begin(), some of them twice, and some perhaps gone.
  [[nodiscard]] const std::vector<TriangleId>& changed_triangles() const { return changed_; }
  [[nodiscard]] std::uint32_t first_new_site() const { return site_limit_; }

  template <class Visit>
  void for_each_saved_site(Visit&& visit) const {
    for (const SavedSite& saved : sites_) visit(saved.index);
  }

 private:
  struct SavedSite {
    std::uint32_t index;
    SiteRecord record;
    SiteInputs inputs;
  };

  std::vector<TriangleId> changed_;
  std::vector<std::pair<TriangleId, Triangle>> triangles_;
  std::vector<SavedSite> sites_;
  std::size_t input_count_ = 0;
  std::size_t link_count_ = 0;
  std::size_t triangle_count_ = 0;
  std::uint32_t site_limit_ = 0;
  SiteCounts counts_;
  InputId removed_input_ = none;
};

}  // namespace svd::detail
