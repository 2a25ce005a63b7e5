// How many vertices a coverage may have before the request is taken for a slip.
#pragma once

#include <cstddef>
#include <functional>

namespace svd::detail::coverage {

// So many are always allowed. They take about 1.5 GB on their way to the destination.
inline constexpr double vertex_allowance = 2e7;

// Throws the UsageError that names the options to change.
[[noreturn]] void refuse_vertex_count();

// Counts the vertices of a sample of the items, and refuses if all of them would have more than the
// allowance, and far more than usual for so many sites.
void check_vertex_count(std::size_t items, std::size_t sites,
                        const std::function<std::size_t(std::size_t item)>& vertices_of);

}  // namespace svd::detail::coverage
