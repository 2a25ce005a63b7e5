// The features of -points, ready to be looked up.
#pragma once

#include "job/source.hpp"
#include "svd/error.hpp"

namespace svd::detail {

// A feature, or one point of a multipoint.
struct Query {
  std::uint64_t serial = 0;  // Its place among all the queries.
  std::int64_t fid = 0;
  std::string record{};
  Shape shape{};     // In the source's CRS. An empty one keeps its row, with nulls.
  Shape in_plane{};  // Empty too if it is too far to be measured.
  Point origin{};    // The whole feature's first point, in the plane.
  std::vector<std::string> joined_records{};  // What its rows' `carried` point into.

  [[nodiscard]] bool is_point() const {
    return in_plane.lines.empty() && in_plane.polygons.empty() && !in_plane.points.empty();
  }
};

// Reads them in batches, and reports those that cannot be used.
class QueryReader {
 public:
  // `bounds` are the source's, in the plane.
  QueryReader(Source& points, const WorkingProjection& projection, const Box& bounds,
              Progress heed_cancel)
      : points_(points),
        projection_(projection),
        bounds_(bounds),
        heed_cancel_(std::move(heed_cancel)) {}

  // Takes about `most` vertices. Returns false at the end, and warns then if all lay far off.
  bool read(std::vector<Query>& batch, std::size_t most);

 private:
  void project(Query& query, std::uint32_t layer);

  Source& points_;
  const WorkingProjection& projection_;
  Box bounds_;
  Progress heed_cancel_;
  std::uint64_t count_ = 0;
  std::vector<Point> closest_;  // The one vertex nearest to the bounds.
};

}  // namespace svd::detail
