#include "diagram/locate/neighbour_table.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/parallel.hpp"
#include "base/vector2.hpp"

namespace svd::detail {
namespace {

constexpr unsigned most_table_steps = 32;
constexpr unsigned steps_beside_tree = 2;  // After these the exact walk asks the tree instead.

double squared_gap(const Segment& ends, Point query) {
  const Point step = ends.to - ends.from;
  const Point offset = query - ends.from;
  const double square = dot(step, step) + 0x1p-1000;
  const double along = dot(offset, step);
  // Clamped without a branch, which no processor could predict.
  const double capped = along < square ? along : square;
  const Point gap = offset - step * ((capped + std::abs(capped)) / (2 * square));
  return dot(gap, gap);
}

}  // namespace

NeighbourTable::NeighbourTable(const Graph& graph, const CellTrees& trees, int threads)
    : rows_(graph.site_limit()), overflow_(rows_.size() / rows_per_chunk + 1) {
  for (const auto& [from, to] : graph.sites.inputs) {
    extent_ =
        std::max({extent_, std::abs(from.x), std::abs(from.y), std::abs(to.x), std::abs(to.y)});
  }
  const auto fill = [&](std::size_t first, std::size_t last) {
    for (std::size_t index = std::max<std::size_t>(first, 1); index < last; ++index) {
      // The triangles and records of a cell are mostly near its own, but come in no order.
      const auto soon = static_cast<std::uint32_t>(std::min(index + 256, rows_.size() - 1));
      __builtin_prefetch(&graph.sites.records[soon]);
      __builtin_prefetch(&graph.triangles[first_slot(soon)]);
      fill_row(graph, trees, static_cast<std::uint32_t>(index));
    }
  };
  run_in_chunks(rows_.size(), threads, fill, rows_per_chunk);
}

void NeighbourTable::fill_row(const Graph& graph, const CellTrees& trees, std::uint32_t index) {
  const SiteTable& sites = graph.sites;
  const SiteRef site = sites.ref(index);
  const SiteRecord& record = sites[site];
  Row& row = rows_[index];
  row = {{record.xy, record.xy}, graph.site_inputs[index].lowest, is_whole, {}, {}};

  constexpr std::size_t longest_run = 80;
  std::array<std::array<std::uint32_t, longest_run>, 3> runs;  // NOLINT(*-member-init)
  std::array<std::size_t, 3> sizes{};
  if (site.is_segment()) {
    row.ends = {sites[record.from].xy, sites[record.to].xy};
    const bool is_all = !record.from.is_crossing() && !record.to.is_crossing() &&
                        row.ends == sites.carrier({&record, false});
    row.flags = is_all ? is_segment | is_whole : is_segment;
    runs[0][sizes[0]++] = record.from.index();
    runs[0][sizes[0]++] = record.to.index();
  }
  if (trees.has_tree(site)) {
    row.flags |= is_left_to_exact_walk;
    return;
  }
  graph.for_each_edge(site, [&](HalfEdge edge) {
    const SiteRef other = graph.right(edge);
    if (other.is_infinity() || sites.ends_at(site, other)) return;
    if (trees.has_tree(other)) row.flags |= is_beside_tree;
    // A segment is measured with its ends, so these need no place of their own next to it.
    const auto stands_for_it = [&](SiteRef beside) {
      return sites.ends_at(beside, other) && !sites.ends_at(beside, site);
    };
    if (!other.is_segment() &&
        (stands_for_it(graph.opposite(edge)) || stands_for_it(graph.opposite(graph.twin(edge))))) {
      return;
    }
    const bool is_right = site.is_segment() && graph.left(edge).is_reversed();
    const std::size_t run = sites.ends_at(other, site) ? 0 : is_right ? 2 : 1;
    if (sizes[run] == longest_run) {
      row.flags |= is_left_to_exact_walk;
    } else {
      runs[run][sizes[run]++] = other.index();
    }
  });

  std::array<std::int32_t, 3 * longest_run> offsets;  // NOLINT(*-member-init)
  std::uint8_t end = 0;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (std::size_t i = 0; i < sizes[run]; ++i) {
      offsets[end++] = static_cast<std::int32_t>(runs[run][i] - index);
    }
    row.run_ends[run] = end;
  }
  store_neighbours(index, {offsets.data(), end});
}

void NeighbourTable::store_neighbours(std::uint32_t index, std::span<const std::int32_t> offsets) {
  Row& row = rows_[index];
  const auto is_short = [](std::int32_t offset) { return std::in_range<std::int16_t>(offset); };
  if (offsets.size() <= row.neighbours.size() && std::ranges::all_of(offsets, is_short)) {
    std::ranges::copy(offsets, row.neighbours.begin());
    return;
  }
  std::vector<std::int32_t>& overflow = overflow_[index / rows_per_chunk];
  row.flags |= has_overflow;
  row.overflow_start = static_cast<std::uint32_t>(overflow.size());
  overflow.insert(overflow.end(), offsets.begin(), offsets.end());
}

