#include "operations/service_area/results.hpp"

#include <tbb/enumerable_thread_specific.h>

#include "base/message.hpp"
#include "base/parallel.hpp"
#include "globe/ellipsoid.hpp"
#include "job/records/ordered_writer.hpp"
#include "shapes/network/runs.hpp"

namespace svd::detail {
namespace {

using network::Run;

// An *owner* has rows for each band. It is a facility, or with -overlap dissolve, all of them.
class ResultWriter {
 public:
  ResultWriter(Job& job, const ServiceStudy& study)
      : job_(job),
        options_(job.options<ServiceAreaRequest>()),
        study_(study),
        plan_(study.plan),
        searches_([&study] { return network::Dijkstra(study.travel.network); }) {
    plan_.owners = options_.overlap == Overlap::split ? study.facilities.size() : 1;
  }

  void write() {
    const double areas_done = options_.has_lines || options_.has_demand ? 0.9 : 1;
    const double lines_done = options_.has_demand ? 0.95 : 1;
    const std::vector<Run> runs = reach(study_.travel.starts, plan_.limit());
    // A point in a hole that was filled may be far from every road that is reached.
    const bool has_demand_in_holes = options_.has_demand && study_.coverage.hole_area > 0;
    const double land_reach = plane_reach(study_.sites.projection, study_.sites.features.bounds(),
                                          study_.coverage.max_distance);
    study_.map.index_reached(runs, has_demand_in_holes ? infinity : land_reach);
    if (options_.overlap == Overlap::overlap) {
      write_each_alone(areas_done, lines_done);
    } else {
      write_together(runs, areas_done, lines_done);
    }
    if (has_demand_in_holes) {
      write_demand(reach(study_.travel.starts, network::never), job_.stage(lines_done, 1));
    } else if (options_.has_demand) {
      write_demand(runs, job_.stage(lines_done, 1));
    }
  }

 private:
  struct Drawing {
    std::vector<Area> areas;
    std::vector<Tally> tallies;
  };

  std::vector<Run> reach(std::span<const network::Start> starts, double limit) {
    return searches_.local().reach(starts, limit);
  }

  Drawing draw(std::span<const Run> runs, std::size_t first_owner, Progress progress) const {
    CoverageOptions coverage = study_.coverage;
    coverage.progress = std::move(progress);
    Drawing drawing{study_.map.areas(runs, plan_, coverage), {}};
    if (options_.has_demand)
      drawing.tallies = study_.demand->tally(drawing.areas, plan_, first_owner);
    return drawing;
  }

  // `owner` is its number in the drawing.
  void add_area_rows(Drawing& drawing, std::size_t owner, std::size_t facility, std::size_t band,
                     std::vector<Row>& rows) const {
    const bool is_dissolved = options_.overlap == Overlap::dissolve;
    if (!is_dissolved && !study_.travel.placements[facility].is_placed) return;
    const auto add_row = [&](MultiPolygon polygons, const Value& within, Tally tally) {
      Row row{.geometry = std::move(polygons),
              .carried = is_dissolved ? Record() : study_.facilities.record(facility),
              .own = {is_dissolved ? Value() : Value(study_.facilities.fid(facility)),
                      band == 0 || options_.has_discs ? 0 : plan_.breaks[band - 1],
                      plan_.breaks.empty() ? Value() : Value(plan_.breaks[band])}};
      if (options_.regions.has_within) row.own.push_back(within);
      if (options_.has_demand) row.own.emplace_back(tally.count);
      if (!options_.sum.empty()) row.own.emplace_back(tally.sum);
      rows.push_back(std::move(row));
    };
    const auto own =
        std::ranges::equal_range(drawing.areas, owner * plan_.bands() + band, {}, &Area::label);
    if (own.empty()) add_row({}, {}, {});
    for (Area& area : own) {
      Value within;
      if (options_.regions.has_within) within = study_.within_fids[area.within];
      add_row(std::move(area.polygons), within,
              options_.has_demand
                  ? drawing.tallies[static_cast<std::size_t>(&area - drawing.areas.data())]
                  : Tally());
    }
  }

  [[nodiscard]] std::vector<network::Trail> trails(std::span<const Run> runs) const {
    return network::trails_of(network::in_bands(runs, plan_.breaks), study_.map.roads(),
                              [&](network::RoadId road) { return study_.roads.continues(road); });
  }

  [[nodiscard]] Row line_row(const network::Trail& trail) const {
    const FeatureSet& features = study_.sites.features;
    const std::uint32_t feature = study_.roads.parts[trail.road]->feature;
    return {.geometry = MultiLine{{.points = trail.points}},
            .carried = features.record(feature),
            .own = {features.fid(feature), study_.facilities.fid(trail.facility), trail.least_cost,
                    trail.greatest_cost}};
  }

