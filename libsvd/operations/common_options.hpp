// The options that every operation takes.
#pragma once

#include "svd/operations.hpp"

namespace svd::detail {

// Adds the twins of each dataset option, then the common options that suit the operation's output.
void add_common_options(Operation& operation);

}  // namespace svd::detail
