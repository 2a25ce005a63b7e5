// Diagram's look-ups.
#include <algorithm>
#include <cmath>
#include <queue>
#include <unordered_set>

#include "base/parallel.hpp"
#include "base/vector2.hpp"
#include "diagram/build/hilbert.hpp"
#include "diagram/engine.hpp"
#include "diagram/finder.hpp"
#include "predicates/frames.hpp"
#include "svd/diagram.hpp"

namespace svd {
namespace detail {
namespace {

// Yields the inputs in order of distance. The sites within any distance of a place are connected in
// the Delaunay graph, so a best-first search from the nearest meets them in order.
class InputsByDistance {
 public:
  InputsByDistance(const Graph& graph, Walk& walk) : graph_(graph), walk_(walk), queue_({&walk}) {
    reach(walk.site());
  }

  // The inputs at the next distance, lowest first, each with the site that is nearest. It can be
  // empty, if all were met before.
  std::vector<std::pair<InputId, SiteRef>> next_group() {
    std::vector<std::pair<InputId, SiteRef>> group;
    const Approach level = queue_.top().approach;
    while (!queue_.empty() && walk_.compare(queue_.top().approach, level) == 0) {
      const Reached reached = queue_.top();
      queue_.pop();
      graph_.for_each_input(reached.site.index(), [&](InputId input) {
        if (inputs_.insert(input).second) group.emplace_back(input, reached.approach.site);
      });
      graph_.for_each_edge(reached.site, [&](HalfEdge edge) { reach(graph_.right(edge)); });
    }
    std::sort(group.begin(), group.end(), [](auto a, auto b) { return a.first < b.first; });
    return group;
  }

  [[nodiscard]] bool is_done() const { return queue_.empty(); }

 private:
  struct Reached {
    SiteRef site;
    Approach approach;
  };

  struct Farther {
    Walk* walk;
    bool operator()(const Reached& a, const Reached& b) const {
      return walk->compare(a.approach, b.approach) > 0;
    }
  };

  void reach(SiteRef site) {
    if (!site.is_infinity() && sites_.insert(site.index()).second) {
      queue_.push({site, walk_.approach(site)});
    }
  }

  const Graph& graph_;
  Walk& walk_;
  std::priority_queue<Reached, std::vector<Reached>, Farther> queue_;
  std::unordered_set<std::uint32_t> sites_;
  std::unordered_set<InputId> inputs_;
};

// Whether an input is at most `limit` from the query, given its distance as it was measured.
bool is_within(const Segment& input, Point query, double measured, double limit) {
  if (limit < 0) return false;
  const double size = length(input.from) + length(input.to) + length(query);
  if (std::abs(measured - limit) > size * (32 * unit_roundoff) + underflow_bound) {
    return measured < limit;
  }
  const ExactScope scope;
  const Exact square = Exact(limit) * Exact(limit);
  const Vec<Exact> step = difference<Exact>(input.to, input.from);
  const Vec<Exact> first = difference<Exact>(query, input.from);
  const Vec<Exact> last = difference<Exact>(query, input.to);
  if (dot(first, step).sign() <= 0) return (dot(first, first) - square).sign() <= 0;
  if (dot(last, step).sign() >= 0) return (dot(last, last) - square).sign() <= 0;
  const Exact height = cross(step, first);
  return (height * height - square * dot(step, step)).sign() <= 0;
}

}  // namespace
}  // namespace detail

std::optional<Nearest> Diagram::nearest(Point query) const {
  detail::check_coordinates(query, "query", 0);
  if (site_count() == 0) return std::nullopt;
  detail::Finder& finder = engine_->finder();
  return finder.nearest(query, finder.start_for(query));
}

std::vector<Nearest> Diagram::nearest(std::span<const Point> queries) const {
  for (std::size_t i = 0; i < queries.size(); ++i)
    detail::check_coordinates(queries[i], "query", i);
  if (queries.empty()) return {};
  if (site_count() == 0) throw InputError("nothing is nearest in an empty diagram");
  detail::Finder& finder = engine_->finder();
  finder.expect(queries.size());
  const int threads = engine_->options().threads;
  std::vector<Nearest> answers;
  answers.reserve(queries.size());
  detail::ask_for_huge_pages(answers.data(), queries.size() * sizeof(Nearest));
  answers.resize(queries.size());
  constexpr std::size_t most_sorted_at_once = std::size_t{1} << 26;
  for (std::size_t done = 0; done < queries.size(); done += most_sorted_at_once) {
    const auto batch = queries.subspan(done, std::min(most_sorted_at_once, queries.size() - done));
    const auto order = detail::hilbert_order(batch, threads);
    detail::run_in_chunks(batch.size(), threads, [&](std::size_t first, std::size_t last) {
      std::uint32_t previous = 0;
      for (std::size_t i = first; i < last; ++i) {
        if (i + 8 < last) {
          __builtin_prefetch(&batch[order[i + 8]]);
          __builtin_prefetch(&answers[done + order[i + 8]], 1);
        }
        const Nearest answer = finder.nearest(batch[order[i]], previous);
        answers[done + order[i]] = answer;
        previous = index(answer.site) + 1;
      }
    });
  }
  return answers;
}

void Diagram::visit_by_distance(Point query,
                                const std::function<bool(const Nearest&)>& visit) const {
  detail::check_coordinates(query, "query", 0);
  if (site_count() == 0) return;
  const detail::Graph& graph = engine_->graph();
  detail::Finder& finder = engine_->finder();
  detail::Walk walk = finder.locate(query, finder.start_for(query));
  const auto [owner, owner_site] = walk.owner();
  if (!visit(detail::measure_to(graph, owner, owner_site, query))) return;
  for (detail::InputsByDistance inputs(graph, walk); !inputs.is_done();) {
    for (const auto& [input, site] : inputs.next_group()) {
      if (input != owner && !visit(detail::measure_to(graph, input, site, query))) return;
    }
  }
}

std::vector<Nearest> Diagram::k_nearest(Point query, std::size_t k) const {
  std::vector<Nearest> found;
  visit_by_distance(query, [&](const Nearest& next) {
    if (found.size() < k) found.push_back(next);
    return found.size() < k;
  });
  return found;
}

std::vector<Nearest> Diagram::within(Point query, double distance) const {
  if (std::isnan(distance)) throw UsageError("the distance is not a number");
  std::vector<Nearest> found;
  visit_by_distance(query, [&](const Nearest& next) {
    if (!detail::is_within(input(next.input), query, next.distance, distance)) return false;
    found.push_back({next.input, next.site, next.point, std::min(next.distance, distance)});
    return true;
  });
  return found;
}

}  // namespace svd
