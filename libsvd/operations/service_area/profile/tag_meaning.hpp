// What a profile makes of the tags of a way, a barrier and a turn restriction.
#pragma once

#include "job/records/osm_roads.hpp"
#include "operations/service_area/profile/profile.hpp"
#include "svd/service_area.hpp"

namespace svd::detail {

// Pairs are as digitised, and then the other way.
struct WayUse {
  std::array<bool, 2> is_open{};  // By its class and its access tags.
  Direction direction = Direction::both;
  std::array<double, 2> speeds{};   // In km/h.
  std::optional<double> minutes{};  // Of the whole way, in place of a speed: a ferry's timetable.
  bool gives_access = true;
  bool is_square = false;  // If it is closed.
};

// Nothing if it cannot be used at all. `default_speed` takes the place of its class's speed.
std::optional<WayUse> use_of_way(const Profile& profile, const TagValues& values,
                                 std::optional<double> default_speed);

bool is_blocking(const Profile& profile, const TagValues& barrier);

enum class TurnKind : std::uint8_t { none, forbidden, only };
TurnKind kind_of_turn(const Profile& profile, const OsmTags& restriction);

TagValues values_of(const Profile& profile, const OsmTags& tags);

}  // namespace svd::detail
