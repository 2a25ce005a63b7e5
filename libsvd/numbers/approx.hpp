// The first stage of arithmetic: a double with a proven bound on its distance from the true value.
//
// Overflow gives an infinite or NaN bound, and so an undecided sign, never a wrong one.
#pragma once

#include <cmath>
#include <limits>
#include <optional>

namespace svd::detail {

// The most that one rounding to nearest changes a value, relative to the result.
inline constexpr double unit_roundoff = 0x1p-53;

// Bounds are themselves computed in doubles. This covers their roundings, for a million operations.
inline constexpr double bound_margin = 1 + 0x1p-30;

// Covers whatever underflows in one product or quotient. Its square is still a normal number,
// which keeps the processor off its slow path.
inline constexpr double underflow_bound = 0x1p-500;

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

struct Approx {
  double value = 0;
  double error = 0;

  [[nodiscard]] std::optional<int> sign() const {
    if (std::abs(value) > error * bound_margin) return value > 0 ? 1 : -1;
    return std::nullopt;
  }
};

inline Approx operator-(Approx a) { return {-a.value, a.error}; }

inline Approx operator+(Approx a, Approx b) {
  const double sum = a.value + b.value;
  return {sum, a.error + b.error + std::abs(sum) * unit_roundoff};
}

inline Approx operator-(Approx a, Approx b) { return a + -b; }

inline Approx operator*(Approx a, Approx b) {
  const double product = a.value * b.value;
  return {product, (std::abs(a.value) + a.error) * b.error + std::abs(b.value) * a.error +
                       (std::abs(product) * unit_roundoff + underflow_bound)};
}

inline Approx twice(Approx a) { return {2 * a.value, 2 * a.error}; }

inline Approx inverse(Approx a) {
  const double result = 1 / a.value;
  const double relative = a.error * std::abs(result);
  if (!(relative < 0.25)) return {result, unbounded};
  // 1 / (1 - relative) < 1 + 2 * relative
  return {result,
          std::abs(result) * (relative * (1 + 2 * relative) + unit_roundoff) + underflow_bound};
}

// The true value must not be negative.
inline Approx sqrt(Approx a) {
  if (!(a.value > a.error)) return {0, std::sqrt(std::abs(a.value) + a.error)};
  const double root = std::sqrt(a.value);
  return {root, a.error / root + root * unit_roundoff + underflow_bound};
}

// The length of a unit vector. Multiplying by it costs nothing and adds no error.
struct One {
  operator Approx() const { return {1, 0}; }  // NOLINT(google-explicit-constructor)
};

inline One operator*(One /*one*/, One /*other*/) { return {}; }
inline Approx operator*(Approx a, One /*one*/) { return a; }
inline Approx operator*(One /*one*/, Approx a) { return a; }

}  // namespace svd::detail
