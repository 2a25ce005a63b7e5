#include "svd/nearest.hpp"

#include "base/parallel.hpp"
#include "shapes/features/feature_finder.hpp"
#include "shapes/public_support.hpp"

namespace svd {

struct FeatureIndex::State {
  State(std::span<const Shape> shapes, const DiagramOptions& options)
      : features(detail::checked_segments(shapes)),
        diagram(features.segments(), options),
        finder(features),
        threads(options.threads) {}

  [[nodiscard]] std::vector<NearestFeature> find(const Shape& query,
                                                 const std::optional<Nearest>& lead,
                                                 const NearestLimits& limits) const {
    std::vector<NearestFeature> found;
    for (const detail::Match& match : finder.matches(query, {limits, limits.max_distance}, lead)) {
      found.push_back({match.feature, match.point, match.distance, finder.distance_along(match),
                       finder.side_of(match), match.from});
    }
    return found;
  }

  detail::SegmentSet features;
  Diagram diagram;
  detail::FeatureFinder finder;
  int threads;
};

FeatureIndex::FeatureIndex(std::span<const Shape> features, const DiagramOptions& options)
    : state_(std::make_unique<State>(features, options)) {}
FeatureIndex::FeatureIndex(FeatureIndex&& other) noexcept = default;
FeatureIndex& FeatureIndex::operator=(FeatureIndex&& other) noexcept = default;
FeatureIndex::~FeatureIndex() = default;

std::optional<NearestFeature> FeatureIndex::nearest(Point query) const {
  const std::vector<NearestFeature> found = ranked(query, {.count = 1});
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::vector<NearestFeature> FeatureIndex::nearest(std::span<const Point> queries) const {
  const std::vector<Nearest> leads = state_->diagram.nearest(queries);
  std::vector<NearestFeature> found(queries.size());
  detail::run_in_chunks(found.size(), state_->threads, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
      found[i] = state_->find({.points = {queries[i]}}, leads[i], {.count = 1}).at(0);
  });
  return found;
}

std::vector<NearestFeature> FeatureIndex::ranked(Point query, const NearestLimits& limits) const {
  detail::check_distance(limits.max_distance, "max_distance");
  return state_->find({.points = {query}}, state_->diagram.nearest(query), limits);
}

std::vector<NearestFeature> FeatureIndex::ranked_from(const Shape& query,
                                                      const NearestLimits& limits) const {
  detail::check_distance(limits.max_distance, "max_distance");
  detail::check_coordinates(query, "the query");
  return state_->find(query, std::nullopt, limits);
}

}  // namespace svd
