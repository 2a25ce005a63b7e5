#include "projection/working_projection.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <set>

#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail {
namespace {

WorkingProjection projection_round(const std::vector<Point>& points,
                                   const ProjectionOptions& options = {}) {
  Footprint footprint;
  footprint.include(points);
  return ProjectionChooser(wgs84(), options).projection_for(footprint);
}

Ring box_ring(double x0, double y0, double x1, double y1) {
  return {{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, {x0, y0}};
}

MultiPolygon carried_out(const WorkingProjection& projection, const Polygon& polygon) {
  RowGeometry geometry = MultiPolygon{polygon};
  projection.to_output(geometry);
  return std::get<MultiPolygon>(geometry);
}

TEST(WorkingProjection, AgreesWithProjAndComesBack) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> offset(-4, 4);
  for (const Point center : {Point{9, 47}, {-70, -33}, {30, 0}, {179, 65}, {0, 85.5}}) {
    std::vector<Point> points(200);
    for (Point& point : points) {
      point = {std::remainder(center.x + offset(random), 360), center.y + offset(random)};
    }
    const WorkingProjection projection = projection_round(points);
    std::vector<Point> ours = points;
    std::vector<Point> projs = points;
    projection.to_plane(ours);
    const Point middle = projection.to_output(Point{});
    ASSERT_TRUE(
        Transform(wgs84(), parse_crs("+proj=stere +datum=WGS84 +lon_0=" + number_text(middle.x) +
                                     " +lat_0=" + number_text(middle.y)))
            .apply(projs));
    for (std::size_t i = 0; i < points.size(); ++i) {
      EXPECT_LT(std::hypot(ours[i].x, ours[i].y), 7e5);
      EXPECT_LT(std::hypot(ours[i].x - projs[i].x, ours[i].y - projs[i].y), 1e-6);
      EXPECT_NEAR(projection.to_output(ours[i]).x, points[i].x, 1e-11);
      EXPECT_NEAR(projection.to_output(ours[i]).y, points[i].y, 1e-13);
    }
  }
}

TEST(WorkingProjection, BothSidesOfTheSeamAndAllOfAPoleAreOnePoint) {
  std::vector<Point> points{{180, -80}, {-180, -80}, {-180, -90}, {33, -90}};
  projection_round({{170, -80}, {-175, -85}}).to_plane(points);
  EXPECT_EQ(points[0], points[1]);
  EXPECT_EQ(points[2], points[3]);
}

TEST(WorkingProjection, LongBoundariesStayWithinTheTolerance) {
  const WorkingProjection projection =
      projection_round({{10, 60}, {14, 62}}, {.tolerance = Distance{0.5}});
  RowGeometry geometry = Line{{{-9e4, 3e4}, {9e4, 3e4}}, {0, 18e4}};
  projection.to_output(geometry);
  const Line& line = std::get<Line>(geometry);
  ASSERT_EQ(line.measures.size(), line.points.size());
  EXPECT_LT(line.points.size(), 600U);
  for (std::size_t i = 1; i < line.points.size(); ++i) {
    const Point a = line.points[i - 1];
    Point middle{(a.x + line.points[i].x) / 2, (a.y + line.points[i].y) / 2};
    projection.to_plane({&middle, 1});
    EXPECT_NEAR(middle.y, 3e4, 0.5);
    EXPECT_NEAR(middle.x + 9e4, (line.measures[i - 1] + line.measures[i]) / 2, 0.5);
  }
}

// The area on the ellipsoid of shapes whose edges are straight in lon/lat.
double ellipsoid_area(const MultiPolygon& polygons) {
  MultiPolygon equal_area = polygons;
  static const Transform transform(wgs84(), parse_crs("+proj=cea +datum=WGS84", ""));
  for (Polygon& polygon : equal_area) {
    EXPECT_TRUE(transform.apply(polygon.shell));
    for (Ring& hole : polygon.holes) EXPECT_TRUE(transform.apply(hole));
  }
  return geos::area(geos::from(equal_area));
}

// Tiles a square, some of whose lines lie on the seam or pass through the pole.
void expect_tiles_to_fit(const WorkingProjection& projection, double shift) {
  constexpr double side = 2e4;
  std::multiset<std::array<double, 4>> edges;
  for (int column = -2; column < 2; ++column) {
    for (int row = -2; row < 2; ++row) {
      const double x = column * side + shift;
      const double y = row * side + shift;
      const Ring hole = box_ring(x + side / 4, y + side / 4, x + 3 * side / 4, y + 3 * side / 4);
      const MultiPolygon frame =
          carried_out(projection, {box_ring(x, y, x + side, y + side), {hole}});
      const MultiPolygon core = carried_out(projection, {hole, {}});
      EXPECT_NEAR(ellipsoid_area(frame) / (side * side), 0.75, 1e-3);
      EXPECT_NEAR(ellipsoid_area(core) / (side * side), 0.25, 1e-3);
      for (const MultiPolygon& tile : {frame, core}) {
        EXPECT_EQ(geos::find_fault(geos::from(tile)), std::nullopt);
        Shape{{}, {}, tile}.for_each_run([&](const Ring& ring) {
          for (std::size_t i = 1; i < ring.size(); ++i) {
            EXPECT_LE(std::abs(ring[i].x), 180);
            edges.insert({ring[i - 1].x, ring[i - 1].y, ring[i].x, ring[i].y});
          }
        });
      }
    }
  }
  for (const auto& [x0, y0, x1, y1] : edges) {
    Point start{x0, y0};
    projection.to_plane({&start, 1});
    const bool is_outer =
        std::max(std::abs(start.x - shift), std::abs(start.y - shift)) > 2 * side - 1;
    const bool is_map_edge = (std::abs(x0) == 180 && x0 == x1) || (std::abs(y0) == 90 && y0 == y1);
    if (!is_outer && !is_map_edge) {
      ASSERT_EQ(edges.count({x1, y1, x0, y0}), 1U) << x0 << ' ' << y0 << ' ' << x1 << ' ' << y1;
    }
  }
}

TEST(WorkingProjection, NeighboursShareTheirPointsAcrossTheAntimeridianAndRoundThePoles) {
  for (const double shift : {0.0, 1234.5, 1e4}) {
    SCOPED_TRACE(shift);
    const ProjectionOptions options{.tolerance = Distance{5}};
    expect_tiles_to_fit(projection_round({{9, 47}, {9.5, 47.5}}, options), shift);
    expect_tiles_to_fit(projection_round({{179.5, -17}, {-179.5, -16}}, options), shift);
    for (const double y : {-89.8, 89.8}) {
      expect_tiles_to_fit(projection_round({{0, y}, {90, y}, {180, y}, {-90, y}}, options), shift);
    }
  }
}

TEST(WorkingProjection, AnAreaMayHoldBothPoles) {
  const WorkingProjection projection = projection_round({{-60, -40}, {80, 40}});
  const MultiPolygon area = carried_out(projection, {box_ring(-1e9, -1e9, 1e9, 1e9), {}});
  EXPECT_NEAR(ellipsoid_area(area) / 5.10066e14, 1, 1e-3);
  const WorkingProjection turned = projection_round({{-40, -40}, {40, 40}});
  const MultiPolygon most = carried_out(turned, {box_ring(-1e9, -1e9, 1e9, 1e9), {}});
  EXPECT_NEAR(ellipsoid_area(most) / 5.10066e14, 1, 1e-3);
  EXPECT_TRUE(geos::is_valid(geos::from(area)) && geos::is_valid(geos::from(most)));
}

TEST(WorkingProjection, AWindowHoldsItsBox) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> within(-3e5, 3e5);
  for (const Point center : {Point{9, 47}, {179.9, 0}, {40, 89}}) {
    const WorkingProjection projection = projection_round({center});
    const Box window = projection.source_window({{-3e5, -3e5}, {3e5, 3e5}});
    EXPECT_LT(window.height(), 10);
    for (int i = 0; i < 2000; ++i) {
      Point point{within(random), i % 2 == 0 ? within(random) : 3e5};
      projection.to_source({&point, 1});
      ASSERT_TRUE(window.contains(point));
    }
  }
}

}  // namespace
}  // namespace svd::detail
