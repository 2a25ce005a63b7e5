// What the operation `nearest` shares with its tiles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "gis/source.hpp"
#include "operations/feature_finder.hpp"

namespace svd::detail {

struct Query {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;
  std::string record;
  std::optional<Point> place{};     // In the source's system. None keeps the row, with nulls.
  std::optional<Point> in_plane{};  // None if it is too far to be measured.
  std::vector<std::string> joined_records{};  // What its rows' `carried` point into.
};

Source& query_source(Job& job);

// Reads -points in batches, and reports those that cannot be used.
class QueryReader {
 public:
  QueryReader(Job& job, const Plane& plane);

  // Returns false at the end; but throws InputError if there was no point at all.
  bool read(std::vector<Query>& batch, std::size_t most);

 private:
  void project(Query& query) const;

  Job& job_;
  const Plane& plane_;
  Source& points_;
  bool has_point_ = false;
};

MatchLimits match_limits(const Job& job, const Plane& plane);  // From -k and -maxdist.

// Makes rows in the output's system, on any number of threads.
class NearestRows {
 public:
  NearestRows(Job& job, const Sites& sites, const FeatureFinder& finder);

  void add(Query& query, const std::vector<Match>& matches, std::vector<Row>& rows) const;

 private:
  [[nodiscard]] RowGeometry query_geometry(const Query& query) const;
  [[nodiscard]] Line link(Point from, Point to) const;
  [[nodiscard]] Row unmatched_row(Query& query) const;
  [[nodiscard]] Row matched_row(Query& query, const Match& match, std::size_t rank) const;

  const Sites& sites_;
  const FeatureFinder& finder_;
  std::string geometry_;
  bool has_rank_;
  bool keeps_system_;
  std::size_t point_field_count_;
};

}  // namespace svd::detail
