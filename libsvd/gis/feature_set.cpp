#include "gis/feature_set.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "gis/plane.hpp"
#include "gis/source.hpp"

namespace svd::detail {

FeatureSet FeatureSet::load(Source& source, const Progress& progress, Order order,
                            const std::function<void(const FeatureSet&)>& watch) {
  constexpr std::size_t features_between_reports = 1024;
  const auto expected = static_cast<double>(progress ? source.feature_count().value_or(0) : 0);
  FeatureSet set;
  for (Feature feature; source.next(feature);) {
    set.add(feature);
    if (watch) {
      watch(set);
    }
    if (progress && set.size() % features_between_reports == 0 &&
        !progress(expected > 0 ? std::min(1.0, static_cast<double>(set.size()) / expected) : 0)) {
      throw Cancelled();
    }
  }
  if (order == Order::by_id) {
    set.sort_by_id();
  }
  return set;
}

void FeatureSet::add_part(std::span<const Point> points, PartKind kind) {
  if (points.empty()) {
    return;
  }
  if (segments_.size() + points.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError("the source has more segments than fit in memory at once; use -tile");
  }
  const std::size_t begin = segments_.size();
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i - 1] != points[i]) {
      segments_.push_back({points[i - 1], points[i]});
    }
  }
  if (segments_.size() == begin) {
    segments_.push_back({points.front(), points.front()});
  }
  part_of_.resize(segments_.size(), static_cast<std::uint32_t>(parts_.size()));
  parts_.push_back({.feature = static_cast<std::uint32_t>(rows_.size()),
                    .begin = static_cast<std::uint32_t>(begin),
                    .end = static_cast<std::uint32_t>(segments_.size()),
                    .kind = kind});
}

void FeatureSet::add(const Feature& feature) {
  const auto first_part = static_cast<std::uint32_t>(parts_.size());
  for (const Point& point : feature.shape.points) {
    add_part({&point, 1}, PartKind::point);
  }
  for (const Polyline& line : feature.shape.lines) {
    add_part(line, PartKind::line);
  }
  for (const Polygon& polygon : feature.shape.polygons) {
    add_part(polygon.shell, PartKind::shell);
    for (const Ring& hole : polygon.holes) {
      add_part(hole, PartKind::hole);
    }
    has_polygons_ = true;
  }
  rows_.push_back({.fid = feature.fid,
                   .record_begin = records_.size(),
                   .record_size = static_cast<std::uint32_t>(feature.record.size()),
                   .layer = feature.layer,
                   .first_part = first_part,
                   .part_count = static_cast<std::uint32_t>(parts_.size()) - first_part});
  records_ += feature.record;
  footprint_.include(feature.shape);
}

void FeatureSet::sort_by_id() {
  const auto id = [](const Entry& row) { return std::pair(row.layer, row.fid); };
  if (std::ranges::is_sorted(rows_, {}, id)) {
    return;
  }
  std::ranges::stable_sort(rows_, {}, id);
  const std::vector<Part> old_parts = std::exchange(parts_, {});
  const std::vector<Segment> old_segments = std::exchange(segments_, {});
  segments_.reserve(old_segments.size());
  part_of_.clear();
  for (std::uint32_t feature = 0; feature < rows_.size(); ++feature) {
    Entry& row = rows_[feature];
    const auto moved = std::span(old_parts).subspan(row.first_part, row.part_count);
    row.first_part = static_cast<std::uint32_t>(parts_.size());
    for (const Part& part : moved) {
      const auto begin = static_cast<std::uint32_t>(segments_.size());
      segments_.insert(segments_.end(), old_segments.begin() + part.begin,
                       old_segments.begin() + part.end);
      part_of_.resize(segments_.size(), static_cast<std::uint32_t>(parts_.size()));
      parts_.push_back({feature, begin, begin + part.end - part.begin, part.kind});
    }
  }
}

void FeatureSet::project(const Plane& plane) {
  if (!plane.is_projected()) {
    return;
  }
  using Range = tbb::blocked_range<std::size_t>;
  tbb::parallel_for(Range(0, parts_.size(), 256), [&](const Range& range) {
    std::vector<Point> points;  // Each vertex once.
    const auto parts = std::span(parts_).subspan(range.begin(), range.size());
    for (const Part& part : parts) {
      points.push_back(segments_[part.begin].from);
      for (std::uint32_t i = part.begin; i < part.end; ++i) {
        points.push_back(segments_[i].to);
      }
    }
    plane.to_plane(points);
    const Point* point = points.data();
    for (const Part& part : parts) {
      for (std::uint32_t i = part.begin; i < part.end; ++i, ++point) {
        segments_[i] = {point[0], point[1]};
      }
      ++point;
    }
  });
}

Record FeatureSet::record(std::size_t feature) const {
  return Record(records_).substr(rows_[feature].record_begin, rows_[feature].record_size);
}

std::span<const Part> FeatureSet::parts_of(std::size_t feature) const {
  return parts().subspan(rows_[feature].first_part, rows_[feature].part_count);
}

Shape FeatureSet::shape(std::size_t feature) const {
  Shape shape;
  for (const Part& part : parts_of(feature)) {
    Polyline points{segments_[part.begin].from};
    for (std::uint32_t i = part.begin; i < part.end; ++i) {
      points.push_back(segments_[i].to);
    }
    switch (part.kind) {
      case PartKind::point:
        shape.points.push_back(points.front());
        break;
      case PartKind::line:
        shape.lines.push_back(std::move(points));
        break;
      case PartKind::shell:
        shape.polygons.push_back({std::move(points), {}});
        break;
      case PartKind::hole:
        shape.polygons.back().holes.push_back(std::move(points));
        break;
    }
  }
  return shape;
}

Box FeatureSet::bounds() const {
  Box box;
  for (const Segment& segment : segments_) {
    box.include(segment.from);
    box.include(segment.to);
  }
  return box;
}

}  // namespace svd::detail
