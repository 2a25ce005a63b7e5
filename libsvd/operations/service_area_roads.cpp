#include "operations/service_area_roads.hpp"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "operations/job.hpp"
#include "operations/names.hpp"
#include "operations/service_area_fields.hpp"

namespace svd::detail {
namespace {

bool has_speeds(const Arguments& arguments) {
  return arguments.has("speed") || arguments.has("default-speed");
}

bool is_listed(const std::string& value, const std::vector<std::string>& list) {
  return std::ranges::any_of(list,
                             [&](const std::string& item) { return is_same_name(item, value); });
}

// So much cost for so much length. Dividing last keeps round figures exact.
struct Pace {
  double cost = 1;
  double length = 1;

  [[nodiscard]] double cost_of(double part) const { return part > 0 ? part * cost / length : 0; }
};

class PaceReader {
 public:
  PaceReader(Job& job, const Sites& sites) : features_(sites.features), kind_(cost_kind(job)) {
    const Arguments& arguments = job.arguments();
    if (kind_ == CostKind::field) {
      field_.emplace(job.source(), features_, arguments.text("cost"), "-cost");
    }
    if (kind_ != CostKind::time) return;
    if (arguments.has("speed")) {
      field_.emplace(job.source(), features_, arguments.text("speed"), "-speed");
    }
    default_speed_ = parse_speed(arguments.text("default-speed"));
    if (!sites.plane.is_projected() && job.source().crs().is_geographic()) {
      throw UsageError("-cost time cannot measure speed in degrees; leave out -planar");
    }
    kilometre_ = sites.plane.length({.value = 1000, .is_metres = true});
  }

  Pace pace_of(std::size_t feature) {
    constexpr double minutes_per_hour = 60;
    if (kind_ == CostKind::time) return {minutes_per_hour, speed_of(feature) * kilometre_};
    if (kind_ == CostKind::field) return {field_->amount(feature), length_of(feature)};
    return {};
  }

  void warn(Report& report) const {
    if (field_) field_->warn(report, "that is no speed, so -default-speed is used");
  }

 private:
  double speed_of(std::size_t feature) {
    const std::string text = field_ ? field_->text(feature) : "";
    const std::optional<double> speed = parse_speed(text);
    if (speed > 0) return *speed;
    if (speed && *speed < 0) {
      field_->refuse(feature, "which is negative; correct it, or leave it out with -where");
    }
    if (!default_speed_) {
      field_->refuse(feature,
                     "where a speed is needed; give one for such roads with -default-speed");
    }
    if (!text.empty()) field_->pass_over(feature);
    return *default_speed_;
  }

  [[nodiscard]] double length_of(std::size_t feature) const {
    double sum = 0;
    for (const Part& part : features_.parts_of(feature)) {
      for (const Segment& line : features_.segments().subspan(part.begin, part.end - part.begin)) {
        sum += distance(line.from, line.to);
      }
    }
    return sum;
  }

  const FeatureSet& features_;
  CostKind kind_;
  std::optional<NamedField> field_;
  std::optional<double> default_speed_;
  double kilometre_ = 0;
};

struct OpenWays {
  bool forward = true;
  bool backward = true;
};

class DirectionReader {
 public:
  DirectionReader(Job& job, const FeatureSet& features)
      : is_toward_(job.arguments().flag("toward")) {
    const Arguments& arguments = job.arguments();
    if (!arguments.has("oneway")) return;
    field_.emplace(job.source(), features, arguments.text("oneway"), "-oneway");
    has_own_values_ = arguments.has("oneway-forward") || arguments.has("oneway-backward");
    if (has_own_values_) {
      forward_ = arguments.texts("oneway-forward");
      backward_ = arguments.texts("oneway-backward");
    }
  }

  // For the search, which always spreads out from the facilities.
  OpenWays ways_of(std::size_t feature) {
    if (!field_) return {};
    const std::string value = field_->text(feature);
    if (is_listed(value, forward_)) return {!is_toward_, is_toward_};
    if (is_listed(value, backward_)) return {is_toward_, !is_toward_};
    if (!has_own_values_ && !is_listed(value, both_)) field_->pass_over(feature);
    return {};
  }

  void warn(Report& report) const {
    if (!field_) return;
    field_->warn(report,
                 "such roads are taken to run both ways, unless -oneway-forward and "
                 "-oneway-backward list the values that mean one way");
  }

