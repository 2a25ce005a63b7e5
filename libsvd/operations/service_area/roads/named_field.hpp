// Reads costs, speeds and directions from fields, and says which feature is at fault.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "job/feature_set.hpp"
#include "job/source.hpp"
#include "operations/service_area/profile/amounts.hpp"

namespace svd::detail {

// Throws UsageError, for a speed that was given where the name of a field belongs.
[[noreturn]] void refuse_speed_as_field(const std::string& speed);

// The field that an option names.
class NamedField {
 public:
  // Both must outlive this. Throws InputError if there is no such field.
  NamedField(const Source& source, const FeatureSet& features, const std::string& name,
             const std::string& option);

  // Without blanks round it, and empty for null. A number reads back exactly.
  [[nodiscard]] std::string text(std::size_t feature) const;

  // These refuse anything but a number, and the second a negative one too.
  [[nodiscard]] double number(std::size_t feature) const;
  [[nodiscard]] double amount(std::size_t feature) const;

  // Throws InputError. `fault` follows the value: "which is negative".
  [[noreturn]] void refuse(std::size_t feature, const std::string& fault) const;

  // Notes a value that is passed over. One warning then names the first, and counts them.
  void pass_over(std::size_t feature);
  void warn(const std::string& consequence) const;

 private:
  [[nodiscard]] std::string describe(std::size_t feature) const;

  const Source* source_;
  const FeatureSet* features_;
  std::string option_;
  std::size_t field_;
  std::size_t first_passed_over_ = 0;
  std::size_t passed_over_ = 0;
};

}  // namespace svd::detail
