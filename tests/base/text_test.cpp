#include "base/text.hpp"

#include <gtest/gtest.h>

namespace svd::detail {
namespace {

TEST(QuoteExcerpt, CutsBetweenLetters) {
  const std::string start = "Köln" + std::string(34, 'x');  // 39 bytes.
  EXPECT_EQ(quote_excerpt(start + "ßxx"), "'" + start + "ß...'");
  EXPECT_EQ(quote_excerpt(start + "ß"), "'" + start + "ß'");
  EXPECT_EQ(quote_excerpt(start + "xß"), "'" + start + "x...'");
  EXPECT_EQ(quote_excerpt("K\xF6ln"), "'K?ln'");
}

}  // namespace
}  // namespace svd::detail
