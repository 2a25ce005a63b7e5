// Each stage of arithmetic is checked against GMP's own rationals and floats.
#include <gmpxx.h>
#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>
#include <stdexcept>

#include "numbers/approx.hpp"
#include "numbers/exact.hpp"
#include "numbers/precise.hpp"

namespace svd::detail {
namespace {

constexpr int reference_bits = 20000;

// One value in every number type at once.
struct Everywhere {
  mpf_class truth;
  Approx approx;
  Precise precise;

  explicit Everywhere(double value) : truth(value, reference_bits), approx{value}, precise(value) {}

  void expect_within_bounds() const {
    const auto holds = [&](double high, double low, double error) {
      return !std::isfinite(high + low + error) ||
             mpf_class(abs(truth - high - low), reference_bits) <= error * bound_margin;
    };
    EXPECT_TRUE(holds(approx.value, 0, approx.error));
    EXPECT_TRUE(holds(precise.high, precise.low, precise.error));
    EXPECT_EQ(approx.sign().value_or(sgn(truth)), sgn(truth));
    EXPECT_EQ(precise.sign().value_or(sgn(truth)), sgn(truth));
  }
};

TEST(Numbers, BoundsHoldThroughCancellationUnderflowAndOverflow) {
  std::mt19937_64 dice(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  for (int trial = 0; trial < 1500; ++trial) {
    const int power = trial % 3 == 0 ? static_cast<int>(dice() % 1500) - 1000 : 0;
    std::vector<Everywhere> values;
    for (int i = 0; i < 4; ++i) {
      const double fraction =
          std::ldexp(static_cast<double>(dice() % 64), -(dice() % 2 == 0 ? 3 : 52));
      values.emplace_back(std::ldexp(1.1 + fraction, power));
    }
    for (int step = 0; step < 7; ++step) {
      Everywhere a = values[dice() % values.size()];
      const Everywhere& b = values[dice() % values.size()];
      const auto operation = dice() % 5;
      if (operation < 2) {
        a.truth -= b.truth, a.approx = a.approx - b.approx, a.precise = a.precise - b.precise;
      } else if (operation == 2) {
        a.truth *= b.truth, a.approx = a.approx * b.approx, a.precise = a.precise * b.precise;
      } else if (operation == 3 && b.precise.sign().value_or(0) != 0) {
        a.truth /= b.truth, a.approx = a.approx * inverse(b.approx);
        a.precise = a.precise / b.precise;
      } else if (a.precise.sign() == 1) {
        a.truth = sqrt(a.truth), a.approx = sqrt(a.approx), a.precise = sqrt(a.precise);
      }
      a.expect_within_bounds();
      values.push_back(a);
    }
  }
}

TEST(Numbers, DoubleDoublesThatOverflowClaimNothing) {
  const Precise largest(std::numeric_limits<double>::max());
  EXPECT_EQ(twice(largest).error, unbounded);
  const Precise nearly_over = largest + Precise(0x1p969);
  for (const Precise& overflowed : {twice(largest), nearly_over + Precise(0x1p969)}) {
    // The quotient is a half or more, so this is not negative.
    EXPECT_NE((largest / overflowed - Precise(0.25)).sign(), -1);
  }
}

TEST(Numbers, DoubleDoublesKnowWhenNothingWasRounded) {
  const Precise five = sqrt(Precise(3) * Precise(3) + Precise(4) * Precise(4));
  EXPECT_EQ((five / Precise(8) - Precise(0.625)).sign(), 0);
  const Precise root = sqrt(Precise(2));
  EXPECT_EQ((root * root - Precise(2)).sign(), std::nullopt);
  EXPECT_EQ((root * root - Precise(2) + Precise(1e-28)).sign(), 1);
  EXPECT_EQ(root.rounded(), std::sqrt(2.0));
}

TEST(Numbers, ExactSignsOfNestedRoots) {
  const ExactScope scope;
  // sqrt(2) + sqrt(3) = sqrt(5 + 2 sqrt(6))
  const Exact zero = sqrt(Exact(2)) + sqrt(Exact(3)) - sqrt(Exact(5) + twice(sqrt(Exact(6))));
  EXPECT_EQ(zero.sign(), 0);
  EXPECT_EQ((zero + Exact(5e-324)).sign(), 1);
  EXPECT_EQ((zero - Exact(5e-324) * Exact(5e-324)).sign(), -1);
  EXPECT_EQ((sqrt(Exact(0.5)) * sqrt(Exact(8)) - sqrt(Exact(4))).sign(), 0);
  EXPECT_THROW(sqrt(Exact(1) - sqrt(Exact(2))), std::domain_error);
}

// IEEE 754 rounds these four operations to nearest, so the processor knows the answers.
TEST(Numbers, ExactValuesRoundAsTheProcessorDoes) {
  std::mt19937_64 dice(2);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  const auto draw = [&] {
    return std::ldexp(static_cast<double>(dice() >> 11), static_cast<int>(dice() % 140) - 100);
  };
  for (int trial = 0; trial < 200; ++trial) {
    const ExactScope scope;
    const double a = draw();
    const double b = draw();
    const auto rounded = [](Exact top, Exact bottom) {
      return nearest_double(top, bottom, -unbounded, unbounded);
    };
    EXPECT_EQ(rounded(Exact(a) - Exact(b), Exact(1)), a - b);
    EXPECT_EQ(rounded(Exact(a) * Exact(b), Exact(1)), a * b);
    EXPECT_EQ(rounded(-Exact(a), Exact(b)), -a / b);
    EXPECT_EQ(rounded(sqrt(Exact(a)), Exact(1)), std::sqrt(a));
  }
  const ExactScope scope;
  EXPECT_EQ(nearest_double(Exact(1) + Exact(0x1p-53), Exact(1), 0, 2), 1);
  EXPECT_EQ(nearest_double(Exact(1) + Exact(0x3p-53), Exact(1), 0, 2), 1 + 0x1p-51);
  EXPECT_EQ(nearest_double(Exact(1e300), Exact(1e-300), 0, unbounded), unbounded);
}

}  // namespace
}  // namespace svd::detail
