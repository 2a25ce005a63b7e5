// A Coverage in which each region of a Partition is shared among only the parts of the inputs that
// lie in it. It gives the same guarantees, across the regions' boundaries too.
#pragma once

#include <functional>
#include <memory>

#include "shapes/coverage/coverage.hpp"
#include "shapes/features/segment_set.hpp"
#include "shapes/regions/partition.hpp"

namespace svd::detail {

using DiagramMaker = std::function<Diagram(std::span<const Segment>)>;

// Const functions may be called from many threads at once.
class RegionCoverage {
 public:
  // Each builds a diagram for every region, on many threads.
  RegionCoverage(Partition partition, std::span<const Segment> lines,
                 const DiagramMaker& make_diagram, const Progress& progress);
  RegionCoverage(Partition partition, const SegmentSet& features, const DiagramMaker& make_diagram,
                 const Progress& progress);
  ~RegionCoverage();

  [[nodiscard]] const Partition& partition() const { return partition_; }
  [[nodiscard]] bool is_empty() const { return pieces_.empty(); }  // No input lies in any region.

  // By label, then Area::within, then band. `options.region` is ignored.
  [[nodiscard]] std::vector<Area> areas(const Labelling& labelling,
                                        const CoverageOptions& options) const;

  // Among the inputs of the point's region; nothing if it has none. `site` has no meaning.
  [[nodiscard]] std::optional<Nearest> nearest(Point point) const;

 private:
  struct Local;
  struct Piece {
    InputId input = 0;
    std::uint32_t region = 0;
    InputId local = 0;  // In the region's diagram.
    double start = 0;   // Along the input.
  };

  void add_line(InputId input, const Segment& line);
  void add_polygon(InputId first_input, const Polygon& polygon);
  void add_piece(InputId input, std::uint32_t region, const Segment& line, double start);
  void build(const DiagramMaker& make_diagram, const Progress& progress);

  Partition partition_;
  std::vector<Local> locals_;  // By region.
  std::vector<Piece> pieces_;  // By input.
  Box bounds_;                 // Of the regions that have inputs.
};

}  // namespace svd::detail
