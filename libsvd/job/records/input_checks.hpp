// What every host's reader checks of the geometries that it gives.
#pragma once

#include "job/records/feature_reader.hpp"
#include "shapes/polygon/arcs.hpp"

namespace svd::detail {

// How closely to sample the arcs of a layer, in the units of its CRS.
ArcSampling arc_sampling(const ReadOptions& options, const Crs& crs);

// Throws InputError for a coordinate that is not finite, or is past `max_coordinate`.
void check_coordinates(const Shape& shape, const std::string& dataset, std::int64_t fid);

// Finds out whether the numbers of a layer that is declared as lon/lat can be that.
class LonLatCensus {
 public:
  // In a table or a list of points, a few strays are totals or failed geocodes, not a sign of
  // another CRS.
  LonLatCensus(const Crs& crs, bool forgives_strays)
      : unit_(crs.unit()), forgives_strays_(forgives_strays) {}

  [[nodiscard]] bool fits(const Box& bounds) const;
  void add(std::int64_t fid, const Box& bounds);

  [[nodiscard]] bool has_strays() const { return !first_stray_.empty(); }
  [[nodiscard]] bool is_settled() const { return has_strays() && !forgives_strays_; }
  [[nodiscard]] bool is_lon_lat() const { return !has_strays() || (forgives_strays_ && lead_ > 0); }

  // If it is lon/lat: why a feature cannot be used, or nothing. If not: what to tell the user.
  [[nodiscard]] std::string fault_of(const Box& bounds) const;
  [[nodiscard]] std::string warning(const std::string& dataset, const ReadOptions& options) const;

 private:
  double unit_;
  bool forgives_strays_;
  std::string first_stray_;
  std::int64_t lead_ = 0;  // Of the features that fit over those that do not.
};

}  // namespace svd::detail
