// A whole source in memory, in flat arrays.
//
//   FeatureSet roads = FeatureSet::load(source);
//   const Plane plane = PlaneChooser(source.crs(), {}, report).plane_for(roads.footprint());
//   roads.project(plane);
//   const Diagram diagram(roads.segments());
//   const std::int64_t fid = roads.fid(roads.feature_of(diagram.nearest(query)->input));
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "gis/attributes.hpp"
#include "gis/feature.hpp"
#include "gis/footprint.hpp"
#include "svd/error.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

class Plane;
class Source;

enum class PartKind : std::uint8_t { point, line, shell, hole };  // Holes follow their shell.

// A point, a line or a ring: the segments from `begin` up to `end`, in the order digitised.
struct Part {
  std::uint32_t feature = 0;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  PartKind kind = PartKind::line;
};

// Features are numbered from 0 by layer and then by id, so the lowest segment belongs to the lowest
// id. A point is a segment of no length. Repeated vertices give no segment, unless the part has no
// other: it is then one segment of no length.
class FeatureSet {
 public:
  enum class Order : std::uint8_t { by_id, as_read };

  // Reads from where the source stands to its end. `watch` sees the set after each feature.
  static FeatureSet load(Source& source, const Progress& progress = {}, Order order = Order::by_id,
                         const std::function<void(const FeatureSet&)>& watch = {});

  // To build one by hand.
  void add(const Feature& feature);
  void sort_by_id();

  // Moves every coordinate from the source's system into the plane.
  void project(const Plane& plane);

  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] std::int64_t fid(std::size_t feature) const { return rows_[feature].fid; }
  [[nodiscard]] std::uint32_t layer(std::size_t feature) const { return rows_[feature].layer; }
  [[nodiscard]] Record record(std::size_t feature) const;
  [[nodiscard]] std::span<const Part> parts_of(std::size_t feature) const;
  [[nodiscard]] Shape shape(std::size_t feature) const;

  [[nodiscard]] std::span<const Segment> segments() const { return segments_; }
  [[nodiscard]] std::span<const Part> parts() const { return parts_; }
  [[nodiscard]] const Part& part_of(std::size_t segment) const { return parts_[part_of_[segment]]; }
  [[nodiscard]] std::uint32_t feature_of(std::size_t segment) const {
    return part_of(segment).feature;
  }
  [[nodiscard]] bool has_polygons() const { return has_polygons_; }

  [[nodiscard]] const Footprint& footprint() const { return footprint_; }  // As read.
  [[nodiscard]] Box bounds() const;  // Of segments() as they now are.

 private:
  struct Entry {
    std::int64_t fid = 0;
    std::size_t record_begin = 0;
    std::uint32_t record_size = 0;
    std::uint32_t layer = 0;
    std::uint32_t first_part = 0;
    std::uint32_t part_count = 0;
  };

  void add_part(std::span<const Point> points, PartKind kind);

  std::vector<Entry> rows_;
  std::vector<Part> parts_;
  std::vector<Segment> segments_;
  std::vector<std::uint32_t> part_of_;
  std::string records_;
  Footprint footprint_;
  bool has_polygons_ = false;
};

}  // namespace svd::detail
