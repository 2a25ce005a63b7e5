#include "shapes/boundaries/coverage_repair.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <set>
#include <tuple>
#include <unordered_map>

#include "base/cancel.hpp"
#include "base/orientation.hpp"
#include "base/vector2.hpp"
#include "shapes/boundaries/outline.hpp"

namespace svd::detail::coverage {
namespace {

// The boundaries of each zone. Zones are given indices in rising order, with the outside last.
class ZoneIndex {
 public:
  explicit ZoneIndex(const std::vector<Boundary>& boundaries) : boundaries_(boundaries) {
    std::size_t zone_limit = 0;
    for (const Boundary& boundary : boundaries) {
      // The outside wraps round to 0.
      zone_limit =
          std::max<std::size_t>({zone_limit, Zone{boundary.left + 1}, Zone{boundary.right + 1}});
    }
    is_direct_ = zone_limit <= 4 * boundaries.size();
    if (is_direct_) {
      zones_.resize(zone_limit);
      std::iota(zones_.begin(), zones_.end(), 0);
      zones_.push_back(outside);
    } else {
      zones_.push_back(outside);
      for (const Boundary& boundary : boundaries)
        zones_.insert(zones_.end(), {boundary.left, boundary.right});
      std::sort(zones_.begin(), zones_.end());
      zones_.erase(std::unique(zones_.begin(), zones_.end()), zones_.end());
    }
    begins_.assign(zones_.size() + 1, 0);
    for (const Boundary& boundary : boundaries) {
      ++begins_[place_of(boundary.left)];
      ++begins_[place_of(boundary.right)];
    }
    std::partial_sum(begins_.begin(), begins_.end(), begins_.begin());
    members_.resize(begins_.back());
    for (std::uint32_t i = 0; i < boundaries.size(); ++i) {
      members_[--begins_[place_of(boundaries[i].left)]] = i;
      members_[--begins_[place_of(boundaries[i].right)]] = i;
    }
  }

  [[nodiscard]] const std::vector<Zone>& zones() const { return zones_; }

  [[nodiscard]] std::size_t place_of(Zone zone) const {
    if (is_direct_) return std::min<std::size_t>(zone, zones_.size() - 1);
    return static_cast<std::size_t>(std::lower_bound(zones_.begin(), zones_.end(), zone) -
                                    zones_.begin());
  }

  // A boundary's zones never change, except that it goes. A changed one is added anew.
  void note_added(std::uint32_t boundary) {
    added_[boundaries_[boundary].left].push_back(boundary);
    added_[boundaries_[boundary].right].push_back(boundary);
  }

  void find_runs(Zone zone, std::vector<Run>& runs) const {
    runs.clear();
    const auto add = [&](std::uint32_t number) {
      const Boundary& boundary = boundaries_[number];
      if (boundary.is_gone()) return;
      runs.push_back(boundary.left == zone
                         ? Run{boundary.points, 1, boundary.size, boundary.right, number}
                         : Run{&boundary.line().back(), -1, boundary.size, boundary.left, number});
    };
    const std::size_t place = place_of(zone);
    for (std::size_t i = begins_[place]; i < begins_[place + 1]; ++i) add(members_[i]);
    if (const auto added = added_.find(zone); added != added_.end()) {
      for (const std::uint32_t number : added->second) add(number);
    }
  }

 private:
  const std::vector<Boundary>& boundaries_;
  bool is_direct_ = false;  // A zone is its own index.
  std::vector<Zone> zones_;
  std::vector<std::uint32_t> begins_;
  std::vector<std::uint32_t> members_;
  std::unordered_map<Zone, std::vector<std::uint32_t>> added_;
};

// Whether the point sees the run at a right angle or more, so is nearer to each end than they are
// to each other.
bool lies_abreast(const Run& run, Point point) {
  return point != run.front() && point != run.back() &&
         cross_sign({point, run.front()}, {turned_left(point), turned_left(run.back())}) <= 0;
}

// Every choice here is made by coordinates and zones, never by the order of the boundaries.
class Repairer {
 public:
  Repairer(Boundaries& boundaries, ZoneIndex& index) : boundaries_(boundaries), index_(index) {}

