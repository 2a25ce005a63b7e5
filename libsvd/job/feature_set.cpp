#include "job/feature_set.hpp"

#include <numeric>

#include "base/progress.hpp"

namespace svd::detail {

FeatureSet FeatureSet::load(Source& source, const Progress& progress,
                            const std::function<void(const FeatureSet&)>& watch) {
  constexpr std::size_t features_between_reports = 1024;
  const auto expected = static_cast<double>(progress ? source.feature_count().value_or(0) : 0);
  FeatureSet set;
  for (Feature feature; source.next(feature);) {
    set.add(feature);
    if (watch) watch(set);
    if (set.size() % features_between_reports != 0) continue;
    tell_progress(progress,
                  expected > 0 ? std::min(1.0, static_cast<double>(set.size()) / expected) : 0);
  }
  set.sort_by_id();
  return set;
}

void FeatureSet::add(const Feature& feature) {
  SegmentSet::add(feature.shape);
  rows_.push_back({feature.fid, records_.size(), static_cast<std::uint32_t>(feature.record.size()),
                   feature.layer});
  records_ += feature.record;
  footprint_.include(feature.shape);
}

void FeatureSet::sort_by_id() {
  const auto id = [](const Entry& row) { return std::pair(row.layer, row.fid); };
  if (std::ranges::is_sorted(rows_, {}, id)) return;
  std::vector<std::uint32_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t feature) { return id(rows_[feature]); });
  std::ranges::stable_sort(rows_, {}, id);
  reorder(order);
}

}  // namespace svd::detail
