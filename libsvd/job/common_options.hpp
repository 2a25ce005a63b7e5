// The options that every operation takes.
#pragma once

#include "svd/operations.hpp"

namespace svd::detail {

// Adds the twins of each dataset option, then the common options that suit the operation's output.
void add_common_options(Operation& operation);

// Options that several operations share, so that they are spelt alike.
Option maxdist_option(std::string help);
Option clip_option();
Option by_option(std::string help);

}  // namespace svd::detail
