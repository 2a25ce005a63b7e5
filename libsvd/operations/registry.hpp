// From the names in a request to the definition that does its work.
#pragma once

#include "job/definition.hpp"

namespace svd::detail {

// Throws UsageError for an unknown operation, or an unknown, repeated, malformed or missing option.
Plan plan_for(const Request& request);

}  // namespace svd::detail
