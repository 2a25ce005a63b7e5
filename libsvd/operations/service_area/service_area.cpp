// The operation `service-area`: isochrones, or the area that each facility reaches along the roads.

#include "base/message.hpp"
#include "job/site_diagram.hpp"
#include "operations/service_area/profile/tag_fields.hpp"
#include "operations/service_area/results.hpp"
#include "operations/service_area/roads/road_fields.hpp"
#include "operations/service_area/roads/road_layer.hpp"

namespace svd::detail {
namespace {

bool has_facilities(const Arguments& given) { return given.has("facilities") || given.has("at"); }

std::string_view cells_without_facilities(const Arguments& arguments) {
  if (has_facilities(arguments)) return {};
  for (const Option& option : arguments.operation().options) {
    const bool is_of_cells =
        std::ranges::any_of(find_operation("cells").options,
                            [&](const Option& other) { return other.name == option.name; });
    // A dialog passes defaults on, which is harmless.
    const bool is_default =
        !option.default_value.empty() && arguments.text(option.name) == option.default_value;
    if (!is_of_cells && !is_default && arguments.has(option.name))
      throw UsageError(mention(option.name) + " needs {facilities} or {at} too"_msg);
  }
  if (std::ranges::any_of(arguments.distances("breaks"), &Distance::is_minutes))
    throw UsageError("{breaks} with a unit of time need {facilities} or {at}"_msg);
  return "cells";
}

std::vector<std::string> service_area_doubts(const Arguments& given) {
  if (!has_facilities(given)) {
    if (!given.has("breaks")) return {};
    return {
        "with no {facilities}, {breaks} are distances from each road, not along the roads; for "
        "isochrones, add {facilities=DATASET}"_msg};
  }
  std::vector<std::string> doubts;
  for (const auto& [option, needed] : {std::pair("discs", "breaks"), {"select", "lines"}}) {
    if (given.has(option) && !given.has(needed))
      doubts.push_back(mention(option) + " is ignored without " + mention(needed));
  }
  if (given.has("toward") && !given.has("oneway") && !given.has("profile") &&
      !given.has("directed") && !given.has("reverse-cost"))
    doubts.push_back(
        "{toward} is ignored without {oneway}, since roads then run both ways alike"_msg);
  return doubts;
}

void ask_for_tags(const Job& job, ReadOptions& read) {
  const Profile* profile = job.options<ServiceAreaRequest>().roads.profile.get();
  if (profile == nullptr || !read.option.empty()) return;
  read.osm_roads = {profile->way_keys(), read.needed_fields};
  std::ranges::copy(tag_field_names(*profile), std::back_inserter(read.needed_fields));
}

void warn_if_not_all_roads(const Source& source, const ServiceAreaRequest& options) {
  const bool is_converted =
      find_field(source.fields(), "other_tags") && find_field(source.fields(), "waterway");
  if (options.roads.profile || options.has_filter ||
      !(source.facts().is_openstreetmap || is_converted))
    return;
  source.diagnostics().warn(
      source.name() +
      " is OpenStreetMap data, and all its lines are travelled, railways, rivers and boundaries too; give {profile=car}, bike or foot"_msg);
}

// Rising, and each once.
std::vector<double> cost_breaks(const ServiceAreaRequest& options, const Source& source,
                                const WorkingProjection& projection) {
  if (cost_kind(options.roads, source) != CostKind::length &&
      std::ranges::any_of(options.breaks, &Distance::is_metres)) {
    throw UsageError(
        "{breaks} may have a unit of length only with {cost=length}; with {cost=time} they are "
        "minutes, and with a field, in its units"_msg);
  }
  return projection.rising_lengths(options.breaks);
}

AreaOptions with_default_maxdist(const ServiceAreaRequest& options,
                                 const WorkingProjection& projection) {
  AreaOptions area = options.area;
  if (options.breaks.empty() || area.maxdist) return area;
  if (projection.is_in_degrees())
    throw UsageError("with {planar}, a lon/lat source needs {maxdist}, in degrees"_msg);
  area.maxdist = {.value = 100, .is_metres = true};
  return area;
}

void place_barriers(network::RoadMap& map, const Sites& sites, Source& source, double reach) {
  source.allow_empty();
  const Box bounds = sites.features.bounds();
  Shape all;
  const std::vector<PlacedShape> features =
      load_shapes(source, "barriers", sites.projection, bounds, bounds);
  for (const auto& [fid, layer, shape, given] : features) {
    all.lines.insert(all.lines.end(), shape.lines.begin(), shape.lines.end());
    all.polygons.insert(all.polygons.end(), shape.polygons.begin(), shape.polygons.end());
    for (const Point point : shape.points) {
      if (!map.block_nearest_road(point, reach))
        source.reject(layer, fid, "is farther than {snap} from any road"_msg, given);
    }
  }
  map.add_barriers(all);
  if (!features.empty() && map.barrier_blocks().empty() && !map.is_enclosed({})) {
    source.diagnostics().warn(
        "{barriers}: none of them crosses a road; if their CRS is wrong, give it "
        "with {barriers-srs}"_msg);
  }
}

void join_roads(network::RoadMap& map, const SourceRoads& roads, const Sites& sites,
                const ServiceAreaRequest& options) {
  const WorkingProjection& projection = sites.projection;
  if (options.joins_crossings) {
    // Files often round to the millimetre, or in lon/lat to seven decimals.
    const Box bounds = sites.features.bounds();
    const double rounding = projection.is_in_degrees()
                                ? 1e-7
                                : projection.length({projection.reprojects() ? 0.02 : 0.001, true});
    map.join_at_crossings(roads.layer.ends,
                          std::min(rounding, 1e-4 * distance(bounds.min, bounds.max)));
  }
  if (options.connect_within)
    map.join_gaps(roads.layer.ends, projection.length(*options.connect_within));
  map.add_joins(network::join_across(map.roads(), roads.squares));
}

void write_service_areas(Job& job) {
  // In an order that finds a fault in the input before the long part.
  const auto& options = job.options<ServiceAreaRequest>();
  const Facilities facilities(job.dataset("facilities"), options, job.diagnostics());
  warn_if_not_all_roads(job.source(), options);
  const Sites sites = job.load_sites(job.stage(0, 0.15));
  const WorkingProjection& projection = sites.projection;
  const Box bounds = sites.features.bounds();
  const std::vector<double> breaks = cost_breaks(options, job.source(), projection);
  const double off_road = options.off_road_rate(job.source(), projection);
  const AreaOptions area = with_default_maxdist(options, projection);
  std::optional<Regions> regions;
  if (options.regions.has_regions()) regions = load_regions(job, area, projection, bounds);
  CoverageLimits limits = coverage_limits(job, area, projection, bounds,
                                          regions ? std::optional(regions->box) : std::nullopt);
  if (sites.features.has_arcs()) limits.leave_room_for_chords();
  limits.options.keeps_plane = options.has_demand;
  job.warn_if_stretched(projection, bounds, {"snap", "entrances", "connect-within"});
  limits.options.hole_area = options.regions.hole_area(projection);
  std::optional<Demand> demand;
  if (options.has_demand) demand.emplace(*job.dataset("demand"), options.sum, sites);
  SourceRoads roads = read_roads(job.source(), sites, options.roads);

  // The long part is the diagram for the areas, which may be the only one or the last of three.
  Progress building = job.stage(0.15, 0.25);
  network::RoadMap map(std::move(roads.layer.roads), [&](std::span<const Segment> lines) {
    return build_diagram(job.builder(), sites, lines, building);
  });
  map.add_gates_and_turns(std::move(roads.gates), std::move(roads.turns));
  if (Source* barriers = job.dataset("barriers"))
    place_barriers(map, sites, *barriers, projection.length(options.snap).value_or(infinity));
  join_roads(map, roads, sites, options);
  if (regions && !map.confine(std::move(regions->partition), region_diagram_maker(job, sites),
                              job.stage(0.25, 0.3)))
    warn_of_empty_regions(job.diagnostics(), options.regions);

  const network::Travel travel = facilities.place(map, sites, off_road);
  building = job.stage(0.3, 0.5);
  write_results(
      job, {.sites = sites,
            .roads = roads.layer,
            .map = map,
            .facilities = facilities,
            .travel = travel,
            .plan = {.breaks = breaks, .has_discs = options.has_discs, .off_road = off_road},
            .coverage = limits.options,
            .within_fids = regions ? std::span(regions->within_fids) : std::span<std::int64_t>(),
            .demand = demand ? &*demand : nullptr});
}

}  // namespace

Definition define_service_area() {
  return {.description = describe_service_area(),
          .parse = [](const Arguments& given) -> std::any { return ServiceAreaRequest(given); },
          .layers = service_area_layers,
          .write = write_service_areas,
          .stand_in = cells_without_facilities,
          .prepare_reading = ask_for_tags,
          .bytes_per_segment = [](const Job&) { return 700.0; },
          .ordinate =
              [](const Job& job) {
                return job.options<ServiceAreaRequest>().roads.has_heights ? Ordinate::z
                                                                           : Ordinate::none;
              },
          .doubts = service_area_doubts};
}

}  // namespace svd::detail
