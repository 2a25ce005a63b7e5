// The operation `nearest`: for each query point, the nearest features of the source.
#include "operations/nearest/nearest.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/message.hpp"
#include "base/progress.hpp"
#include "base/vector2.hpp"
#include "job/common_options.hpp"
#include "job/job.hpp"
#include "job/ordered_writer.hpp"

namespace svd::detail {
namespace {

// Large enough for sorting to pay, and small enough that memory does not follow the points.
constexpr std::size_t queries_per_batch = 1U << 17U;

std::any parse_nearest(const Arguments& arguments) {
  if (arguments.integer("k") == 0 && !arguments.has("maxdist")) {
    throw UsageError(
        "{k=0} asks for every feature within {maxdist}, so it needs {maxdist} too"_msg);
  }
  NearestOptions options{.count = arguments.integer("k"),
                         .maxdist = arguments.distance("maxdist"),
                         .keeps_crs = !arguments.has("t_srs")};
  if (arguments.text("geometry") == "snapped") options.geometry = NearestOptions::Geometry::snapped;
  if (arguments.text("geometry") == "line") options.geometry = NearestOptions::Geometry::line;
  return options;
}

std::vector<LayerSpec> nearest_layers(Job& job) {
  const auto& options = job.options<NearestOptions>();
  const bool is_line = options.geometry == NearestOptions::Geometry::line;
  LayerSpec spec{.name = {},
                 .geometry = is_line ? GeometryType::line : GeometryType::point,
                 .carried_fields = job.dataset("points", true)->carried_fields(),
                 .own_fields = {{"near_fid", FieldType::integer64},
                                {"near_dist", FieldType::real},
                                {"near_x", FieldType::real},
                                {"near_y", FieldType::real},
                                {"near_along", FieldType::real},
                                {"near_side", FieldType::text}}};
  if (options.count) {
    spec.own_fields.push_back({"near_rank", FieldType::integer});
    spec.own_fields.push_back({"point_fid", FieldType::integer64});
  }
  const std::vector<Field> point_fields = spec.carried_fields;
  for (Field field : job.source().carried_fields()) {
    if (find_field(point_fields, field.name)) field.name = "near_" + field.name;
    spec.carried_fields.push_back(std::move(field));
  }
  return {spec};
}

void write_nearest(Job& job) {
  const auto& options = job.options<NearestOptions>();
  const Sites sites = job.load_sites(job.stage(0, 0.15));
  const Diagram diagram = job.builder().build(sites.features.segments(), job.stage(0.15, 0.6));
  Source& points = *job.dataset("points");
  const FeatureFinder finder = finder_for(sites, diagram);
  const NearestLimits limits = options.limits(sites.projection);
  const NearestRows row_maker(options, points, sites, finder);
  QueryReader reader(points, sites.projection, job.stage(0, 0));

  std::vector<Point> closest;  // Of all the queries, to the source.
  double closest_distance = infinity;
  auto left = static_cast<double>(points.feature_count().value_or(0));
  double from = 0.6;
  for (std::vector<Query> batch; reader.read(batch, queries_per_batch);) {
    std::vector<Point> places;
    std::vector<std::size_t> numbers;  // Of each query among the places, if it has one.
    for (const Query& query : batch) {
      numbers.push_back(places.size());
      if (query.in_plane) places.push_back(*query.in_plane);
    }
    const std::vector<Nearest> leads = diagram.nearest(places);
    for (std::size_t i = 0; i < leads.size(); ++i) {
      if (leads[i].distance >= closest_distance) continue;
      closest_distance = leads[i].distance;
      closest = {places[i]};
    }
    const auto make = [&](std::size_t item, std::vector<Row>& rows) {
      Query& query = batch[item];
      std::vector<Match> matches;
      if (query.in_plane) matches = finder.matches(*query.in_plane, leads[numbers[item]], limits);
      row_maker.add(query, matches, rows);
    };

    // With no count to go by, each batch takes half of what is left.
    const auto size = static_cast<double>(batch.size());
    const double to = std::lerp(from, 0.99, left > 0 ? std::min(size / left, 1.0) : 0.5);
    left -= size;
    write_rows(job.output(), WorkingProjection(), batch.size(), make, job.stage(from, to));
    from = to;
  }
  points.warn_if_far(closest, sites.features.bounds());
}

std::vector<Option> nearest_options() {
  return {
      {.name = "points",
       .kind = OptionKind::dataset,
       .value_name = "DATASET",
       .label = "Query points",
       .help = "The points to look up. They may be in another CRS.",
       .is_required = true,
       .geometry = GeometryKind::points},
      maxdist_option("Look no farther than this. A point with nothing in reach keeps its row, with "
                     "nulls."),
      {.name = "k",
       .kind = OptionKind::integer,
       .value_name = "K",
       .label = "Features for each point",
       .help = "Give each point a row for each of its K nearest features, and add near_rank. With "
               "0, give it one for every feature within -maxdist.",
       .minimum = 0},
      {.name = "geometry",
       .kind = OptionKind::choice,
       .label = "Geometry",
       .help = "What each row shows: the query point, the nearest point of the feature, or the "
               "line from the one to the other.",
       .default_value = "point",
       .choices = {"point", "snapped", "line"}},
  };
}

}  // namespace

NearestLimits NearestOptions::limits(const WorkingProjection& projection) const {
  return {count == 0U ? std::numeric_limits<std::size_t>::max() : count.value_or(1),
          projection.length(maxdist).value_or(infinity)};
}

FeatureFinder finder_for(const Sites& sites, const Diagram& diagram,
                         std::span<const std::uint32_t> segment_of) {
  const Metric geodesic = [&](Point a, Point b) {
    return sites.projection.geodesic_distance(a, b);
  };
  return {sites.features, diagram, sites.projection.reprojects() ? geodesic : Metric(), segment_of};
}

bool QueryReader::read(std::vector<Query>& batch, std::size_t most) {
  batch.clear();
  for (Feature feature; batch.size() < most && points_.next(feature);) {
    tell_progress(heed_cancel_, 0.0);
    for (const Point point : feature.shape.points) {
      batch.push_back({feature.fid, feature.layer, feature.record, point});
      project(batch.back());
      has_point_ = true;
    }
    if (feature.shape.points.empty()) {
      batch.push_back({feature.fid, feature.layer, feature.record});
      points_.reject(feature.layer, feature.fid,
                     feature.shape.is_empty() ? "has no geometry" : "is not a point",
                     feature.shape);
    }
  }
  if (batch.empty() && !has_point_) {
    throw InputError("{points}: "_msg + points_.name() + " has no points; name a layer of points " +
                     "with {points-layer}"_msg);
  }
  return !batch.empty();
}

// One stray point, such as a failed geocode, must not stop the rest.
void QueryReader::project(Query& query) const {
  const Point given = query.place.value();
  try {
    Point place = given;
    projection_.to_plane({&place, 1});
    query.in_plane = place;
  } catch (const InputError&) {
    points_.reject(query.layer, query.fid, "is too far from the source to be measured",
                   {.points = {given}, .lines = {}, .polygons = {}});
  }
}

void NearestRows::add(Query& query, const std::vector<Match>& matches,
                      std::vector<Row>& rows) const {
  query.joined_records.reserve(matches.size());
  for (const Match& match : matches) rows.push_back(matched_row(query, match, rows.size() + 1));
  if (matches.empty()) rows.push_back(unmatched_row(query));
}

// Where it can, it spares the point the rounding of a trip through the plane.
RowGeometry NearestRows::query_geometry(const Query& query) const {
  if (query.place && options_.keeps_crs) return *query.place;
  if (query.in_plane) return sites_.projection.to_output(*query.in_plane);
  return {};
}

// On lon/lat it goes the short way, and so may run on past 180 degrees.
Line NearestRows::link(Point from, Point to) const {
  if (const Crs& crs = sites_.projection.output_crs();
      crs.is_geographic() && sites_.projection.transforms_output()) {
    const double turn = 360 / crs.unit();
    to.x -= turn * std::round((to.x - from.x) / turn);
  }
  return {.points = {from, to}};
}

Row NearestRows::unmatched_row(Query& query) const {
  query.joined_records.push_back(join_records(query.record, point_field_count_, {}));
  Row row{.geometry = options_.geometry == NearestOptions::Geometry::point ? query_geometry(query)
                                                                           : RowGeometry{},
          .carried = query.joined_records.back(),
          .own = std::vector<Value>(6)};
  if (options_.count) row.own.insert(row.own.end(), {Value(), query.fid});
  return row;
}

Row NearestRows::matched_row(Query& query, const Match& match, std::size_t rank) const {
  const Point place = query.in_plane.value();
  const Point snapped = match.point == place ? std::get<Point>(query_geometry(query))
                                             : sites_.projection.to_output(match.point);
  query.joined_records.push_back(
      join_records(query.record, point_field_count_, sites_.features.record(match.feature)));
  Row row{.geometry = snapped, .carried = query.joined_records.back()};
  if (options_.geometry == NearestOptions::Geometry::point) row.geometry = query_geometry(query);
  if (options_.geometry == NearestOptions::Geometry::line)
    row.geometry = link(std::get<Point>(query_geometry(query)), snapped);

  const std::optional<double> along = finder_.distance_along(match);

  row.own = {sites_.features.fid(match.feature),
             match.distance,
             snapped.x,
             snapped.y,
             along ? Value(*along) : Value(),
             side_value(finder_.side_of(place, match))};
  if (options_.count) row.own.insert(row.own.end(), {static_cast<std::int64_t>(rank), query.fid});
  return row;
}

Definition define_nearest() {
  return {
      .description =
          {.name = "nearest",
           .title = "Nearest feature",
           .summary = "Join each point to its nearest road, and snap it there",
           .help = "Each query point gets a row, in the order of its file, with its own fields and "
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
                      {"point_fid", "With -k: the query point's id, which its rows share."}},
           .can_be_tiled = true},
      .parse = parse_nearest,
      .layers = nearest_layers,
      .write = write_nearest,
      .draws_shapes = false};
}

}  // namespace svd::detail
