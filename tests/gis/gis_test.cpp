// The parts of reading and projecting that the command line cannot show closely enough.

#include <gtest/gtest.h>
#include <ogrsf_frmts.h>

#include <cmath>
#include <random>
#include <set>

#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/read/ogr_reader.hpp"
#include "gis/read/site_list.hpp"
#include "gis/write/sinks.hpp"
#include "job/feature_set.hpp"
#include "projection/working_projection.hpp"
#include "shapes/polygon/geos.hpp"

namespace svd::detail {
namespace {

WorkingProjection plane_round(const std::vector<Point>& places,
                              const ProjectionOptions& options = {}) {
  Footprint footprint;
  footprint.include(places);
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
    std::vector<Point> places(200);
    for (Point& place : places) {
      place = {std::remainder(center.x + offset(random), 360), center.y + offset(random)};
    }
    const WorkingProjection projection = plane_round(places);
    std::vector<Point> ours = places;
    std::vector<Point> projs = places;
    projection.to_plane(ours);
    const Point middle = projection.to_output(Point{});
    ASSERT_TRUE(
        Transform(wgs84(), parse_crs("+proj=stere +datum=WGS84 +lon_0=" + number_text(middle.x) +
                                     " +lat_0=" + number_text(middle.y)))
            .apply(projs));
    for (std::size_t i = 0; i < places.size(); ++i) {
      EXPECT_LT(std::hypot(ours[i].x, ours[i].y), 7e5);
      EXPECT_LT(std::hypot(ours[i].x - projs[i].x, ours[i].y - projs[i].y), 1e-6);
      EXPECT_NEAR(projection.to_output(ours[i]).x, places[i].x, 1e-11);
      EXPECT_NEAR(projection.to_output(ours[i]).y, places[i].y, 1e-13);
    }
  }
}

TEST(WorkingProjection, BothSidesOfTheSeamAndAllOfAPoleAreOnePoint) {
  std::vector<Point> points{{180, -80}, {-180, -80}, {-180, -90}, {33, -90}};
  plane_round({{170, -80}, {-175, -85}}).to_plane(points);
  EXPECT_EQ(points[0], points[1]);
  EXPECT_EQ(points[2], points[3]);
}

TEST(WorkingProjection, LongBordersStayWithinTheTolerance) {
  const WorkingProjection projection =
      plane_round({{10, 60}, {14, 62}}, {.tolerance = Distance{0.5}});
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
double ground_area(const MultiPolygon& polygons) {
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
      EXPECT_NEAR(ground_area(frame) / (side * side), 0.75, 1e-3);
      EXPECT_NEAR(ground_area(core) / (side * side), 0.25, 1e-3);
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
    const bool is_map_border =
        (std::abs(x0) == 180 && x0 == x1) || (std::abs(y0) == 90 && y0 == y1);
    if (!is_outer && !is_map_border) {
      ASSERT_EQ(edges.count({x1, y1, x0, y0}), 1U) << x0 << ' ' << y0 << ' ' << x1 << ' ' << y1;
    }
  }
}

TEST(WorkingProjection, NeighboursShareTheirPointsAcrossTheAntimeridianAndRoundThePoles) {
  for (const double shift : {0.0, 1234.5, 1e4}) {
    SCOPED_TRACE(shift);
    const ProjectionOptions options{.tolerance = Distance{5}};
    expect_tiles_to_fit(plane_round({{9, 47}, {9.5, 47.5}}, options), shift);
    expect_tiles_to_fit(plane_round({{179.5, -17}, {-179.5, -16}}, options), shift);
    for (const double y : {-89.8, 89.8}) {
      expect_tiles_to_fit(plane_round({{0, y}, {90, y}, {180, y}, {-90, y}}, options), shift);
    }
  }
}

TEST(WorkingProjection, AnAreaMayHoldBothPoles) {
  const WorkingProjection projection = plane_round({{-60, -40}, {80, 40}});
  const MultiPolygon area = carried_out(projection, {box_ring(-1e9, -1e9, 1e9, 1e9), {}});
  EXPECT_NEAR(ground_area(area) / 5.10066e14, 1, 1e-3);
  const WorkingProjection turned = plane_round({{-40, -40}, {40, 40}});
  const MultiPolygon most = carried_out(turned, {box_ring(-1e9, -1e9, 1e9, 1e9), {}});
  EXPECT_NEAR(ground_area(most) / 5.10066e14, 1, 1e-3);
  EXPECT_TRUE(geos::is_valid(geos::from(area)) && geos::is_valid(geos::from(most)));
}

TEST(WorkingProjection, AWindowHoldsItsBox) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> within(-3e5, 3e5);
  for (const Point center : {Point{9, 47}, {179.9, 0}, {40, 89}}) {
    const WorkingProjection projection = plane_round({center});
    const Box window = projection.source_window({{-3e5, -3e5}, {3e5, 3e5}});
    EXPECT_LT(window.height(), 10);
    for (int i = 0; i < 2000; ++i) {
      Point point{within(random), i % 2 == 0 ? within(random) : 3e5};
      projection.to_source({&point, 1});
      ASSERT_TRUE(window.contains(point));
    }
  }
}

