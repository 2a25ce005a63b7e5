// Puts the barriers and turn restrictions of an OpenStreetMap file on the roads.
#pragma once

#include "job/feature_set.hpp"
#include "operations/service_area/profile/profile.hpp"
#include "shapes/network/road_layer.hpp"

namespace svd::detail {

// The vertices at the barriers that stop this mode, and at `points`, which are in the plane.
std::vector<network::RoadPlace> find_gates(const Profile& profile, const Source& source,
                                           const Sites& sites, const network::RoadLayer& layer,
                                           std::vector<Point> points);

// One whose ways are not both roads that end at its node is left out.
std::vector<network::Turn> find_turns(const Profile& profile, const Source& source,
                                      const Sites& sites, const network::RoadLayer& layer);

}  // namespace svd::detail
