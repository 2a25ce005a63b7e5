// Sites are drawn at random into rounds, each a few times larger than the last, and a round runs
// along the Hilbert curve. The chance keeps the expected work at O(n log n) for any shape and
// order of input; the curve keeps it in the cache.
//
// A round is cut into blocks of neighbouring sites, which are inserted side by side. What reaches
// out of its block, or meets a crossing, is put off to larger blocks and at last to one thread,
// which passes on segments with many crossings (long_pieces.hpp). The blocks do not depend on the
// number of threads, and so neither does the result.
#include "diagram/build/bulk.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <functional>
#include <span>
#include <thread>
#include <vector>

#include "base/parallel.hpp"
#include "diagram/build/inserter.hpp"
#include "diagram/build/layout.hpp"
#include "diagram/build/long_pieces.hpp"

namespace svd::detail {
namespace {

constexpr int round_bits = 3;  // Each round is 2^round_bits times the size of the last.
constexpr std::uint32_t smallest_block = 1 << 15;
constexpr std::uint32_t block_growth = 16;
constexpr std::size_t least_per_block = 256;  // With fewer, most would reach out of it.

using SiteList = std::vector<SiteRef>;
using Rounds = std::array<SiteList, 32 / round_bits + 1>;

class BulkBuilder {
 public:
  BulkBuilder(Graph& graph, const DiagramOptions& options)
      : graph_(graph), options_(options), serial_(graph, options, nullptr) {}

  DecisionCounts build() {
    report(0);
    const std::vector<Repeat> repeats = lay_out_sites(graph_, options_.threads);
    total_ = graph_.site_limit() + repeats.size();
    link_sites();
    for (const Repeat& repeat : repeats) {
      if (repeat.from == repeat.to) {
        serial_.add_input(repeat.from, repeat.input);
      } else {
        serial_.insert_segment(repeat.from, repeat.to, repeat.input);
        advance_now_and_then(1);
      }
    }
    std::vector<std::uint32_t> gaps = serial_.unused_sites();
    std::sort(gaps.begin(), gaps.end(), std::greater<>());
    for (const std::uint32_t gap : gaps) graph_.close_gap(gap);
    report(1);
    return counts_ += serial_.predicates().counts();
  }

  void link_sites() {
    if (graph_.site_limit() < 3) return;
    graph_.link_first_two();
    if (const auto apex = point_off_first_line()) {
      insert_beside(*apex, graph_.sites.ref(1));
    } else {
      insert_points_on_line();
    }
    Rounds points;
    Rounds segments;
    draw_rounds(points, segments);
    for (SiteList& round : points) insert_round(std::move(round));
    for (SiteList& round : segments) {
      if (!round.empty()) reserve_for_crossings();
      insert_round(std::move(round));
    }
  }

 private:
  void report(double done) const {
    if (options_.progress && !options_.progress(done)) throw Cancelled();
  }

  void advance(std::size_t sites) {
    const std::size_t done = done_ += sites;
    if (std::this_thread::get_id() == caller_) {
      report(std::min(1.0, static_cast<double>(done) / static_cast<double>(total_)));
    }
  }

  std::optional<SiteRef> point_off_first_line() {
    const SiteTable& sites = graph_.sites;
    for (std::uint32_t index = 3; index < graph_.site_limit(); ++index) {
      const SiteRef site = sites.ref(index);
      if (!site.is_segment() &&
          serial_.predicates().orientation(sites.spot(sites.ref(1)), sites.spot(sites.ref(2)),
                                           sites.spot(site)) != 0) {
        return site;
      }
    }
    return std::nullopt;
  }

  void insert_beside(SiteRef point, SiteRef neighbour) {
    std::vector<HalfEdge> edges;
    graph_.for_each_edge(neighbour, [&](HalfEdge edge) { edges.push_back(edge); });
    serial_.insert_point(point, edges);
  }

  // Outwards from the first site, each beside the last.
  void insert_points_on_line() {
    const SiteTable& sites = graph_.sites;
    SiteList points;
    for (std::uint32_t index = 1; index < graph_.site_limit(); ++index) {
      if (!sites.ref(index).is_segment()) points.push_back(sites.ref(index));
    }
    std::sort(points.begin(), points.end(), [&](SiteRef a, SiteRef b) {
      return serial_.predicates().is_before(sites.spot(a), sites.spot(b));
    });
    const auto insert_onwards = [&](auto begin, auto end) {
      for (auto point = std::find(begin, end, sites.ref(1)) + 1; point != end; ++point) {
        if (sites[*point].edge == none) insert_beside(*point, *(point - 1));
      }
    };
    insert_onwards(points.begin(), points.end());
    insert_onwards(points.rbegin(), points.rend());
  }

  void draw_rounds(Rounds& points, Rounds& segments) const {
    for (std::uint32_t index = 3; index < graph_.site_limit(); ++index) {
      if (graph_.sites.records[index].edge != none) continue;
      const SiteRef site = graph_.sites.ref(index);
      Rounds& rounds = site.is_segment() ? segments : points;
      rounds[rounds.size() - 1 - std::countr_zero(scrambled(index)) / round_bits].push_back(site);
    }
  }