  void write_together(std::span<const Run> runs, double areas_done, double lines_done) {
    Drawing drawing = draw(runs, 0, job_.stage(0.5, 0.8));
    const auto make_areas = [&](std::size_t label, std::vector<Row>& rows) {
      const std::size_t owner = label / plan_.bands();
      add_area_rows(drawing, owner, owner, label % plan_.bands(), rows);
    };
    write_rows(job_.output(), WorkingProjection(), plan_.owners * plan_.bands(), make_areas,
               job_.stage(0.8, areas_done));
    if (!options_.has_lines) return;
    const std::vector<network::Trail> all = trails(runs);
    const auto make_line = [&](std::size_t i, std::vector<Row>& rows) {
      rows.push_back(line_row(all[i]));
    };
    write_rows(job_.output(1), study_.sites.projection, all.size(), make_line,
               job_.stage(areas_done, lines_done));
  }

  void write_each_alone(double areas_done, double lines_done) {
    const std::size_t count = study_.facilities.size();
    const auto runs_of = [&](std::size_t facility) {
      return reach(study_.travel.starts_of(facility), plan_.limit());
    };
    const auto make_areas = [&](std::size_t facility, std::vector<Row>& rows) {
      Drawing drawing = draw(runs_of(facility), facility, job_.stage(0.5, 0.5));
      for (std::size_t band = 0; band < plan_.bands(); ++band)
        add_area_rows(drawing, 0, facility, band, rows);
    };
    write_rows(job_.output(), WorkingProjection(), count, make_areas, job_.stage(0.5, areas_done));
    if (!options_.has_lines) return;
    // Searching again takes less than keeping every facility's runs would.
    const auto make_lines = [&](std::size_t facility, std::vector<Row>& rows) {
      for (const network::Trail& trail : trails(runs_of(facility))) rows.push_back(line_row(trail));
    };
    write_rows(job_.output(1), study_.sites.projection, count, make_lines,
               job_.stage(areas_done, lines_done));
  }

  void write_demand(std::span<const Run> runs, const Progress& progress) {
    const WorkingProjection& projection = study_.sites.projection;
    // Where no CRS changes, the features keep their coordinates to the last digit.
    const bool is_moved = !projection.output_crs().is_same(job_.source().crs());
    const auto make_row = [&](std::size_t feature, std::vector<Row>& rows) {
      std::vector<Value>& own = rows.emplace_back(study_.demand->row_of(feature, is_moved)).own;
      own.resize(3);
      const auto service = study_.demand->service_of(feature, study_.map, runs, plan_.off_road);
      if (!service) return;
      const bool is_by_owner = options_.overlap == Overlap::split ||
                               (options_.overlap == Overlap::overlap && !service->facility);
      if (is_by_owner || service->facility)
        own[1] = study_.facilities.fid(is_by_owner ? service->owner : *service->facility);
      if (service->cost) own[2] = *service->cost;
    };
    write_rows(job_.output(options_.has_lines ? 2 : 1), is_moved ? projection : WorkingProjection(),
               study_.demand->size(), make_row, progress);
  }

  Job& job_;
  const ServiceAreaRequest& options_;
  const ServiceStudy& study_;
  network::AreaPlan plan_;
  tbb::enumerable_thread_specific<network::Dijkstra> searches_;
};

GeometryType only_type_in(const Contents& contents) {
  if (!contents.has_lines && !contents.has_polygons) return GeometryType::point;
  if (contents.has_points || (contents.has_lines && contents.has_polygons))
    return GeometryType::any;
  return contents.has_lines ? GeometryType::multi_line : GeometryType::multi_polygon;
}

}  // namespace

std::vector<LayerSpec> service_area_layers(Job& job) {
  const auto& options = job.options<ServiceAreaRequest>();
  const Field facility{"fac_fid", FieldType::integer64};
  const Field from{"cost_from", FieldType::real};
  const Field to{"cost_to", FieldType::real};
  LayerSpec areas{.name = {}, .own_fields = {facility, from, to}};
  if (options.overlap != Overlap::dissolve && options.points.empty())
    areas.carried_fields = job.dataset("facilities")->carried_fields();
  if (options.regions.has_within) areas.own_fields.push_back({"within_fid", FieldType::integer64});
  if (options.has_demand) areas.own_fields.push_back({"demand_count", FieldType::integer64});
  if (!options.sum.empty()) areas.own_fields.push_back({"demand_sum", FieldType::real});
  std::vector<LayerSpec> layers{areas};
  if (options.has_lines) {
    layers.push_back({.name = "lines",
                      .geometry = GeometryType::multi_line,
                      .carried_fields = job.source().carried_fields(),
                      .own_fields = {{"src_fid", FieldType::integer64}, facility, from, to}});
  }
  if (Source* demand = job.dataset("demand")) {
    if (!options.sum.empty()) require_field(demand->fields(), options.sum, "sum");
    layers.push_back(
        {.name = "demand",
         .geometry = only_type_in(demand->contents()),
         .carried_fields = demand->carried_fields(),
         .own_fields = {
             {"demand_fid", FieldType::integer64}, facility, {"cost", FieldType::real}}});
  }
  return layers;
}

void write_results(Job& job, const ServiceStudy& study) { ResultWriter(job, study).write(); }

}  // namespace svd::detail
