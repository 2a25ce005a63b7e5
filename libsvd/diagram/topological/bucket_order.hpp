// The order of insertion: down a quaternary tree of buckets, level by level. The points so far are
// then always spread evenly over the data, and each new one has an old one close by.
#pragma once

#include <vector>

#include "predicates/sites.hpp"

namespace svd::detail::topological {

struct Arrival {
  SiteRef site{};
  SiteRef guess{};  // The earlier site that stands for the bucket above.
};

// Buckets are split until each holds one point, so clusters cost no more than even data.
std::vector<Arrival> bucket_order(const SiteTable& sites);

}  // namespace svd::detail::topological
