#include "operations/service_area_network.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <utility>

#include "operations/job.hpp"
#include "operations/names.hpp"
#include "operations/service_area_fields.hpp"
#include "shapes/network/barriers.hpp"
#include "shapes/network/joins.hpp"

namespace svd::detail {
namespace {

using network::RoadPlace;

// One stray feature, such as a failed geocode, must not stop the rest.
std::optional<Shape> shape_in_plane(const Source& source, const FeatureSet& features,
                                    std::size_t feature, const Plane& plane) {
  Shape shape = features.shape(feature);
  try {
    plane.to_plane(shape);
    return shape;
  } catch (const InputError&) {
    source.reject(features.layer(feature), features.fid(feature),
                  "is too far from the source to be measured", features.shape(feature));
    return std::nullopt;
  }
}

// Its points, or else one in the midst of its polygons or lines.
std::vector<Point> doors_of(const Shape& shape) {
  if (!shape.points.empty()) return shape.points;
  const geos::Geometry whole =
      shape.polygons.empty() ? geos::from(shape.lines) : geos::from(shape.polygons);
  const geos::Geometry inner(GEOSPointOnSurface_r(geos::context(), whole.get()));
  Point door;
  GEOSGeomGetX_r(geos::context(), inner.get(), &door.x);
  GEOSGeomGetY_r(geos::context(), inner.get(), &door.y);
  return {door};
}

// "facility 7", or "12 facilities (7, 9, 15, ...)".
std::string name_facilities(std::vector<std::string> ids) {
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  if (ids.size() == 1) return "facility " + ids.front();
  const std::string count = std::to_string(ids.size());
  constexpr std::size_t most_named = 5;
  if (ids.size() > most_named) {
    ids.resize(most_named);
    ids.emplace_back("...");
  }
  return count + " facilities (" + joined(ids, ", ") + ")";
}

class TravelBuilder {
 public:
  TravelBuilder(Job& job, const Sites& sites, const RoadLayer& layer, const Diagram& diagram,
                const FacilityLayer& facilities)
      : job_(job),
        sites_(sites),
        layer_(layer),
        access_diagram_(diagram),
        facilities_(facilities),
        snap_(job.length("snap", sites.plane).value_or(network::never)) {}

  Travel build() {
    snap_facilities();
    place_barriers();
    join_roads();
    Travel travel{network::Network(layer_.roads, places_), std::move(kept_), {}};
    add_starts(travel);
    warn_of_pieces(travel);
    return travel;
  }

 private:
  // Of every road, whether it gives access or not.
  const Diagram& whole_diagram() {
    if (layer_.access_roads.size() == layer_.roads.size()) return access_diagram_;
    if (!whole_diagram_) {
      std::vector<Segment> lines;
      for (const network::Road& road : layer_.roads) lines.push_back(road.line);
      const double done = 0.45;
      whole_diagram_ = build_diagram(job_, lines, job_.stage(done, done));
    }
    return *whole_diagram_;
  }

  [[nodiscard]] Point point_at(RoadPlace place) const {
    return network::point_along(layer_.roads[place.road], place.along);
  }

  [[nodiscard]] std::string id_of(const Travel& travel, std::uint32_t facility) const {
    return std::to_string(facilities_.features.fid(travel.facilities[facility]));
  }

  void snap_facilities() {
    const Source& source = *job_.dataset("facilities");
    const FeatureSet& features = facilities_.features;
    std::vector<Segment> all_doors;
    for (std::size_t feature = 0; feature < features.size(); ++feature) {
      const std::optional<Shape> shape = shape_in_plane(source, features, feature, sites_.plane);
      if (!shape) continue;
      const std::size_t stops_before = places_.stops.size();
      for (const Point door : doors_of(*shape)) {
        all_doors.push_back({door, door});
        const Nearest nearest = access_diagram_.nearest(door).value();
        if (nearest.distance > snap_) continue;
        const network::RoadId road = layer_.access_roads[nearest.input];
        places_.stops.push_back({road, network::distance_along(layer_.roads[road], nearest.point)});
        facility_of_stop_.push_back(static_cast<std::uint32_t>(kept_.size()));
      }
      if (places_.stops.size() > stops_before) {
        kept_.push_back(feature);
      } else {
        source.reject(features.layer(feature), features.fid(feature),
                      "is farther than -snap from any road that gives access",
                      features.shape(feature));
      }
    }
    warn_if_far(all_doors, sites_.features.bounds(), "-facilities", job_.report());
  }

  void place_barriers() {
    Source* const source = job_.dataset("barriers");
    if (source == nullptr) return;
    source->allow_empty();
    source->cut_far_side(sites_.plane, sites_.features.bounds(), false);
    const FeatureSet features = FeatureSet::load(*source);
    Shape fences;
    for (std::size_t feature = 0; feature < features.size(); ++feature) {
      const std::optional<Shape> shape = shape_in_plane(*source, features, feature, sites_.plane);
      if (!shape) continue;
      fences.lines.insert(fences.lines.end(), shape->lines.begin(), shape->lines.end());
      fences.polygons.insert(fences.polygons.end(), shape->polygons.begin(), shape->polygons.end());
      for (const Point point : shape->points) {
        if (block_nearest_road(point)) continue;
        source->reject(features.layer(feature), features.fid(feature),
                       "is farther than -snap from any road", features.shape(feature));
      }
    }
    fences_.emplace(fences.lines, fences.polygons);
    add_blocks(fences_->blocks_on(layer_.roads));
    const bool covers_all = fences_->encloses(layer_.roads.front().line.from);
    if (features.size() > 0 && places_.blocks.empty() && !covers_all) {
      job_.report().warn(
          "-barriers: none of them crosses a road; if their reference system is wrong, give it "
          "with -barriers-srs");
    }
  }

