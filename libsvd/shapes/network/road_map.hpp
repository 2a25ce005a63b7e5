// The roads with their diagrams, barriers and joins: all that does not depend on the facilities.
#pragma once

#include <optional>

#include "shapes/network/barriers.hpp"
#include "shapes/network/dijkstra.hpp"
#include "shapes/regions/region_coverage.hpp"

namespace svd::detail::network {

// A road point, as seen from a point off the road.
struct Access {
  RoadPlace place;
  double distance = 0;
};

// How runs become polygons.
struct AreaPlan {
  std::span<const double> breaks{};  // Rising.
  std::size_t owners = 1;  // An owner is a facility, or if there is only one, all of them.
  bool has_discs = false;  // Each band takes in those before it.
  double off_road = 0;     // The cost of a unit of distance from the road.

  [[nodiscard]] std::size_t bands() const { return std::max<std::size_t>(breaks.size(), 1); }
  [[nodiscard]] double limit() const { return breaks.empty() ? never : breaks.back(); }
};

// Const functions may be called from many threads at once.
class RoadMap {
 public:
  // Some road must give access.
  RoadMap(FlatVector<Road> roads, DiagramMaker make_diagram);
  RoadMap(const RoadMap&) = delete;
  RoadMap& operator=(const RoadMap&) = delete;

  // ---- In this order, each if it is wanted.

  // What belongs to the roads themselves. A gate blocks as a barrier does.
  void add_gates_and_turns(std::vector<RoadPlace> gates, std::vector<Turn> turns);
  bool block_nearest_road(Point barrier, double reach);  // False if none is within reach.
  void add_barriers(const Shape& shape);                 // Its lines and polygons.

  // And where one of `ends` is off a road by no more than rounding explains, which is at least
  // `slack`.
  void join_at_crossings(std::span<const RoadPlace> ends, double slack);
  void join_gaps(std::span<const RoadPlace> ends, double reach);
  void add_joins(std::span<const Join> joins);  // But none through a barrier.

  // From now on, land goes only with the roads in its own region. False if no region has any.
  bool confine(Partition partition, DiagramMaker make_diagram, Progress progress);

  // ---- Each of these builds a diagram of roads that give access, unless the one it has will do.

  void index_all();
  // Enough for nearest() at these points, and for within() up to `detour` farther than that.
  void index_round(std::span<const Point> points, double detour);
  // Enough for areas() of these runs, or of parts of them, and for owner_of() in those areas.
  void index_reached(std::span<const Run> runs, double max_distance);

  // These roads give no access from now on. The map must then be indexed again.
  void withdraw(std::span<const RoadId> roads);

  [[nodiscard]] std::span<const Road> roads() const { return roads_; }
  // With gates, but with no barriers and no stops.
  [[nodiscard]] const NetworkPlaces& places() const { return places_; }
  [[nodiscard]] std::span<const RoadPlace> barrier_blocks() const { return barrier_blocks_; }
  [[nodiscard]] Point point_at(RoadPlace place) const {
    return point_along(roads_[place.road], place.along);
  }
  [[nodiscard]] bool is_enclosed(RoadPlace place) const {
    return barriers_ && barriers_->encloses(point_at(place));
  }

  // ---- Of the roads that are indexed. Those in a point's own region go first, if there are any.

  [[nodiscard]] Access nearest(Point point) const;
  // The same, but at a vertex it is the road whose half of the wedge holds the point.
  [[nodiscard]] Access owner_of(Point point) const;
  [[nodiscard]] std::vector<Access> within(Point point, double reach) const;  // Nearest first.

  // The polygons of runs that are not yet split into bands. A label is `owner * bands + band`. They
  // come by label, and then by Area::within.
  [[nodiscard]] std::vector<Area> areas(std::span<const Run> runs, const AreaPlan& plan,
                                        const CoverageOptions& options) const;

 private:
  struct Index {
    explicit Index(Diagram made) : diagram(std::move(made)), coverage(diagram) {}

    Diagram diagram;
    Coverage coverage;
    std::vector<RoadId> roads;    // By input of the diagram.
    std::vector<InputId> inputs;  // By road; with no meaning for one that is not indexed.
    std::optional<RegionCoverage> regions;
    bool is_complete = false;  // It has every road that gives access.
  };

  void index(std::vector<RoadId> chosen);
  [[nodiscard]] bool is_fully_indexed() const { return index_ && index_->is_complete; }
  [[nodiscard]] std::vector<RoadId> access_roads() const;
  const Diagram& whole_diagram();
  [[nodiscard]] std::vector<Segment> lines_of(std::span<const RoadId> chosen) const;
  [[nodiscard]] Access access_of(const Nearest& nearest) const;
  [[nodiscard]] std::vector<Area> rings(std::span<const Run> runs, const AreaPlan& plan,
                                        CoverageOptions options) const;

  FlatVector<Road> roads_;
  DiagramMaker make_diagram_;
  std::unique_ptr<Index> index_;
  std::optional<Partition> partition_;
  DiagramMaker make_region_diagram_;
  Progress region_progress_;
  std::optional<Diagram> whole_diagram_;
  std::optional<Barriers> barriers_;
  std::vector<RoadPlace> barrier_blocks_;
  NetworkPlaces places_;
};

}  // namespace svd::detail::network
