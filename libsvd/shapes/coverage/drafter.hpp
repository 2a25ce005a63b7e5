// Goes through the faces of every cell, and decides what is drawn. A *pen* does the geometry: in
// the plane (strips.cpp), or on the ellipsoid (globe/). It is made from what the threads share and
// the Boundaries to add to, and has:
//
//   meets_a_level(site)                         False only if the whole cell is in the first band.
//   begin(site, face, strip, spoke, tip, middle) ... end(strip, spoke, tip)
//                                               Sweeps a face: draws its cuts and levels.
//   begin_round(face, center) ... end_round()   The same for the cell of a lone point.
//   visit(edge, face, other, need)              An edge of the face. It is drawn if `other` is
//   given. draw_spoke(spoke, tip, left, right)         From the site to a vertex.
//   edges_beyond(edge)                          What stands for an edge at infinity, if it has
//   this.
#pragma once

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "base/cancel.hpp"
#include "shapes/coverage/distance_bands.hpp"
#include "shapes/coverage/faces.hpp"
#include "shapes/coverage/tile_ownership.hpp"
#include "shapes/coverage/vertex_limit.hpp"

namespace svd::detail::coverage {

// The edges that a sweep needs to follow.
enum class Need : std::uint8_t { nothing, bands, all };

inline std::uint32_t step_towards(std::uint32_t strip, std::uint32_t target) {
  return target > strip ? strip + 1 : strip - 1;
}

struct Draft {
  const SiteFaces& site_faces;
  const DistanceBands& bands;
  const Faces& faces;
  const TileOwnership* ownership = nullptr;
  Joining joining = Joining::none;
};

// One thread's share of the work.
template <typename Pen>
class Drafter {
 public:
  Drafter(const Draft& draft, const typename Pen::Shared& shared)
      : site_faces_(draft.site_faces),
        diagram_(draft.site_faces.diagram()),
        faces_(draft.faces),
        bands_(draft.bands),
        ownership_(draft.ownership),
        pen_(shared, boundaries_) {
    // Enough for the boundaries of all threads, as a rule. What is never touched costs nothing.
    if (faces_.is_dense() && draft.joining == Joining::none) {
      boundaries_.list().reserve(diagram_.vertex_count());
    }
  }

  Boundaries& boundaries() { return boundaries_; }

  void draw(SiteId site) {
    if (ownership_ != nullptr && !ownership_->holds(site)) return;
    const Holding& holding = site_faces_.holding(site);
    if (holding.holder == Holder::junction && !holding.has_seam) return;
    site_ = site;
    meets_a_level_ = pen_.meets_a_level(site);
    if (holding.holder == Holder::segment) draw_segment(holding);
    if (holding.holder == Holder::lone_point) draw_lone_point();
    if (holding.holder == Holder::wedge) draw_angle(holding.span, true);
    if (holding.has_seam) {
      site_faces_.find_angles(site, angles_);
      for (const Span& angle : angles_) {
        if (site_faces_.is_seam(angle)) draw_angle(angle, false);
      }
    }
  }

 private:
  [[nodiscard]] bool needs_sweep(const Face& face) const {
    return face.strip_count > 1 || (meets_a_level_ && face.is_labelled());
  }

  void draw_segment(const Holding& holding) {
    const Face left = faces_.side(site_, Side::left);
    const Face right = faces_.side(site_, Side::right);
    if (holding.is_reversed) {
      draw_site(right, left, true);
    } else {
      draw_site(left, right, false);
    }
    draw_side(left, holding.span, true);
    draw_side(right, holding.span.opposite(), false);
  }

  // In the direction of its input, whose sides these are.
  void draw_site(const Face& left, const Face& right, bool is_reversed) {
    const Face& most_cut = left.strip_count > right.strip_count ? left : right;
    if (most_cut.strip_count == 1 && left.label(0) == right.label(0)) return;
    const Site site = diagram_.site(site_);
    const auto zone_of = [&](const Face& face, std::uint32_t strip) {
      return bands_.zone(face.label(std::min(strip, face.strip_count - 1)), 0);
    };
    Point from = is_reversed ? site.to : site.from;
    const Point end = is_reversed ? site.from : site.to;
    for (std::uint32_t strip = 0; strip < most_cut.strip_count; ++strip) {
      const Point to = strip + 1 < most_cut.strip_count ? most_cut.cut_spoke(strip + 1).foot : end;
      boundaries_.add(from, to, zone_of(left, strip), zone_of(right, strip), left.source);
      from = to;
    }
  }

  void draw_side(const Face& face, const Span& span, bool is_left_of_site) {
    if (face.is_enclosed) return;
    if (!needs_sweep(face)) {
      draw_edges(face, span, false);
      return;
    }
    const Site site = diagram_.site(site_);
    const Point left = turned_left(faces_.direction_of(site_));
    const Point normal = is_left_of_site ? left : -left;
    const std::uint32_t last = face.strip_count - 1;
    pen_.begin(site_, face, face.is_left ? last : 0,
               {is_left_of_site ? site.to : site.from, normal}, diagram_.end(span.opening), {});
    draw_edges(face, span, true);
    pen_.end(face.is_left ? 0 : last, {is_left_of_site ? site.from : site.to, normal},
             diagram_.start(span.closing));
  }

