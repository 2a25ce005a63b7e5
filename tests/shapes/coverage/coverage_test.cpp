// Areas of small, hard inputs against brute force.
#include "shapes/coverage/coverage.hpp"

#include <gtest/gtest.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numbers>

#include "base/orientation.hpp"
#include "base/vector2.hpp"
#include "diagram/hard_inputs.hpp"
#include "shapes/boundaries/coverage_repair.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/polygon/geos.hpp"
#include "svd/cells.hpp"

namespace svd::detail {
namespace {

using hard::Inputs;

struct Dice : hard::Dice {
  using hard::Dice::Dice;
  int below(int count) { return between(0, count - 1); }
  double uniform(double low, double high) { return low + (high - low) * share(); }
  Point corner() { return on_grid(0, 4); }
  Point anywhere() { return {uniform(0, 4), uniform(0, 4)}; }
};

// ---- Inputs, all in about the square from 0 to 4 until they are placed.

Inputs almost_through_one_point(Dice& dice) {
  const Point hub = dice.anywhere();
  Inputs inputs(3 + dice.below(8));
  for (Segment& input : inputs) {
    input.from = dice.anywhere();
    input.to = hub + (hub - input.from) * dice.uniform(0.1, 1);
  }
  return inputs;
}

Inputs along_one_line(Dice& dice) {
  const Point step = (dice.corner() + Point{1, 0}) * 0.125;
  Inputs inputs(1 + dice.below(7));
  for (Segment& input : inputs) input = {step * dice.below(8), step * dice.below(8)};
  return inputs;
}

Inputs ring_of_points(Dice& dice) {
  Inputs inputs(3 + dice.below(14));
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const double angle =
        2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(inputs.size());
    inputs[i].from = inputs[i].to = {2 + 2 * std::cos(angle), 2 + 2 * std::sin(angle)};
  }
  return inputs;
}

// Roads with vertices in line up to rounding, some of them drawn twice with other vertices.
Inputs redrawn_roads(Dice& dice) {
  Inputs inputs;
  for (int road = 1 + dice.below(3); road > 0; --road) {
    const Segment whole{dice.anywhere(), dice.anywhere()};
    for (int copy = 1 + dice.below(3); copy > 0; --copy) {
      const int pieces = 1 + dice.below(5);
      const auto at = [&](int i) {
        return whole.from + (whole.to - whole.from) * (1.0 * i / pieces);
      };
      for (int i = 0; i < pieces; ++i) inputs.push_back({at(i), at(i + 1)});
    }
  }
  return inputs;
}

// Points and side roads that were snapped onto a road, and so miss it by a rounding error.
Inputs snapped_to_a_road(Dice& dice) {
  const Segment road{dice.corner(), dice.anywhere()};
  Inputs inputs{road};
  for (int count = 1 + dice.below(6); count > 0; --count) {
    const Point point = road.from + (road.to - road.from) * dice.uniform(-0.2, 1.2);
    inputs.push_back({point, dice.below(3) == 0 ? dice.anywhere() : point});
  }
  return inputs;
}

// Turned, moved to UTM-sized coordinates, scaled, and shaken by an ulp: each or not, by chance.
struct Placement {
  explicit Placement(Dice& dice)
      : angle(dice.below(2) == 0 ? 0 : dice.uniform(0, 7)),
        offset(dice.below(2) == 0 ? Point{} : Point{500000, 5200000}),
        scale(dice.below(4) == 0 ? std::ldexp(1, dice.between(-200, 120)) : 1) {}

  [[nodiscard]] Point of(Point point) const {
    return (point * std::cos(angle) + turned_left(point) * std::sin(angle) + offset) * scale;
  }

