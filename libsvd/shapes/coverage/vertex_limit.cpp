#include "shapes/coverage/vertex_limit.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "base/message.hpp"

namespace svd::detail::coverage {

void refuse_vertex_count() {
  throw UsageError(
      "the result would have over 20 million vertices, and hundreds for each segment or point; "
      "give a larger {tolerance}, or fewer {breaks} if there are many"_msg);
}

void check_vertex_count(std::size_t items, std::size_t sites,
                        const std::function<std::size_t(std::size_t item)>& vertices_of) {
  constexpr double most_per_site = 200;
  constexpr std::size_t most_samples = 2000;
  constexpr std::size_t least_stride = 8;
  const double most = std::max(vertex_allowance, most_per_site * static_cast<double>(sites));
  // An odd stride, since points and segments may alternate.
  const std::size_t stride =
      std::max(items / most_samples, std::min(items / 32, least_stride)) | 1U;
  double estimate = 0;
  for (std::size_t item = stride / 2; item < items; item += stride) {
    check_cancel();
    estimate += static_cast<double>(stride) * static_cast<double>(vertices_of(item));
    if (estimate > most) refuse_vertex_count();
  }
}

}  // namespace svd::detail::coverage
