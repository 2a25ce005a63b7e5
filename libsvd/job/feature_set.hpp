// A whole dataset in memory: its segments, and the id and the values of each feature.
#pragma once

#include "base/progress.hpp"
#include "job/source.hpp"
#include "projection/touches.hpp"
#include "shapes/features/segment_set.hpp"

namespace svd::detail {

// Features are numbered by layer and then by id, so the lowest segment belongs to the lowest id.
class FeatureSet : public SegmentSet {
 public:
  // Reads from where the source stands to its end. `watch` sees the set after each feature.
  static FeatureSet load(Source& source, const Progress& progress = {},
                         const std::function<void(const FeatureSet&)>& watch = {});

  // To build one by hand.
  void add(const Feature& feature);
  void sort_by_id();

  // Moves it into a plane that reprojects. Segments are split as they need to keep their course.
  void project(const WorkingProjection& projection, const Source& source);

  [[nodiscard]] std::int64_t fid(std::size_t feature) const { return rows_[feature].fid; }
  [[nodiscard]] std::uint32_t layer(std::size_t feature) const { return rows_[feature].layer; }
  [[nodiscard]] Record record(std::size_t feature) const {
    return Record(records_).substr(rows_[feature].record_begin, rows_[feature].record_size);
  }
  [[nodiscard]] const Footprint& footprint() const { return footprint_; }  // As read.
  [[nodiscard]] std::size_t added_count() const { return added_count_; }  // Segments, by project().

 private:
  struct Entry {
    std::int64_t fid = 0;
    std::size_t record_begin = 0;
    std::uint32_t record_size = 0;
    std::uint32_t layer = 0;
  };

  std::vector<Entry> rows_;
  std::string records_;
  Footprint footprint_;
  std::size_t added_count_ = 0;
};

// For features of `source`. `touches` must hold each vertex of it that lies on one of their edges.
void project_features(std::span<Feature> features, const Touches& touches,
                      const WorkingProjection& projection, const Source& source);

// The whole source, in its working plane.
struct Sites {
  FeatureSet features;
  WorkingProjection projection;

  [[nodiscard]] double length(
      std::size_t feature) const;  // Geodesic, if the projection reprojects.
};

}  // namespace svd::detail
