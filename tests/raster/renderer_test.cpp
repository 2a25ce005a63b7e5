#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <future>
#include <numbers>
#include <random>
#include <utility>

#ifdef SVD_WITH_OPENGL
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#endif

#include "svd/raster.hpp"

namespace svd {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

double brute_distance(Point point, const Segment& segment) {
  const double x = segment.from.x - point.x;
  const double y = segment.from.y - point.y;
  const double dx = segment.to.x - segment.from.x;
  const double dy = segment.to.y - segment.from.y;
  const double square = dx * dx + dy * dy;
  const double t = square == 0 ? 0 : std::clamp(-(x * dx + y * dy) / square, 0.0, 1.0);
  return std::sqrt((x + t * dx) * (x + t * dx) + (y + t * dy) * (y + t * dy));
}

Point centre_of(const RasterWindow& window, int column, int row) {
  std::array centre{
      Point{window.extent.min.x + (column + 0.5) * (window.extent.width() / window.width),
            window.extent.max.y - (row + 0.5) * (window.extent.height() / window.height)}};
  if (window.to_plane) window.to_plane(centre);
  return centre[0];
}

double diagonal_of(const RasterWindow& window) {
  return std::hypot(window.extent.width() / window.width, window.extent.height() / window.height);
}

std::uint32_t feature_at(const Raster& raster, int column, int row) {
  return raster.features.at(static_cast<std::size_t>(row) * raster.width + column);
}

// Wandering roads that start in a square of side `size` at `corner`.
RasterSites random_roads(unsigned seed, std::uint32_t count, Point corner, double size,
                         double step) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> unit(0, 1);
  RasterSites sites;
  for (std::uint32_t road = 0; road < count; ++road) {
    Point at{corner.x + size * unit(random), corner.y + size * unit(random)};
    double heading = 7 * unit(random);
    const double stride = road % 7 == 0 ? 0 : step * unit(random);
    for (std::uint32_t i = 0; i <= road % 13; ++i) {
      heading += unit(random) - 0.5;
      const Point next{at.x + stride * std::cos(heading), at.y + stride * std::sin(heading)};
      sites.segments.push_back({std::exchange(at, next), next});
      sites.features.push_back(road);
    }
  }
  return sites;
}

void add_square(RasterSites& sites, std::uint32_t feature, Point low, double side) {
  const std::array<Point, 4> corners{
      {low, {low.x + side, low.y}, {low.x + side, low.y + side}, {low.x, low.y + side}}};
  for (std::size_t i = 0; i < 4; ++i) {
    sites.segments.push_back({corners[i], corners[(i + 1) % 4]});
    sites.features.push_back(feature);
  }
}

class RendererTest : public testing::TestWithParam<RasterMethod> {
 protected:
  static Renderer make(const RasterSites& sites) { return Renderer(sites, {.method = GetParam()}); }

  // Checks every pixel against every segment.
  static void expect_right(const RasterSites& sites, const RasterWindow& window) {
    const Raster raster = make(sites).draw(window);
    const double noise = 1e-6 * diagonal_of(window);
    const double slack =
        GetParam() == RasterMethod::exact ? noise : max_preview_error * diagonal_of(window);
    ASSERT_EQ(raster.features.size(), static_cast<std::size_t>(window.width * window.height));
    for (std::size_t pixel = 0; pixel < raster.features.size(); ++pixel) {
      const int number = static_cast<int>(pixel);
      const Point centre = centre_of(window, number % window.width, number / window.width);
      double least = infinity;
      double named = infinity;
      for (std::size_t id = 0; id < sites.segments.size() && std::isfinite(centre.x); ++id) {
        const double distance = brute_distance(centre, sites.segments[id]);
        least = std::min(least, distance);
        const std::size_t feature = sites.features.empty() ? id : sites.features[id];
        if (feature == raster.features[pixel]) named = std::min(named, distance);
      }
      if (raster.features[pixel] == no_feature) {
        ASSERT_GE(least, window.max_distance - slack) << "pixel " << pixel;
        ASSERT_EQ(raster.distances[pixel], infinity);
        continue;
      }
      ASSERT_GE(raster.distances[pixel], named - noise) << "pixel " << pixel;
      ASSERT_LE(raster.distances[pixel], least + slack) << "pixel " << pixel;
      ASSERT_LE(raster.distances[pixel], window.max_distance) << "pixel " << pixel;
    }
  }
};

