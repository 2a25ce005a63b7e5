// Answers by brute force in GMP's rationals. They share no code with the engine.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "svd/diagram.hpp"

namespace svd::brute {

using Place = std::pair<mpq_class, mpq_class>;

inline Place exactly(Point point) { return {point.x, point.y}; }
inline Place minus(const Place& a, const Place& b) {
  return {a.first - b.first, a.second - b.second};
}
inline mpq_class inner(const Place& a, const Place& b) {
  return a.first * b.first + a.second * b.second;
}
inline mpq_class outer(const Place& a, const Place& b) {
  return a.first * b.second - a.second * b.first;
}

inline Place foot(const Segment& input, const Place& query) {
  Place from = exactly(input.from);
  if (input.from == input.to) return from;
  const Place step = minus(exactly(input.to), from);
  mpq_class share = inner(minus(query, from), step) / inner(step, step);
  share = std::clamp(share, mpq_class(0), mpq_class(1));
  return {from.first + share * step.first, from.second + share * step.second};
}

inline mpq_class squared_distance(const Segment& input, const Place& query) {
  const Place gap = minus(query, foot(input, query));
  return inner(gap, gap);
}

inline double to_nearest_double(const mpq_class& value) {
  const double near = value.get_d();  // Rounds toward zero.
  const double far = std::nextafter(near, value < 0 ? -HUGE_VAL : HUGE_VAL);
  const int order = cmp(abs(value - near), abs(far - value));
  return order < 0 || (order == 0 && (std::bit_cast<std::uint64_t>(near) & 1) == 0) ? near : far;
}

// A site as its rounded ends, with the inputs that lie on it.
using SiteRow = std::pair<std::array<double, 4>, std::vector<InputId>>;

inline std::vector<SiteRow> arrangement(const std::vector<Segment>& inputs) {
  std::map<std::pair<Place, Place>, std::vector<InputId>> sites;
  std::set<Place> points;
  for (const Segment& a : inputs) {
    points.insert({exactly(a.from), exactly(a.to)});
    const Place from = exactly(a.from);
    const Place step = minus(exactly(a.to), from);
    for (const Segment& b : inputs) {
      const Place other = minus(exactly(b.to), exactly(b.from));
      if (outer(step, other) == 0) continue;
      const mpq_class share = outer(minus(exactly(b.from), from), other) / outer(step, other);
      const Place meeting{from.first + share * step.first, from.second + share * step.second};
      if (share >= 0 && share <= 1 && squared_distance(b, meeting) == 0) points.insert(meeting);
    }
  }
  for (const Place& point : points) sites[{point, point}];
  for (InputId id = 0; id < inputs.size(); ++id) {
    const Place* last = nullptr;
    for (const Place& point : points) {
      if (squared_distance(inputs[id], point) != 0) continue;
      if (inputs[id].from == inputs[id].to) last = &point;
      if (last != nullptr) sites[{*last, point}].push_back(id);
      last = &point;
    }
  }
  std::vector<SiteRow> rows;
  rows.reserve(sites.size());
  for (const auto& [ends, ids] : sites) {
    rows.push_back({{to_nearest_double(ends.first.first), to_nearest_double(ends.first.second),
                     to_nearest_double(ends.second.first), to_nearest_double(ends.second.second)},
                    ids});
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

// Every input, by distance and then by id, except that the first follows the tie rules.
inline std::vector<InputId> ranking(const std::vector<Segment>& inputs, Point query) {
  const Place place = exactly(query);
  std::vector<std::pair<mpq_class, InputId>> order;
  for (InputId id = 0; id < inputs.size(); ++id) {
    order.emplace_back(squared_distance(inputs[id], place), id);
  }
  std::sort(order.begin(), order.end());

  // Among the inputs that are nearest at one foot, a point wins, and then the segment that heads
  // least away from the query: the least squared cosine.
  std::map<Place, std::pair<mpq_class, InputId>> best_at;
  for (const auto& [square, id] : order) {
    if (square != order[0].first) break;
    const Place at = foot(inputs[id], place);
    const Place step = minus(exactly(inputs[id].to), exactly(inputs[id].from));
    const mpq_class lean = inner(step, minus(place, at));
    const std::pair<mpq_class, InputId> claim{
        inputs[id].from == inputs[id].to ? mpq_class(-1) : lean * lean / inner(step, step), id};
    const auto entry = best_at.emplace(at, claim).first;
    entry->second = std::min(entry->second, claim);
  }
  InputId owner = best_at.begin()->second.second;
  for (const auto& [at, claim] : best_at) owner = std::min(owner, claim.second);

  std::vector<InputId> ids{owner};
  for (const auto& [square, id] : order) {
    if (id != owner) ids.push_back(id);
  }
  return ids;
}

}  // namespace svd::brute
