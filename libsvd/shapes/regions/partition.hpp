// The plane, cut into *regions* by polygons to stay within and by obstacles.
//
// Regions do not overlap, and neighbours have the same sides, vertex for vertex. Const functions
// may be called from many threads.
#pragma once

#include <optional>
#include <vector>

#include "shapes/polygon/polygon_finder.hpp"

namespace svd::detail {

struct PartitionOptions {
  // Each is one region, unless there are obstacles. Where they overlap, the first wins.
  std::optional<std::vector<MultiPolygon>> within{};

  // Lines and polygons. Each piece of area that they cut off is a region; their insides are none.
  std::optional<Shape> obstacles{};

  std::optional<MultiPolygon> clip{};
  Box extent{};  // What the obstacles cut, if there is neither `within` nor `clip`.

  // A line this near a boundary lies on it, and so in the regions on both sides. It is raised to
  // what rounding needs.
  double slack = 0;
};

template <typename Geometry>
struct RegionPiece {
  std::uint32_t region = 0;
  Geometry geometry;
};

class Partition {
 public:
  explicit Partition(PartitionOptions options);

  [[nodiscard]] std::size_t size() const { return regions_.size(); }
  [[nodiscard]] std::uint32_t within(std::size_t region) const { return regions_[region].within; }
  [[nodiscard]] const MultiPolygon& clipped_area(std::size_t region) const {
    return regions_[region].area;
  }

  // Those that have the point inside or on their boundary, in rising order.
  [[nodiscard]] std::vector<std::uint32_t> regions_at(Point point) const;

  // What merely touches a region has no piece in it, unless it is a point.
  [[nodiscard]] std::vector<RegionPiece<Segment>> pieces_of(const Segment& line) const;
  [[nodiscard]] std::vector<RegionPiece<Polygon>> pieces_of(const Polygon& polygon) const;

 private:
  struct Entry {
    std::uint32_t within = 0;
    MultiPolygon area{};
  };

  [[nodiscard]] std::vector<double> cuts_of(const Segment& line) const;

  std::vector<Entry> regions_;
  MultiPolygon faces_;  // Of the regions, before clipping.
  std::vector<std::uint32_t> face_regions_;
  PolygonFinder finder_;
  std::vector<Segment> sides_;
  std::vector<std::uint32_t> side_faces_;
  BoxTree side_tree_;
  double slack_;
};

}  // namespace svd::detail