  // Adds the other zones that it changes to `changed`.
  MultiPolygon repair(Zone zone, std::set<Zone>& changed) {
    zone_ = zone;
    changed_ = &changed;
    while (true) {
      check_cancel();
      index_.find_runs(zone, outline_.runs());
      if (outline_.trace(zone == outside)) break;
      if (outline_.clashes().empty()) {
        for (const auto ring : outline_.stray_rings()) give_away(ring);
      } else if (!split_clashing_runs()) {
        join_neighbours();
        bend_runs();
      }
    }
    return zone == outside ? MultiPolygon{} : outline_.polygons();
  }

 private:
  struct Bend {
    std::uint32_t run = 0;
    Point through;
  };

  const Run& run_at(std::uint32_t number) { return outline_.runs()[number]; }
  Boundary& border_of(const Run& run) { return boundaries_.list()[run.boundary]; }

  void remove(const Run& run) { border_of(run).right = border_of(run).left; }

  void add(Point from, Point to, Zone left, Zone right, InputId source) {
    const std::size_t number = boundaries_.list().size();
    boundaries_.add(from, to, left, right, source);
    if (boundaries_.list().size() > number) index_.note_added(static_cast<std::uint32_t>(number));
  }

  // Into single segments, which the moves work on.
  void split(const Run& run, Zone left) {
    const InputId source = border_of(run).source;
    remove(run);
    for (std::uint32_t i = 1; i < run.size; ++i) add(run[i - 1], run[i], left, run.other, source);
  }

  bool split_clashing_runs() {
    bool is_any_split = false;
    for (const auto& [first, second] : outline_.clashes()) {
      for (const Run& run : {run_at(first), run_at(second)}) {
        if (run.size == 2 || border_of(run).is_gone()) continue;
        split(run, zone_);
        is_any_split = true;
      }
    }
    return is_any_split;
  }

  void join_neighbours() {
    std::vector<std::pair<Run, Run>> pairs;
    for (const auto& [first, second] : outline_.clashes()) {
      const Run& a = run_at(first);
      const Run& b = run_at(second);
      if (a.front() != b.back() || a.back() != b.front()) continue;
      pairs.push_back(is_before(a.front(), a.back()) ? std::pair(a, b) : std::pair(b, a));
    }
    const auto key_of = [this](const std::pair<Run, Run>& pair) {
      return std::tuple(pair.first.other, pair.second.other, border_of(pair.first).source,
                        border_of(pair.second).source);
    };
    std::sort(pairs.begin(), pairs.end(),
              [&](const auto& a, const auto& b) { return key_of(a) < key_of(b); });
    for (const auto& [there, back] : pairs) {
      if (border_of(there).is_gone() || border_of(back).is_gone()) continue;
      remove(there);
      remove(back);
      add(there.front(), there.back(), back.other, there.other,
          std::min(border_of(there).source, border_of(back).source));
      changed_->insert({there.other, back.other});
    }
  }

  std::optional<Bend> least_bend(std::uint32_t first, std::uint32_t second) {
    std::optional<Bend> best;
    std::tuple<double, double, double> best_key;
    for (const auto& [bent, other] : {std::pair(first, second), std::pair(second, first)}) {
      const Run& run = run_at(bent);
      for (const Point point : {run_at(other).front(), run_at(other).back()}) {
        if (!lies_abreast(run, point)) continue;
        const std::tuple key(std::abs(signed_distance({run.front(), run.back()}, point)), point.x,
                             point.y);
        if (!best || key < best_key) {
          best = {bent, point};
          best_key = key;
        }
      }
    }
    return best;
  }

  void bend_runs() {
    std::vector<Bend> bends;
    for (const auto& [first, second] : outline_.clashes()) {
      if (border_of(run_at(first)).is_gone() || border_of(run_at(second)).is_gone()) continue;
      if (const std::optional<Bend> bend = least_bend(first, second)) bends.push_back(*bend);
    }
    std::sort(bends.begin(), bends.end(), [](const Bend& a, const Bend& b) {
      return a.run != b.run ? a.run < b.run : is_before(a.through, b.through);
    });
    for (std::size_t begin = 0, end = 0; begin < bends.size(); begin = end) {
      while (end < bends.size() && bends[end].run == bends[begin].run) ++end;
      // Taking the middle one halves what is left for the next round.
      const Bend& bend = bends[(begin + end) / 2];
      const Run& run = run_at(bend.run);
      const InputId source = border_of(run).source;
      remove(run);
      add(run.front(), bend.through, zone_, run.other, source);
      add(bend.through, run.back(), zone_, run.other, source);
      changed_->insert(run.other);
    }
  }

