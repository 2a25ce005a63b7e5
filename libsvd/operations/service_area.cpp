#include "operations/service_area.hpp"

#include <tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "operations/area_options.hpp"
#include "operations/cells.hpp"
#include "operations/job.hpp"
#include "operations/service_area_network.hpp"
#include "shapes/network/runs.hpp"

namespace svd::detail {
namespace {

using network::Run;

CellParting parting_without_facilities(const Job& job) {
  return {job.arguments().distances("breaks"), job.arguments().flag("sides")};
}

void check_service_area(const Arguments& arguments) {
  if (arguments.has("facilities")) {
    arguments.forbid_together("by", "facilities");
    arguments.forbid_together("sides", "facilities");
    check_travel_options(arguments);
    return;
  }
  for (const Option& option : arguments.operation().options) {
    const bool is_of_cells =
        std::ranges::any_of(find_operation("cells").options,
                            [&](const Option& other) { return other.name == option.name; });
    // A dialog passes defaults on, which is harmless.
    const bool is_default =
        !option.default_value.empty() && arguments.text(option.name) == option.default_value;
    if (!is_of_cells && !is_default) arguments.require_with(option.name, "facilities");
  }
}

std::vector<LayerSpec> service_area_layers(Job& job) {
  const Arguments& arguments = job.arguments();
  if (!arguments.has("facilities")) return cell_layers(job, parting_without_facilities(job));
  const std::vector<Field> costs{{"fac_fid", FieldType::integer64},
                                 {"cost_from", FieldType::real},
                                 {"cost_to", FieldType::real}};
  std::vector<LayerSpec> layers{{.name = {}, .own_fields = costs}};
  if (arguments.text("overlap") != "dissolve") {
    layers.front().carried_fields = job.dataset("facilities")->carried_fields();
  }
  if (arguments.flag("lines")) {
    layers.push_back({.name = "lines",
                      .geometry = GeometryType::multi_line,
                      .carried_fields = job.source().carried_fields(),
                      .own_fields = {{"src_fid", FieldType::integer64}}});
    std::ranges::copy(costs, std::back_inserter(layers.back().own_fields));
  }
  return layers;
}

// Rising, and each once.
std::vector<double> cost_breaks(Job& job, const Plane& plane) {
  const auto has_unit = [](const Distance& given) { return given.is_metres; };
  if (cost_kind(job) != CostKind::length &&
      std::ranges::any_of(job.arguments().distances("breaks"), has_unit)) {
    throw UsageError(
        "-breaks may have a unit only with -cost length; with -cost time they are "
        "minutes, and with a field, in its units");
  }
  std::vector<double> breaks = job.lengths("breaks", plane);
  std::ranges::sort(breaks);
  breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
  return breaks;
}

std::optional<double> default_maxdist(Job& job, const Plane& plane) {
  if (!job.arguments().has("breaks") || job.arguments().has("maxdist")) return std::nullopt;
  if (!plane.is_projected() && job.source().crs().is_geographic()) {
    throw UsageError("with -planar, a lon/lat source needs -maxdist, in degrees");
  }
  return plane.length({.value = 100, .is_metres = true});
}

Diagram build_access_diagram(Job& job, const RoadLayer& layer) {
  std::vector<Segment> lines;
  lines.reserve(layer.access_roads.size());
  for (const network::RoadId road : layer.access_roads) lines.push_back(layer.roads[road].line);
  return build_diagram(job, lines, job.stage(0.15, 0.45));
}

// An *owner* has a row for each band. It is a facility, or with -overlap dissolve, all of them.
class ServiceAreas {
 public:
  explicit ServiceAreas(Job& job)
      : job_(job),
        is_dissolved_(job.arguments().text("overlap") == "dissolve"),
        may_overlap_(job.arguments().text("overlap") == "overlap"),
        has_discs_(job.arguments().flag("discs")),
        facilities_(read_facilities(job)),
        sites_(load_sites(job, job.stage(0, 0.15))),
        breaks_(cost_breaks(job, sites_.plane)),
        band_count_(std::max<std::size_t>(breaks_.size(), 1)),
        limits_(ground_options(job, sites_, default_maxdist(job, sites_.plane))),
        roads_(read_roads(job, sites_)),
        diagram_(build_access_diagram(job, roads_)),
        travel_(prepare_travel(job, sites_, roads_, diagram_, facilities_)),
        ground_(diagram_),
        searches_([this] { return network::Search(travel_.network); }) {}

  void write() {
    job_.advance(0.5);
    if (may_overlap_) {
      write_each_alone();
    } else {
      write_nearest_first();
    }
  }

 private:
  [[nodiscard]] bool has_lines() const { return job_.arguments().flag("lines"); }
  [[nodiscard]] Progress area_writing(double from) {
    return job_.stage(from, has_lines() ? 0.9 : 1);
  }

