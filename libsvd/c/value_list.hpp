// A column of values that the library owns, laid out as svd_values says. WKB counts as text.
#pragma once

#include "job/records/attributes.hpp"
#include "svd/svd.h"

namespace svd::detail::c {

class ValueList {
 public:
  explicit ValueList(svd_type type) : type_(type) {}

  // Throws UsageError, with the name, if a pointer is missing or the offsets fall.
  void check(const svd_values& values, std::size_t count, const std::string& name) const;
  void append(const svd_values& values, std::size_t count);  // Once checked.
  void push_back(const Value& value);                        // Converted to its type.

  [[nodiscard]] svd_type type() const { return type_; }
  [[nodiscard]] std::size_t size() const { return is_null_.size(); }
  [[nodiscard]] std::string_view bytes(std::size_t row) const;  // Empty if it is null.
  void pack(std::string& record, std::size_t row) const;
  [[nodiscard]] svd_values view() const;

 private:
  svd_type type_;
  std::vector<std::int64_t> integers_;
  std::vector<double> reals_;
  std::string bytes_;
  std::vector<std::int64_t> offsets_{0};
  std::vector<std::uint8_t> is_null_;
};

}  // namespace svd::detail::c
