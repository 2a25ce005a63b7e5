#include "shapes/network/road_map.hpp"

#include "base/progress.hpp"
#include "shapes/network/joins.hpp"
#include "shapes/network/runs.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail::network {

RoadMap::RoadMap(std::vector<Road> roads, DiagramMaker make_diagram)
    : roads_(std::move(roads)),
      make_diagram_(std::move(make_diagram)),
      access_diagram_(make_access_diagram()),
      coverage_(access_diagram_) {}

Diagram RoadMap::make_access_diagram() {
  std::vector<Segment> lines;
  for (RoadId road = 0; road < roads_.size(); ++road) {
    inputs_.push_back(static_cast<InputId>(lines.size()));
    if (!roads_[road].gives_access) continue;
    access_roads_.push_back(road);
    lines.push_back(roads_[road].line);
  }
  return make_diagram_(lines);
}

// Of every road, whether it gives access or not.
const Diagram& RoadMap::whole_diagram() {
  if (access_roads_.size() == roads_.size()) return access_diagram_;
  if (!whole_diagram_) {
    std::vector<Segment> lines;
    for (const Road& road : roads_) lines.push_back(road.line);
    whole_diagram_ = make_diagram_(lines);
  }
  return *whole_diagram_;
}

bool RoadMap::block_nearest_road(Point barrier, double reach) {
  const Nearest nearest = whole_diagram().nearest(barrier).value();
  if (nearest.distance > reach) return false;
  std::ranges::copy(blocks_at(roads_, whole_diagram(), nearest),
                    std::back_inserter(places_.blocks));
  return true;
}

void RoadMap::add_barriers(const Shape& shape) {
  barriers_.emplace(shape.lines, shape.polygons);
  std::ranges::copy(barriers_->blocks_on(roads_), std::back_inserter(places_.blocks));
}

void RoadMap::join_at_crossings() { places_.joins = join_crossings(roads_, whole_diagram()); }

void RoadMap::join_gaps(std::span<const RoadPlace> ends, double reach) {
  for (const Join& gap : network::join_gaps(roads_, whole_diagram(), ends, reach)) {
    if (barriers_ && barriers_->intersects({point_at(gap.first), point_at(gap.second)})) continue;
    places_.joins.push_back(gap);
  }
}

std::optional<RoadPlace> RoadMap::snap(Point point, double reach) const {
  const Nearest nearest = access_diagram_.nearest(point).value();
  if (nearest.distance > reach) return std::nullopt;
  const RoadId road = access_roads_[nearest.input];
  return RoadPlace{road, distance_along(roads_[road], nearest.point)};
}

std::vector<MultiPolygon> RoadMap::areas(std::span<const Run> runs, std::size_t owners,
                                         std::size_t bands, bool has_discs,
                                         const CoverageOptions& options) const {
  std::vector<MultiPolygon> areas(owners * bands);
  // Discs overlap, so each band takes a pass of its own.
  const std::size_t passes = has_discs ? bands : 1;
  for (std::size_t pass = 0; pass < passes; ++pass) {
    const auto label_of = [&](const Run& run) {
      if (has_discs && run.band > pass) return no_label;
      const std::size_t owner = owners == 1 ? 0 : run.facility;
      return static_cast<Label>(owner * bands + (has_discs ? pass : run.band));
    };
    const double from = static_cast<double>(pass) / static_cast<double>(passes);
    CoverageOptions own = options;
    own.progress = part_of(options.progress, from, from + 1 / static_cast<double>(passes));
    for (Area& area : coverage_.areas(labelling_of(runs, roads_, inputs_, label_of), own))
      areas[area.label] = std::move(area.polygons);
  }
  return areas;
}

std::vector<Point> access_points(const Shape& shape) {
  if (!shape.points.empty()) return shape.points;
  return {geos::point_on_surface(shape.polygons.empty() ? geos::from(shape.lines)
                                                        : geos::from(shape.polygons))};
}

}  // namespace svd::detail::network
