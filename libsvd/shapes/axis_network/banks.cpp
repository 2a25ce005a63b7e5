#include "shapes/axis_network/banks.hpp"

#include <algorithm>
#include <utility>

#include "base/vector2.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail::axes {

void Channel::lead(CenterlineOptions& options) const {
  options.is_main_only = true;
  if (course && options.starts.empty()) options.starts = {course->from};
  if (course && options.ends.empty()) options.ends = {course->to};
}

std::vector<Polyline> joined_banks(std::vector<Polyline> pieces) {
  std::erase_if(pieces, is_one_point);
  if (pieces.size() <= 2) return pieces;
  std::vector<Polyline> banks =
      geos::lines_of(geos::Geometry(GEOSLineMerge_r(geos::context(), geos::from(pieces).get())));
  Polyline lead = pieces[0];
  lead.erase(std::unique(lead.begin(), lead.end()), lead.end());
  lead.resize(2);
  for (Polyline& bank : banks) {
    if (std::ranges::search(bank, lead).empty()) std::reverse(bank.begin(), bank.end());
    if (std::ranges::search(bank, lead).empty()) continue;
    std::swap(bank, banks[0]);
    break;
  }
  return banks;
}

Channel channel_between(const Polyline& first, Polyline second) {
  if (is_one_point(first) || is_one_point(second)) throw InputError("a bank has no length");
  const auto is_valid = [](const Polygon& polygon) { return geos::is_valid(geos::from(polygon)); };
  if (first.front() == first.back() && second.front() == second.back()) {
    for (const Polygon& ring : {Polygon{first, {second}}, Polygon{second, {first}}}) {
      if (is_valid(ring)) return {ring};
    }
    throw InputError("the banks are rings, but neither lies inside the other");
  }
  // The ends that are nearer to each other are joined, unless only the other way gives a polygon.
  if (distance(first.front(), second.front()) + distance(first.back(), second.back()) >
      distance(first.front(), second.back()) + distance(first.back(), second.front())) {
    std::reverse(second.begin(), second.end());
  }
  for (int attempt = 0; attempt < 2; ++attempt) {
    Polygon polygon{first};
    polygon.shell.insert(polygon.shell.end(), second.rbegin(), second.rend());
    polygon.shell.push_back(first.front());
    if (is_valid(polygon)) {
      return {polygon, Segment{(first.front() + second.front()) * 0.5,
                               (first.back() + second.back()) * 0.5}};
    }
    std::reverse(second.begin(), second.end());
  }
  throw InputError(
      "the banks do not enclose a channel: they cross each other or themselves, or a straight line "
      "between their ends does; trim them to the stretch where they run side by side");
}

}  // namespace svd::detail::axes
