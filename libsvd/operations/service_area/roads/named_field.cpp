#include "operations/service_area/roads/named_field.hpp"

#include "base/message.hpp"
#include "base/names.hpp"

namespace svd::detail {

void refuse_speed_as_field(const std::string& speed) {
  throw UsageError("{speed} names a field; for one speed on every road, write {cost=time} "_msg +
                   mention("default-speed", speed));
}

NamedField::NamedField(const Source& source, const FeatureSet& features, const std::string& name,
                       const std::string& option)
    : source_(&source),
      features_(&features),
      option_(option),
      field_(require_field(source.fields(), name, option)) {}

std::string NamedField::text(std::size_t feature) const {
  const Value value = value_of(features_->record(feature), field_);
  if (const auto* words = std::get_if<std::string>(&value)) {
    return std::string(trim_spaces(*words));
  }
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  if (const auto* real = std::get_if<double>(&value)) return number_text(*real);
  return {};
}

double NamedField::number(std::size_t feature) const {
  const std::optional<double> number = parse_amount(text(feature));
  if (!number) refuse(feature, "where a number is needed");
  return *number;
}

double NamedField::amount(std::size_t feature) const {
  const std::string value = text(feature);
  const std::optional<double> number = parse_amount(value);
  if (!number || *number < 0) {
    refuse(feature, std::string(number ? "which is negative" : "where a number is needed") +
                        "; give it a number of 0 or more");
  }
  return *number;
}

std::string NamedField::describe(std::size_t feature) const {
  const std::string value = text(feature);
  const auto& layers = source_->layer_names();
  const std::string layer = layers.size() > 1 ? ", layer " + layers[features_->layer(feature)] : "";
  return mention(option_) + ": feature " + std::to_string(features_->fid(feature)) + " of " +
         source_->name() + layer + " has " + (value.empty() ? "no value" : "'" + value + "'") +
         " in the field " + source_->fields()[field_].name;
}

void NamedField::refuse(std::size_t feature, const std::string& fault) const {
  throw InputError(describe(feature) + ", " + fault);
}

void NamedField::pass_over(std::size_t feature) {
  if (passed_over_++ == 0) first_passed_over_ = feature;
}

void NamedField::warn(const std::string& consequence) const {
  if (passed_over_ == 0) return;
  const std::string others =
      passed_over_ == 1 ? "" : " (the first of " + std::to_string(passed_over_) + " such features)";
  source_->diagnostics().warn(describe(first_passed_over_) + others + "; " + consequence);
}

}  // namespace svd::detail
