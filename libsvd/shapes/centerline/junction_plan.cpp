#include "shapes/centerline/junction_plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/vector2.hpp"

namespace svd::detail::axes {
namespace {

// Both halves of a loosely drawn through line keep within 15 degrees of its chord.
constexpr double through_cosine = 0.965;
// Two side roads within 10 degrees of their chord are one road that crosses.
constexpr double crossing_cosine = 0.985;
// The two halves of a road that bends are at least this alike in width.
constexpr double least_width_ratio = 0.7;

// These are in radii of the gates.

// How far roads may miss the place where they meet: straight ones, and any.
constexpr double close_miss = 0.15;
constexpr double wide_miss = 0.4;
// Side roads whose lines arrive closer together than this share one node.
constexpr double shared_node_gap = 1;
// No node lies closer than this to a gate.
constexpr double shortest_spoke = 0.25;

Circle circle_of(const Gate& gate) { return {gate.point, gate.radius}; }

double least_radius(const std::vector<Gate>& gates) {
  return std::ranges::min(gates, {}, &Gate::radius).radius;
}

// The point that all the gates lead straight away from, to within a miss.
std::optional<Point> common_origin(const std::vector<Gate>& gates, Point middle, double most_miss) {
  // The normal equations for the least squared distance from their lines.
  Point first_row;
  Point second_row;
  Point sums;
  for (const Gate& gate : gates) {
    const Point normal = turned_left(gate.heading);
    first_row = first_row + normal * normal.x;
    second_row = second_row + normal * normal.y;
    sums = sums + normal * dot(normal, gate.point - middle);
  }
  const double determinant = cross(first_row, second_row);
  if (determinant <= 1e-6) return std::nullopt;  // They are parallel.
  const Point origin =
      middle + Point{cross(sums, second_row) / determinant, cross(first_row, sums) / determinant};
  for (const Gate& gate : gates) {
    const Point way = gate.point - origin;
    const double miss = std::abs(cross(way, gate.heading));
    if (miss > most_miss * gate.radius || dot(way, gate.heading) <= 4 * miss) return std::nullopt;
  }
  return origin;
}

// Where a side road runs into a through line.
struct Arrival {
  std::size_t gate = 0;
  double along = 0;
  double weight = 0;  // A road that arrives at a slant says little about where.
  bool is_hit = false;
};

// A road that misses the line arrives where it comes closest to heading for.
Arrival arrival_of(const MeasuredPath& through, const Gate& side, double margin) {
  const MeasuredPath reach(through.stretch(margin, through.size() - margin));
  Arrival best{.along = through.size() / 2};
  double nearest = infinity;
  double best_cosine = -1;
  for (std::size_t i = 0; i < reach.path.size(); ++i) {
    const Point way = reach.path[i].center - side.point;
    if (const double cosine = -dot(unit_vector(way), side.heading);
        !best.is_hit && cosine > best_cosine) {
      best_cosine = cosine;
      best = {.along = margin + reach.distances[i], .weight = 1e-3};
    }
    if (i == 0) continue;
    const Point earlier = reach.path[i - 1].center - side.point;
    const double before = cross(side.heading, earlier);
    const double after = cross(side.heading, way);
    if ((before < 0) == (after < 0)) continue;
    const double fraction = before / (before - after);
    const double run = -dot(earlier + (way - earlier) * fraction, side.heading);
    if (run <= 0 || run >= nearest) continue;
    nearest = run;
    const double sine = cross(side.heading, unit_vector(way - earlier));
    best = {.along = margin + std::lerp(reach.distances[i - 1], reach.distances[i], fraction),
            .weight = sine * sine,
            .is_hit = true};
  }
  return best;
}

class Planner {
 public:
  Planner(const std::vector<Gate>& gates, const Circle& middle, Fit fit,
          const BoundaryIndex& boundary)
      : gates_(gates), middle_(middle), fit_(fit), boundary_(boundary) {
    for (std::size_t i = 0; i < gates.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (alignment(gates[i], gates[j]) > 0) pairs_.emplace_back(j, i);
      }
    }
    const auto merit = [&](const Pair& pair) {
      const Gate& a = gates[pair.first];
      const Gate& b = gates[pair.second];
      return alignment(a, b) * std::min(a.radius, b.radius);
    };
    std::ranges::stable_sort(pairs_, std::greater<>(), merit);
  }

  [[nodiscard]] std::optional<JunctionPlan> plan() const {
    const auto straight = [&](const Gate& a, const Gate& b) {
      return are_in_line(a, b) ? chord(a, b) : std::nullopt;
    };
    const auto curved = [&](const Gate& a, const Gate& b) {
      return are_alike(a, b) ? along_even_bank(a, b, boundary_) : std::nullopt;
    };
    const auto bent = [&](const Gate& a, const Gate& b) { return bend(a, b); };
    const auto nearly_straight = [&](const Gate& a, const Gate& b) {
      return alignment(a, b) >= through_cosine ? chord(a, b) : std::nullopt;
    };
    if (fit_ == Fit::loose) {
      if (auto plan = star(close_miss, true)) return plan;
      return with_through_line(nearly_straight);
    }
    if (auto plan = with_through_line(straight)) return plan;
    if (auto plan = star(close_miss, true)) return plan;
    if (auto plan = with_through_line(curved)) return plan;
    if (auto plan = star(wide_miss, false)) return plan;
    return with_through_line(bent);
  }

 private:
  using Pair = std::pair<std::size_t, std::size_t>;

