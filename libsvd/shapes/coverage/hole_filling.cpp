#include "shapes/coverage/hole_filling.hpp"

#include <map>
#include <tuple>

#include "base/box.hpp"
#include "base/disjoint_sets.hpp"
#include "shapes/boundaries/coverage_repair.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail::coverage {
namespace {

// The polygons of a coverage, and which two lie at each boundary.
struct PatchMap {
  struct Patch {
    Zone zone = 0;
    double area = 0;
  };
  struct Contact {
    std::uint32_t left = 0;
    std::uint32_t right = 0;
    double length = 0;
  };

  std::vector<Patch> patches{{outside, infinity}};
  std::vector<Contact> contacts;  // By boundary.

  PatchMap(Boundaries& boundaries, const Surface* surface) {
    using Key = std::tuple<double, double, double, double>;
    const auto key_of = [](Point from, Point to) { return Key(from.x, from.y, to.x, to.y); };
    std::vector<std::pair<Key, std::uint32_t>> sides;
    for (const ZoneArea& area : repair(boundaries)) {
      for (const Polygon& polygon : area.polygons) {
        const auto add_sides = [&](const Ring& ring) {
          for (std::size_t i = 1; i < ring.size(); ++i)
            sides.emplace_back(key_of(ring[i - 1], ring[i]), patches.size());
        };
        add_sides(polygon.shell);
        std::ranges::for_each(polygon.holes, add_sides);
        const Box box = box_around(polygon.shell);
        const double scale = surface != nullptr ? surface->scale_at((box.min + box.max) * 0.5) : 1;
        patches.push_back({area.zone, area_of(polygon) * scale * scale});
      }
    }
    std::ranges::sort(sides);
    const auto patch_left_of = [&](Point from, Point to) {
      const auto side = std::ranges::lower_bound(sides, std::pair(key_of(from, to), 0U));
      return side != sides.end() && side->first == key_of(from, to) ? side->second : 0;
    };
    for (const Boundary& boundary : boundaries.list()) {
      const std::span<const Point> line = boundary.line();
      Contact contact{patch_left_of(line[0], line[1]), patch_left_of(line[1], line[0])};
      for (std::size_t i = 1; i < line.size(); ++i)
        contact.length += distance(line[i - 1], line[i]);
      contacts.push_back(contact);
    }
  }
};

void fill_band(PatchMap& map, double limit, std::uint32_t band, std::uint32_t bands) {
  const auto is_beyond = [&](std::uint32_t patch) {
    return map.patches[patch].zone == outside || map.patches[patch].zone % bands > band;
  };
  DisjointSets holes(map.patches.size());
  for (const PatchMap::Contact& contact : map.contacts) {
    if (is_beyond(contact.left) && is_beyond(contact.right))
      holes.unite(contact.left, contact.right);
  }
  std::vector<double> areas(map.patches.size());
  for (std::uint32_t patch = 0; patch < areas.size(); ++patch)
    areas[holes.find(patch)] += map.patches[patch].area;

  std::map<std::uint32_t, std::map<Zone, double>> rims;  // By hole, then owner.
  for (const PatchMap::Contact& contact : map.contacts) {
    if (is_beyond(contact.left) == is_beyond(contact.right)) continue;
    const std::uint32_t hole = holes.find(is_beyond(contact.left) ? contact.left : contact.right);
    const Zone zone = map.patches[is_beyond(contact.left) ? contact.right : contact.left].zone;
    if (areas[hole] < limit) rims[hole][zone / bands] += contact.length;
  }
  for (std::uint32_t patch = 0; patch < areas.size(); ++patch) {
    const auto rim = rims.find(holes.find(patch));
    if (rim == rims.end()) continue;
    const auto longest =
        std::ranges::max_element(rim->second, {}, &std::pair<const Zone, double>::second);
    map.patches[patch].zone = longest->first * bands + band;
  }
}

}  // namespace

void fill_holes(Boundaries& boundaries, double area, std::uint32_t bands, const Surface* surface) {
  if (boundaries.list().empty()) return;
  // Inside a frame, what is nobody's becomes a zone like any other, and so gets polygons.
  constexpr Zone nobodys = outside - 1;
  Box box;
  for (Boundary& boundary : boundaries.list()) {
    include(box, box_around(boundary.line()));
    if (boundary.left == outside) boundary.left = nobodys;
    if (boundary.right == outside) boundary.right = nobodys;
  }
  boundaries.add(ring_of(grown(box, box.width() + box.height())), nobodys, outside, no_input);

  PatchMap map(boundaries, surface);
  for (PatchMap::Patch& patch : map.patches) {
    if (patch.zone == nobodys) patch.zone = outside;
  }
  for (std::uint32_t band = 0; band < bands; ++band) fill_band(map, area, band, bands);
  for (std::size_t i = 0; i < map.contacts.size(); ++i) {
    boundaries.list()[i].left = map.patches[map.contacts[i].left].zone;
    boundaries.list()[i].right = map.patches[map.contacts[i].right].zone;
  }
  std::erase_if(boundaries.list(), [](const Boundary& boundary) { return boundary.is_gone(); });
}

}  // namespace svd::detail::coverage