TEST_P(RendererTest, MatchesBruteForceAtEveryDensity) {
  const Box extent{{0, 0}, {1000, 1000}};
  expect_right(random_roads(1, 3, {}, 1000, 300), {extent, 150, 131});
  expect_right(random_roads(2, 80, {}, 1000, 40), {extent, 129, 97});
  expect_right(random_roads(3, 900, {}, 1000, 8), {extent, 41, 33});
  expect_right(random_roads(4, 900, {500, 500}, 10, 1), {extent, 33, 35});
}

TEST_P(RendererTest, DrawsThinRastersAndOblongPixels) {
  const RasterSites roads = random_roads(5, 40, {}, 1000, 50);
  for (const auto& [width, height] : {std::pair{1, 1}, {1, 700}, {700, 1}, {300, 7}, {513, 2}}) {
    expect_right(roads, {{{0, 0}, {1000, 1000}}, width, height});
  }
}

TEST_P(RendererTest, LargeCoordinatesLoseNothing) {
  const Point corner{512'345, 9'876'543};  // Floats are a metre apart here.
  expect_right(random_roads(6, 50, corner, 1, 0.1),
               {{corner, {corner.x + 1, corner.y + 1}}, 99, 99});
}

TEST_P(RendererTest, SitesFarOutsideTheWindowCount) {
  expect_right(random_roads(7, 200, {-5000, -5000}, 10'000, 100), {{{0, 0}, {300, 300}}, 70, 70});

  // The border is the line x = 0, a billion pixels from both.
  const Raster raster = make({{{{-1e9, 0}, {-1e9, 0}}, {{1e9, -5}, {1e9, 5}}}})
                            .draw({{{-21, -30}, {43, 34}}, 64, 64});
  for (int pixel = 0; pixel < 64 * 64; ++pixel) {
    ASSERT_EQ(feature_at(raster, pixel % 64, pixel / 64), pixel % 64 < 21 ? 0U : 1U);
  }
}

TEST_P(RendererTest, HubsAndRingsWhereEverythingTies) {
  RasterSites hub;
  RasterSites ring;
  const auto rim = [](int i) {
    return Point{40 * std::cos(i * std::numbers::pi / 100),
                 40 * std::sin(i * std::numbers::pi / 100)};
  };
  for (int i = 0; i < 200; ++i) {
    if (i < 60) hub.segments.push_back({{0, 0}, rim(i)});
    ring.segments.push_back({rim(i), rim((i + 1) % 200)});
  }
  expect_right(hub, {{{-50, -50}, {50, 50}}, 101, 101});
  expect_right(ring, {{{-5, -5}, {5, 5}}, 101, 101});
}

TEST_P(RendererTest, NoDataPastTheGreatestDistance) {
  const RasterSites roads = random_roads(8, 30, {}, 1000, 60);
  expect_right(roads, {{{0, 0}, {1000, 1000}}, 140, 140, 45});
  const Raster far = make(roads).draw({{{9000, 0}, {9100, 100}}, 40, 40, 45});
  EXPECT_EQ(std::ranges::count(far.features, no_feature), 1600);
  EXPECT_EQ(make({}).draw({{{0, 0}, {1, 1}}, 2, 2}).features, std::vector(4, no_feature));
}

TEST_P(RendererTest, TiesFollowTheRule) {
  const RasterWindow window{{{-64, -64}, {64, 64}}, 128, 128};
  const Segment east{{0, 0}, {50, 0}};
  const Segment north{{0, 50}, {0, 0}};
  const Raster corner = make({{east, north, east, {north.to, north.from}}}).draw(window);
  const Raster with_point = make({{east, north, {}}}).draw(window);
  for (int row = 0; row < 128; ++row) {
    for (int column = 0; column < 128; ++column) {
      const Point centre = centre_of(window, column, row);
      if (centre.x == centre.y) continue;
      const std::uint32_t flank = centre.x > centre.y ? 0 : 1;
      ASSERT_EQ(feature_at(corner, column, row), flank) << column << ' ' << row;
      ASSERT_EQ(feature_at(with_point, column, row), centre.x < 0 && centre.y < 0 ? 2 : flank);
    }
  }
}

TEST_P(RendererTest, TilesAndPartsHaveNoSeams) {
  const RasterSites roads = random_roads(9, 6, {}, 1000, 200);
  RasterWindow window{{{0, 0}, {1000, 1000}}, 600, 530};
  expect_right(roads, window);

  // Wider than any texture.
  window = {{{0, 499}, {1000, 501}}, 40'000, 3};
  expect_right(roads, window);
  Renderer renderer = make(roads);
  const Raster whole = renderer.draw(window);
  window.part = PixelRange{17'001, 1, 999, 1};
  const Raster part = renderer.draw(window);
  for (std::size_t i = 0; i < 999; ++i) {
    ASSERT_NEAR(part.distances.at(i), whole.distances[40'000 + 17'001 + i], 1e-4);
  }
}

TEST_P(RendererTest, FollowsAWarpedWindow) {
  RasterWindow window{{{0, 0}, {1000, 1000}}, 120, 110};
  window.to_plane = [](std::span<Point> points) {
    for (Point& point : points) {
      const bool has_image = point.x + point.y > 300;
      point = {point.x + 60 * std::sin(point.y / 200), point.y - 0.0002 * point.x * point.x};
      if (!has_image) point = {infinity, infinity};
    }
  };
  expect_right(random_roads(10, 60, {}, 1000, 50), window);
}

TEST_P(RendererTest, AreasOwnTheirInsides) {
  RasterSites sites{.areas = {7, 3, 9}};
  add_square(sites, 3, {10, 10}, 40);
  add_square(sites, 3, {20, 20}, 10);  // A hole.
  add_square(sites, 7, {50, 10}, 40);  // Shares a side with 3.
  add_square(sites, 9, {80, 40}, 15);  // Overlaps 7.
  const auto within = [](Point point, Point low, double side) {
    return point.x > low.x && point.x < low.x + side && point.y > low.y && point.y < low.y + side;
  };
  for (const double reach : {infinity, 3.0}) {
    const RasterWindow window{{{0, 0}, {100, 100}}, 200, 200, reach};
    const Raster raster = make(sites).draw(window);
    for (int pixel = 0; pixel < 200 * 200; ++pixel) {
      const Point centre = centre_of(window, pixel % 200, pixel / 200);
      std::uint32_t holder = within(centre, {80, 40}, 15) ? 9 : no_feature;
      if (within(centre, {50, 10}, 40)) holder = 7;
      if (within(centre, {10, 10}, 40) && !within(centre, {20, 20}, 10)) holder = 3;
      ASSERT_EQ(raster.distances[static_cast<std::size_t>(pixel)] == 0, holder != no_feature);
      if (holder == no_feature) continue;
      ASSERT_EQ(feature_at(raster, pixel % 200, pixel / 200), holder);
    }
  }
}

TEST_P(RendererTest, PaintsNeighboursApartAndKeepsTheirColours) {
  // Numbers that a palette of up to 16 colours, taken in turn, would make all alike.
  RasterSites sites;
  for (std::uint32_t i = 0; i < 10; ++i) {
    sites.segments.push_back({{20.0 * i + 10.5, 0}, {20.0 * i + 10.5, 20}});
    sites.features.push_back(i * 720'720);
  }
  Renderer renderer = make(sites);
  const auto colour = [](const Picture& picture, int column) {
    const auto pixel = picture.rgba.begin() + 4 * column;
    return std::array<int, 4>{pixel[0], pixel[1], pixel[2], pixel[3]};
  };
  const Picture picture = renderer.paint({{{0, 0}, {240, 20}}, 240, 20, 15});
  for (int road = 10; road < 190; road += 20) {
    EXPECT_NE(colour(picture, road + 5), colour(picture, road + 25));
    EXPECT_LT(colour(picture, road)[1], 60) << "the road is dark";
    EXPECT_GT(colour(picture, road + 8)[1], colour(picture, road + 2)[1]) << "paler farther off";
  }
  EXPECT_EQ(colour(picture, 200)[3], 255);
  EXPECT_EQ(colour(picture, 230)[3], 0);

  const Picture panned = renderer.paint({{{60, 0}, {160, 20}}, 100, 20, 15});
  for (int column = 5; column < 100; column += 10) {
    EXPECT_EQ(colour(panned, column), colour(picture, column + 60));
  }
}

TEST_P(RendererTest, ManyThreadsMayDraw) {
  const RasterSites roads = random_roads(11, 50, {}, 1000, 50);
  const RasterWindow window{{{0, 0}, {1000, 1000}}, 90, 90};
  Renderer shared = make(roads);
  std::vector<std::future<Raster>> results;
  for (int i = 0; i < 3; ++i) {
    results.push_back(std::async(std::launch::async, [&] { return shared.draw(window); }));
    results.push_back(std::async(std::launch::async, [&] { return make(roads).draw(window); }));
  }
  const Raster expected = shared.draw(window);
  for (auto& result : results) EXPECT_EQ(result.get().features, expected.features);
}

TEST_P(RendererTest, RefusesBadRequestsAndCanBeCancelled) {
  EXPECT_THROW(make({{{{0, std::nan("")}, {1, 1}}}}), InputError);
  EXPECT_THROW(make({{{{0, 0}, {1, 1}}}, {1, 2}}), UsageError);
  Renderer renderer = make({{{{0, 0}, {1, 1}}}});
  const Box unit{{0, 0}, {1, 1}};
  for (const RasterWindow& window :
       {RasterWindow{unit, 0, 5}, RasterWindow{{}, 5, 5}, RasterWindow{unit, 5, 5, -1},
        RasterWindow{unit, 5, 5, 1, PixelRange{3, 0, 3, 1}}}) {
    EXPECT_THROW(static_cast<void>(renderer.draw(window)), UsageError);
  }
  const auto stop_half_way = [](double done) { return done < 0.5; };
  EXPECT_THROW(static_cast<void>(renderer.draw({unit, 2000, 4}, stop_half_way)), Cancelled);
  EXPECT_EQ(renderer.draw({unit, 1, 1}).features, std::vector{0U});
}

INSTANTIATE_TEST_SUITE_P(Exact, RendererTest, testing::Values(RasterMethod::exact));

#ifdef SVD_WITH_OPENGL

INSTANTIATE_TEST_SUITE_P(OpenGl, RendererTest, testing::Values(RasterMethod::opengl));

TEST(RendererDevice, LeavesTheHostsContextAsItWas) {
  EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  ASSERT_TRUE(eglInitialize(display, nullptr, nullptr));
  ASSERT_TRUE(eglBindAPI(EGL_OPENGL_API));
  EGLContext host = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, nullptr);
  ASSERT_TRUE(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, host));
  glViewport(1, 2, 3, 4);
  {
    Renderer renderer({.segments = {{{0, 0}, {1, 1}}}});
    EXPECT_EQ(renderer.method(), RasterMethod::opengl);
    EXPECT_NE(renderer.device(), "exact diagram");
    EXPECT_EQ(renderer.draw({{{0, 0}, {1, 1}}, 1, 1}).features, std::vector{0U});
  }
  EXPECT_EQ(eglGetCurrentContext(), host);
  std::array<GLint, 4> viewport{};
  glGetIntegerv(GL_VIEWPORT, viewport.data());
  EXPECT_EQ(viewport, (std::array{1, 2, 3, 4}));
  EXPECT_FALSE(glIsEnabled(GL_DEPTH_TEST));
  EXPECT_TRUE(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
  EXPECT_TRUE(eglDestroyContext(display, host)) << "the display is still initialised";
}

#else

TEST(RendererDevice, FallsBackAndSaysWhy) {
  const Renderer renderer({.segments = {{{0, 0}, {1, 1}}}});
  EXPECT_EQ(renderer.method(), RasterMethod::exact);
  EXPECT_EQ(renderer.fallback_reason(), "libsvd was built without OpenGL");
  EXPECT_THROW(Renderer(RasterSites{}, {.method = RasterMethod::opengl}), Error);
}

#endif

}  // namespace
}  // namespace svd
