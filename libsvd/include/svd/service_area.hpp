// Service areas (isochrones): what each facility reaches along the roads. Link svd::shapes.
//
// A point takes the travel cost of its nearest road point, so there is no grid or hull to tune.
//
// Guarantees
//  - Every polygon is valid, and breaks nest. Unless discs or overlaps are asked for, the polygons
//    share their boundaries vertex for vertex. Of facilities at equal cost, the lowest wins;
//    if they tie just at a corner of the roads, the wedge outside it is halved.
//  - The Voronoi diagram, the joins and the barriers are computed once. Each question then takes
//    one quick pass over the roads, and time in proportion to what it reaches.
//  - Const functions may be called from many threads at once.
//
//   const svd::RoadNetwork network(roads);
//   const std::vector<svd::Facility> stations{{.entrances = {{500, 20}}}};
//   for (const svd::ServiceArea& area : network.areas(stations, {.breaks = {300, 600}})) {
//     draw(area.polygons, area.facility, area.band);
//   }
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "svd/error.hpp"
#include "svd/polygon.hpp"

namespace svd {

enum class Direction : std::uint8_t { both, forward, backward };  // Forward is as digitised.

struct Road {
  Polyline line{};
  std::optional<double> cost{};  // Of the whole line, such as its minutes. By default, its length.
  Direction direction = Direction::both;
  bool gives_access = true;  // False for a motorway or a tunnel: it is travelled, but has no area.
  std::optional<double> backward_cost{};  // Against the digitised direction, if that differs.
  std::optional<double> level{};          // Roads on different levels join only where both end.
  std::vector<Chord> chords{};            // Of the line's arcs: see <svd/arcs.hpp>.
};

// Roads of one level always join where they share a vertex.
struct NetworkOptions {
  bool joins_crossings = false;            // Otherwise a mere crossing is a bridge.
  std::optional<double> connect_within{};  // Joins each line's ends to the roads this near them.

  // A point blocks its nearest road, a line each road that it intersects, and a polygon closes the
  // roads inside it.
  Shape barriers{};

  int threads = 0;  // Here and for every question; 0 means every core.
  Progress progress{};
};

struct Facility {
  std::vector<Point> entrances{};  // Travel starts at the nearest road point of each.
  double delay = 0;                // A cost that is spent before it starts.
};

enum class Overlap : std::uint8_t {
  split,     // Each point goes to the facility nearest by road.
  dissolve,  // All the facilities share one area for each break, as facility 0.
  overlap,   // Each facility gets all that it reaches.
};

struct ServiceAreaOptions {
  std::vector<double> breaks{};  // Costs, in any order. With none, all that can be reached.
  double max_distance = 100;     // From a road.
  std::optional<MultiPolygon> clip{};
  Overlap overlap = Overlap::split;
  bool has_discs = false;  // Each break gets the whole area within it, not the ring since the last.
  bool is_toward = false;  // Travel is to the facility, not from it.

  // An entrance farther than this from every road that gives access reaches nothing.
  double snap = std::numeric_limits<double>::infinity();

  // How far a chord may stray from a curved boundary. 0 means a thousandth of the local distance.
  double tolerance = 0;

  // The cost of a unit of distance between the road and a facility or a point. Areas then taper.
  double off_road = 0;

  // An entrance passes over a scrap of road or a one-way trap, for a road of the real network that
  // is no more than this much farther away.
  double detour = 100;

  double hole_area = 0;  // Holes smaller than this are filled.
};

struct ServiceArea {
  std::uint32_t facility = 0;  // Its index.
  std::uint32_t band = 0;      // The number of breaks that come before its own.
  MultiPolygon polygons;       // Never empty.
};

// A stretch of one road, in one band of one facility.
struct ReachedRoad {
  std::uint32_t road = 0;
  std::uint32_t facility = 0;
  Polyline line;  // From the cheaper end.
  double cost_from = 0;
  double cost_to = 0;
};

// A bad coordinate or cost throws InputError, and a wrong option UsageError.
class RoadNetwork {
 public:
  // Copies the roads, of which at least one must give access.
  explicit RoadNetwork(std::span<const Road> roads, const NetworkOptions& options = {});
  RoadNetwork(RoadNetwork&& other) noexcept;
  RoadNetwork& operator=(RoadNetwork&& other) noexcept;
  ~RoadNetwork();

  // By facility, then band.
  [[nodiscard]] std::vector<ServiceArea> areas(std::span<const Facility> facilities,
                                               const ServiceAreaOptions& options = {}) const;

  [[nodiscard]] std::vector<ReachedRoad> reached_roads(
      std::span<const Facility> facilities, const ServiceAreaOptions& options = {}) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace svd
