#include "operations/nearest/nearest_join.hpp"

#include "job/ordinates.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

Metric metric_of(const WorkingProjection& projection) {
  if (!projection.reprojects()) return {};
  return [&](Point a, Point b) { return projection.geodesic_distance(a, b); };
}

}  // namespace

NearestJoin::NearestJoin(const NearestOptions& options, const Sites& sites, const LayerSpec& layer,
                         const Source& source)
    : options_(options),
      sites_(sites),
      finder_(sites.features, metric_of(sites.projection), options.is_to_boundary),
      limits_{options.count == 0U ? NearestLimits().count : options.count.value_or(1),
              sites.projection.length(options.maxdist).value_or(infinity)},
      query_field_count_(layer.carried_fields.size() - source.carried_fields().size()),
      source_field_count_(source.fields().size()),
      has_measures_(layer.own_fields.back().name == "near_m") {
  if (sites.projection.reprojects()) geodesic_finder_.emplace(sites.features, sites.projection);
}

std::vector<std::optional<Nearest>> NearestJoin::leads(
    std::span<const Query> queries, const std::function<const Diagram&()>& diagram,
    std::span<const std::uint32_t> segment_of) const {
  std::vector<std::optional<Nearest>> leads(queries.size());
  std::vector<Point> points;
  for (const Query& query : queries) {
    if (query.is_point()) points.push_back(query.in_plane.points.front());
  }
  if (points.empty() || options_.excludes_self || diagram().input_count() == 0) return leads;
  const std::vector<Nearest> found = diagram().nearest(points);
  for (std::size_t i = 0, next = 0; i < queries.size(); ++i) {
    if (!queries[i].is_point()) continue;
    Nearest& lead = leads[i].emplace(found[next++]);
    if (!segment_of.empty()) lead.input = segment_of[lead.input];
  }
  return leads;
}

std::vector<Match> NearestJoin::matches(const Query& query,
                                        const std::optional<Nearest>& lead) const {
  if (query.in_plane.is_empty()) return {};
  MatchRules rules{limits_, lead && limits_.count == 1 ? infinity : reach(query)};
  // An id alone could be that of a feature of some other dataset.
  const auto is_self = [&](std::uint32_t feature) {
    const FeatureSet& features = sites_.features;
    const bool is_same =
        features.fid(feature) == query.fid &&
        features.segments()[features.parts_of(feature).front().begin].from == query.origin;
    if (is_same && !has_found_self_) has_found_self_ = true;
    return is_same;
  };
  if (options_.excludes_self) rules.excludes = is_self;
  if (!geodesic_finder_) return finder_.matches(query.in_plane, rules, lead);
  MatchRules in_plane = rules;
  in_plane.limits.max_distance = infinity;
  std::vector<Match> found = finder_.matches(query.in_plane, in_plane, lead);
  if (!found.empty() && distance(found.front().from, found.front().point) > reach(query)) return {};
  return geodesic_finder_->matches(query.in_plane, rules, std::move(found));
}

double NearestJoin::reach(const Query& query, std::span<const Match> matches) const {
  const bool is_full = matches.size() == limits_.count;
  if (is_full && !geodesic_finder_) return distance(matches.back().from, matches.back().point);
  const WorkingProjection& projection = sites_.projection;
  const double bend = geodesic_finder_ ? 4 * projection.allowed_bend() : 0;
  return plane_reach(projection, bounds_of(query.in_plane),
                     (is_full ? matches.back().distance : limits_.max_distance) + bend);
}

void NearestJoin::add_rows(Query& query, std::span<const Match> matches,
                           std::vector<Row>& rows) const {
  query.joined_records.reserve(matches.size());
  const auto add = [&](Row row, Record feature) {
    row.carried =
        query.joined_records.emplace_back(join_records(query.record, query_field_count_, feature));
    if (options_.geometry == NearestOptions::Geometry::point) row.geometry = own_geometry(query);
    rows.push_back(std::move(row));
  };
  for (std::size_t i = 0; i < matches.size(); ++i)
    add(matched_row(query, matches[i], i + 1), sites_.features.record(matches[i].feature));
  if (!matches.empty()) return;
  Row unmatched{.own = std::vector<Value>(options_.count ? 7 : 6)};
  unmatched.own.emplace_back(query.fid);
  add(std::move(unmatched), {});
}

// Where it can, it spares the query the rounding of a trip through the plane.
RowGeometry NearestJoin::own_geometry(const Query& query) const {
  if (options_.keeps_crs) return row_geometry_of(query.shape);
  RowGeometry geometry = row_geometry_of(query.in_plane);
  sites_.projection.to_output(geometry);
  return geometry;
}

// On lon/lat it goes the short way, and so may run on past 180 degrees.
Line NearestJoin::link(Point from, Point to) const {
  if (const Crs& crs = sites_.projection.output_crs();
      crs.is_geographic() && sites_.projection.transforms_output()) {
    const double turn = 360 / crs.unit();
    to.x -= turn * std::round((to.x - from.x) / turn);
  }
  return {.points = {from, to}};
}

Value NearestJoin::measure_at(const Match& match) const {
  if (!match.segment) return {};
  const auto [first, last] = ordinates_of(sites_.features, source_field_count_, *match.segment);
  const auto& [from, to] = sites_.features.segments()[*match.segment];
  const auto way_to = [&, start = from](Point point) {
    return distance(start, point) * sites_.features.detour(*match.segment, point);
  };
  const double measure =
      from == to ? first : std::lerp(first, last, way_to(match.point) / way_to(to));
  // A shapefile marks a missing measure by a number below -1e38.
  return std::isfinite(measure) && std::min(first, last) > -1e38 ? Value(measure) : Value();
}

Row NearestJoin::matched_row(const Query& query, const Match& match, std::size_t rank) const {
  const Point from = query.is_point() ? std::get<Point>(own_geometry(query))
                                      : sites_.projection.to_output(match.from);
  const Point to = match.point == match.from ? from : sites_.projection.to_output(match.point);
  const std::optional<double> along = finder_.distance_along(match);
  Row row{.geometry = to};
  if (options_.geometry == NearestOptions::Geometry::line) row.geometry = link(from, to);
  row.own.reserve(11);
  row.own = {sites_.features.fid(match.feature),
             match.distance,
             to.x,
             to.y,
             along ? Value(*along) : Value(),
             side_value(sites_.projection.on_earth(finder_.side_of(match)))};
  if (options_.count) row.own.emplace_back(static_cast<std::int64_t>(rank));
  row.own.insert(row.own.end(), {query.fid, from.x, from.y});
  if (has_measures_) row.own.push_back(measure_at(match));
  return row;
}

}  // namespace svd::detail