TEST(Distance, TakesUnits) {
  EXPECT_FALSE(parse_distance("1e2", "-d").is_metres);
  EXPECT_EQ(parse_distance("2 KM", "-d").value, 2000);
  EXPECT_EQ(parse_distance("1mi", "-d").value, 1609.344);
  for (const char* text : {"", "m", "-1", "nan", "inf", "1,5", "3 parsecs", "1mm m"}) {
    EXPECT_THROW(parse_distance(text, "-d"), UsageError) << text;
  }
}

TEST(SiteList, IsStrict) {
  const auto sites = parse_site_list("p 1 -2.5\r\n\n  s\t+0 1e2 .5 3 # a road");
  ASSERT_EQ(sites.size(), 2U);
  EXPECT_EQ(sites[0].segment, (Segment{{1, -2.5}, {1, -2.5}}));
  EXPECT_EQ(sites[1].segment, (Segment{{0, 100}, {0.5, 3}}));
  for (const char* text : {"p 1", "p 1 2 3", "s 1 2 3", "q 1 2", "p1 2", "p 1,5 2", "p 0x10 2",
                           "p nan 2", "p 1e51 2", "p 1e999 2", "p +-1 2"}) {
    EXPECT_THROW(parse_site_list(text), InputError) << text;
  }
}

TEST(FeatureSet, SortsByIdAndKeepsParts) {
  FeatureSet set;
  const Polygon frame{box_ring(0, 0, 9, 9), {box_ring(1, 1, 2, 2)}};
  set.add({.fid = 8, .record = "eight", .shape = {{}, {}, {frame}}});
  set.add({.fid = 3, .record = "three", .shape = {{{5, 5}}, {{{0, 0}, {0, 0}, {1, 0}}}, {}}});
  set.sort_by_id();
  EXPECT_EQ(set.record(0), "three");
  ASSERT_EQ(set.segments().size(), 10U);
  EXPECT_EQ(set.segments()[1], (Segment{{0, 0}, {1, 0}}));
  EXPECT_EQ(set.fid(set.feature_of(2)), 8);
  EXPECT_EQ(set.part_of(9).kind, PartKind::hole);
  EXPECT_EQ(set.shape(1).polygons.at(0).holes, frame.holes);
}

TEST(Source, ReadsACallersLayerAndLeavesItsFilters) {
  Diagnostics diagnostics;
  const DatasetPtr dataset = create_memory_dataset();
  const auto sink = open_dataset_sink(*dataset, {}, diagnostics);
  RowWriter& writer = sink->add_layer({.name = "wells",
                                       .geometry = GeometryType::point,
                                       .own_fields = {{"n", FieldType::integer}}});
  for (std::int64_t n = 0; n < 10; ++n) {
    writer.write({.geometry = Point{1000.0 * static_cast<double>(n), 0}, .own = {n}});
  }
  sink->commit();
  OGRLayer& layer = *dataset->GetLayer(0);
  ASSERT_EQ(layer.SetAttributeFilter("n >= 2"), OGRERR_NONE);
  {
    Source source =
        open_ogr_source({.layer = &layer, .spat = Box{{0, -1}, {7500, 1}}}, diagnostics);
    EXPECT_EQ(FeatureSet::load(source).size(), 6U);
    EXPECT_EQ(source.matching("n < 4", "access").size(), 2U);
    source.rewind(Box{{6500, -1}, {9500, 1}});
    const FeatureSet last = FeatureSet::load(source);
    ASSERT_EQ(last.size(), 1U);
    EXPECT_EQ(value_of(last.record(0), 0), Value(std::int64_t{7}));
  }
  EXPECT_EQ(layer.GetFeatureCount(), 8);
}

TEST(Sink, LeavesNothingUntilItCommits) {
  Diagnostics diagnostics;
  const auto write = [&](bool commits) {
    const auto sink = open_file_sink({.path = "/vsimem/gis/areas.shp"}, diagnostics);
    sink->add_layer({.name = "areas"}).write({MultiPolygon{{box_ring(0, 0, 1, 1), {}}}});
    sink->add_layer({.name = "lines", .geometry = GeometryType::line});
    if (commits) sink->commit();
  };
  write(false);
  EXPECT_EQ(CPLStringList(VSIReadDirRecursive("/vsimem/gis")).size(), 0);
  write(true);
  EXPECT_TRUE(path_exists("/vsimem/gis/areas.dbf") && path_exists("/vsimem/gis/areas_lines.shp"));
  VSIRmdirRecursive("/vsimem/gis");
}

}  // namespace
}  // namespace svd::detail
