// The addresses or zones of -demand: how many each area holds, and who serves each at what cost.
#pragma once

#include <mutex>

#include "base/box_tree.hpp"
#include "job/feature_set.hpp"
#include "job/records/sink.hpp"
#include "shapes/network/road_map.hpp"

namespace svd::detail {

struct Tally {
  std::int64_t count = 0;
  double sum = 0;
};

// Each feature is counted at one point: its first, or else one in its midst. A zone's value is
// shared by area.
class Demand {
 public:
  // `sum_field` may be empty.
  Demand(Source& source, const std::string& sum_field, const Sites& sites);

  [[nodiscard]] std::size_t size() const { return features_.size(); }

  // One for each of the areas of one search, whose owners count from `first_owner`. A point on a
  // boundary between two of them goes to the first. Any thread may call it.
  std::vector<Tally> tally(std::span<const Area> areas, const network::AreaPlan& plan,
                           std::size_t first_owner);

  // ---- Once every area is tallied.

  struct Service {
    std::uint32_t owner = 0;  // Of the first area that holds it.

    // The cheapest. None in a hole that was filled, if its road cannot be reached at all.
    std::optional<std::uint32_t> facility{};
    std::optional<double> cost{};
  };

  // Nothing if it lies in no area. `runs` are those of all the facilities together.
  [[nodiscard]] std::optional<Service> service_of(std::size_t feature, const network::RoadMap& map,
                                                  std::span<const network::Run> runs,
                                                  double off_road) const;

  // With its own fields and its id. Its geometry is in the plane, or else in the source's CRS.
  [[nodiscard]] Row row_of(std::size_t feature, bool is_in_plane) const;

 private:
  static constexpr std::uint32_t unserved = ~std::uint32_t{0};

  struct Item {
    std::optional<Point> point{};  // In the plane; none if it has no image there.
    MultiPolygon zone{};
    double area = 0;
    double value = 0;
  };

  [[nodiscard]] std::vector<std::uint32_t> items_near(const Polygon& polygon) const;
  [[nodiscard]] std::vector<std::uint32_t> points_in(const MultiPolygon& polygons) const;
  [[nodiscard]] double zone_sum(const MultiPolygon& polygons) const;

  const WorkingProjection& projection_;
  FeatureSet features_;  // In the source's CRS.
  std::vector<Item> items_;
  std::vector<std::uint32_t> placed_;  // The items of the tree.
  BoxTree tree_;
  bool has_zone_values_ = false;

  std::mutex mutex_;
  std::vector<std::uint32_t> owners_;  // By item: the lowest with an area that holds it.
};

}  // namespace svd::detail