  double angle;
  Point offset;
  double scale;
};

void shake(Inputs& inputs, Dice& dice) {
  for (Segment& input : inputs) {
    for (double* value : {&input.from.x, &input.from.y, &input.to.x, &input.to.y}) {
      if (dice.below(4) == 0) *value = std::nextafter(*value, dice.below(2) == 0 ? -1e60 : 1e60);
    }
  }
}

struct Scene {
  Inputs inputs;
  std::vector<PolygonInputs> polygons{};
  Labelling labelling{};
  std::vector<std::vector<Stretch>> stretches{};  // By input.
  CoverageOptions options{};
  Box box{};
  MultiPolygon clip{};
  std::unique_ptr<Region> region{};
  double slack = 0;
};

void add_polygons(Scene& scene, Dice& dice) {
  for (int count = 1 + dice.below(3); count > 0; --count) {
    Ring ring(3 + dice.below(3));
    for (Point& corner : ring) corner = dice.corner();
    const auto begin = static_cast<InputId>(scene.inputs.size());
    for (std::size_t i = 0; i < ring.size(); ++i) {
      scene.inputs.push_back({ring[i], ring[(i + 1) % ring.size()]});
    }
    scene.polygons.push_back({begin, static_cast<InputId>(scene.inputs.size())});
  }
}

void add_claims(Scene& scene, Dice& dice) {
  const int style = dice.below(5);
  const auto some_label = [&] {
    return dice.below(4) == 0 ? no_label : static_cast<Label>(dice.below(4));
  };
  for (InputId input = 0; input < scene.inputs.size(); ++input) {
    const double size = distance(scene.inputs[input].from, scene.inputs[input].to);
    std::vector<Stretch> stretches{{0, input, input}};
    if (style == 1) stretches = {{0, input % 3, input % 3}};
    if (style == 2 && size > 0) stretches = {{0, 2 * input, 2 * input + 1}};
    if (style == 3 && dice.below(6) != 0) stretches = {{}};
    if (style == 4) {
      stretches.clear();
      for (int quarter = 0; quarter < (size > scene.slack ? 4 : 1); quarter += 1 + dice.below(3)) {
        const Label label = some_label();
        stretches.push_back({size * quarter / 4, label, label});
      }
    }
    scene.stretches.push_back(stretches);
    if (stretches.size() == 1 && stretches[0].left == no_label) continue;
    for (const Stretch& stretch : stretches) scene.labelling.add(input, stretch);
  }
}

void add_limits(Scene& scene, const Placement& placement, Dice& dice) {
  for (const Point corner : {Point{-1, -1}, Point{6, -1}, Point{6, 6}, Point{-1, 6}}) {
    scene.box.include(placement.of(corner));
  }
  const int style = dice.below(5);
  const double unit = placement.scale * (dice.below(2) == 0 ? 0.5 : dice.uniform(0.05, 1));
  if (style <= 1 || dice.below(3) == 0) scene.options.max_distance = unit * (1 + dice.below(4));
  if (dice.below(3) == 0) scene.options.breaks = {unit / 2, unit, unit * 1.0001};
  if (style == 2) {
    scene.box = {};
    scene.box.include(placement.of(dice.corner()));
    scene.box.include(placement.of(dice.corner()));
  }
  if (style == 2 || style == 3) scene.region = std::make_unique<Region>(scene.box);
  if (style == 4) {
    MultiPolygon triangles;
    for (int i = 0; i < 3; ++i) {
      Ring ring(3);
      for (Point& corner : ring) corner = placement.of(dice.corner());
      ring.push_back(ring.front());
      if (orientation(ring[0], ring[1], ring[2]) != 0) triangles.push_back({ring, {}});
    }
    scene.clip = triangles;
    scene.region = std::make_unique<Region>(triangles);
  }
  scene.options.region = scene.region.get();
}

Scene make_scene(const std::function<Inputs(Dice&)>& make_inputs, Dice& dice) {
  Scene scene{make_inputs(dice)};
  if (dice.below(5) == 0) add_polygons(scene, dice);
  const Placement placement(dice);
  for (Segment& input : scene.inputs) input = {placement.of(input.from), placement.of(input.to)};
  if (scene.polygons.empty() && dice.below(3) == 0) shake(scene.inputs, dice);
  scene.options.tolerance = placement.scale * std::array{0.0, 0.002, 0.05}[dice.below(3)];
  scene.slack = scene.options.tolerance > 0 ? scene.options.tolerance : 0.01 * placement.scale;
  add_claims(scene, dice);
  add_limits(scene, placement, dice);
  return scene;
}

// ---- Brute force

Inputs sides_of(const MultiPolygon& polygons) {
  Inputs sides;
  const auto add = [&](const Ring& ring) {
    for (std::size_t i = 1; i < ring.size(); ++i) sides.push_back({ring[i - 1], ring[i]});
  };
  for (const Polygon& polygon : polygons) {
    add(polygon.shell);
    for (const Ring& hole : polygon.holes) add(hole);
  }
  return sides;
}

bool encloses(std::span<const Segment> sides, Point point) {
  const auto is_crossed = [&](const Segment& side) {
    return (side.from.y > point.y) != (side.to.y > point.y) &&
           (orientation(side.from, side.to, point) > 0) == (side.to.y > point.y);
  };
  return std::count_if(sides.begin(), sides.end(), is_crossed) % 2 == 1;
}

double gap_to(std::span<const Segment> segments, Point point) {
  double least = std::numeric_limits<double>::infinity();
  for (const Segment& segment : segments) {
    least = std::min(least, distance(nearest_point(segment, point), point));
  }
  return least;
}

using Owner = std::pair<Label, std::size_t>;
constexpr Owner nobody{no_label, 0};

// Distances are by brute force. Ties are left to the look-up, which shares no code with areas.
Owner true_owner(const Scene& scene, const Diagram& diagram, Point point) {
  const auto is_in = [&](const Polygon& polygon) { return encloses(sides_of({polygon}), point); };
  if (scene.region && (!scene.box.contains(point) || scene.region->is_empty() ||
                       (!scene.clip.empty() && std::ranges::none_of(scene.clip, is_in)))) {
    return nobody;
  }
  for (const auto& [begin, end, is_inside_out] : scene.polygons) {
    if (encloses(std::span(scene.inputs).subspan(begin, end - begin), point)) {
      return {scene.stretches[begin].front().left, 0};
    }
  }
  const double gap = gap_to(scene.inputs, point);
  if (gap > scene.options.max_distance) return nobody;
  const Nearest nearest = *diagram.nearest(point);
  const Segment& input = scene.inputs[nearest.input];
  EXPECT_LE(gap_to({&input, 1}, point), gap + scene.slack / 1000);
  Stretch found;
  for (const Stretch& stretch : scene.stretches[nearest.input]) {
    if (stretch.from <= distance(input.from, nearest.point)) found = stretch;
  }
  // Beyond a bend, the side is that of the wedge's own flank, which is the one the look-up names.
  const Label label = orientation(input.from, input.to, point) > 0 ? found.left : found.right;
  if (label == no_label) return nobody;
  return {label, std::ranges::count_if(scene.options.breaks, [&](double at) { return at < gap; })};
}

// Valid polygons whose sides never cross, and are either shared whole or meet only at ends.
void expect_valid_coverage(const std::vector<MultiPolygon>& areas) {
  std::vector<geos::Geometry> lines;
  std::map<std::array<double, 4>, int> uses;
  for (const MultiPolygon& area : areas) {
    ASSERT_EQ(geos::find_fault(geos::from(area)), std::nullopt);
    for (const auto& [from, to] : sides_of(area)) {
      ASSERT_EQ((++uses[{from.x, from.y, to.x, to.y}]), 1) << "two areas on one side of a line";
      if (!uses.contains({to.x, to.y, from.x, from.y}))
        lines.push_back(geos::from(Polyline{from, to}));
    }
  }
  const geos::Geometry all = geos::collection_of(std::move(lines), GEOS_MULTILINESTRING);
  ASSERT_TRUE(geos::is_true(GEOSisSimple_r(geos::context(), all.get())));
}

std::vector<MultiPolygon> polygons_of(const std::vector<Area>& areas) {
  std::vector<MultiPolygon> polygons;
  for (const Area& area : areas) polygons.push_back(area.polygons);
  return polygons;
}

void expect_true_owners(const Scene& scene, const Diagram& diagram, const std::vector<Area>& areas,
                        Dice& dice) {
  std::vector<Inputs> sides;
  for (const Area& area : areas) sides.push_back(sides_of(area.polygons));
  for (int i = 0; i < 40; ++i) {
    const Point point{dice.uniform(scene.box.min.x, scene.box.max.x),
                      dice.uniform(scene.box.min.y, scene.box.max.y)};
    Owner found = nobody;
    double clearance = std::numeric_limits<double>::infinity();
    for (std::size_t k = 0; k < areas.size(); ++k) {
      clearance = std::min(clearance, gap_to(sides[k], point));
      if (!encloses(sides[k], point)) continue;
      ASSERT_EQ(found, nobody) << "areas overlap";
      found = {areas[k].label, areas[k].band};
    }
    const Owner expected = true_owner(scene, diagram, point);
    if (clearance <= scene.slack || found == expected) continue;
    // An area thinner than the tolerance may be gone, but then the true owner changes close by.
    bool is_near_a_border = false;
    for (int turn = 0; turn < 16; ++turn) {
      const Point step = Point{std::cos(turn * 0.39), std::sin(turn * 0.39)} * scene.slack;
      if (true_owner(scene, diagram, point + step) == found) is_near_a_border = true;
    }
    ASSERT_TRUE(is_near_a_border) << "at " << point.x << ' ' << point.y << ": " << found.first
                                  << " in place of " << expected.first;
  }
}

std::vector<std::pair<Owner, Inputs>> as_values(const std::vector<Area>& areas) {
  std::vector<std::pair<Owner, Inputs>> values;
  for (const Area& area : areas) {
    values.emplace_back(Owner{area.label, area.band}, sides_of(area.polygons));
  }
  return values;
}

void check_scenes(const std::function<Inputs(Dice&)>& make_inputs) {
  for (unsigned seed = 0; seed < hard::seed_count(150); ++seed) {
    Dice dice(seed);
    const Scene scene = make_scene(make_inputs, dice);
    SCOPED_TRACE("seed " + std::to_string(seed) + hard::site_list(scene.inputs));
    const Diagram bulk(scene.inputs);
    std::vector<Area> areas;
    ASSERT_NO_THROW(areas = Coverage(bulk, scene.polygons).areas(scene.labelling, scene.options));
    ASSERT_NO_FATAL_FAILURE(expect_valid_coverage(polygons_of(areas)));
    ASSERT_NO_FATAL_FAILURE(expect_true_owners(scene, bulk, areas, dice));

    Diagram online;
    for (const Segment& input : scene.inputs) online.insert(input);
    ASSERT_TRUE(as_values(areas) ==
                as_values(Coverage(online, scene.polygons).areas(scene.labelling, scene.options)));
  }
}

TEST(Coverage, SegmentsOnASmallGrid) { check_scenes(hard::small_grid); }
TEST(Coverage, ManyThroughOnePoint) { check_scenes(almost_through_one_point); }
TEST(Coverage, AllOnOneLine) { check_scenes(along_one_line); }
TEST(Coverage, StreetGrids) { check_scenes(hard::streets); }
TEST(Coverage, GeneralPosition) { check_scenes(hard::general_position); }
TEST(Coverage, RingsOfPoints) { check_scenes(ring_of_points); }
TEST(Coverage, RoadsDrawnTwice) { check_scenes(redrawn_roads); }
TEST(Coverage, PointsSnappedToARoad) { check_scenes(snapped_to_a_road); }

TEST(Coverage, NoSitesOwnNothing) {
  const Diagram diagram;
  EXPECT_TRUE(Coverage(diagram).areas({}, {.max_distance = 1}).empty());
}

// ---- Mending on its own, of folds far worse than rounding makes.

TEST(Mending, UntanglesAnyClosedBorders) {
  for (unsigned seed = 0; seed < hard::seed_count(500); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    Dice dice(seed);
    coverage::Boundaries boundaries;
    for (int count = 1 + dice.below(5); count > 0; --count) {
      Ring ring(3 + dice.below(6));
      for (Point& corner : ring) corner = seed % 2 == 0 ? dice.corner() : dice.anywhere();
      ring.push_back(ring.front());
      const auto other =
          dice.below(2) == 0 ? coverage::outside : static_cast<coverage::Zone>(dice.below(4));
      boundaries.add(ring, static_cast<coverage::Zone>(dice.below(4)), other, 0);
    }
    std::vector<MultiPolygon> areas;
    for (const coverage::ZoneArea& area : coverage::repair(boundaries))
      areas.push_back(area.polygons);
    ASSERT_NO_FATAL_FAILURE(expect_valid_coverage(areas));
    for (int i = 0; i < 20; ++i) {
      const Point point = dice.anywhere();
      const auto holds = [&](const MultiPolygon& area) { return encloses(sides_of(area), point); };
      ASSERT_LE(std::ranges::count_if(areas, holds), 1);
    }
  }
}

// ---- One cell alone

TEST(Cells, GivesOneFeatureItsCell) {
  Inputs rungs;
  for (double y = 0; rungs.size() < 20; y += 2) rungs.push_back({{0, y}, {10, y}});
  const Diagram diagram(rungs);
  const Cells cells(diagram);
  const std::vector<InputId> two{5, 3};
  const std::vector<CellPart> parts = cells.of(two, {.box = Box{{2, -50}, {7, 50}}});
  ASSERT_EQ(parts.size(), 2U);
  EXPECT_EQ(parts[0].shell, (Ring{{2, 5}, {7, 5}, {7, 7}, {2, 7}, {2, 5}}));
  EXPECT_EQ(parts[1].shell, (Ring{{2, 9}, {7, 9}, {7, 11}, {2, 11}, {2, 9}}));

  const CellPart near = cells.of({two.data(), 1}, {.max_distance = 0.5, .tolerance = 1e-6}).at(0);
  EXPECT_NEAR(geos::area(geos::from(Polygon{near.shell, {}})), 10 + std::numbers::pi / 4, 1e-5);
}

TEST(Cells, OfARemovedInputGoToItsNeighbours) {
  // The third road is between the first two, and the fourth crosses them all from far away.
  Diagram diagram(std::vector<Segment>{
      {{0, 0}, {10, 0}}, {{0, 8}, {10, 8}}, {{0, 2}, {10, 2}}, {{5, -1e30}, {5, 1e30}}});
  const auto area_of = [&](InputId input) {
    MultiPolygon polygons;
    for (const CellPart& part : Cells(diagram).of({&input, 1}, {.box = Box{{0, 0}, {10, 8}}})) {
      polygons.push_back({part.shell, part.holes});
    }
    return geos::area(geos::from(polygons));
  };
  diagram.remove(3);
  EXPECT_DOUBLE_EQ(area_of(0), 10);
  diagram.remove(2);
  EXPECT_DOUBLE_EQ(area_of(0), 40);
  EXPECT_DOUBLE_EQ(area_of(1), 40);
  EXPECT_EQ(area_of(2), 0);
  diagram.remove(0);
  EXPECT_DOUBLE_EQ(area_of(1), 80);
  diagram.remove(1);
  EXPECT_EQ(area_of(1), 0);
}

TEST(Cells, FinishesItsWorkInsideACancelledTaskGroup) {
  const Diagram diagram(Inputs{{{0, 0}, {10, 0}}, {{0, 2}, {10, 2}}});
  std::vector<CellPart> parts;
  tbb::task_group group;
  group.run_and_wait([&] {
    group.cancel();
    parts = Cells(diagram).of(std::array{0U}, {.box = Box{{2, -3}, {7, 9}}});
  });
  ASSERT_EQ(parts.size(), 1U);
  EXPECT_EQ(parts[0].shell, (Ring{{2, -3}, {7, -3}, {7, 1}, {2, 1}, {2, -3}}));
}

TEST(Cells, RefusesWhatItCannotAnswer) {
  const Diagram diagram(Inputs{{{0, 0}, {1, 0}}});
  const Cells cells(diagram);
  EXPECT_THROW((void)cells.of(std::array{0U}, {}), UsageError);
  EXPECT_THROW((void)cells.of(std::array{1U}, {.max_distance = 1}), UsageError);
  EXPECT_THROW((void)cells.of(std::array{0U}, {.max_distance = std::nan("")}), UsageError);
  EXPECT_THROW((void)cells.of(std::array{0U}, {.max_distance = 1, .tolerance = 1e-20}), UsageError);
}

}  // namespace
}  // namespace svd::detail