  bool block_nearest_road(Point barrier) {
    const Nearest nearest = whole_diagram().nearest(barrier).value();
    if (nearest.distance > snap_) return false;
    add_blocks(network::blocks_at(layer_.roads, whole_diagram(), nearest));
    return true;
  }

  void add_blocks(const std::vector<RoadPlace>& blocks) {
    places_.blocks.insert(places_.blocks.end(), blocks.begin(), blocks.end());
  }

  void join_roads() {
    if (job_.arguments().text("connect") == "crossings") {
      places_.joins = network::join_crossings(layer_.roads, whole_diagram());
    }
    const std::optional<double> reach = job_.length("connect-within", sites_.plane);
    if (!reach) return;
    for (const auto& gap : network::join_gaps(layer_.roads, whole_diagram(), layer_.ends, *reach)) {
      const bool is_barred = fences_ && fences_->meets({point_at(gap.first), point_at(gap.second)});
      if (!is_barred) places_.joins.push_back(gap);
    }
  }

  void add_starts(Travel& travel) const {
    std::vector<std::string> barred;
    for (std::size_t i = 0; i < places_.stops.size(); ++i) {
      const std::uint32_t facility = facility_of_stop_[i];
      const network::NodeId node = travel.network.node_at(places_.stops[i]);
      if (travel.network.is_blocked(node) ||
          (fences_ && fences_->encloses(point_at(places_.stops[i])))) {
        barred.push_back(id_of(travel, facility));
      } else {
        travel.starts.push_back({node, facility, facilities_.delays[travel.facilities[facility]]});
      }
    }
    if (barred.empty()) return;
    job_.report().warn("a barrier covers the nearest road of " + name_facilities(barred) +
                       ", so nothing is reached from there");
  }

  void warn_of_pieces(const Travel& travel) const {
    const network::Pieces pieces = travel.network.pieces();
    const double largest = std::ranges::max(pieces.lengths);
    const double total = std::accumulate(pieces.lengths.begin(), pieces.lengths.end(), 0.0);
    const auto count = std::ranges::count_if(pieces.lengths, [](double size) { return size > 0; });
    // Any extract of a map has some scraps, so the fewer the pieces, the more must be cut off.
    if (count >= 50 || (count >= 10 && largest <= 0.9 * total) ||
        (count >= 3 && largest <= total / 2)) {
      job_.report().warn(
          "the roads fall into " + std::to_string(count) +
          " unconnected pieces, of which the largest has " +
          std::to_string(static_cast<int>(100 * largest / total)) +
          "% of their length; if more of them should join, use -connect crossings for roads that "
          "cross without a shared vertex, or -connect-within D for small gaps");
    }

    constexpr double small_share = 0.01;
    std::vector<std::string> stranded;
    for (const network::Start& start : travel.starts) {
      if (pieces.lengths[pieces.of_node[start.node]] < small_share * largest) {
        stranded.push_back(id_of(travel, start.facility));
      }
    }
    if (stranded.empty()) return;
    job_.report().warn("the nearest road of " + name_facilities(stranded) +
                       " is on a small piece, cut off from the rest of the network; join it with "
                       "-connect-within D, or leave it out with -access or -where");
  }

  Job& job_;
  const Sites& sites_;
  const RoadLayer& layer_;
  const Diagram& access_diagram_;
  const FacilityLayer& facilities_;
  double snap_;

  std::optional<Diagram> whole_diagram_;
  std::optional<network::Fences> fences_;
  network::NetworkPlaces places_;
  std::vector<std::uint32_t> facility_of_stop_;
  std::vector<std::size_t> kept_;
};

}  // namespace

FacilityLayer read_facilities(Job& job) {
  Source& source = *job.dataset("facilities");
  FacilityLayer layer{FeatureSet::load(source), {}};
  layer.delays.resize(layer.features.size());
  if (!job.arguments().has("delay")) return layer;
  NamedField delay(source, layer.features, job.arguments().text("delay"), "-delay");
  for (std::size_t feature = 0; feature < layer.features.size(); ++feature) {
    if (delay.text(feature).empty()) {
      delay.pass_over(feature);
    } else {
      layer.delays[feature] = delay.amount(feature);
    }
  }
  delay.warn(job.report(), "that is taken as no delay");
  return layer;
}

Travel prepare_travel(Job& job, const Sites& sites, const RoadLayer& roads, const Diagram& diagram,
                      const FacilityLayer& facilities) {
  return TravelBuilder(job, sites, roads, diagram, facilities).build();
}

}  // namespace svd::detail
