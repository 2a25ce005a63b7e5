// The area nearest to each labelled stretch of the inputs, as dissolved polygons.
//
// Guarantees
//  - Every area is valid. Neighbours share their boundaries vertex for vertex, with no gap or
//  overlap.
//  - The result depends on the inputs and their order alone, not on how the diagram was built.
//  - The wedge at a shared vertex is halved, unless an input point lies there and takes it whole.
//    Where inputs overlap, the lowest one's labelling counts.
//  - After the first call, the cost is in proportion to the inputs that are labelled.
//  - Const functions may be called from many threads at once, and themselves use oneTBB.
//
//   const Coverage coverage(diagram);
//   for (const Area& area : coverage.areas(labelling, {.max_distance = 100})) write(area);
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "shapes/coverage/labelling.hpp"
#include "svd/coverage.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class Region;
struct CostSlopes;

namespace coverage {
class Boundaries;
class SiteFaces;
class Surface;
}  // namespace coverage

struct CoverageOptions {
  // From the nearest input. It must be finite, unless there is a region or a surface.
  double max_distance = std::numeric_limits<double>::infinity();

  // Rising distances from the nearest input, which split the area into bands.
  std::vector<double> breaks{};

  // If not null, only the area in it is given. See shapes/boundaries/region.hpp: a box or any
  // polygons.
  const Region* region = nullptr;

  double tolerance = 0;  // As in svd::Sampling.
  Progress progress{};

  const CostSlopes* slopes = nullptr;  // See cost_slopes.hpp. They do not go with `breaks`.

  // Holes smaller than this are filled, before any clipping: see hole_filling.hpp. Each run of
  // `label_bands` labels is the bands of one owner.
  double hole_area = 0;
  std::uint32_t label_bands = 1;

  const coverage::Surface* surface = nullptr;  // See surface.hpp. Null means the plane.
  double horizon =
      std::numeric_limits<double>::infinity();  // No point of the region is farther off.

  // If given, it moves the boundaries to other coordinates, in which the areas are then repaired.
  std::function<void(coverage::Boundaries&)> to_output{};
  bool keeps_plane = false;  // For Area::in_plane.
};

struct Area {
  Label label = 0;
  std::uint32_t band = 0;    // The number of breaks that it lies beyond.
  MultiPolygon polygons;     // Shells run anticlockwise. It is never empty.
  std::uint32_t within = 0;  // From a RegionCoverage: the number of the polygon that it lies in.
  std::optional<MultiPolygon> in_plane{};  // If it is asked for, and `polygons` have been moved.
};

// The inputs from `begin` up to `end` are the rings of one polygon. What they enclose an odd number
// of times goes with the first of them, at distance 0. Where polygons overlap, the lowest wins.
struct PolygonInputs {
  InputId begin = 0;
  InputId end = 0;
  bool is_inside_out = false;  // It is what they enclose an even number of times.
};

class Coverage {
 public:
  // Takes one pass over the diagram, which must outlive this and not change.
  explicit Coverage(const Diagram& diagram, std::span<const PolygonInputs> polygons = {});
  Coverage(Coverage&& other) noexcept;
  Coverage& operator=(Coverage&& other) noexcept;
  ~Coverage();

  // By label, then band. A label that owns no area has no entry.
  [[nodiscard]] std::vector<Area> areas(const Labelling& labelling,
                                        const CoverageOptions& options) const;

  // The boundaries that those areas share, by their labels and then their points. Breaks are
  // ignored.
  [[nodiscard]] std::vector<SharedBoundary> shared_boundaries(const Labelling& labelling,
                                                              const CoverageOptions& options) const;

  // Every edge of the diagram, with the labels on either side of its middle, which may be equal.
  // Every input must be labelled.
  [[nodiscard]] std::vector<SharedBoundary> edges(const Labelling& labelling,
                                                  const CoverageOptions& options) const;

 private:
  std::unique_ptr<coverage::SiteFaces> site_faces_;
};

// As Coverage::areas, but it frees the diagram before it makes the polygons.
std::vector<Area> areas_of(Diagram diagram, std::span<const PolygonInputs> polygons,
                           Labelling labelling, const CoverageOptions& options);

}  // namespace svd::detail
