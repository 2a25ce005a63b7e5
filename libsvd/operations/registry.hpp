// From the names in a request to the definition that does its work.
#pragma once

#include "job/definition.hpp"

namespace svd::detail {

// Throws UsageError for an unknown operation, or an unknown, repeated, malformed or missing option.
// `held_datasets` names the dataset options whose features the host holds, so that they need no
// path.
Plan plan_for(const Request& request, std::span<const std::string> held_datasets = {});

}  // namespace svd::detail
