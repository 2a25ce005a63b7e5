#include "gis/write/sinks.hpp"

#include <gtest/gtest.h>
#include <ogrsf_frmts.h>

#include "gis/ogr/staging.hpp"

namespace svd::detail {
namespace {

TEST(Sink, LeavesNothingUntilItCommits) {
  Diagnostics diagnostics;
  const Polygon square{.shell = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
  const auto write = [&](bool commits) {
    const auto sink = open_file_sink({.path = "/vsimem/gis/areas.shp"}, diagnostics);
    sink->add_layer({.name = "areas"}).write({MultiPolygon{square}});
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