  void draw_angle(const Span& span, bool has_width) {
    const Face face = faces_.angle(site_, span, has_width);
    if (face.is_enclosed) return;
    const bool is_own = has_width && site_faces_.holding(site_).input != no_input;
    if (!is_own && !needs_sweep(face)) {
      draw_edges(face, span, false);
      return;
    }
    const Point point = diagram_.site(site_).from;
    const Faces::Fan fan = faces_.fan_of(site_, span);
    const VertexId first = diagram_.end(span.opening);
    const VertexId last = diagram_.start(span.closing);
    pen_.begin(site_, face, 0, {point, fan.opening}, first, fan.middle);
    draw_edges(face, span, true);
    pen_.end(face.strip_count - 1, {point, fan.closing}, last);
    if (!is_own) return;
    pen_.draw_spoke({point, fan.opening}, first, face.label(0),
                    faces_.opening_flank(site_, span).label);
    pen_.draw_spoke({point, fan.closing}, last, faces_.closing_flank(site_, span).label,
                    face.label(0));
  }

  void draw_lone_point() {
    const Face face = faces_.lone_point(site_);
    if (face.is_enclosed) return;
    const bool has_arcs = needs_sweep(face);
    if (has_arcs) pen_.begin_round(face, diagram_.site(site_).from);
    if (diagram_.edge_count() > 0) {
      const EdgeId first = diagram_.first_edge(site_);
      EdgeId edge = first;
      do {
        visit_edge(face, edge, has_arcs ? Need::all : Need::nothing);
        edge = diagram_.next(edge);
      } while (edge != first);
    }
    if (has_arcs) pen_.end_round();
  }

  void draw_edges(const Face& face, const Span& span, bool is_swept) {
    const Need swept = face.strip_count > 1 ? Need::all : Need::bands;
    for (EdgeId edge = diagram_.next(span.opening); edge != span.closing;
         edge = diagram_.next(edge)) {
      visit_edge(face, edge, is_swept ? swept : Need::nothing);
    }
  }

  void visit_edge(const Face& face, EdgeId edge, Need need) {
    const SiteId across = diagram_.right_site(edge);
    if (across != site_at_infinity) {
      visit(face, edge, across, need, [&]() -> std::optional<Face> {
        const bool is_junction = site_faces_.holding(across).holder == Holder::junction;
        if (is_junction && !diagram_.has_length(edge)) return std::nullopt;
        return faces_.across(edge);
      });
    } else if constexpr (requires { pen_.edges_beyond(edge); }) {
      for (const auto& far : pen_.edges_beyond(edge)) {
        visit(face, far, far.right, need,
              [&] { return std::optional(faces_.of_point(far.right)); });
      }
    }
  }

  // Of two faces that are both visited, the one of the lower site draws their edge.
  template <typename AnyEdge, typename FaceAcross>
  void visit(const Face& face, const AnyEdge& edge, SiteId across, Need need,
             const FaceAcross& face_across) {
    const bool is_lower =
        ownership_ != nullptr ? ownership_->comes_first(site_, across) : site_ < across;
    if (faces_.is_dense() ? is_lower : face.is_labelled()) {
      const std::optional<Face> other = face_across();
      if (!other) return;
      if ((is_lower || !other->is_labelled()) &&
          (face.strip_count > 1 || other->strip_count > 1 || face.label(0) != other->label(0))) {
        pen_.visit(edge, face, &*other, need);
        return;
      }
    }
    if (need != Need::nothing) pen_.visit(edge, face, nullptr, need);
  }

  const SiteFaces& site_faces_;
  const Diagram& diagram_;
  const Faces& faces_;
  const DistanceBands& bands_;
  const TileOwnership* ownership_;
  Boundaries boundaries_;
  Pen pen_;

  SiteId site_{};
  bool meets_a_level_ = false;
  std::vector<Span> angles_;
};

template <typename Pen>
Boundaries draft_all(const Draft& draft, const Labelling& labelling,
                     const typename Pen::Shared& shared) {
  const bool is_dense = draft.faces.is_dense();
  const std::vector<SiteId> sites =
      is_dense ? std::vector<SiteId>{} : draft.site_faces.sites_of(labelling.inputs());
  const std::size_t count = is_dense ? draft.site_faces.diagram().site_count() : sites.size();
  const auto site_at = [&](std::size_t i) {
    return is_dense ? SiteId{static_cast<std::uint32_t>(i)} : sites[i];
  };
  if (draft.bands.may_run_away()) {
    Drafter<Pen> drafter(draft, shared);
    check_vertex_count(count, count, [&](std::size_t i) {
      drafter.boundaries() = {};
      drafter.draw(site_at(i));
      std::size_t vertices = 0;
      for (const Boundary& boundary : drafter.boundaries().list()) vertices += boundary.size;
      return vertices;
    });
  }

  // Neighbours have nearby numbers, so most boundaries can be joined within a chunk.
  const std::size_t chunk_size = std::clamp<std::size_t>(count / 64, 256, 2048);
  tbb::enumerable_thread_specific<Drafter<Pen>> drafters(std::cref(draft), std::cref(shared));
  tbb::enumerable_thread_specific<Boundaries> joined;
  tbb::parallel_for(std::size_t{0}, count, chunk_size, [&](std::size_t first) {
    Drafter<Pen>& drafter = drafters.local();
    for (std::size_t i = first; i < std::min(count, first + chunk_size); ++i) {
      if (i % 16 == 0) check_cancel();
      drafter.draw(site_at(i));
    }
    if (draft.joining == Joining::by_zones) {
      joined.local().add_joined(std::exchange(drafter.boundaries(), {}));
    }
  });
  Boundaries boundaries;
  for (Drafter<Pen>& drafter : drafters) boundaries.absorb(std::move(drafter.boundaries()));
  for (Boundaries& some : joined) boundaries.absorb(std::move(some));
  return boundaries;
}

}  // namespace svd::detail::coverage
