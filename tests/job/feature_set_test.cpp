#include "job/feature_set.hpp"

#include <gtest/gtest.h>

namespace svd::detail {
namespace {

TEST(FeatureSet, SortsByIdAndKeepsParts) {
  FeatureSet set;
  const Polygon frame{.shell = {{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0, 0}},
                      .holes = {{{1, 1}, {2, 1}, {2, 2}, {1, 2}, {1, 1}}}};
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

}  // namespace
}  // namespace svd::detail