  // A round multiplies the pairs of segments, and so the crossings, by the square of its growth.
  // Each crossing brings three sites. Room for more than that spares the round a copy of the graph.
  void reserve_for_crossings() {
    const std::uint64_t expected = std::uint64_t{graph_.counts.crossings} << 2 * round_bits;
    graph_.reserve_sites(graph_.site_limit() + std::min<std::uint64_t>(4 * expected, 1 << 22));
  }

  // A point in the graph to walk from: one just before along the curve, or else `fallback`.
  [[nodiscard]] SiteRef start_for(SiteRef point, const Territory& block, SiteRef fallback) const {
    const auto is_linked_point = [&](std::uint32_t index) {
      return !graph_.sites.ref(index).is_segment() && graph_.sites.records[index].edge != none;
    };
    const std::uint32_t first = std::max(block.first_index(), 1U);
    const std::uint32_t reach = fallback.is_infinity() ? none : 6;
    for (std::uint32_t index = point.index(); index > first && point.index() - index < reach;) {
      if (is_linked_point(--index)) return SiteRef::point(index);
    }
    return fallback;
  }

  // Returns those that it has to put off.
  SiteList try_insert(Inserter& inserter, const Territory& block,
                      std::span<const SiteRef> sites) const {
    SiteList put_off;
    SiteRef near = SiteRef::infinity();
    for (const SiteRef site : sites) {
      if (site.is_segment()) {
        if (!inserter.try_insert_segment(site)) put_off.push_back(site);
        continue;
      }
      near = start_for(site, block, near);
      if (!near.is_infinity() && inserter.try_insert_point(site, near)) {
        near = site;
      } else {
        put_off.push_back(site);
      }
    }
    return put_off;
  }

  SiteList insert_in_blocks(const SiteList& round, std::size_t block_count) {
    const auto size = static_cast<std::uint32_t>(graph_.site_limit() / block_count + 1);
    std::vector<SiteList> put_off(block_count);
    std::vector<DecisionCounts> counts(block_count);
    run_tasks(block_count, options_.threads, [&](std::size_t block) {
      const Territory own(1 + static_cast<std::uint32_t>(block) * size, size);
      const auto first = std::partition_point(round.begin(), round.end(), [&](SiteRef site) {
        return site.index() < own.first_index();
      });
      const auto last =
          std::partition_point(first, round.end(), [&](SiteRef site) { return own.holds(site); });
      Inserter inserter(graph_, options_, nullptr, own);
      put_off[block] = try_insert(inserter, own, {first, last});
      counts[block] = inserter.predicates().counts();
      advance(static_cast<std::size_t>(last - first) - put_off[block].size());
    });
    SiteList rest;
    for (std::size_t block = 0; block < block_count; ++block) {
      rest.insert(rest.end(), put_off[block].begin(), put_off[block].end());
      counts_ += counts[block];
    }
    return rest;
  }

  void insert_round(SiteList round) {
    for (std::size_t blocks = graph_.site_limit() / smallest_block; blocks > 1;
         blocks /= block_growth) {
      // An even number of blocks keeps two threads busy to the end.
      if (round.size() >= blocks * least_per_block) round = insert_in_blocks(round, blocks & ~1U);
    }
    if (round.empty()) return;
    if (!round.front().is_segment()) {
      try_insert(serial_, {}, round);
      advance(round.size());
      return;
    }
    std::vector<Piece> pieces;
    for (const SiteRef segment : round) {
      const SiteRecord record = graph_.sites[segment];
      serial_.release(segment.index());
      serial_.try_insert_piece({record.from, record.to, record.line}, sites_per_serial_step,
                               pieces);
      advance_now_and_then(1);
    }
    while (!pieces.empty()) {
      advance_long_pieces(graph_, options_, serial_, pieces);
      advance_now_and_then(0);
    }
  }

  void advance_now_and_then(std::size_t inputs) {
    // One input can bring thousands of crossings, so those count towards the next report too.
    if ((unreported_ += inputs) + graph_.counts.crossings - reported_crossings_ >= 1024) {
      reported_crossings_ = graph_.counts.crossings;
      advance(std::exchange(unreported_, 0));
    }
  }

  Graph& graph_;
  const DiagramOptions& options_;
  Inserter serial_;
  DecisionCounts counts_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::atomic<std::size_t> done_ = 0;
  std::size_t total_ = 1;
  std::size_t unreported_ = 0;
  std::size_t reported_crossings_ = 0;
};

}  // namespace

DecisionCounts build_in_bulk(Graph& graph, const DiagramOptions& options) {
  return BulkBuilder(graph, options).build();
}

void link_sites(Graph& graph, const DiagramOptions& options) {
  BulkBuilder(graph, options).link_sites();
}

}  // namespace svd::detail