 private:
  bool is_toward_;
  bool has_own_values_ = false;
  std::optional<NamedField> field_;
  std::vector<std::string> forward_{"yes", "true", "1", "FT"};
  std::vector<std::string> backward_{"-1", "reverse", "TF"};
  std::vector<std::string> both_{"", "no", "false", "0", "reversible", "alternating", "B"};
};

std::vector<bool> read_access(Job& job, const FeatureSet& features) {
  std::vector<bool> gives_access(features.size(), true);
  if (!job.arguments().has("access")) return gives_access;
  const auto matching = job.source().matching(job.arguments().text("access"), "-access");
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    gives_access[feature] = std::ranges::binary_search(
        matching, std::pair(features.layer(feature), features.fid(feature)));
  }
  return gives_access;
}

void add_part(RoadLayer& layer, const FeatureSet& features, const Part& part, Pace pace,
              OpenWays ways, bool gives_access) {
  const auto first = static_cast<network::RoadId>(layer.roads.size());
  network::RoadId road = first;
  for (const Segment& line : features.segments().subspan(part.begin, part.end - part.begin)) {
    const double cost = pace.cost_of(distance(line.from, line.to));
    layer.roads.push_back({line, ways.forward ? cost : network::never,
                           ways.backward ? cost : network::never, gives_access});
    layer.parts.push_back(static_cast<std::uint32_t>(&part - features.parts().data()));
    layer.inputs.push_back(static_cast<InputId>(layer.access_roads.size()));
    if (gives_access) layer.access_roads.push_back(road);
    ++road;
  }
  layer.ends.push_back({first, 0});
  layer.ends.push_back({road - 1, layer.roads.back().length()});
}

}  // namespace

void check_travel_options(const Arguments& arguments) {
  const std::string cost = arguments.text("cost");
  if (cost.empty()) throw UsageError("-cost needs length, time or the name of a field");
  if (cost == "time" && !has_speeds(arguments)) {
    throw UsageError(
        "-cost time needs -speed FIELD, -default-speed KMH or both; for a field named time, write "
        "-cost TIME");
  }
  if (has_speeds(arguments) && !is_same_name(cost, "time")) {
    throw UsageError("-speed and -default-speed need -cost time, and then -breaks are minutes");
  }
  const std::string speed = arguments.text("default-speed");
  if (arguments.has("default-speed") && parse_speed(speed).value_or(0) <= 0) {
    throw UsageError("-default-speed needs a speed above 0, such as 50 or '30 mph', not '" + speed +
                     "'");
  }
  arguments.require_with("oneway-forward", "oneway");
  arguments.require_with("oneway-backward", "oneway");
}

// A field named like one of the two words is reached by spelling it in capitals.
CostKind cost_kind(Job& job) {
  const std::string cost = job.arguments().text("cost");
  if (has_speeds(job.arguments())) return CostKind::time;
  const bool names_field = cost != "length" && find_field(job.source().fields(), cost);
  return is_same_name(cost, "length") && !names_field ? CostKind::length : CostKind::field;
}

RoadLayer read_roads(Job& job, const Sites& sites) {
  const FeatureSet& features = sites.features;
  PaceReader paces(job, sites);
  DirectionReader directions(job, features);
  const std::vector<bool> gives_access = read_access(job, features);
  const auto is_road = [](const Part& part) { return part.kind != PartKind::point; };

  RoadLayer layer;
  layer.roads.reserve(features.segments().size());
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    if (std::ranges::none_of(features.parts_of(feature), is_road)) {
      Shape shape = features.shape(feature);
      sites.plane.to_source(shape.points);
      job.source().reject(features.layer(feature), features.fid(feature), "is a point, not a road",
                          std::move(shape));
      continue;
    }
    const Pace pace = paces.pace_of(feature);
    const OpenWays ways = directions.ways_of(feature);
    for (const Part& part : features.parts_of(feature)) {
      if (is_road(part)) add_part(layer, features, part, pace, ways, gives_access[feature]);
    }
  }
  if (layer.roads.empty()) {
    throw InputError(job.source().name() +
                     " has no lines to travel on; the roads are the source, " +
                     "and the facilities go with -facilities");
  }
  if (layer.access_roads.empty()) {
    throw InputError("-access: no road of " + job.source().name() + " meets the condition, so " +
                     "none gives access to land");
  }
  paces.warn(job.report());
  directions.warn(job.report());
  return layer;
}

}  // namespace svd::detail
