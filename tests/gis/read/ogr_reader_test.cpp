#include "gis/read/ogr_reader.hpp"

#include <gtest/gtest.h>
#include <ogrsf_frmts.h>

#include "gis/ogr/staging.hpp"
#include "gis/write/sinks.hpp"
#include "job/feature_set.hpp"

namespace svd::detail {
namespace {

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

}  // namespace
}  // namespace svd::detail
