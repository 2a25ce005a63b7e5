// The operations' flags as open options.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "gis/ogr/svd_connection.hpp"
#include "svd/operations.hpp"

namespace svd::detail::driver {

// The option of an operation that answers to an open option's name, or null.
const Option* open_option_of(const Operation& operation, std::string_view name);

// GDAL's description of them all, in XML.
std::string open_option_list();

std::string spell_open_option(std::string_view id, std::string_view value);

// What a user asked of the driver.
class Settings {
 public:
  // Adds the open options to those of the connection. Throws UsageError for an unknown one.
  Settings(std::string_view name, const std::vector<std::string>& open_options);

  // With those of the options that the operation takes.
  [[nodiscard]] Request request_for(const Operation& operation) const;

  // The options given, LAYER apart.
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  void add(const std::string& name, const std::string& value);

  Connection connection_;
  std::vector<std::string> layers_;
};

}  // namespace svd::detail::driver
