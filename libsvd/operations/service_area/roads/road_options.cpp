#include "operations/service_area/roads/road_options.hpp"

#include "base/message.hpp"
#include "base/names.hpp"
#include "operations/service_area/roads/named_field.hpp"

namespace svd::detail {
namespace {

// With no -cost, the units of the breaks decide, and then a profile.
std::string cost_of(const Arguments& given) {
  const std::vector<Distance> breaks = given.distances("breaks");
  const bool has_times = std::ranges::any_of(breaks, &Distance::is_minutes);
  const bool has_lengths = std::ranges::any_of(breaks, &Distance::is_metres);
  if (has_times && has_lengths)
    throw UsageError("{breaks} are all times or all distances, not some of each"_msg);
  std::string cost = given.text("cost");
  if (!given.has("cost"))
    return has_times || (given.has("profile") && !has_lengths) ? "time" : cost;
  if (has_times && cost != "time") {
    throw UsageError(
        "{breaks} with a unit of time need {cost=time}; with a field, they are plain numbers in its units"_msg);
  }
  return cost;
}

}  // namespace

RoadOptions::RoadOptions(const Arguments& given)
    : profile(given.has("profile") ? std::make_shared<Profile>(load_profile(given.text("profile")))
                                   : nullptr),
      cost(cost_of(given)),
      is_timed(given.has("speed") || given.has("default-speed") || (profile && cost == "time")),
      reverse_cost(given.text("reverse-cost")),
      speed(given.text("speed")),
      default_speed(parse_speed(given.text("default-speed"))),
      oneway(given.text("oneway")),
      forward_values(given.texts("oneway-forward")),
      backward_values(given.texts("oneway-backward")),
      is_directed(given.flag("directed")),
      access(given.text("access")),
      level(given.text("level")),
      has_heights(given.text("connect") == "z") {
  if (cost.empty()) throw UsageError("{cost} needs length, time or the name of a field"_msg);
  if (cost == "time" && !is_timed) {
    throw UsageError(
        given.has("cost")
            ? "{cost=time} needs {speed=FIELD}, {default-speed=KMH} or {profile}; for a field named time, write {cost=TIME}"_msg
            : "{breaks} with a unit of time need speeds; give {profile}, {speed=FIELD} or {default-speed=KMH}"_msg);
  }
  if (is_timed && !is_same_name(cost, "time")) {
    if (parse_speed(speed)) refuse_speed_as_field(speed);
    throw UsageError(
        "{speed} and {default-speed} need {cost=time}, and then {breaks} are minutes"_msg);
  }
  if (given.has("default-speed") && default_speed.value_or(0) <= 0) {
    throw UsageError("{default-speed} needs a speed above 0, such as 50 or '30 mph', not '"_msg +
                     given.text("default-speed") + "'");
  }
  if (!reverse_cost.empty() && (is_timed || cost == "length")) {
    throw UsageError(
        "{reverse-cost} needs {cost=FIELD}, for the cost in the digitised direction"_msg);
  }
  if (has_heights && !level.empty())
    throw UsageError("{connect=z} and {level} do not go together; give one of them"_msg);
  given.require_with("oneway-forward", "oneway");
  given.require_with("oneway-backward", "oneway");
  given.forbid_together("directed", "oneway");
  given.forbid_together("directed", "reverse-cost");
}

}  // namespace svd::detail
