// Notices a value that the shell has split, as in `-breaks 25 50` and `-maxdist 200 m`. The words
// after the first are taken as paths or layers, which they may be.
#pragma once

#include <span>
#include <string>

#include "svd/operations.hpp"

namespace svd::detail::cli {

// Advice with the right spelling, if the next words seem to belong to the value. Otherwise empty.
std::string advice_on_stray_words(const Option& option, const std::string& value,
                                  std::span<const std::string> next);

}  // namespace svd::detail::cli
