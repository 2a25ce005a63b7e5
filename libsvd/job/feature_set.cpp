#include "job/feature_set.hpp"

#include <numeric>

#include "base/cancel.hpp"
#include "base/parallel.hpp"
#include "base/progress.hpp"
#include "job/ordinates.hpp"

namespace svd::detail {

FeatureSet FeatureSet::load(Source& source, const Progress& progress,
                            const std::function<void(const FeatureSet&)>& watch) {
  constexpr std::size_t features_between_reports = 1024;
  const auto expected = static_cast<double>(progress ? source.feature_count().value_or(0) : 0);
  const auto sample = static_cast<std::size_t>(expected / 16);
  FeatureSet set;
  for (Feature feature; source.next(feature);) {
    set.add(feature);
    if (watch) watch(set);
    if (set.size() == sample) {
      // Growing step by step would touch twice the memory. The sample may mislead, hence the limit.
      constexpr std::size_t most_reserved = 1 << 21;
      set.reserve(std::min(set.segments().size() * 20, most_reserved));
    }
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

void FeatureSet::project(const WorkingProjection& projection, const Source& source) {
  Polyline vertices;
  vertices.reserve(segments().size() + parts().size());
  for (const Part& part : parts()) {
    if (part.kind == PartKind::line) vertices.push_back(segments()[part.begin].from);
    for (const Segment& segment : segments_of(part)) vertices.push_back(segment.to);
  }
  const Touches touches(std::move(vertices), projection.course_in(source.crs()));

  constexpr std::size_t wave = 8192;
  SegmentSet projected;
  std::string records;
  std::vector<Feature> features;
  for (std::size_t begin = 0; begin < size(); begin += wave) {
    check_cancel();
    features.assign(std::min(wave, size() - begin), {});
    const auto project_some = [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i) {
        features[i] = {.record = std::string(record(begin + i)), .shape = shape(begin + i)};
      }
      project_features(std::span(features).subspan(first, last - first), touches, projection,
                       source);
    };
    run_in_chunks(features.size(), 0, project_some, std::clamp<std::size_t>(size() / 32, 1, 256));
    for (std::size_t i = 0; i < features.size(); ++i) {
      projected.add(features[i].shape);
      rows_[begin + i].record_begin = records.size();
      rows_[begin + i].record_size = static_cast<std::uint32_t>(features[i].record.size());
      records += features[i].record;
    }
  }
  added_count_ =
      projected.segments().size() - std::min(projected.segments().size(), segments().size());
  static_cast<SegmentSet&>(*this) = std::move(projected);
  records_ = std::move(records);
}

void project_features(std::span<Feature> features, const Touches& touches,
                      const WorkingProjection& projection, const Source& source) {
  std::vector<Shape> shapes;
  for (Feature& feature : features) {
    if (source.has_ordinates()) unpack_ordinates(feature, source.fields().size());
    touches.split_edges(feature.shape);
    project_ordinates(feature, projection);
    shapes.push_back(std::move(feature.shape));
  }
  projection.to_plane(shapes);
  for (std::size_t i = 0; i < features.size(); ++i) {
    features[i].shape = std::move(shapes[i]);
    pack_ordinates(features[i], source.fields().size());
  }
}

double Sites::length(std::size_t feature) const {
  double sum = 0;
  for (const Part& part : features.parts_of(feature)) {
    for (std::uint32_t i = part.begin; i < part.end; ++i)
      sum += projection.length_of(features.segments()[i]) * features.detour(i);
  }
  return sum;
}

}  // namespace svd::detail
