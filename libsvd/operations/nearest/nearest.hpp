// What the operation `nearest` shares with its tiles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "job/feature_set.hpp"
#include "job/sink.hpp"
#include "shapes/features/feature_finder.hpp"

namespace svd::detail {

struct NearestOptions {
  enum class Geometry : std::uint8_t { point, snapped, line };

  std::optional<std::size_t> count;  // 0 means all within `maxdist`.
  std::optional<Distance> maxdist;
  Geometry geometry = Geometry::point;
  bool keeps_crs = true;  // The result is in the source's.

  [[nodiscard]] NearestLimits limits(const WorkingProjection& projection) const;
};

// It measures geodesics wherever the plane is a projection of our own.
FeatureFinder finder_for(const Sites& sites, const Diagram& diagram,
                         std::span<const std::uint32_t> segment_of = {});

struct Query {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;
  std::string record;
  std::optional<Point> place{};     // In the source's CRS. None keeps the row, with nulls.
  std::optional<Point> in_plane{};  // None if it is too far to be measured.
  std::vector<std::string> joined_records{};  // What its rows' `carried` point into.
};

// Reads -points in batches, and reports those that cannot be used.
class QueryReader {
 public:
  QueryReader(Source& points, const WorkingProjection& projection, Progress heed_cancel)
      : points_(points), projection_(projection), heed_cancel_(std::move(heed_cancel)) {}

  // Returns false at the end; but throws InputError if there was no point at all.
  bool read(std::vector<Query>& batch, std::size_t most);

 private:
  void project(Query& query) const;

  Source& points_;
  const WorkingProjection& projection_;
  Progress heed_cancel_;
  bool has_point_ = false;
};

// Makes rows in the output's CRS, on any number of threads.
class NearestRows {
 public:
  NearestRows(const NearestOptions& options, const Source& points, const Sites& sites,
              const FeatureFinder& finder)
      : options_(options),
        sites_(sites),
        finder_(finder),
        point_field_count_(points.carried_fields().size()) {}

  void add(Query& query, const std::vector<Match>& matches, std::vector<Row>& rows) const;

 private:
  [[nodiscard]] RowGeometry query_geometry(const Query& query) const;
  [[nodiscard]] Line link(Point from, Point to) const;
  [[nodiscard]] Row unmatched_row(Query& query) const;
  [[nodiscard]] Row matched_row(Query& query, const Match& match, std::size_t rank) const;

  const NearestOptions& options_;
  const Sites& sites_;
  const FeatureFinder& finder_;
  std::size_t point_field_count_;
};

}  // namespace svd::detail
