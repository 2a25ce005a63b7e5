#include <algorithm>
#include <string>

#include "svd/diagram.hpp"

namespace svd {

CrossingError::CrossingError(InputId first, InputId second)
    : InputError("inputs " + std::to_string(std::min(first, second)) + " and " +
                 std::to_string(std::max(first, second)) +
                 " meet other than end to end; use Crossings::resolve to split them"),
      first_(std::min(first, second)),
      second_(std::max(first, second)) {}

}  // namespace svd
