#include "shapes/features/feature_finder.hpp"

#include <algorithm>
#include <unordered_set>

namespace svd::detail {

void FeatureFinder::TreeDeleter::operator()(GEOSSTRtree* tree) const {
  GEOSSTRtree_destroy_r(geos::context(), tree);
}

FeatureFinder::FeatureFinder(const SegmentSet& features, const Diagram& diagram, Metric metric,
                             std::span<const std::uint32_t> segment_of)
    : features_(features),
      diagram_(diagram),
      metric_(std::move(metric)),
      segment_of_(segment_of),
      is_measured_(features.size()),
      segment_starts_(features.segments().size()) {
  if (features.has_polygons()) index_areas();
}

void FeatureFinder::index_areas() {
  // Parts go in one by one, since GEOS takes the overlap of two parts to be outside.
  for (std::uint32_t feature = 0; feature < features_.size(); ++feature) {
    for (const Polygon& polygon : features_.shape(feature).polygons) {
      areas_.push_back({geos::Prepared(geos::from(polygon)), feature});
    }
  }
  constexpr std::size_t node_capacity = 10;
  area_tree_.reset(GEOSSTRtree_create_r(geos::context(), node_capacity));
  for (Area& area : areas_) {
    GEOSSTRtree_insert_r(geos::context(), area_tree_.get(), area.polygon.geometry().get(), &area);
  }
}

std::vector<std::uint32_t> FeatureFinder::holders_of(Point query) {
  using Candidates = std::vector<const Area*>;
  const auto collect = [](void* area, void* list) {
    static_cast<Candidates*>(list)->push_back(static_cast<const Area*>(area));
  };
  const geos::Geometry point = geos::from(query);
  Candidates candidates;
  GEOSSTRtree_query_r(geos::context(), area_tree_.get(), point.get(), collect, &candidates);

  std::vector<std::uint32_t> holders;
  for (const Area* area : candidates) {
    if (area->polygon.intersects(point)) holders.push_back(area->feature);
  }
  std::sort(holders.begin(), holders.end());
  holders.erase(std::unique(holders.begin(), holders.end()), holders.end());
  return holders;
}

std::vector<FeatureFinder::Lead> FeatureFinder::leads(std::span<const Point> queries) {
  const std::vector<Nearest> nearest = diagram_.nearest(queries);
  std::vector<Lead> found(queries.size());
  for (std::size_t i = 0; i < queries.size(); ++i) {
    found[i].nearest = nearest[i];
    if (area_tree_) found[i].holders = holders_of(queries[i]);
  }
  return found;
}

std::vector<Match> FeatureFinder::matches(Point query, const Lead& lead,
                                          const MatchLimits& limits) const {
  const auto match_of = [&](const Nearest& nearest) {
    const double apart = metric_ ? metric_(query, nearest.point) : nearest.distance;
    const std::uint32_t segment = segment_of(nearest.input);
    return Match{features_.feature_of(segment), nearest.point, apart, segment};
  };
  std::vector<Match> found;
  if (limits.count == 1 && lead.holders.empty()) {
    if (const Match match = match_of(lead.nearest); match.distance <= limits.distance) {
      found.push_back(match);
    }
    return found;
  }

  std::unordered_set<std::uint32_t> seen;
  if (!lead.holders.empty()) {
    // The holders tie with whatever passes through the point.
    if (lead.nearest.distance == 0) {
      for (const Nearest& touching : diagram_.within(query, 0)) {
        const Match match = match_of(touching);
        if (seen.insert(match.feature).second) found.push_back(match);
      }
    }
    for (const std::uint32_t holder : lead.holders) {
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
    if (match.distance > limits.distance) return false;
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
  const int turn =
      GEOSOrientationIndex_r(geos::context(), from.x, from.y, to.x, to.y, query.x, query.y);
  if (turn == 0) return std::nullopt;
  return turn > 0 ? Side::left : Side::right;
}

}  // namespace svd::detail