  void write_nearest_first() {
    const std::vector<Run> runs = searches_.local().reach(travel_.starts, breaks_);
    const std::size_t owners = is_dissolved_ ? 1 : travel_.facilities.size();
    std::vector<MultiPolygon> areas = areas_of(runs, owners, 0.5, 0.8);
    const auto make_areas = [&](std::size_t owner, std::vector<Row>& rows) {
      add_area_rows(owner, std::span(areas).subspan(owner * band_count_, band_count_), rows);
    };
    write_rows(job_.output(), sites_.plane, owners, make_areas, area_writing(0.8));
    if (!has_lines()) return;

    const std::vector<network::Trail> trails = trails_along(runs);
    const auto make_line = [&](std::size_t i, std::vector<Row>& rows) {
      rows.push_back(line_row(trails[i]));
    };
    write_rows(job_.output(1), sites_.plane, trails.size(), make_line, job_.stage(0.9, 1));
  }

  void write_each_alone() {
    const auto runs_of = [&](std::size_t facility) {
      const auto starts =
          std::ranges::equal_range(travel_.starts, facility, {}, &network::Start::facility);
      return searches_.local().reach(starts, breaks_);
    };
    const auto make_areas = [&](std::size_t facility, std::vector<Row>& rows) {
      std::vector<MultiPolygon> areas = areas_of(runs_of(facility), 1, 0.5, 0.5);
      add_area_rows(facility, areas, rows);
    };
    const std::size_t count = travel_.facilities.size();
    write_rows(job_.output(), sites_.plane, count, make_areas, area_writing(0.5));
    if (!has_lines()) return;

    // Searching again takes less than keeping every facility's runs would.
    const auto make_lines = [&](std::size_t facility, std::vector<Row>& rows) {
      for (const auto& trail : trails_along(runs_of(facility))) rows.push_back(line_row(trail));
    };
    write_rows(job_.output(1), sites_.plane, count, make_lines, job_.stage(0.9, 1));
  }

  // By owner, then band. A single owner takes every run.
  std::vector<MultiPolygon> areas_of(std::span<const Run> runs, std::size_t owners, double from,
                                     double to) {
    std::vector<MultiPolygon> areas(owners * band_count_);
    // Discs overlap, so each band takes a pass of its own.
    const std::size_t passes = has_discs_ ? band_count_ : 1;
    const double share = (to - from) / static_cast<double>(passes);
    for (std::size_t pass = 0; pass < passes; ++pass, from += share) {
      const auto label_of = [&](const Run& run) {
        if (has_discs_ && run.band > pass) return no_label;
        const std::size_t owner = owners == 1 ? 0 : run.facility;
        return static_cast<Label>(owner * band_count_ + (has_discs_ ? pass : run.band));
      };
      GroundOptions options = limits_.options;
      options.progress = job_.stage(from, from + share);
      const Claims claims = network::claims_of(runs, roads_.roads, roads_.inputs, label_of);
      for (Area& area : ground_.areas(claims, options))
        areas[area.label] = std::move(area.polygons);
    }
    return areas;
  }

  void add_area_rows(std::size_t owner, std::span<MultiPolygon> bands,
                     std::vector<Row>& rows) const {
    for (std::size_t band = 0; band < bands.size(); ++band) {
      const double from = band == 0 || has_discs_ ? 0 : breaks_[band - 1];
      const Value to = breaks_.empty() ? Value() : Value(breaks_[band]);
      Row row{.geometry = std::move(bands[band]), .own = {Value(), from, to}};
      if (!is_dissolved_) {
        row.carried = facilities_.features.record(travel_.facilities[owner]);
        row.own.front() = fid_of(owner);
      }
      rows.push_back(std::move(row));
    }
  }

  [[nodiscard]] std::int64_t fid_of(std::size_t facility) const {
    return facilities_.features.fid(travel_.facilities[facility]);
  }

  [[nodiscard]] std::vector<network::Trail> trails_along(std::span<const Run> runs) const {
    return network::trails_of(runs, roads_.roads, [&](network::RoadId road) {
      return roads_.parts[road] == roads_.parts[road - 1];
    });
  }

  [[nodiscard]] Row line_row(const network::Trail& trail) const {
    const FeatureSet& features = sites_.features;
    const std::uint32_t feature = features.parts()[roads_.parts[trail.road]].feature;
    return {.geometry = MultiLine{{.points = trail.points}},
            .carried = features.record(feature),
            .own = {features.fid(feature), fid_of(trail.facility), trail.least_cost,
                    trail.greatest_cost}};
  }

  Job& job_;
  const bool is_dissolved_;
  const bool may_overlap_;
  const bool has_discs_;

  // In the order of the work, so that a fault in the input is found before the long part.
  const FacilityLayer facilities_;
  const Sites sites_;
  const std::vector<double> breaks_;
  const std::size_t band_count_;
  const GroundLimits limits_;
  const RoadLayer roads_;
  const Diagram diagram_;
  const Travel travel_;
  const Ground ground_;
  tbb::enumerable_thread_specific<network::Search> searches_;
};

void write_service_areas(Job& job) {
  if (job.arguments().has("facilities")) {
    ServiceAreas(job).write();
  } else {
    write_cells(job, parting_without_facilities(job));
  }
}

}  // namespace

Definition define_service_area() {
  return {.description = describe_service_area(),
          .check = check_service_area,
          .layers = service_area_layers,
          .write = write_service_areas};
}

}  // namespace svd::detail
