// The roads with their diagrams, barriers and joins: all that does not depend on the facilities.
#pragma once

#include <functional>
#include <optional>

#include "shapes/coverage/coverage.hpp"
#include "shapes/network/barriers.hpp"
#include "shapes/network/dijkstra.hpp"

namespace svd::detail::network {

// Const functions may be called from many threads at once.
class RoadMap {
 public:
  using DiagramMaker = std::function<Diagram(std::span<const Segment>)>;

  // Some road must give access.
  RoadMap(std::vector<Road> roads, DiagramMaker make_diagram);
  RoadMap(const RoadMap&) = delete;
  RoadMap& operator=(const RoadMap&) = delete;

  // ---- In this order, each if it is wanted.

  bool block_nearest_road(Point barrier, double reach);  // False if none is within reach.
  void add_barriers(const Shape& shape);                 // Its lines and polygons.
  void join_at_crossings();
  void join_gaps(std::span<const RoadPlace> ends, double reach);

  [[nodiscard]] std::span<const Road> roads() const { return roads_; }
  [[nodiscard]] const NetworkPlaces& places() const { return places_; }  // With no stops.
  [[nodiscard]] Point point_at(RoadPlace place) const {
    return point_along(roads_[place.road], place.along);
  }
  [[nodiscard]] bool is_enclosed(RoadPlace place) const {
    return barriers_ && barriers_->encloses(point_at(place));
  }

  // The nearest point of a road that gives access, if it is within reach.
  [[nodiscard]] std::optional<RoadPlace> snap(Point point, double reach) const;

  // The polygons of the runs, by owner and then band. An owner is a facility, or if there is only
  // one, all of them. With `has_discs`, each band takes in those before it.
  [[nodiscard]] std::vector<MultiPolygon> areas(std::span<const Run> runs, std::size_t owners,
                                                std::size_t bands, bool has_discs,
                                                const CoverageOptions& options) const;

 private:
  Diagram make_access_diagram();
  const Diagram& whole_diagram();

  std::vector<Road> roads_;
  DiagramMaker make_diagram_;
  std::vector<RoadId> access_roads_;  // By input of the access diagram.
  std::vector<InputId> inputs_;       // By road; with no meaning for one that gives no access.
  Diagram access_diagram_;
  Coverage coverage_;
  std::optional<Diagram> whole_diagram_;
  std::optional<Barriers> barriers_;
  NetworkPlaces places_;
};

// Where travel to a facility ends: its points, or else one in the midst of its polygons or lines.
std::vector<Point> access_points(const Shape& shape);

}  // namespace svd::detail::network
