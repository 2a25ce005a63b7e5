// Inserts sites into a graph that has at least two (Karavelas, sections 3.1 and 3.3).
//
// The bulk build and online insertion both go through here. Several inserters may work on one graph
// at once if each is confined to its own territory, and uses only the try_ functions.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "diagram/build/cavity.hpp"
#include "diagram/build/territory.hpp"
#include "diagram/graph/conflicts.hpp"
#include "diagram/graph/graph.hpp"
#include "diagram/graph/journal.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

// A part of an input that is still to be inserted. Its ends are sites, in order by x and then y.
struct Piece {
  SiteRef from;
  SiteRef to;
  InputId input;
};

class Inserter {
 public:
  Inserter(Graph& graph, const DiagramOptions& options, Journal* journal, Territory territory = {})
      : graph_(graph),
        options_(options),
        journal_(journal),
        territory_(territory),
        conflicts_(graph),
        cavity_(graph) {}

  Predicates& predicates() { return conflicts_.predicates(); }

  // An index for a new site, with no inputs.
  std::uint32_t new_site();
  // Hands in an index that was set aside for a site, for new_site() to use.
  void release(std::uint32_t index) { unused_.push_back(index); }
  [[nodiscard]] const std::vector<std::uint32_t>& unused_sites() const { return unused_; }

  // A confined inserter cannot enlarge the graph or change its counts. So one that is not confined
  // lends it indices for new sites, and afterwards takes back the rest and counts its crossings.
  void lend_sites(Inserter& confined, std::size_t count);
  void settle_with(Inserter& confined);

  void add_input(SiteRef site, InputId input);

  // Forgets a search that was cut short by an exception, and all that it knows of sites by their
  // indices. Call it whenever sites are dropped or renumbered.
  void forget() {
    cavity_.clear();
    conflicts_.forget_circles();
  }

  // The conflict region of a site whose record is written, without inserting it. The site must meet
  // no other but at its ends, and take a vertex from `neighbour`.
  const Cavity& conflict_region_of(SiteRef site, SiteRef neighbour);

  // ---- Points. Their records must be written already.

  // For a graph of points alone, not all on one line. Walks there from `near`. Returns false,
  // having changed nothing, if it would have to leave its territory.
  bool try_insert_point(SiteRef point, SiteRef near);

  // For a point on no site. `edges` are of its nearest site's cell, and include the one towards it.
  void insert_point(SiteRef point, std::span<const HalfEdge> edges);

  // For a point inside a segment site; `input` is the one that it comes from.
  void split(SiteRef segment, SiteRef point, InputId input);

  // ---- Segments. Their ends must be in the graph already.

  // For a segment whose record is written. Returns false, having changed nothing, if it meets a
  // site other than at its ends, or would have to leave its territory.
  bool try_insert_segment(SiteRef segment);

  // Inserts an input's pieces, splitting and merging as needed.
  void insert_segment(SiteRef from, SiteRef to, InputId input);

  // The same from the piece's start onwards, until it would make more than `most_sites` or leave
  // its territory. Adds what remains to `rest`, and returns whether it got anywhere.
  bool try_insert_piece(Piece piece, std::size_t most_sites, std::vector<Piece>& rest);

 private:
  class PointProbe;
  class SegmentProbe;

  // Why the search for a segment's conflict region ended.
  struct Finding {
    enum Kind : std::uint8_t { region, out_of_reach, point_on_it, crossing, same_segment };
    Kind kind = region;
    SiteRef site{};
  };

  Finding find_conflict_region(const SiteRecord& piece);
  [[nodiscard]] HalfEdge edge_to_search_from(SiteRef end, const SiteRecord& piece) const;
  std::optional<Finding> search_from(SiteRef end, unsigned patience, SegmentProbe& probe);
  Finding search_neighbours(SiteRef end, SegmentProbe& probe);
  SiteRef insert_crossing(SiteRef segment, InputId input);
  void count_crossings(std::uint32_t count);
  [[nodiscard]] bool can_act_on(const Finding& finding) const;
  [[noreturn]] void reject_point(SiteRef point, InputId input) const;

  Graph& graph_;
  const DiagramOptions& options_;
  Journal* journal_;
  Territory territory_;
  Conflicts conflicts_;
  Cavity cavity_;
  std::vector<std::uint32_t> unused_;
  std::vector<Piece> pending_pieces_;
  std::uint32_t uncounted_crossings_ = 0;
};

}  // namespace svd::detail
