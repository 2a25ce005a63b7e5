#include "operations/service_area/options.hpp"

#include "base/message.hpp"
#include "base/names.hpp"
#include "operations/service_area/named_field.hpp"

namespace svd::detail {
namespace {

RoadOptions parse_road_options(const Arguments& arguments) {
  const bool is_timed = arguments.has("speed") || arguments.has("default-speed");
  const std::string cost = arguments.text("cost");
  if (cost.empty()) throw UsageError("{cost} needs length, time or the name of a field"_msg);
  if (cost == "time" && !is_timed) {
    throw UsageError(
        "{cost=time} needs {speed=FIELD}, {default-speed=KMH} or both; for a field named time, "
        "write "
        "{cost=TIME}"_msg);
  }
  if (is_timed && !is_same_name(cost, "time")) {
    if (parse_speed(arguments.text("speed"))) refuse_speed_as_field(arguments.text("speed"));
    throw UsageError(
        "{speed} and {default-speed} need {cost=time}, and then {breaks} are minutes"_msg);
  }
  const std::string speed = arguments.text("default-speed");
  if (arguments.has("default-speed") && parse_speed(speed).value_or(0) <= 0) {
    throw UsageError("{default-speed} needs a speed above 0, such as 50 or '30 mph', not '"_msg +
                     speed + "'");
  }
  arguments.require_with("oneway-forward", "oneway");
  arguments.require_with("oneway-backward", "oneway");
  return {.cost = cost,
          .is_timed = is_timed,
          .speed = arguments.text("speed"),
          .default_speed = parse_speed(speed),
          .oneway = arguments.text("oneway"),
          .forward_values = arguments.texts("oneway-forward"),
          .backward_values = arguments.texts("oneway-backward"),
          .is_toward = arguments.flag("toward"),
          .access = arguments.text("access")};
}

}  // namespace

ServiceAreaRequest::ServiceAreaRequest(const Arguments& given)
    : area(given),
      roads(parse_road_options(given)),
      breaks(given.distances("breaks")),
      has_discs(given.flag("discs")),
      has_lines(given.flag("lines")),
      delay(given.text("delay")),
      joins_crossings(given.text("connect") == "crossings"),
      connect_within(given.distance("connect-within")),
      snap(given.distance("snap")) {
  given.forbid_together("by", "facilities");
  given.forbid_together("sides", "facilities");
  if (given.text("overlap") == "dissolve") overlap = Overlap::dissolve;
  if (given.text("overlap") == "overlap") overlap = Overlap::overlap;
}

}  // namespace svd::detail
