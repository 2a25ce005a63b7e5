#include "shapes/features/feature_finder.hpp"

#include <algorithm>
#include <unordered_set>

#include "base/orientation.hpp"

namespace svd::detail {

FeatureFinder::FeatureFinder(const SegmentSet& features, const Diagram& diagram, Metric metric,
                             std::span<const std::uint32_t> segment_of)
    : features_(features),
      diagram_(diagram),
      metric_(std::move(metric)),
      segment_of_(segment_of),
      is_measured_(features.size()),
      segment_starts_(features.segments().size()) {
  MultiPolygon polygons;
  for (std::uint32_t feature = 0; features.has_polygons() && feature < features.size(); ++feature) {
    std::ranges::move(features.shape(feature).polygons, std::back_inserter(polygons));
    polygon_features_.resize(polygons.size(), feature);
  }
  polygons_ = PolygonFinder(polygons);
}

std::vector<Match> FeatureFinder::matches(Point query, const Nearest& lead,
                                          const NearestLimits& limits) const {
  const auto match_of = [&](const Nearest& nearest) {
    const double apart = metric_ ? metric_(query, nearest.point) : nearest.distance;
    const std::uint32_t segment = segment_of(nearest.input);
    return Match{features_.feature_of(segment), nearest.point, apart, segment};
  };
  const std::vector<std::uint32_t> holders = polygons_.holders(query);
  std::vector<Match> found;
  if (limits.count == 1 && holders.empty()) {
    if (const Match match = match_of(lead); match.distance <= limits.max_distance) {
      found.push_back(match);
    }
    return found;
  }

  std::unordered_set<std::uint32_t> seen;
  if (!holders.empty()) {
    // The holders tie with whatever passes through the point.
    if (lead.distance == 0) {
      for (const Nearest& touching : diagram_.within(query, 0)) {
        const Match match = match_of(touching);
        if (seen.insert(match.feature).second) found.push_back(match);
      }
    }
    for (const std::uint32_t polygon : holders) {
      const std::uint32_t holder = polygon_features_[polygon];
      if (seen.insert(holder).second) found.push_back({holder, query, 0, std::nullopt});
    }
    std::sort(found.begin(), found.end(),
              [](const Match& a, const Match& b) { return a.feature < b.feature; });
  }
  const std::size_t wanted = std::min(limits.count, features_.size());
  if (found.size() >= wanted) {
    found.resize(wanted);
    return found;
  }
  diagram_.visit_by_distance(query, [&](const Nearest& nearest) {
    if (!seen.insert(features_.feature_of(segment_of(nearest.input))).second) return true;
    const Match match = match_of(nearest);
    if (match.distance > limits.max_distance) return false;
    found.push_back(match);
    return found.size() < wanted;
  });
  return found;
}

void FeatureFinder::measure(std::uint32_t feature) const {
  double along = 0;
  for (const Part& part : features_.parts_of(feature)) {
    for (std::uint32_t i = part.begin; i < part.end; ++i) {
      const Segment& segment = features_.segments()[i];
      segment_starts_[i] = along;
      along += length_between(segment.from, segment.to);
    }
  }
}

std::optional<double> FeatureFinder::distance_along(const Match& match) const {
  if (!match.segment) return std::nullopt;
  std::call_once(is_measured_[match.feature], [&] { measure(match.feature); });
  const Point from = features_.segments()[*match.segment].from;
  return segment_starts_[*match.segment] + length_between(from, match.point);
}

std::optional<Side> FeatureFinder::side_of(Point query, const Match& match) const {
  if (!match.segment) return std::nullopt;
  const auto& [from, to] = features_.segments()[*match.segment];
  const int turn = orientation(from, to, query);
  if (turn == 0) return std::nullopt;
  return turn > 0 ? Side::left : Side::right;
}

}  // namespace svd::detail
