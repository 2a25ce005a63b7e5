#include "operations/service_area/roads/road_fields.hpp"

#include "base/message.hpp"
#include "base/names.hpp"

namespace svd::detail {
namespace {

bool is_listed(const std::string& value, const std::vector<std::string>& list) {
  return std::ranges::any_of(list,
                             [&](const std::string& item) { return is_same_name(item, value); });
}

}  // namespace

// A field named like one of the two words is reached by spelling it in capitals.
CostKind cost_kind(const RoadOptions& options, const Source& source) {
  if (options.is_timed) return CostKind::time;
  const bool names_field = options.cost != "length" && find_field(source.fields(), options.cost);
  return is_same_name(options.cost, "length") && !names_field ? CostKind::length : CostKind::field;
}

network::Pace pace_at_speed(double speed, const WorkingProjection& projection) {
  constexpr double minutes_per_hour = 60;
  if (projection.is_in_degrees()) {
    throw UsageError("{cost=time} cannot measure speed in degrees; leave out {planar}"_msg);
  }
  return {minutes_per_hour, speed * projection.length({.value = 1000, .is_metres = true})};
}

PaceReader::PaceReader(const Source& source, const Sites& sites, const RoadOptions& options)
    : sites_(sites),
      kind_(cost_kind(options, source)),
      has_profile_(options.profile != nullptr),
      default_speed_(options.default_speed) {
  if (kind_ == CostKind::field || !options.reverse_cost.empty()) {
    kind_ = CostKind::field;
    field_.emplace(source, sites.features, options.cost, "cost");
  }
  if (!options.reverse_cost.empty())
    reverse_field_.emplace(source, sites.features, options.reverse_cost, "reverse-cost");
  if (options.speed.empty()) return;
  if (parse_speed(options.speed) && !find_field(source.fields(), options.speed))
    refuse_speed_as_field(options.speed);
  field_.emplace(source, sites.features, options.speed, "speed");
}

void PaceReader::read(std::size_t feature, const WayUse* use, network::Passage& passage) {
  const auto whole_at = [&](double cost) -> std::optional<network::Pace> {
    if (cost < 0) return std::nullopt;
    return network::Pace{cost, sites_.length(feature)};
  };
  if (reverse_field_) {
    passage.forward = whole_at(field_->number(feature));
    passage.backward = whole_at(reverse_field_->number(feature));
  } else if (kind_ == CostKind::field) {
    passage.forward = passage.backward = whole_at(field_->amount(feature));
  } else if (kind_ == CostKind::time) {
    const std::optional<double> speed = own_speed(feature, use != nullptr || default_speed_);
    if (speed || use == nullptr) {
      passage.forward = passage.backward =
          pace_at_speed(speed ? *speed : *default_speed_, sites_.projection);
    } else if (use->minutes) {
      passage.forward = passage.backward = whole_at(*use->minutes);
    } else {
      passage.forward = pace_at_speed(use->speeds[0], sites_.projection);
      passage.backward = pace_at_speed(use->speeds[1], sites_.projection);
    }
  }
}

std::optional<double> PaceReader::own_speed(std::size_t feature, bool has_fallback) {
  if (!field_) return std::nullopt;
  const std::string text = field_->text(feature);
  const std::optional<double> speed = parse_mean_speed(text);
  if (speed > 0) return speed;
  if (speed && *speed < 0) {
    field_->refuse(feature, "which is negative; correct it, or leave it out with {where}"_msg);
  }
  if (!has_fallback) {
    field_->refuse(feature,
                   "where a speed is needed; give one for such roads with {default-speed}"_msg);
  }
  if (!text.empty()) field_->pass_over(feature);
  return std::nullopt;
}

void PaceReader::warn() const {
  if (!field_) return;
  field_->warn("that is no speed, so " +
               mention(has_profile_ && !default_speed_ ? "profile" : "default-speed") + " is used");
}

DirectionReader::DirectionReader(const Source& source, const FeatureSet& features,
                                 const RoadOptions& options)
    : diagnostics_(source.diagnostics()),
      is_directed_(options.is_directed),
      has_own_values_(!options.forward_values.empty() || !options.backward_values.empty()) {
  if (!options.oneway.empty()) field_.emplace(source, features, options.oneway, "oneway");
  if (has_own_values_) {
    forward_ = options.forward_values;
    backward_ = options.backward_values;
  }
}

Direction DirectionReader::direction_of(std::size_t feature, const WayUse* use) {
  if (is_directed_) return Direction::forward;
  if (!field_) return use != nullptr ? use->direction : Direction::both;
  const std::string value = field_->text(feature);
  if (has_own_values_) seen_.insert(value);
  if (is_listed(value, forward_)) return Direction::forward;
  if (is_listed(value, backward_)) return Direction::backward;
  if (has_own_values_) return Direction::both;
  // Only as capitals, since t and f are how PostgreSQL writes true and false.
  if (value == "F") return Direction::forward;
  if (value == "T") return Direction::backward;
  if (!is_listed(value, both_)) field_->pass_over(feature);
  return Direction::both;
}

void DirectionReader::warn() const {
  if (!field_) return;
  field_->warn(
      "such roads are taken to run both ways, unless {oneway-forward} and "
      "{oneway-backward} list the values that mean one way"_msg);
  if (!has_own_values_) return;
  warn_of_unmatched("oneway-forward", forward_);
  warn_of_unmatched("oneway-backward", backward_);
}

void DirectionReader::warn_of_unmatched(const std::string& option,
                                        const std::vector<std::string>& codes) const {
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

}  // namespace svd::detail
