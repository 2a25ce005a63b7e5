#include "operations/service_area/road_layer.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <utility>

#include "base/message.hpp"
#include "base/names.hpp"
#include "operations/service_area/named_field.hpp"

namespace svd::detail {
namespace {

using network::Pace;

bool is_listed(const std::string& value, const std::vector<std::string>& list) {
  return std::ranges::any_of(list,
                             [&](const std::string& item) { return is_same_name(item, value); });
}

class PaceReader {
 public:
  PaceReader(const Source& source, const Sites& sites, const RoadOptions& options)
      : features_(sites.features),
        kind_(cost_kind(options, source)),
        default_speed_(options.default_speed) {
    if (kind_ == CostKind::field) field_.emplace(source, features_, options.cost, "cost");
    if (kind_ != CostKind::time) return;
    if (parse_speed(options.speed) && !find_field(source.fields(), options.speed)) {
      refuse_speed_as_field(options.speed);
    }
    if (!options.speed.empty()) field_.emplace(source, features_, options.speed, "speed");
    if (sites.projection.is_in_degrees()) {
      throw UsageError("{cost=time} cannot measure speed in degrees; leave out {planar}"_msg);
    }
    kilometre_ = sites.projection.length({.value = 1000, .is_metres = true});
  }

  Pace pace_of(std::size_t feature) {
    constexpr double minutes_per_hour = 60;
    if (kind_ == CostKind::time) return {minutes_per_hour, speed_of(feature) * kilometre_};
    if (kind_ == CostKind::field) return {field_->amount(feature), features_.length(feature)};
    return {};
  }

  void warn() const {
    if (field_) field_->warn("that is no speed, so {default-speed} is used"_msg);
  }

 private:
  double speed_of(std::size_t feature) {
    const std::string text = field_ ? field_->text(feature) : "";
    const std::optional<double> speed = parse_speed(text);
    if (speed > 0) return *speed;
    if (speed && *speed < 0) {
      field_->refuse(feature, "which is negative; correct it, or leave it out with {where}"_msg);
    }
    if (!default_speed_) {
      field_->refuse(feature,
                     "where a speed is needed; give one for such roads with {default-speed}"_msg);
    }
    if (!text.empty()) field_->pass_over(feature);
    return *default_speed_;
  }

  const FeatureSet& features_;
  CostKind kind_;
  std::optional<NamedField> field_;
  std::optional<double> default_speed_;
  double kilometre_ = 0;
};

class DirectionReader {
 public:
  DirectionReader(const Source& source, const FeatureSet& features, const RoadOptions& options)
      : diagnostics_(source.diagnostics()),
        is_toward_(options.is_toward),
        has_own_values_(!options.forward_values.empty() || !options.backward_values.empty()) {
    if (!options.oneway.empty()) field_.emplace(source, features, options.oneway, "oneway");
    if (has_own_values_) {
      forward_ = options.forward_values;
      backward_ = options.backward_values;
    }
  }

  // For the search, which always spreads out from the facilities.
  Direction ways_of(std::size_t feature) {
    if (!field_) return {};
    const std::string value = field_->text(feature);
    if (has_own_values_) seen_.insert(value);
    if (is_listed(value, forward_)) return is_toward_ ? Direction::backward : Direction::forward;
    if (is_listed(value, backward_)) return is_toward_ ? Direction::forward : Direction::backward;
    if (!has_own_values_ && !is_listed(value, both_)) field_->pass_over(feature);
    return {};
  }

  void warn() const {
    if (!field_) return;
    field_->warn(
        "such roads are taken to run both ways, unless {oneway-forward} and "
        "{oneway-backward} list the values that mean one way"_msg);
    if (!has_own_values_) return;
    warn_of_unmatched("oneway-forward", forward_);
    warn_of_unmatched("oneway-backward", backward_);
  }

 private:
  void warn_of_unmatched(const std::string& option, const std::vector<std::string>& codes) const {
    constexpr std::size_t most_to_show = 8;
    const std::vector<std::string> values(seen_.begin(), seen_.end());
    std::vector<std::string> shown;
    for (const std::string& value : values) {
      if (shown.size() < most_to_show) shown.push_back(quote_excerpt(value));
    }
    if (values.size() > most_to_show) shown.emplace_back("...");
    for (const std::string& code : codes) {
      if (is_listed(code, values)) continue;
      diagnostics_.warn(mention(option) + ": no road has the value " + quote_excerpt(code) +
                        "; the field of {oneway} holds "_msg + joined(shown));
    }
  }

  Diagnostics& diagnostics_;
  std::set<std::string> seen_;
  bool is_toward_;
  bool has_own_values_;
  std::optional<NamedField> field_;
  std::vector<std::string> forward_{"yes", "true", "1", "FT"};
  std::vector<std::string> backward_{"-1", "reverse", "TF"};
  std::vector<std::string> both_{"", "no", "false", "0", "reversible", "alternating", "B"};
};

std::vector<bool> read_access(Source& source, const FeatureSet& features,
                              const std::string& filter) {
  std::vector<bool> gives_access(features.size(), true);
  if (filter.empty()) return gives_access;
  const auto matching = source.matching(filter, "access");
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    gives_access[feature] = std::ranges::binary_search(
        matching, std::pair(features.layer(feature), features.fid(feature)));
  }
  return gives_access;
}

}  // namespace

// A field named like one of the two words is reached by spelling it in capitals.
CostKind cost_kind(const RoadOptions& options, const Source& source) {
  if (options.is_timed) return CostKind::time;
  const bool names_field = options.cost != "length" && find_field(source.fields(), options.cost);
  return is_same_name(options.cost, "length") && !names_field ? CostKind::length : CostKind::field;
}

RoadLayer read_roads(Source& source, const Sites& sites, const RoadOptions& options) {
  const FeatureSet& features = sites.features;
  PaceReader paces(source, sites, options);
  DirectionReader directions(source, features, options);
  const std::vector<bool> gives_access = read_access(source, features, options.access);
  const auto is_road = [](const Part& part) { return part.kind != PartKind::point; };

  RoadLayer layer;
  layer.roads.reserve(features.segments().size());
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    if (std::ranges::none_of(features.parts_of(feature), is_road)) {
      Shape shape = features.shape(feature);
      sites.projection.to_source(shape.points);
      source.reject(features.layer(feature), features.fid(feature), "is a point, not a road",
                    std::move(shape));
      continue;
    }
    const Pace pace = paces.pace_of(feature);
    const Direction ways = directions.ways_of(feature);
    for (const Part& part : features.parts_of(feature)) {
      if (is_road(part)) layer.add(features, part, pace, ways, gives_access[feature]);
    }
  }
  if (layer.roads.empty()) {
    throw InputError(source.name() + " has no lines to travel on; the roads are the source, " +
                     "and the facilities go with {facilities}"_msg);
  }
  if (std::ranges::none_of(layer.roads, &network::Road::gives_access)) {
    throw InputError("{access}: no road of "_msg + source.name() + " meets the condition, so " +
                     "none gives access to land");
  }
  paces.warn();
  directions.warn();
  return layer;
}

}  // namespace svd::detail
