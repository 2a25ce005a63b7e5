// The operation `service-area`: isochrones, or the area that each facility reaches along the roads.

#include <tbb/enumerable_thread_specific.h>

#include "base/message.hpp"
#include "job/job.hpp"
#include "job/records/ordered_writer.hpp"
#include "operations/service_area/travel.hpp"
#include "shapes/network/runs.hpp"

namespace svd::detail {
namespace {

using network::Run;

std::string_view cells_without_facilities(const Arguments& arguments) {
  if (arguments.has("facilities")) return {};
  for (const Option& option : arguments.operation().options) {
    const bool is_of_cells =
        std::ranges::any_of(find_operation("cells").options,
                            [&](const Option& other) { return other.name == option.name; });
    // A dialog passes defaults on, which is harmless.
    const bool is_default =
        !option.default_value.empty() && arguments.text(option.name) == option.default_value;
    if (!is_of_cells && !is_default) arguments.require_with(option.name, "facilities");
  }
  return "cells";
}

std::vector<std::string> service_area_doubts(const Arguments& given) {
  if (!given.has("facilities")) {
    if (!given.has("breaks")) return {};
    return {
        "with no {facilities}, {breaks} are distances from each road, not along the roads; for "
        "isochrones, add {facilities=DATASET}"_msg};
  }
  std::vector<std::string> doubts;
  for (const auto& [option, needed] :
       {std::pair("toward", "oneway"), {"discs", "breaks"}, {"select", "lines"}}) {
    if (given.has(option) && !given.has(needed))
      doubts.push_back(mention(option) + " is ignored without " + mention(needed));
  }
  return doubts;
}

std::vector<LayerSpec> service_area_layers(Job& job) {
  const auto& options = job.options<ServiceAreaRequest>();
  const std::vector<Field> costs{{"fac_fid", FieldType::integer64},
                                 {"cost_from", FieldType::real},
                                 {"cost_to", FieldType::real}};
  std::vector<LayerSpec> layers{{.name = {}, .own_fields = costs}};
  if (options.overlap != Overlap::dissolve) {
    layers.front().carried_fields = job.dataset("facilities")->carried_fields();
  }
  if (options.has_lines) {
    layers.push_back({.name = "lines",
                      .geometry = GeometryType::multi_line,
                      .carried_fields = job.source().carried_fields(),
                      .own_fields = {{"src_fid", FieldType::integer64}}});
    std::ranges::copy(costs, std::back_inserter(layers.back().own_fields));
  }
  return layers;
}

// Rising, and each once.
std::vector<double> cost_breaks(const ServiceAreaRequest& options, const Source& source,
                                const WorkingProjection& projection) {
  if (cost_kind(options.roads, source) != CostKind::length &&
      std::ranges::any_of(options.breaks, &Distance::is_metres)) {
    throw UsageError(
        "{breaks} may have a unit only with {cost=length}; with {cost=time} they are "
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

// An *owner* has a row for each band. It is a facility, or with -overlap dissolve, all of them.
struct ServiceAreaRows {
  const ServiceAreaRequest& options;
  const FeatureSet& features;
  const RoadLayer& roads;
  const network::RoadMap& map;
  const FacilityLayer& facilities;
  const Travel& travel;
  std::span<const double> breaks;

  void add_areas(std::size_t owner, std::span<MultiPolygon> bands, std::vector<Row>& rows) const {
    for (std::size_t band = 0; band < bands.size(); ++band) {
      const double from = band == 0 || options.has_discs ? 0 : breaks[band - 1];
      Row row{.geometry = std::move(bands[band]),
              .own = {Value(), from, breaks.empty() ? Value() : Value(breaks[band])}};
      if (options.overlap != Overlap::dissolve) {
        row.carried = facilities.features.record(travel.facilities[owner]);
        row.own.front() = facilities.features.fid(travel.facilities[owner]);
      }
      rows.push_back(std::move(row));
    }
  }

  [[nodiscard]] std::vector<network::Trail> trails(std::span<const Run> runs) const {
    return network::trails_of(runs, map.roads(),
                              [&](network::RoadId road) { return roads.continues(road); });
  }

  [[nodiscard]] Row line(const network::Trail& trail) const {
    const std::uint32_t feature = roads.parts[trail.road]->feature;
    return {
        .geometry = MultiLine{{.points = trail.points}},
        .carried = features.record(feature),
        .own = {features.fid(feature), facilities.features.fid(travel.facilities[trail.facility]),
                trail.least_cost, trail.greatest_cost}};
  }
};

void write_service_areas(Job& job) {
  // In an order that finds a fault in the input before the long part.
  const auto& options = job.options<ServiceAreaRequest>();
  const FacilityLayer facilities = read_facilities(*job.dataset("facilities"), options.delay);
  const Sites sites = job.load_sites(job.stage(0, 0.15));
  const WorkingProjection& projection = sites.projection;
  const std::vector<double> breaks = cost_breaks(options, job.source(), projection);
  CoverageLimits limits = coverage_limits(with_default_maxdist(options, projection),
                                          job.dataset("clip"), projection, sites.features.bounds());
  RoadLayer roads = read_roads(job.source(), sites, options.roads);
  network::RoadMap map(std::move(roads.roads), [&](std::span<const Segment> lines) {
    return job.builder().build(lines, job.stage(0.15, 0.45));
  });
  const Travel travel =
      prepare_travel(map, roads.ends, sites, facilities, job.dataset("barriers"), options);

  const ServiceAreaRows made{options, sites.features, roads, map, facilities, travel, breaks};
  const std::size_t bands = std::max<std::size_t>(breaks.size(), 1);
  const std::size_t owners = options.overlap == Overlap::dissolve ? 1 : travel.facilities.size();
  const double areas_done = options.has_lines ? 0.9 : 1;
  if (options.overlap != Overlap::overlap) {
    const std::vector<Run> runs = network::Dijkstra(travel.network).reach(travel.starts, breaks);
    limits.options.progress = job.stage(0.5, 0.8);
    std::vector<MultiPolygon> areas =
        map.areas(runs, owners, bands, options.has_discs, limits.options);
    const auto make_areas = [&](std::size_t owner, std::vector<Row>& rows) {
      made.add_areas(owner, std::span(areas).subspan(owner * bands, bands), rows);
    };
    write_rows(job.output(), projection, owners, make_areas, job.stage(0.8, areas_done));
    if (!options.has_lines) return;
    const std::vector<network::Trail> trails = made.trails(runs);
    const auto make_line = [&](std::size_t i, std::vector<Row>& rows) {
      rows.push_back(made.line(trails[i]));
    };
    return write_rows(job.output(1), projection, trails.size(), make_line, job.stage(0.9, 1));
  }

  tbb::enumerable_thread_specific<network::Dijkstra> searches(
      [&] { return network::Dijkstra(travel.network); });
  const auto runs_of = [&](std::size_t facility) {
    return searches.local().reach(
        std::ranges::equal_range(travel.starts, facility, {}, &network::Start::facility), breaks);
  };
  limits.options.progress = job.stage(0.5, 0.5);
  const auto make_areas = [&](std::size_t facility, std::vector<Row>& rows) {
    std::vector<MultiPolygon> areas =
        map.areas(runs_of(facility), 1, bands, options.has_discs, limits.options);
    made.add_areas(facility, areas, rows);
  };
  write_rows(job.output(), projection, owners, make_areas, job.stage(0.5, areas_done));
  if (!options.has_lines) return;
  // Searching again takes less than keeping every facility's runs would.
  const auto make_lines = [&](std::size_t facility, std::vector<Row>& rows) {
    for (const network::Trail& trail : made.trails(runs_of(facility)))
      rows.push_back(made.line(trail));
  };
  write_rows(job.output(1), projection, owners, make_lines, job.stage(0.9, 1));
}

}  // namespace

Definition define_service_area() {
  return {.description = describe_service_area(),
          .parse = [](const Arguments& given) -> std::any { return ServiceAreaRequest(given); },
          .layers = service_area_layers,
          .write = write_service_areas,
          .stand_in = cells_without_facilities,
          .bytes_per_segment = [](const Job&) { return 700.0; },
          .doubts = service_area_doubts};
}

}  // namespace svd::detail
