// The operation `nearest`: for each query point, the nearest features of the source.
#include "operations/nearest.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "operations/job.hpp"
#include "operations/tiles/tiles.hpp"

namespace svd::detail {
namespace {

// Large enough for sorting to pay, and small enough that memory does not follow the points.
constexpr std::size_t queries_per_batch = 1U << 17U;

void check_nearest(const Arguments& arguments) {
  if (arguments.integer("k") == 0 && !arguments.has("maxdist")) {
    throw UsageError("-k 0 asks for every feature within -maxdist, so it needs -maxdist too");
  }
}

std::vector<LayerSpec> nearest_layers(Job& job) {
  const bool is_line = job.arguments().text("geometry") == "line";
  LayerSpec spec{.name = {},
                 .geometry = is_line ? GeometryType::line : GeometryType::point,
                 .carried_fields = query_source(job).carried_fields(),
                 .own_fields = {{"near_fid", FieldType::integer64},
                                {"near_dist", FieldType::real},
                                {"near_x", FieldType::real},
                                {"near_y", FieldType::real},
                                {"near_along", FieldType::real},
                                {"near_side", FieldType::text}}};
  if (job.arguments().has("k")) {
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

class NearestRun {
 public:
  NearestRun(Job& job, const Sites& sites, const Diagram& diagram)
      : job_(job),
        sites_(sites),
        finder_(sites, diagram),
        limits_(match_limits(job, sites.plane)),
        rows_(job, sites, finder_) {}

  void write_all(double from) {
    const auto total = static_cast<double>(query_source(job_).feature_count().value_or(0));
    QueryReader reader(job_, sites_.plane);
    for (double read = 0; reader.read(batch_, queries_per_batch);) {
      read += static_cast<double>(batch_.size());
      // With no count to go by, each batch takes half of what is left.
      const double left = std::max(total - read, 0.0);
      const double share = total > 0 ? batch_share(left) : 0.5;
      const double to = from + (0.99 - from) * share;
      write_batch(job_.stage(from, to));
      from = to;
    }
    if (closest_) {
      const Segment place{*closest_, *closest_};
      warn_if_far({&place, 1}, sites_.features.bounds(), "-points", job_.report());
    }
  }

 private:
  [[nodiscard]] double batch_share(double left) const {
    const auto size = static_cast<double>(batch_.size());
    return size / (size + left);
  }

  void write_batch(const Progress& progress) {
    std::vector<Point> places;
    std::vector<std::size_t> numbers;  // Of each query among the places, if it has one.
    for (const Query& query : batch_) {
      numbers.push_back(places.size());
      if (query.in_plane) places.push_back(*query.in_plane);
    }
    const std::vector<FeatureFinder::Lead> leads = finder_.leads(places);
    for (std::size_t i = 0; i < leads.size(); ++i) {
      if (leads[i].nearest.distance < closest_distance_) {
        closest_distance_ = leads[i].nearest.distance;
        closest_ = places[i];
      }
    }
    const auto make = [&](std::size_t item, std::vector<Row>& rows) {
      Query& query = batch_[item];
      std::vector<Match> matches;
      if (query.in_plane) matches = finder_.matches(*query.in_plane, leads[numbers[item]], limits_);
      rows_.add(query, matches, rows);
    };
    // The rows are in the output's system already.
    write_rows(job_.output(), Plane(), batch_.size(), make, progress);
  }

  Job& job_;
  const Sites& sites_;
  FeatureFinder finder_;
  MatchLimits limits_;
  NearestRows rows_;

  std::vector<Query> batch_;
  std::optional<Point> closest_;  // Of all the queries so far, to the source.
  double closest_distance_ = std::numeric_limits<double>::infinity();
};

void write_nearest(Job& job) {
  if (job.arguments().has("tile")) {
    tiles::write_nearest(job);
    return;
  }
  const Sites sites = load_sites(job, job.stage(0, 0.15));
  const Diagram diagram = build_diagram(job, sites.features.segments(), job.stage(0.15, 0.6));
  NearestRun(job, sites, diagram).write_all(0.6);
}

std::vector<Option> nearest_options() {
  return {
      {.name = "points",
       .kind = OptionKind::dataset,
       .value_name = "DATASET",
       .label = "Query points",
       .help = "The points to look up. They may be in another reference system.",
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

Source& query_source(Job& job) { return *job.dataset("points", true); }

QueryReader::QueryReader(Job& job, const Plane& plane)
    : job_(job), plane_(plane), points_(query_source(job)) {}

bool QueryReader::read(std::vector<Query>& batch, std::size_t most) {
  batch.clear();
  for (Feature feature; batch.size() < most && points_.next(feature);) {
    job_.advance(0);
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
    throw InputError("-points: " + points_.name() + " has no points; name a layer of points " +
                     "with -points-layer");
  }
  return !batch.empty();
}

// One stray point, such as a failed geocode, must not stop the rest.
void QueryReader::project(Query& query) const {
  const Point given = query.place.value();
  try {
    Point place = given;
    plane_.to_plane({&place, 1});
    query.in_plane = place;
  } catch (const InputError&) {
    points_.reject(query.layer, query.fid, "is too far from the source to be measured",
                   {.points = {given}, .lines = {}, .polygons = {}});
  }
}

MatchLimits match_limits(const Job& job, const Plane& plane) {
  MatchLimits limits;
  const auto count = static_cast<std::size_t>(job.arguments().integer("k").value_or(1));
  limits.count = count == 0 ? std::numeric_limits<std::size_t>::max() : count;
  limits.distance = job.length("maxdist", plane).value_or(limits.distance);
  return limits;
}

NearestRows::NearestRows(Job& job, const Sites& sites, const FeatureFinder& finder)
    : sites_(sites),
      finder_(finder),
      geometry_(job.arguments().text("geometry")),
      has_rank_(job.arguments().has("k")),
      keeps_system_(!job.arguments().has("t_srs")),
      point_field_count_(query_source(job).carried_fields().size()) {}

void NearestRows::add(Query& query, const std::vector<Match>& matches,
                      std::vector<Row>& rows) const {
  query.joined_records.reserve(matches.size());
  for (const Match& match : matches) rows.push_back(matched_row(query, match, rows.size() + 1));
  if (matches.empty()) rows.push_back(unmatched_row(query));
}

// Where it can, it spares the point the rounding of a trip through the plane.
RowGeometry NearestRows::query_geometry(const Query& query) const {
  if (query.place && keeps_system_) return *query.place;
  if (query.in_plane) return sites_.plane.to_output(*query.in_plane);
  return {};
}

// On lon/lat it goes the short way, and so may run on past 180 degrees.
Line NearestRows::link(Point from, Point to) const {
  if (const Crs& crs = sites_.plane.output_crs();
      crs.is_geographic() && sites_.plane.transforms_output()) {
    const double turn = 360 / crs.unit();
    to.x -= turn * std::round((to.x - from.x) / turn);
  }
  return {.points = {from, to}};
}

Row NearestRows::unmatched_row(Query& query) const {
  query.joined_records.push_back(join_records(query.record, point_field_count_, {}));
  Row row{.geometry = geometry_ == "point" ? query_geometry(query) : RowGeometry{},
          .carried = query.joined_records.back(),
          .own = std::vector<Value>(6)};
  if (has_rank_) row.own.insert(row.own.end(), {Value(), query.fid});
  return row;
}

Row NearestRows::matched_row(Query& query, const Match& match, std::size_t rank) const {
  const Point place = query.in_plane.value();
  const Point snapped = match.point == place ? std::get<Point>(query_geometry(query))
                                             : sites_.plane.to_output(match.point);
  query.joined_records.push_back(
      join_records(query.record, point_field_count_, sites_.features.record(match.feature)));
  Row row{.geometry = snapped, .carried = query.joined_records.back()};
  if (geometry_ == "point") row.geometry = query_geometry(query);
  if (geometry_ == "line") row.geometry = link(std::get<Point>(query_geometry(query)), snapped);

  const std::optional<double> along = finder_.distance_along(match);
  const std::optional<Side> side = finder_.side_of(place, match);
  row.own = {sites_.features.fid(match.feature),
             match.distance,
             snapped.x,
             snapped.y,
             along ? Value(*along) : Value(),
             side ? Value(*side == Side::left ? "left" : "right") : Value()};
  if (has_rank_) row.own.insert(row.own.end(), {static_cast<std::int64_t>(rank), query.fid});
  return row;
}

Definition define_nearest() {
  return {
      .description =
          {.name = "nearest",
           .title = "Nearest feature",
           .summary = "Find the nearest road to each point, and the nearest place on it",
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
                      {"near_x", "The x of its nearest point, in the result's system."},
                      {"near_y", "The y of that point."},
                      {"near_along",
                       "How far that point is from the feature's start, along its parts in order. "
                       "Null inside a polygon."},
                      {"near_side",
                       "left or right, as digitised. Null for a point feature, inside a polygon, "
                       "and on the line or straight beyond its end."},
                      {"near_rank", "With -k: 1 for the nearest feature, 2 for the next."},
                      {"point_fid", "With -k: the query point's id, which its rows share."}}},
      .check = check_nearest,
      .layers = nearest_layers,
      .write = write_nearest};
}

}  // namespace svd::detail
