#include "gis/read/site_list.hpp"

#include <gtest/gtest.h>

#include "svd/error.hpp"

namespace svd::detail {
namespace {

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

}  // namespace
}  // namespace svd::detail
