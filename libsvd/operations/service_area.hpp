// The operation `service-area`: the ground that each facility reaches along the roads.
#pragma once

#include "svd/operations.hpp"

namespace svd::detail {

Operation describe_service_area();

}  // namespace svd::detail