  static bool are_alike(const Gate& a, const Gate& b) {
    return std::min(a.radius, b.radius) >= least_width_ratio * std::max(a.radius, b.radius);
  }

  [[nodiscard]] bool fits(const Path& path, double radius) const {
    return fit_ == Fit::close ? has_room(path, radius, boundary_) : !boundary_.blocks_path(path);
  }

  [[nodiscard]] std::optional<Path> chord(const Gate& a, const Gate& b) const {
    const Path path{circle_of(a), circle_of(b)};
    return fits(path, std::min(a.radius, b.radius)) ? std::optional(path) : std::nullopt;
  }

  // Two straights that meet at a slight angle, or failing that are joined by their chord.
  [[nodiscard]] std::optional<Path> bend(const Gate& a, const Gate& b) const {
    if (alignment(a, b) < through_cosine) return std::nullopt;
    const std::optional<Point> corner = common_origin({a, b}, middle_.center, close_miss);
    if (!corner) return chord(a, b);
    const Path path{circle_of(a), {*corner, (a.radius + b.radius) / 2}, circle_of(b)};
    return fits(path, std::min(a.radius, b.radius)) ? std::optional(path) : std::nullopt;
  }

  [[nodiscard]] std::optional<JunctionPlan> star(double most_miss, bool must_be_straight) const {
    if (must_be_straight && !std::ranges::all_of(gates_, &Gate::is_straight)) return std::nullopt;
    const std::optional<Point> origin = common_origin(gates_, middle_.center, most_miss);
    if (!origin || boundary_.blocks({middle_.center, *origin})) return std::nullopt;
    JunctionPlan plan = star_at(*origin, gates_);
    const double radius = least_radius(gates_);
    const auto is_fit = [&](const JunctionPlan::Spoke& spoke) { return fits(spoke.path, radius); };
    return std::ranges::all_of(plan.spokes, is_fit) ? std::optional(plan) : std::nullopt;
  }

  // Tries the widest and straightest pair of gates first.
  template <typename Course>
  [[nodiscard]] std::optional<JunctionPlan> with_through_line(const Course& course) const {
    for (const Pair& pair : pairs_) {
      std::optional<Path> through = course(gates_[pair.first], gates_[pair.second]);
      if (!through) continue;
      if (auto plan = with_side_roads(MeasuredPath(std::move(*through)), pair)) return plan;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool share_node(const Arrival& a, const Arrival& b) const {
    const Gate& first = gates_[a.gate];
    const Gate& second = gates_[b.gate];
    return b.along - a.along < shared_node_gap * std::min(first.radius, second.radius) ||
           alignment(first, second) >= crossing_cosine;
  }

  [[nodiscard]] std::optional<JunctionPlan> with_side_roads(const MeasuredPath& through,
                                                            const Pair& ends) const {
    const double radius = std::min(gates_[ends.first].radius, gates_[ends.second].radius);
    const double margin = fit_ == Fit::loose
                              ? through.size() / 5
                              : std::min(shortest_spoke * radius, through.size() / 5);
    std::vector<Arrival> arrivals;
    for (std::size_t i = 0; i < gates_.size(); ++i) {
      if (i == ends.first || i == ends.second) continue;
      arrivals.push_back(arrival_of(through, gates_[i], margin));
      arrivals.back().gate = i;
    }
    std::ranges::stable_sort(arrivals, {}, &Arrival::along);

    JunctionPlan plan{std::vector<JunctionPlan::Spoke>(gates_.size())};
    std::vector<double> nodes;
    for (std::size_t first = 0, last = 0; first < arrivals.size(); first = last) {
      double sum = 0;
      double weight = 0;
      do {
        sum += arrivals[last].weight * arrivals[last].along;
        weight += arrivals[last].weight;
      } while (++last < arrivals.size() && share_node(arrivals[last - 1], arrivals[last]));
      nodes.push_back(weight > 0 ? sum / weight : arrivals[first].along);
      const Point node = through.at(nodes.back()).center;
      for (std::size_t i = first; i < last; ++i) {
        const Gate& gate = gates_[arrivals[i].gate];
        const Path spoke{{node, gate.radius}, circle_of(gate)};
        const bool is_aimed = dot(unit_vector(gate.point - node), gate.heading) >= through_cosine;
        if ((fit_ == Fit::close && !is_aimed) || !fits(spoke, std::min(radius, gate.radius))) {
          return std::nullopt;
        }
        plan.spokes[arrivals[i].gate] = {nodes.size() - 1, spoke};
      }
    }
    plan.spokes[ends.first] = {0, reversed(through.stretch(0, nodes.front()))};
    plan.spokes[ends.second] = {nodes.size() - 1, through.stretch(nodes.back(), through.size())};
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      plan.links.push_back(through.stretch(nodes[i - 1], nodes[i]));
    }
    return plan;
  }

  const std::vector<Gate>& gates_;
  Circle middle_;
  Fit fit_;
  const BoundaryIndex& boundary_;
  std::vector<Pair> pairs_;  // Of gates that might be the two halves of one road.
};

}  // namespace

JunctionPlan star_at(Point node, const std::vector<Gate>& gates) {
  JunctionPlan plan;
  for (const Gate& gate : gates) plan.spokes.push_back({0, {{node, gate.radius}, circle_of(gate)}});
  return plan;
}

std::optional<JunctionPlan> plan_junction(const std::vector<Gate>& gates, const Circle& middle,
                                          Fit fit, const BoundaryIndex& boundary) {
  return Planner(gates, middle, fit, boundary).plan();
}

}  // namespace svd::detail::axes
