// The options of one request, checked against the operation's description.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "projection/distance.hpp"
#include "svd/geometry.hpp"
#include "svd/operations.hpp"

namespace svd::detail {

// Each getter gives the value, or else the option's default, or else nothing. Asking for an option
// that the operation does not have is a std::logic_error.
class Arguments {
 public:
  explicit Arguments(const Operation& operation) : operation_(&operation) {}

  // These throw UsageError for an option that is repeated, malformed or missing.
  void add(const Option& option, const std::string& value);
  void add_open_dataset(const Option& option) { given_.try_emplace(option.name); }  // With no path.
  void check_required() const;

  // What the user should hear of the options, though they can be used.
  void add_warning(std::string message) { warnings_.push_back(std::move(message)); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  [[nodiscard]] const Operation& operation() const { return *operation_; }

  // Whether the user gave it. A flag that was given as "no" was not.
  [[nodiscard]] bool has(std::string_view name) const;

  // The same, but not with its default value, which a dialog passes on unasked.
  [[nodiscard]] bool is_changed(std::string_view name) const;

  [[nodiscard]] bool flag(std::string_view name) const { return has(name); }
  [[nodiscard]] std::string text(std::string_view name) const;  // A choice is as in `choices`.
  [[nodiscard]] std::vector<std::string> texts(std::string_view name) const;  // List or settings.
  [[nodiscard]] std::optional<std::int64_t> integer(std::string_view name) const;
  [[nodiscard]] std::optional<double> number(std::string_view name) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view name) const;  // Integers too.
  [[nodiscard]] std::optional<Distance> distance(std::string_view name) const;
  [[nodiscard]] std::vector<Distance> distances(std::string_view name) const;
  [[nodiscard]] std::optional<Box> extent(std::string_view name) const;

  // For Definition::parse. They throw a UsageError that names both options.
  void forbid_together(std::string_view first, std::string_view second) const;
  void require_with(std::string_view dependent, std::string_view needed) const;

 private:
  [[nodiscard]] const Option& option_named(std::string_view name) const;

  const Operation* operation_;
  std::map<std::string, std::vector<std::string>, std::less<>> given_;
  std::vector<std::string> warnings_;
};

}  // namespace svd::detail
