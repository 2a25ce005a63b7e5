// The operation `nearest`: a spatial join of each query to the nearest features of the source.

#include "base/message.hpp"
#include "job/common_options.hpp"
#include "job/job.hpp"
#include "job/records/ordered_writer.hpp"
#include "job/site_diagram.hpp"
#include "operations/nearest/nearest_join.hpp"

namespace svd::detail {
namespace {

// Large enough for sorting to pay, and small enough that memory does not follow the points.
constexpr std::size_t vertices_per_batch = 1U << 18U;
constexpr std::size_t least_vertices_per_batch = 16;

std::any parse_nearest(const Arguments& arguments) {
  if (arguments.integer("k") == 0 && !arguments.has("maxdist")) {
    throw UsageError(
        "{k=0} asks for every feature within {maxdist}, so it needs {maxdist} too"_msg);
  }
  NearestOptions options{.count = arguments.integer("k"),
                         .maxdist = arguments.distance("maxdist"),
                         .keeps_crs = !arguments.has("t_srs"),
                         .excludes_self = arguments.flag("exclude-self"),
                         .is_to_boundary = arguments.flag("to-boundary")};
  if (arguments.text("geometry") == "snapped") options.geometry = NearestOptions::Geometry::snapped;
  if (arguments.text("geometry") == "line") options.geometry = NearestOptions::Geometry::line;
  return options;
}

GeometryType type_of_rows(NearestOptions::Geometry geometry, Source& queries) {
  if (geometry == NearestOptions::Geometry::line) return GeometryType::line;
  if (geometry == NearestOptions::Geometry::snapped) return GeometryType::point;
  const Contents kinds = queries.contents();
  if (!kinds.has_lines && !kinds.has_polygons) return GeometryType::point;
  if (kinds.has_points || (kinds.has_lines && kinds.has_polygons)) return GeometryType::any;
  return kinds.has_lines ? GeometryType::multi_line : GeometryType::multi_polygon;
}

std::vector<LayerSpec> nearest_layers(Job& job) {
  const auto& options = job.options<NearestOptions>();
  Source& queries = *job.dataset("points", true);
  LayerSpec spec{.name = {},
                 .geometry = type_of_rows(options.geometry, queries),
                 .carried_fields = queries.carried_fields(),
                 .own_fields = {{"near_fid", FieldType::integer64},
                                {"near_dist", FieldType::real},
                                {"near_x", FieldType::real},
                                {"near_y", FieldType::real},
                                {"near_along", FieldType::real},
                                {"near_side", FieldType::text}}};
  if (options.count) spec.own_fields.push_back({"near_rank", FieldType::integer});
  spec.own_fields.insert(spec.own_fields.end(), {{"point_fid", FieldType::integer64},
                                                 {"from_x", FieldType::real},
                                                 {"from_y", FieldType::real}});
  if (job.source().contents().has_measures) spec.own_fields.push_back({"near_m", FieldType::real});
  const std::vector<Field> point_fields = spec.carried_fields;
  for (Field field : job.source().carried_fields()) {
    if (find_field(point_fields, field.name)) field.name = "near_" + field.name;
    spec.carried_fields.push_back(std::move(field));
  }
  return {spec};
}

// With no greatest distance, every query gets all the rows that it asks for.
void check_row_count(const NearestOptions& options, std::size_t features, double queries) {
  constexpr std::size_t many_each = 100;
  constexpr double most_rows = 1e9;
  const std::size_t each = std::min(options.count.value_or(1), features);
  if (options.maxdist || each <= many_each || static_cast<double>(each) * queries <= most_rows)
    return;
  throw UsageError("{k} would give over a billion rows; give a smaller one, or add {maxdist}"_msg);
}

void write_nearest(Job& job) {
  const auto& options = job.options<NearestOptions>();
  const Sites sites = job.load_sites(job.stage(0, 0.15));
  Source& points = *job.dataset("points");
  const NearestJoin join(options, sites, job.layers().front(), job.source());
  QueryReader reader(points, sites.projection, sites.features.bounds(), job.stage(0, 0));
  double from = 0.15;
  std::optional<Diagram> diagram;  // Only points need it.
  const auto get_diagram = [&]() -> const Diagram& {
    if (diagram) return *diagram;
    const double before = std::exchange(from, std::lerp(from, 1, 0.5));
    return diagram.emplace(
        build_diagram(job.builder(), sites, sites.features.segments(), job.stage(before, from)));
  };

  auto left = static_cast<double>(points.feature_count().value_or(0));
  check_row_count(options, sites.features.size(), left);
  // A query may have any number of rows, so with several, each batch is sized by the last one's.
  std::size_t most = options.count.value_or(1) == 1 ? vertices_per_batch : least_vertices_per_batch;
  for (std::vector<Query> batch; reader.read(batch, most);) {
    std::atomic<std::size_t> row_count = 0;
    const std::vector<std::optional<Nearest>> leads = join.leads(batch, get_diagram);
    const auto make = [&](std::size_t i, std::vector<Row>& rows) {
      join.add_rows(batch[i], join.matches(batch[i], leads[i]), rows);
      if (options.count) row_count += rows.size();
    };

    // With no count to go by, each batch takes half of what is left.
    const auto size = static_cast<double>(batch.size());
    const double to = std::lerp(from, 0.99, left > 0 ? std::min(size / left, 1.0) : 0.5);
    left -= size;
    write_rows(job.output(), WorkingProjection(), batch.size(), make, job.stage(from, to));
    from = to;
    if (row_count > 0)
      most = std::max(least_vertices_per_batch, vertices_per_batch * batch.size() / row_count);
  }
  if (options.excludes_self && !join.has_found_self()) {
    job.diagnostics().warn(
        "{exclude-self} has excluded nothing, since no query has the id and the first point of a "
        "feature of the source; give {points} the same layer"_msg);
  }
}

std::vector<Option> nearest_options() {
  return {
      {.name = "points",
       .kind = OptionKind::dataset,
       .label = "Query features",
       .help = "The points, lines or polygons to look up. They may be in another CRS.",
       .is_required = true,
       .geometry = GeometryKind::points},
      maxdist_option("Look no farther than this. A query with nothing in reach keeps its row, with "
                     "nulls."),
      {.name = "k",
       .kind = OptionKind::integer,
       .value_name = "K",
       .label = "Features for each query",
       .help = "Give each query a row for each of its K nearest features, and add near_rank. With "
               "0, give it one for every feature within -maxdist.",
       .minimum = 0},
      {.name = "geometry",
       .kind = OptionKind::choice,
       .label = "Geometry",
       .help = "What each row shows: the query itself (point), the nearest point of the feature "
               "(snapped), or the shortest line between the two.",
       .default_value = "point",
       .choices = {"point", "snapped", "line"}},
      {.name = "exclude-self",
       .label = "A feature does not find itself",
       .help = "For a layer that is looked up against itself: skip the query's own feature."},
      {.name = "to-boundary",
       .label = "Measure to polygon boundaries",
       .help = "Measure to a polygon's boundary from inside too, instead of giving 0 there."},
  };
}

}  // namespace

Definition define_nearest() {
  return {
      .description =
          {.name = "nearest",
           .title = "Nearest feature",
           .summary = "Join each point, line or polygon to its nearest road or other feature",
           .help = "Each query gets a row, in the order of its file, with its own fields and "
                   "then those of the nearest feature. A field that both have gets near_ before "
                   "the feature's name for it.\n\n"
                   "The answer is exact. A polygon owns its inside, at distance 0. Near a vertex "
                   "that lines share, a point goes to the line on its side; any other tie goes to "
                   "the lowest id. On lon/lat, distances are geodesic metres.",
           .examples = {{"Give each address its road", "out.gpkg roads.gpkg -points addresses.csv"},
                        {"Move GPS fixes onto a road within 30 m",
                         "out.gpkg roads.gpkg -points fixes.csv -maxdist 30m -geometry snapped"},
                        {"Draw a line to each of the three nearest roads",
                         "out.gpkg roads.gpkg -points shops.gpkg -k 3 -geometry line"}},
           .output_geometry = GeometryKind::points,
           .options = nearest_options(),
           .fields = {{"near_fid", "The id of the nearest feature."},
                      {"near_dist", "The distance to it."},
                      {"near_x", "The x of its nearest point, in the result's CRS."},
                      {"near_y", "The y of that point."},
                      {"near_along",
                       "For linear referencing: how far that point is along the feature, from its "
                       "start. "
                       "Null inside a polygon."},
                      {"near_side",
                       "left or right, as digitised. Null for a point feature, inside a polygon, "
                       "and on the line or straight beyond its end."},
                      {"near_rank", "With -k: 1 for the nearest feature, 2 for the next."},
                      {"point_fid", "The id of the query."},
                      {"from_x", "The x of the query's own nearest point."},
                      {"from_y", "The y of that point."},
                      {"near_m",
                       "If the source has measures: the M value at the feature's nearest point."}},
           .can_be_tiled = true},
      .parse = parse_nearest,
      .layers = nearest_layers,
      .write = write_nearest,
      .ordinate = [](const Job&) { return Ordinate::m; },
      .draws_shapes = false};
}

}  // namespace svd::detail
