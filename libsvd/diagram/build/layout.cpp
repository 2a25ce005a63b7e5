#include "diagram/build/layout.hpp"

#include <algorithm>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>

#include "base/parallel.hpp"
#include "diagram/build/hilbert.hpp"

namespace svd::detail {
namespace {

// The distinct ends of the inputs, ranked along the curve.
class RankedEnds {
 public:
  RankedEnds(std::span<const Segment> inputs, int threads) : inputs_(inputs) {
    FlatVector<Point> ends;
    ends.reserve(2 * inputs.size());
    start_.resize(inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      // Along a line, each segment starts where the last one ended.
      if (ends.empty() || ends.back() != inputs[i].from) ends.push_back(inputs[i].from);
      start_[i] = static_cast<std::uint32_t>(ends.size() - 1);
      if (inputs[i].to != inputs[i].from) ends.push_back(inputs[i].to);
    }
    rank_.resize(ends.size());
    places_.reserve(ends.size());
    for (const std::uint32_t end : hilbert_order(ends, threads)) {
      if (places_.empty() || places_.back() != ends[end]) places_.push_back(ends[end]);
      rank_[end] = static_cast<std::uint32_t>(places_.size() - 1);
    }
  }

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(places_.size()); }
  [[nodiscard]] Point place(std::uint32_t rank) const { return places_[rank]; }
  [[nodiscard]] std::uint32_t from(InputId input) const { return rank_[start_[input]]; }
  [[nodiscard]] std::uint32_t to(InputId input) const {
    return rank_[start_[input] + (inputs_[input].from == inputs_[input].to ? 0 : 1)];
  }

 private:
  std::span<const Segment> inputs_;
  FlatVector<std::uint32_t> start_;
  FlatVector<std::uint32_t> rank_;
  FlatVector<Point> places_;
};

// The inputs, grouped by the lower rank of their ends, and then sorted by the higher.
class InputGroups {
 public:
  struct Member {
    std::uint32_t other_end;
    InputId input;
  };

  InputGroups(const RankedEnds& ends, InputId input_count)
      : starts_(ends.size() + 2, 0), members_(input_count) {
    for (InputId i = 0; i < input_count; ++i) ++starts_[std::min(ends.from(i), ends.to(i)) + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (InputId i = 0; i < input_count; ++i) {
      const std::uint32_t from = ends.from(i);
      const std::uint32_t to = ends.to(i);
      members_[starts_[std::min(from, to) + 1]++] = {std::max(from, to), i};
    }
    for (std::uint32_t rank = 0; rank < ends.size(); ++rank) {
      if (starts_[rank + 1] - starts_[rank] < 2) continue;
      std::sort(members_.begin() + starts_[rank], members_.begin() + starts_[rank + 1],
                [](Member a, Member b) {
                  return std::tie(a.other_end, a.input) < std::tie(b.other_end, b.input);
                });
    }
  }

  // Calls visit(member, is_first) for each; `is_first` is false if a lower input has the same ends.
  template <class Visit>
  void for_each(std::uint32_t rank, Visit&& visit) const {
    for (std::uint32_t i = starts_[rank]; i < starts_[rank + 1]; ++i) {
      visit(members_[i], i == starts_[rank] || members_[i].other_end != members_[i - 1].other_end);
    }
  }

 private:
  FlatVector<std::uint32_t> starts_;
  FlatVector<Member> members_;
};

}  // namespace

std::vector<Repeat> lay_out_sites(Graph& graph, int threads) {
  const std::span<const Segment> inputs = graph.sites.inputs;
  const RankedEnds ends(inputs, threads);
  const InputGroups groups(ends, static_cast<InputId>(inputs.size()));

  FlatVector<std::uint32_t> index_of(ends.size());
  std::vector<std::pair<InputId, std::uint32_t>> repeated;
  std::size_t limit = 1;
  for (std::uint32_t rank = 0; rank < ends.size(); ++rank) {
    index_of[rank] = static_cast<std::uint32_t>(limit++);
    groups.for_each(rank, [&](InputGroups::Member member, bool is_first) {
      if (!is_first) repeated.emplace_back(member.input, static_cast<std::uint32_t>(limit - 1));
      if (is_first && member.other_end != rank) ++limit;
    });
  }
  graph.set_site_limit(limit);
  graph.counts.points = ends.size();

  // The second point changes places with the first segment, if that came before it.
  const std::uint32_t second = ends.size() > 1 ? index_of[1] : 2;
  const auto final_index = [&](std::uint32_t index) {
    return index == second ? 2 : index == 2 ? second : index;
  };
  const auto point_at = [&](std::uint32_t rank) {
    return SiteRef::point(final_index(index_of[rank]));
  };
  run_in_chunks(ends.size(), threads, [&](std::size_t first, std::size_t last) {
    for (auto rank = static_cast<std::uint32_t>(first); rank < last; ++rank) {
      const SiteRef point = point_at(rank);
      const Point place = ends.place(rank);
      graph.sites[point] = {place, point, point};
      graph.site_inputs[point.index()] = {};
      std::uint32_t index = index_of[rank];
      groups.for_each(rank, [&](InputGroups::Member member, bool is_first) {
        if (!is_first) return;
        std::uint32_t site = point.index();
        if (member.other_end != rank) {
          site = final_index(++index);
          const Segment span{place, ends.place(member.other_end)};
          const SiteRef other = point_at(member.other_end);
          const bool is_backwards = runs_backwards(span);
          graph.sites.records[site] = {unit_direction(span), is_backwards ? other : point,
                                       is_backwards ? point : other, member.input};
        }
        graph.site_inputs[site] = {member.input};
      });
    }
  });

  std::vector<Repeat> repeats;
  repeats.reserve(repeated.size());
  for (const auto& [input, site] : repeated) {
    repeats.push_back(
        {point_at(ends.from(input)), point_at(ends.to(input)), input, final_index(site)});
  }
  return repeats;
}

}  // namespace svd::detail