  // To the zone across its longest segment.
  void give_away(std::span<const std::uint32_t> ring) {
    std::pair<double, Zone> heir{0, outside};
    for (const std::uint32_t number : ring) {
      const Run& run = run_at(number);
      for (std::uint32_t i = 1; i < run.size; ++i) {
        heir = std::min(heir, {-distance(run[i - 1], run[i]), run.other});
      }
      changed_->insert(run.other);
    }
    for (const std::uint32_t number : ring) split(run_at(number), heir.second);
  }

  Boundaries& boundaries_;
  ZoneIndex& index_;
  Outline outline_;
  Zone zone_ = outside;
  std::set<Zone>* changed_ = nullptr;
};

// An area for each zone of the index, and the zones that are folded.
template <typename IsClosed>
ClosedZones trace_zones(const ZoneIndex& index, const IsClosed& is_closed) {
  const std::vector<Zone>& zones = index.zones();
  ClosedZones traced{std::vector<ZoneArea>(zones.size()), {}};
  std::vector<std::uint8_t> is_folded(zones.size());
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, zones.size()), [&](const Range& range) {
    Outline outline;
    for (std::size_t i = range.begin(); i < range.end(); ++i) {
      if (!is_closed(zones[i])) continue;
      check_cancel();
      traced.areas[i].zone = zones[i];
      index.find_runs(zones[i], outline.runs());
      if (outline.runs().empty()) continue;
      if (!outline.trace(zones[i] == outside)) {
        is_folded[i] = 1;
      } else if (zones[i] != outside) {
        traced.areas[i].polygons = outline.polygons();
      }
    }
  });
  for (std::size_t i = 0; i < zones.size(); ++i) {
    if (is_folded[i] != 0) traced.unsettled.push_back(zones[i]);
  }
  return traced;
}

void drop_empty(std::vector<ZoneArea>& areas) {
  std::erase_if(areas, [](const ZoneArea& area) { return area.polygons.empty(); });
}

template <typename IsClosed>
ClosedZones repair_zones(Boundaries& boundaries, const IsClosed& is_closed) {
  ZoneIndex index(boundaries.list());
  ClosedZones result = trace_zones(index, is_closed);
  std::set<Zone> pending(result.unsettled.begin(), result.unsettled.end());
  std::set<Zone> open;
  // In sweeps, so that a large zone is not traced again for each of its neighbours. The outside,
  // which is the largest, waits until the rest is sound.
  Repairer repairer(boundaries, index);
  for (Zone zone = 0; !pending.empty();) {
    auto next = pending.lower_bound(zone);
    if (next == pending.end() || *next == outside) next = pending.begin();
    zone = *next;
    pending.erase(next);
    if (is_closed(zone)) {
      result.areas[index.place_of(zone)].polygons = repairer.repair(zone, pending);
    } else if (zone != outside) {
      open.insert(zone);
    }
  }
  std::erase_if(boundaries.list(), [](const Boundary& boundary) { return boundary.is_gone(); });
  drop_empty(result.areas);
  result.unsettled.assign(open.begin(), open.end());
  return result;
}

}  // namespace

std::vector<ZoneArea> repair(Boundaries& boundaries) {
  return repair_zones(boundaries, [](Zone) { return true; }).areas;
}

ClosedZones trace_closed(const Boundaries& boundaries, const std::vector<bool>& is_closed) {
  ClosedZones traced = trace_zones(ZoneIndex(boundaries.list()),
                                   [&](Zone zone) { return zone != outside && is_closed[zone]; });
  drop_empty(traced.areas);
  return traced;
}

ClosedZones repair_closed(Boundaries& boundaries, const std::vector<bool>& is_closed) {
  return repair_zones(boundaries, [&](Zone zone) { return zone != outside && is_closed[zone]; });
}

}  // namespace svd::detail::coverage
