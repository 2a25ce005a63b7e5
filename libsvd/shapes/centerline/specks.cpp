#include "shapes/centerline/specks.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "base/box_tree.hpp"
#include "base/vector2.hpp"
#include "shapes/medial_axis/branch_crossings.hpp"

namespace svd::detail::axes {
namespace {

// A speck lies in open water this many times as wide as all the holes there together. So a few
// rocks are specks, and the blocks between streets are not.
constexpr double speck_ratio = 10;
// The most that those holes may add up to, in widths of the speck.
constexpr double largest_shoal = 12;

// In radii of the speck: how far from its centre a line passes, and over what length it steps
// aside. The later ones are for getting round its neighbours too.
constexpr std::array passing_distances{1.5, 3.0, 6.0};
constexpr double detour_length = 4;  // Each way, in passing distances.

Circle circle_round(std::span<const Segment> ring) {
  // From the ring's first point, so that large coordinates lose nothing.
  Point sum;
  double perimeter = 0;
  for (const Segment& side : ring) {
    const double size = distance(side.from, side.to);
    sum = sum + ((side.from - ring[0].from) + (side.to - ring[0].from)) * (size / 2);
    perimeter += size;
  }
  Circle circle{ring[0].from + sum * (1 / perimeter), 0};
  for (const Segment& side : ring) {
    circle.radius = std::max(circle.radius, distance(side.from, circle.center));
  }
  return circle;
}

Box box_round(const Circle& circle) { return grown({circle.center, circle.center}, circle.radius); }

// `circles` are those of the holes, which `tree` indexes.
bool is_speck(const Circle& hole, const std::vector<Circle>& circles, const BoxTree& tree,
              const BoundaryIndex& boundary) {
  // A much larger hole is a bank to this one.
  const auto is_small = [&](std::size_t other) { return circles[other].radius <= 2 * hole.radius; };
  const double most = largest_shoal * hole.radius;
  const auto shoal_in = [&](const Circle& disc) {
    double sum = 0;
    tree.search(
        [&](const Box& box) {
          return sum <= most && length(offset_from(box, disc.center)) < disc.radius;
        },
        [&](std::size_t other) { sum += is_small(other) ? circles[other].radius : 0; });
    return sum;
  };
  const auto is_bank = [&](std::size_t segment) {
    const std::size_t ring = boundary.outline().ring_of(segment);
    return ring == 0 || !is_small(ring - 1);
  };
  // The water must also be open all round the hole, and not only to one side of it.
  for (double shoal = hole.radius; shoal <= most;) {
    const double radius = speck_ratio * shoal;
    double found = shoal_in({hole.center, radius});
    if (found <= shoal) {
      const std::optional<Circle> room =
          boundary.room_at(hole.center, radius - hole.radius, radius, is_bank);
      if (!room) return false;
      found = shoal_in(*room);
      if (found <= shoal) return true;
    }
    shoal = found;
  }
  return false;
}

bool hits(const Path& path, const Circle& speck) {
  return distance(nearest_station(path, speck.center).circle.center, speck.center) <= speck.radius;
}

// The path with a detour by a point beside the speck, if one is free.
std::optional<Path> passing(const Path& path, const Circle& speck, const BoundaryIndex& boundary) {
  const std::vector<double> distances = distances_along(path);
  const auto [foot, along] = nearest_station(path, speck.center);
  for (const double radii : passing_distances) {
    const double gap = radii * speck.radius;
    Path before = stretch_of(path, distances, 0, std::max(0.0, along - detour_length * gap));
    const Path after = stretch_of(path, distances, along + detour_length * gap, distances.back());
    const Segment chord{before.back().center, after.front().center};
    Point aside = turned_left(unit_vector(chord.to - chord.from)) * gap;
    if (dot(aside, foot.center - speck.center) < 0) aside = -aside;
    for (const Point via : {speck.center + aside, speck.center - aside}) {
      if (boundary.blocks({chord.from, via}) || boundary.blocks({via, chord.to}) ||
          !boundary.holds(via)) {
        continue;
      }
      append(before, {via, foot.radius});
      for (const Circle& circle : after) append(before, circle);
      return before;
    }
  }
  return std::nullopt;
}

// Moves a junction off a speck, to the first point from which all its arms are free.
void move_junction(Axis& axis, std::span<const Arm> arms, const Circle& speck,
                   const BoundaryIndex& boundary) {
  constexpr int directions = 16;
  for (const double radii : passing_distances) {
    const double gap = radii * speck.radius;
    std::vector<Path> rests;
    for (const Arm arm : arms) {
      const Path path = axis.path(arm);
      const std::vector<double> distances = distances_along(path);
      const double size = distances.back();
      rests.push_back(stretch_of(path, distances, std::min(detour_length * gap, size / 2), size));
    }
    for (int i = 0; i < directions; ++i) {
      const double angle = 2 * std::numbers::pi * i / directions;
      const Circle moved{speck.center + Point{std::cos(angle), std::sin(angle)} * gap,
                         axis.start_circle(arms[0]).radius};
      if (std::ranges::any_of(rests, [&](const Path& rest) {
            return boundary.blocks({moved.center, rest[0].center});
          })) {
        continue;
      }
      for (const Arm arm : arms) {
        // Both ends of a loop may be here, so each is cut from the path as it now is.
        const Path path = axis.path(arm);
        const std::vector<double> distances = distances_along(path);
        const double size = distances.back();
        Path rest = stretch_of(path, distances, std::min(detour_length * gap, size / 2), size);
        rest.insert(rest.begin(), moved);
        axis.set_path(arm, std::move(rest));
      }
      return;
    }
  }
}

}  // namespace

std::vector<Speck> specks_of(const BoundaryIndex& boundary) {
  const Outline& outline = boundary.outline();
  std::vector<Circle> circles;
  std::vector<Box> boxes;
  for (std::size_t ring = 1; ring < outline.ring_count(); ++ring) {
    boxes.push_back(box_round(circles.emplace_back(circle_round(outline.ring(ring)))));
  }
  const BoxTree tree(boxes);
  std::vector<Speck> specks;
  for (std::size_t i = 0; i < circles.size(); ++i) {
    if (is_speck(circles[i], circles, tree, boundary)) specks.push_back({i + 1, circles[i]});
  }
  return specks;
}

Outline without_specks(const Outline& outline, const std::vector<Speck>& specks) {
  std::vector<bool> is_dropped(outline.ring_count());
  for (const Speck& speck : specks) is_dropped[speck.ring] = true;
  Polygon polygon;
  for (std::size_t number = 0; number < outline.ring_count(); ++number) {
    if (is_dropped[number]) continue;
    Ring& ring = number == 0 ? polygon.shell : polygon.holes.emplace_back();
    for (const Segment& side : outline.ring(number)) ring.push_back(side.from);
    ring.push_back(ring.front());
  }
  return Outline(polygon);
}

bool pass_specks(Axis& axis, std::vector<Speck>& specks, const BoundaryIndex& boundary) {
  std::vector<Box> boxes;
  for (const Speck& speck : specks) boxes.push_back(box_round(speck.circle));
  const BoxTree tree(boxes);
  const auto specks_by = [&](const Path& path) {
    std::vector<std::uint32_t> found;
    for (std::size_t i = 1; i < path.size(); ++i) {
      const Segment step{path[i - 1].center, path[i].center};
      tree.visit_intersecting(box_of(step), [&](std::uint32_t speck) {
        const auto [center, radius] = specks[speck].circle;
        if (distance(nearest_point(step, center), center) <= radius) found.push_back(speck);
      });
    }
    return found;
  };

  const Incidence incidence(axis);
  std::vector<std::vector<std::uint32_t>> hit_by;
  for (const Branch& branch : axis.branches) hit_by.push_back(specks_by(branch.path));
  if (std::ranges::all_of(hit_by, [](const auto& hit) { return hit.empty(); })) return true;
  for (Arm arm = 0; arm < axis.arm_count(); ++arm) {
    for (const std::uint32_t speck : hit_by[branch_of(arm)]) {
      const Circle& circle = specks[speck].circle;
      const Point node = axis.start_circle(arm).center;
      const std::span<const Arm> arms = incidence.arms(axis.start(arm));
      // A free end lies on the boundary or at a pin, and stays unless it is in the speck.
      if (distance(node, circle.center) <= circle.radius &&
          (arms.size() > 1 || !boundary.holds(node))) {
        move_junction(axis, arms, circle, boundary);
      }
    }
  }
  std::vector<bool> is_stuck(boundary.outline().ring_count());
  const auto give_up = [&](const std::vector<std::uint32_t>& hit) {
    for (const std::uint32_t speck : hit) is_stuck[specks[speck].ring] = true;
  };
  for (std::size_t branch = 0; branch < axis.branches.size(); ++branch) {
    if (hit_by[branch].empty()) continue;
    Path& path = axis.branches[branch].path;
    for (const std::uint32_t speck : specks_by(path)) {
      if (!hits(path, specks[speck].circle)) continue;
      if (auto bent = passing(path, specks[speck].circle, boundary)) path = std::move(*bent);
    }
    if (boundary.blocks_path(path)) give_up(hit_by[branch]);
  }
  for (const auto& pair : branch_crossings(axis)) {
    for (const std::uint32_t branch : pair) give_up(hit_by[branch]);
  }
  return std::erase_if(specks, [&](const Speck& speck) { return is_stuck[speck.ring]; }) == 0;
}

}  // namespace svd::detail::axes
