// The open options that override what is detected in a table. They throw UsageError.
#pragma once

#include <optional>

#include "gis/ogr/opened_source.hpp"

namespace svd::detail {

std::optional<char> given_separator(const SourceOptions& options);
std::optional<char> given_decimal_mark(const SourceOptions& options);
std::optional<bool> given_y_first(const SourceOptions& options);

void warn_of_unknown_options(const SourceOptions& options, OpenedSource& source);

}  // namespace svd::detail
