#include <algorithm>
#include <utility>
#include <vector>

#include "base/parallel.hpp"
#include "diagram/verify/checks.hpp"
#include "diagram/verify/plane.hpp"

namespace svd::detail::verify {
namespace {

bool is_at(const SiteTable& table, SiteRef point, Point place) {
  if (table[point].xy != place) return false;
  return !point.is_crossing() || decide(table, {place}, [&](const auto& plane) {
    const auto offset = plane.at(point).scaled;
    return plane.sign(offset.x) == 0 && plane.sign(offset.y) == 0;
  });
}

bool is_on_line(const SiteTable& table, SiteRef point, InputId input) {
  const Segment& ends = table.inputs[input];
  if (table.is_crossing_of(point, input) || is_at(table, point, ends.from) ||
      is_at(table, point, ends.to)) {
    return true;
  }
  return decide(table, {ends.from}, [&](const auto& plane) {
    return plane.sign(cross(plane.step(ends), plane.at(point).scaled)) == 0;
  });
}

void check_crossing(const SiteTable& table, SiteRef point) {
  const Point rounded = table[point].xy;
  require(decide(table, {rounded},
                 [&](const auto& plane) {
                   const auto exact = plane.at(point);
                   return plane.sign(exact.weight) > 0 && plane.rounds_to(exact, rounded);
                 }),
          "site", point.index() - 1, "is not at its crossing");
}

// A piece lies on each of its inputs, and has the direction of the lowest.
void check_piece(const Graph& graph, SiteRef piece) {
  const SiteTable& table = graph.sites;
  const SiteRecord& record = table[piece];
  const std::uint32_t number = piece.index() - 1;
  require(record.line != none && record.line == graph.site_inputs[piece.index()].lowest, "site",
          number, "does not follow its input");
  graph.for_each_input(piece.index(), [&](InputId input) {
    require(input >= record.line && table.inputs[input].from != table.inputs[input].to, "input",
            input, "has a wrong site");
    require(is_on_line(table, record.from, input) && is_on_line(table, record.to, input), "input",
            input, "has a piece that is off its line");
  });
  const auto has_direction = [&]<class Number>(const Plane<Number>& plane) {
    const Vec<Number> step = plane.step(table.directed(piece));
    const Number length = sqrt(dot(step, step));
    const Vec<Number> miss = Vec<Number>{Number(record.xy.x), Number(record.xy.y)} * length - step;
    const Number bound = Number(direction_error) * length;
    return plane.sign(dot(plane.at(record.to).scaled, step)) > 0 &&
           plane.sign(bound * bound - dot(miss, miss)) > 0;
  };
  require(decide(table, table.spot(record.from), has_direction), "site", number,
          "does not run the way of its input");
}

// A point is the end of an input, or else inputs on more than one line pass through it.
void check_point(const Graph& graph, SiteRef point) {
  const SiteTable& table = graph.sites;
  bool is_end = graph.site_inputs[point.index()].lowest != none;
  std::size_t piece_count = 0;
  graph.for_each_edge(point, [&](HalfEdge edge) {
    if (is_end || !table.ends_at(graph.right(edge), point)) return;
    ++piece_count;
    graph.for_each_input(graph.right(edge).index(), [&](InputId input) {
      is_end = is_end || is_at(table, point, table.inputs[input].from) ||
               is_at(table, point, table.inputs[input].to);
    });
  });
  const bool is_bare_crossing = graph.site_inputs[point.index()].is_bare_crossing != 0;
  require(is_end != is_bare_crossing, "site", point.index() - 1,
          is_end ? "is counted as a crossing, but an input ends there" : "is the end of no input");
  require(is_end || piece_count > 2, "site", point.index() - 1, "is where no inputs cross");
}

// Each input is a site, or a chain of pieces from its one end to its other.
void check_chains(const Graph& graph) {
  struct Chain {
    std::uint32_t first = none;
    std::uint32_t last = none;
  };
  using Joint = std::pair<InputId, std::uint32_t>;
  std::vector<Joint> arrivals;  // Where a piece ends short of the input's end, the next must start.
  std::vector<Joint> departures;
  const SiteTable& table = graph.sites;
  std::vector<Chain> chains(table.inputs.size());
  for (std::uint32_t index = 1; index < graph.site_limit(); ++index) {
    const SiteRef site = table.ref(index);
    graph.for_each_input(index, [&](InputId input) {
      Segment ends = table.inputs[input];
      if (runs_backwards(ends)) std::swap(ends.from, ends.to);
      require(!graph.is_removed(input) && (ends.from != ends.to) == site.is_segment(), "input",
              input, "has a wrong site");
      const auto note = [&](SiteRef end, Point place, std::uint32_t& outer,
                            std::vector<Joint>& inner) {
        if (is_at(table, end, place)) {
          require(std::exchange(outer, end.index()) == none, "input", input, "is covered twice");
        } else {
          inner.emplace_back(input, end.index());
        }
      };
      note(table[site].from, ends.from, chains[input].first, departures);
      note(site.is_segment() ? table[site].to : site, ends.to, chains[input].last, arrivals);
    });
  }
  for (InputId input = 0; input < chains.size(); ++input) {
    require(graph.is_removed(input) || (chains[input].first != none && chains[input].last != none),
            "input", input, "is not covered by its sites");
  }
  std::sort(arrivals.begin(), arrivals.end());
  std::sort(departures.begin(), departures.end());
  const auto gap = std::mismatch(arrivals.begin(), arrivals.end(), departures.begin()).first;
  if (gap != arrivals.end()) require(false, "input", gap->first, "has a gap between its pieces");
}

}  // namespace

void check_sites(const Graph& graph, int threads) {
  const auto for_each_site = [&](const auto& visit) {
    run_in_chunks(graph.site_limit() - 1, threads, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i) {
        visit(graph.sites.ref(static_cast<std::uint32_t>(i + 1)));
      }
    });
  };
  for_each_site([&](SiteRef site) {
    if (site.is_crossing()) check_crossing(graph.sites, site);
  });
  check_chains(graph);
  for_each_site([&](SiteRef site) {
    site.is_segment() ? check_piece(graph, site) : check_point(graph, site);
  });
}

}  // namespace svd::detail::verify
