// The second stage of arithmetic: the sum of two doubles, about 106 bits, with a proven error
// bound.
//
// The bound stays 0 for as long as nothing is rounded. So this stage also proves ties on grids and
// in CAD data, where the numbers are short.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "numbers/approx.hpp"

namespace svd::detail {

struct Precise {
  double high = 0;  // The sum of the two parts, rounded to nearest.
  double low = 0;
  double error = 0;

  Precise() = default;
  explicit Precise(double value) : high(value) {}
  Precise(double high_part, double low_part, double bound)
      : high(high_part), low(low_part), error(bound) {}

  [[nodiscard]] bool is_exactly_zero() const { return high == 0 && error == 0; }

  [[nodiscard]] std::optional<int> sign() const {
    if (is_exactly_zero()) return 0;
    if (std::abs(high) > error * bound_margin) return high > 0 ? 1 : -1;
    return std::nullopt;
  }

  // The double nearest to the true value, if the bound leaves no doubt which it is.
  [[nodiscard]] std::optional<double> rounded() const {
    if (error == 0 && std::isfinite(high)) return high + 0.0;
    const double doubt = 2 * error + std::abs(low) * 0x1p-50;
    if (high + (low + doubt) - high == 0 && high + (low - doubt) - high == 0) return high + 0.0;
    return std::nullopt;
  }
};

// As underflow_bound. A product at least `least_exact_product` in size has a representable residue.
inline constexpr double precise_underflow_bound = 0x1p-900;
inline constexpr double least_exact_product = 0x1p-960;

// Knuth's error-free sum.
inline Precise exact_sum(double a, double b) {
  const double sum = a + b;
  const double from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b), 0};
}

inline Precise operator-(const Precise& a) { return {-a.high, -a.low, a.error}; }

inline Precise operator+(const Precise& a, const Precise& b) {
  const Precise highs = exact_sum(a.high, b.high);
  const Precise lows = exact_sum(a.low, b.low);
  const Precise middle = exact_sum(highs.low, lows.high);
  Precise sum = exact_sum(highs.high, middle.high);
  sum.error = a.error + b.error + std::abs(lows.low) + std::abs(middle.low);
  return sum;
}

inline Precise operator-(const Precise& a, const Precise& b) { return a + -b; }

inline Precise operator*(const Precise& a, const Precise& b) {
  const double high = a.high * b.high;
  const double residue = std::fma(a.high, b.high, -high);
  const double first = a.high * b.low;
  const double second = a.low * b.high;
  Precise product = exact_sum(high, residue + (first + second));
  const bool are_doubles = std::abs(a.low) + std::abs(b.low) + a.error + b.error == 0;
  const bool is_exact =
      are_doubles && std::abs(high) >= least_exact_product && std::abs(high) < unbounded;
  if (is_exact) return product;
  if (a.is_exactly_zero() || b.is_exactly_zero()) return {};
  // Three products and two sums were rounded or left out, each under 3 roundoffs squared.
  product.error = std::abs(high) * 0x1p-102 + (std::abs(a.high) + a.error) * b.error +
                  std::abs(b.high) * a.error + precise_underflow_bound;
  return product;
}

inline Precise twice(const Precise& a) {
  const double high = 2 * a.high;
  return {high, 2 * a.low, std::abs(high) < unbounded ? 2 * a.error : unbounded};
}

inline Precise operator/(const Precise& a, const Precise& b) {
  // The last rounding of a sum or product can overflow too, and its bound does not show that.
  if (!(b.error < std::abs(b.high) / 4 && std::abs(b.high) < unbounded)) return {0, 0, unbounded};
  if (a.is_exactly_zero()) return {};
  const double first = a.high / b.high;
  const double residue = std::fma(-first, b.high, a.high);  // Exact, unless something underflows.
  const double rest = residue + a.low - first * b.low;
  if (std::abs(rest) + std::abs(b.low) + a.error + b.error == 0 &&
      std::min(std::abs(a.high), std::abs(first)) >= least_exact_product) {
    return Precise(first);
  }
  // Each of the three terms of `rest` is rounded at most three times.
  const double rest_error =
      a.error + std::abs(first) * b.error +
      (std::abs(residue) + std::abs(a.low) + std::abs(first * b.low)) * (4 * unit_roundoff);
  const double second = rest / b.high;
  Precise quotient = exact_sum(first, second);
  quotient.error =
      2 * (rest_error + std::abs(second) * b.error + precise_underflow_bound) / std::abs(b.high) +
      8 * unit_roundoff * std::abs(second) + precise_underflow_bound;
  return quotient;
}

// Undecided from here on if the true value may be negative.
inline Precise sqrt(const Precise& a) {
  if (a.is_exactly_zero()) return {};
  if (!(a.high > 2 * a.error)) return {0, 0, unbounded};
  const double first = std::sqrt(a.high);
  const double rest = std::fma(-first, first, a.high) + a.low;
  if (std::abs(rest) + a.error == 0 && a.high >= least_exact_product) return Precise(first);
  // The fused part is exact unless it underflows, so only the sum is rounded.
  const double rest_error = a.error + std::abs(rest) * unit_roundoff + precise_underflow_bound;
  // One step of Newton's method, which leaves at most step * step / (2 * first).
  const double second = rest / (2 * first);
  const double step = (std::abs(rest) + rest_error) / first;
  Precise root = exact_sum(first, second);
  root.error = rest_error / first + std::abs(second) * unit_roundoff + step * (step / first) +
               precise_underflow_bound;
  return root;
}

}  // namespace svd::detail

// Marks a function that does much of this arithmetic. It is compiled twice, and the copy with the
// processor's own fused multiply-add is chosen at run time. Both give the same bits.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && !defined(__FMA__) && \
    defined(__OPTIMIZE__) && !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define SVD_WITH_FMA __attribute__((target_clones("fma", "default"), flatten))
#else
#define SVD_WITH_FMA
#endif
