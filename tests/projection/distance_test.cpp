#include "projection/distance.hpp"

#include <gtest/gtest.h>

#include "svd/error.hpp"

namespace svd::detail {
namespace {

TEST(Distance, TakesUnits) {
  EXPECT_FALSE(parse_distance("1e2", "-d").is_metres);
  EXPECT_EQ(parse_distance("2 KM", "-d").value, 2000);
  EXPECT_EQ(parse_distance("1mi", "-d").value, 1609.344);
  for (const char* text : {"", "m", "-1", "nan", "inf", "1,5", "3 parsecs", "1mm m"}) {
    EXPECT_THROW(parse_distance(text, "-d"), UsageError) << text;
  }
}

}  // namespace
}  // namespace svd::detail
