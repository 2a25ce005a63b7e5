// Answers queries, and makes their rows in the output CRS. The operation and its tiles share it.
#pragma once

#include <atomic>

#include "globe/geodesic_finder.hpp"
#include "job/feature_set.hpp"
#include "job/records/sink.hpp"
#include "operations/nearest/queries.hpp"
#include "shapes/features/feature_finder.hpp"

namespace svd::detail {

struct NearestOptions {
  enum class Geometry : std::uint8_t { point, snapped, line };

  std::optional<std::size_t> count;  // 0 means all within `maxdist`.
  std::optional<Distance> maxdist;
  Geometry geometry = Geometry::point;
  bool keeps_crs = true;  // The result is in the source's.
  bool excludes_self = false;
  bool is_to_boundary = false;
};

// Const functions may be called from many threads.
class NearestJoin {
 public:
  // All four must outlive this. `layer` is the result's.
  NearestJoin(const NearestOptions& options, const Sites& sites, const LayerSpec& layer,
              const Source& source);

  // What is faster to find for many points at once. `diagram` is called only if there are any. Its
  // input i is segment i of the sites, or else segment_of[i].
  [[nodiscard]] std::vector<std::optional<Nearest>> leads(
      std::span<const Query> queries, const std::function<const Diagram&()>& diagram,
      std::span<const std::uint32_t> segment_of = {}) const;

  [[nodiscard]] std::vector<Match> matches(const Query& query,
                                           const std::optional<Nearest>& lead) const;

  // How far from the query, in the plane, a site could change those matches.
  [[nodiscard]] double reach(const Query& query, std::span<const Match> matches = {}) const;

  void add_rows(Query& query, std::span<const Match> matches, std::vector<Row>& rows) const;

  // With -exclude-self: whether any query so far was one of the source's features.
  [[nodiscard]] bool has_found_self() const { return has_found_self_; }

 private:
  [[nodiscard]] RowGeometry own_geometry(const Query& query) const;
  [[nodiscard]] Line link(Point from, Point to) const;
  [[nodiscard]] Value measure_at(const Match& match) const;
  [[nodiscard]] Row matched_row(const Query& query, const Match& match, std::size_t rank) const;

  const NearestOptions& options_;
  const Sites& sites_;
  FeatureFinder finder_;
  std::optional<GeodesicFinder> geodesic_finder_;  // If the projection reprojects.
  NearestLimits limits_;
  std::size_t query_field_count_;
  std::size_t source_field_count_;
  bool has_measures_;
  mutable std::atomic<bool> has_found_self_ = false;
};

}  // namespace svd::detail
