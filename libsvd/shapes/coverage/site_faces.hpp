// Which inputs the area of each site goes with: all that does not depend on labels or distances.
//
// A cell is made of *faces*. Each side of a segment is one. So is each angle between the segments
// at a point, though at most one of those, the wedge, has any width. A face's boundary leaves its
// site along one own-end edge, and comes back along the next.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "diagram/geometry/circle_cache.hpp"
#include "predicates/flat_vector.hpp"
#include "shapes/boundaries/boundaries.hpp"
#include "shapes/coverage/coverage.hpp"
#include "svd/diagram.hpp"

namespace svd::detail::coverage {

// The own-end edges between which a face lies, and the sites across them.
struct Span {
  EdgeId opening{};
  EdgeId closing{};
  SiteId opening_site{};
  SiteId closing_site{};

  [[nodiscard]] Span opposite() const { return {closing, opening, closing_site, opening_site}; }
};

enum class Holder : std::uint8_t {
  segment,
  lone_point,  // No segment ends there.
  wedge,
  junction,  // A point without a wedge.
};

struct Holding {
  Span span;                 // A wedge's, or a segment's left face, which opens at its `to`.
  InputId input = no_input;  // The lowest of a segment, or the lowest input point on a point.
  Holder holder = Holder::junction;
  bool is_reversed = false;  // `input` runs against the segment.
  bool has_seam = false;     // Two of the point's segments are in line, round a face of no width.
};

class SiteFaces {
 public:
  SiteFaces(const Diagram& diagram, std::span<const PolygonInputs> polygons);

  [[nodiscard]] const Diagram& diagram() const { return diagram_; }
  [[nodiscard]] const Box& bounds() const { return bounds_; }
  [[nodiscard]] const Holding& holding(SiteId site) const { return holdings_[index(site)]; }

  // The first call makes room for the circles of all vertices.
  [[nodiscard]] Circle circle(VertexId vertex) const {
    std::call_once(has_circles_, [this] { circles_.emplace(diagram_); });
    return circles_->at(vertex);
  }

  // Returns whether it is the first.
  [[nodiscard]] bool begin_drawing() const { return !is_drawn_.exchange(true); }

  // The first input of the polygon that a face lies in, or no_input. A point's side is left.
  [[nodiscard]] bool has_polygons() const { return !enclosers_.empty(); }
  [[nodiscard]] InputId encloser(SiteId site, Side side) const {
    return has_polygons() ? enclosers_[index(site)][side == Side::left ? 0 : 1] : no_input;
  }

  [[nodiscard]] bool is_at_own_end(EdgeId edge) const;

  // The faces of a point, in order round it. A lone point has none.
  void find_angles(SiteId point, std::vector<Span>& angles) const;
  [[nodiscard]] bool is_seam(const Span& angle) const;

  // Every site with a face or a side that goes with one of the inputs, each once.
  [[nodiscard]] std::vector<SiteId> sites_of(std::span<const InputId> inputs) const;

  // Marks the cells that reach past a distance, which must be more than the width of bounds().
  [[nodiscard]] std::vector<bool> find_cells_beyond(double distance) const;

  // What a Surface keeps with the diagram, made when first asked for. It is always of one type.
  template <typename Attached, typename Argument>
  Attached& attached(const Argument& argument) const {
    std::call_once(has_attached_, [&] { attached_ = std::make_shared<Attached>(*this, argument); });
    return *static_cast<Attached*>(attached_.get());
  }

 private:
  void survey_point(SiteId point, std::vector<Span>& angles);
  [[nodiscard]] bool has_width(const Span& angle) const;
  void find_enclosers(std::span<const PolygonInputs> polygons);
  void index_sites() const;

  const Diagram& diagram_;
  Box bounds_;
  FlatVector<Holding> holdings_;
  std::vector<std::array<InputId, 2>> enclosers_;

  mutable std::atomic<bool> is_drawn_{false};
  mutable std::once_flag has_circles_;
  mutable std::optional<CircleCache> circles_;

  // The sites of each input, made when first needed.
  mutable std::once_flag is_indexed_;
  mutable std::vector<std::uint32_t> site_begins_;
  mutable std::vector<SiteId> sites_by_input_;

  mutable std::once_flag has_attached_;
  mutable std::shared_ptr<void> attached_;
};

}  // namespace svd::detail::coverage
