// Boundaries on their way from the tiles that drew them to the tiles that join them.
//
// A *group*, a feature or all those of one value of -by, has its *home* in the tile of its first
// point. A tile's file has a section for each home that it drew something for.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "shapes/boundaries/boundaries.hpp"
#include "tiles/halo.hpp"

namespace svd::detail::tiles {

inline const std::string boundaries_stage = "borders";

struct GroupRef {
  FeatureId id;  // Of its first feature.
  std::uint64_t home = 0;

  friend auto operator<=>(const GroupRef&, const GroupRef&) = default;
};

// Zones are numbered group by group.
struct Zoning {
  std::uint32_t zones_per_group = 1;
  bool keeps_sources = false;  // Only shared boundaries need them.

  void check(std::size_t group_count) const;
};

class BoundaryWriter {
 public:
  explicit BoundaryWriter(const Zoning& zoning) : zoning_(zoning) {}

  // The boundaries' sources are inputs of `loaded`.
  void add_boundaries(const coverage::Boundaries& boundaries, std::span<const GroupRef> groups,
                      const Loaded& loaded);
  // Tells a group's home of it, even if it has no boundary.
  void add_group(const GroupRef& group, Record record);

  void write(const Tiling& tiling, std::size_t tile) const;

 private:
  struct Section {
    std::string records;
    std::string batches;
  };
  Zoning zoning_;
  std::map<std::uint64_t, Section> sections_;
};

// Once every tile's file is there, lists the sections of each home.
void write_routes(const Tiling& tiling);

// The boundaries of some groups, with their neighbours numbered too.
struct Gathered {
  std::vector<GroupRef> groups;  // Rising.
  std::vector<bool> is_wanted;
  std::vector<std::string> records;  // Of those that are wanted.
  std::vector<bool> is_closed;       // By zone.
  coverage::Boundaries boundaries;
  std::vector<Segment> sources;
};

// `is_wanted` must hold only for groups of these homes.
Gathered gather_boundaries(const Tiling& tiling, const Zoning& zoning,
                           std::span<const std::uint64_t> homes,
                           const std::function<bool(const GroupRef&)>& is_wanted);

}  // namespace svd::detail::tiles
