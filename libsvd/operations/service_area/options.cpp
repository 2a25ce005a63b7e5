#include "operations/service_area/options.hpp"

#include <cmath>

#include "base/message.hpp"
#include "base/names.hpp"
#include "operations/service_area/roads/road_fields.hpp"

namespace svd::detail {
namespace {

std::vector<Point> parse_points(const Arguments& given) {
  const std::vector<double> numbers = given.numbers("at");
  if (numbers.size() % 2 != 0 || std::ranges::any_of(numbers, [](double number) {
        return std::abs(number) > max_coordinate;
      })) {
    throw UsageError("{at} needs X,Y for each facility, such as 7.41,43.73, not "_msg +
                     quote_excerpt(given.text("at")));
  }
  std::vector<Point> points;
  for (std::size_t i = 0; i < numbers.size(); i += 2)
    points.push_back({numbers[i], numbers[i + 1]});
  return points;
}

std::optional<double> parse_off_road(const Arguments& given, bool is_timed) {
  if (!given.has("off-road")) return std::nullopt;
  const std::string text = given.text("off-road");
  if (is_same_name(text, "none")) return 0;
  const std::optional<double> rate = is_timed ? parse_speed(text) : parse_amount(text);
  if (is_timed ? rate > 0 : rate >= 0) return rate;
  throw UsageError(mention("off-road") +
                   (is_timed ? " needs a speed above 0, such as 5 or '3 mph',"
                             : " needs the cost of one unit of distance, such as 1,") +
                   " or none, not " + quote_excerpt(text));
}

}  // namespace

ServiceAreaRequest::ServiceAreaRequest(const Arguments& given)
    : area(with_extent(given)),
      regions(given),
      roads(given),
      points(parse_points(given)),
      breaks(given.distances("breaks")),
      has_discs(given.flag("discs")),
      has_lines(given.flag("lines")),
      is_toward(given.flag("toward")),
      has_filter(given.has("where") || given.has("sql")),
      delay(given.text("delay")),
      off_road(parse_off_road(given, roads.is_timed)),
      entrances(given.distance("entrances")),
      joins_crossings(given.text("connect") == "crossings"),
      connect_within(given.distance("connect-within")),
      snap(given.distance("snap")),
      has_demand(given.has("demand")),
      sum(given.text("sum")) {
  given.forbid_together("at", "facilities");
  given.require_with("entrances", "facilities");
  for (const char* facilities : {"facilities", "at"}) {
    given.forbid_together("by", facilities);
    given.forbid_together("sides", facilities);
  }
  if (given.text("overlap") == "dissolve") overlap = Overlap::dissolve;
  if (given.text("overlap") == "overlap") overlap = Overlap::overlap;
}

double ServiceAreaRequest::off_road_rate(const Source& source,
                                         const WorkingProjection& projection) const {
  const std::optional<double> walk = roads.profile ? roads.profile->off_road_speed : std::nullopt;
  const CostKind kind = cost_kind(roads, source);
  if (kind != CostKind::time) return off_road.value_or(walk && kind == CostKind::length ? 1 : 0);
  const double speed = off_road.value_or(walk.value_or(0));
  return speed > 0 ? pace_at_speed(speed, projection).cost_of(1) : 0;
}

}  // namespace svd::detail
