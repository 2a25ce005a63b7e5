#include "operations/service_area_fields.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "operations/names.hpp"

namespace svd::detail {
namespace {

std::string_view without_blanks(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

// Leaves in `text` what follows the number.
std::optional<double> take_number(std::string_view& text) {
  text = without_blanks(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  double number = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || !std::isfinite(number)) return std::nullopt;
  text = without_blanks(text.substr(static_cast<std::size_t>(rest - text.data())));
  return number;
}

}  // namespace

std::optional<double> parse_amount(std::string_view text) {
  const std::optional<double> number = take_number(text);
  return text.empty() ? number : std::nullopt;
}

std::optional<double> parse_speed(std::string_view text) {
  constexpr std::pair<std::string_view, double> units[] = {
      {"", 1},           {"km/h", 1},      {"kmh", 1},    {"kph", 1},  {"kmph", 1},
      {"mph", 1.609344}, {"knots", 1.852}, {"kn", 1.852}, {"m/s", 3.6}};
  const std::optional<double> number = take_number(text);
  if (!number) return std::nullopt;
  for (const auto& [unit, kmh] : units) {
    if (is_same_name(text, unit)) return *number * kmh;
  }
  return std::nullopt;
}

NamedField::NamedField(const Source& source, const FeatureSet& features, const std::string& name,
                       std::string flag)
    : source_(&source),
      features_(&features),
      flag_(std::move(flag)),
      field_(require_field(source.fields(), name, flag_)) {}

std::string NamedField::text(std::size_t feature) const {
  const Value value = value_of(features_->record(feature), field_);
  if (const auto* words = std::get_if<std::string>(&value)) {
    return std::string(without_blanks(*words));
  }
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return std::to_string(*whole);
  if (const auto* real = std::get_if<double>(&value)) {
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), *real).ptr};
  }
  return {};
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
  return flag_ + ": feature " + std::to_string(features_->fid(feature)) + " of " + source_->name() +
         layer + " has " + (value.empty() ? "no value" : "'" + value + "'") + " in the field " +
         source_->fields()[field_].name;
}

void NamedField::refuse(std::size_t feature, const std::string& fault) const {
  throw InputError(describe(feature) + ", " + fault);
}

void NamedField::pass_over(std::size_t feature) {
  if (passed_over_++ == 0) first_passed_over_ = feature;
}

void NamedField::warn(Report& report, const std::string& consequence) const {
  if (passed_over_ == 0) return;
  const std::string others =
      passed_over_ == 1 ? "" : " (the first of " + std::to_string(passed_over_) + " such features)";
  report.warn(describe(first_passed_over_) + others + "; " + consequence);
}

}  // namespace svd::detail