void NeighbourTable::strike_out(std::uint32_t site) {
  if (site >= rows_.size()) {
    ++struck_count_;
  } else if (site != 0 && (rows_[site].flags & is_left_to_exact_walk) == 0) {
    rows_[site].flags |= is_left_to_exact_walk;
    ++struck_count_;
  }
}

// One step of the walk. It ends in another site, in the same one with an owner, or in doubt.
class NeighbourTable::Step {
 public:
  // No distance below is off by more than `doubt`: the ends are within half a roundoff of their
  // size, and fewer than twenty roundings follow, of numbers at most four times the extent.
  Step(const NeighbourTable& table, Point query)
      : table_(table),
        query_(query),
        doubt_(std::max({table.extent_, std::abs(query.x), std::abs(query.y)}) *
                   (128 * unit_roundoff) +
               0x1p-400) {}

  template <class Jump>
  [[nodiscard]] Arrival from(std::uint32_t site, const Row& row, const Jump* list) const {
    return (row.flags & is_segment) != 0 ? from_segment(site, row, list)
                                         : from_point(site, row, list);
  }

 private:
  template <class Jump>
  [[nodiscard]] Arrival from_segment(std::uint32_t site, const Row& row, const Jump* list) const {
    const Point step = row.ends.to - row.ends.from;
    const Point offset = query_ - row.ends.from;
    const double along = dot(offset, step);
    const double square = dot(step, step);
    const double inside = std::min(along, square - along);
    if (!(inside > product_doubt(offset, step))) {
      return {inside < -product_doubt(offset, step) ? site + list[along < 0 ? 0 : 1] : site};
    }
    const double height = cross(step, offset);
    const double gap = std::abs(height) / std::sqrt(square);
    if (!(gap > doubt_)) return {site};
    const std::size_t run = height > 0 ? 1 : 2;
    return among(site, gap, row.lowest_input, list + row.run_ends[run - 1],
                 list + row.run_ends[run]);
  }

  template <class Jump>
  [[nodiscard]] Arrival from_point(std::uint32_t site, const Row& row, const Jump* list) const {
    const Point offset = query_ - row.ends.from;
    double best = -unbounded;
    double second = -unbounded;
    double doubt = 0;
    std::uint32_t flank = 0;
    for (const Jump jump : std::span(list, row.run_ends[0])) {
      const std::uint32_t segment = site + jump;
      const Segment& ends = table_.rows_[segment].ends;
      const Point step = (ends.to - row.ends.from) + (ends.from - row.ends.from);
      const double scale = 1 / std::sqrt(dot(step, step) + 0x1p-1000);
      const double lean = dot(offset, step) * scale;
      doubt += product_doubt(offset, step) * scale;
      second = std::max(second, std::min(best, lean));
      flank = lean > best ? segment : flank;
      best = std::max(best, lean);
    }
    if (best >= -doubt) return {best > doubt ? flank : site};
    InputId owner = row.lowest_input;
    if (owner == none && best - second > doubt) owner = table_.rows_[flank].lowest_input;
    return among(site, std::sqrt(dot(offset, offset)), owner, list + row.run_ends[0],
                 list + row.run_ends[1]);
  }

  [[nodiscard]] double product_doubt(Point a, Point b) const {
    return doubt_ * (std::abs(a.x) + std::abs(a.y) + std::abs(b.x) + std::abs(b.y) + doubt_);
  }

  template <class Jump>
  [[nodiscard]] Arrival among(std::uint32_t site, double gap, InputId owner, const Jump* first,
                              const Jump* last) const {
    double least = unbounded;
    std::uint32_t nearest = site;
    for (; first != last; ++first) {
      const std::uint32_t other = site + *first;
      const double square = squared_gap(table_.rows_[other].ends, query_);
      nearest = square < least ? other : nearest;
      least = std::min(least, square);
    }
    const double lead = std::sqrt(least) - gap;
    if (lead > 2 * doubt_) return {site, owner};
    return {lead < -2 * doubt_ ? nearest : site};
  }

  const NeighbourTable& table_;
  Point query_;
  double doubt_;
};

[[gnu::flatten]] NeighbourTable::Arrival NeighbourTable::walk(std::uint32_t site,
                                                              Point query) const {
  const Step step(*this, query);
  unsigned beside_tree = 0;
  for (unsigned steps = 0; steps < most_table_steps && site < rows_.size(); ++steps) {
    const Row& row = rows_[site];
    beside_tree += (row.flags & is_beside_tree) != 0 ? 1 : 0;
    if ((row.flags & is_left_to_exact_walk) != 0 || beside_tree > steps_beside_tree) break;
    if ((row.flags & has_overflow) == 0) {  // All at once, before any branch depends on them.
      for (const std::int16_t jump : row.neighbours) __builtin_prefetch(&row + jump);
    }
    const Arrival next =
        (row.flags & has_overflow) != 0
            ? step.from(site, row, &overflow_[site / rows_per_chunk][row.overflow_start])
            : step.from(site, row, row.neighbours.data());
    if (next.site == site)
      return {site, next.owner, (row.flags & is_whole) != 0 ? &row.ends : nullptr};
    site = next.site;
  }
  return {site};
}

}  // namespace svd::detail
