#include "base/orientation.hpp"

#include <gmp.h>

#include <algorithm>
#include <limits>
#include <optional>

#include "base/vector2.hpp"

namespace svd::detail {
namespace {

class BigRatio {
 public:
  explicit BigRatio(double value) {
    mpq_init(value_);
    mpq_set_d(value_, value);
  }
  BigRatio(const BigRatio&) = delete;
  BigRatio& operator=(const BigRatio&) = delete;
  ~BigRatio() { mpq_clear(value_); }

  mpq_ptr get() { return value_; }

 private:
  mpq_t value_;
};

// Sets `product` to (a - b) * (c - d).
void multiply_differences(BigRatio& product, double a, double b, double c, double d) {
  BigRatio factor(c);
  mpq_sub(factor.get(), factor.get(), BigRatio(d).get());
  mpq_sub(product.get(), BigRatio(a).get(), BigRatio(b).get());
  mpq_mul(product.get(), product.get(), factor.get());
}

// The cross product over a positive divisor. It does not underflow to 0.
double divided_cross(const Segment& first, const Segment& second, double divisor) {
  BigRatio plus(0);
  BigRatio minus(0);
  multiply_differences(plus, first.to.x, first.from.x, second.to.y, second.from.y);
  multiply_differences(minus, first.to.y, first.from.y, second.to.x, second.from.x);
  mpq_sub(plus.get(), plus.get(), minus.get());
  mpq_div(plus.get(), plus.get(), BigRatio(divisor).get());
  const int sign = mpq_sgn(plus.get());
  return sign *
         std::max(std::abs(mpq_get_d(plus.get())), std::numeric_limits<double>::denorm_min());
}

// Whether a - b is a double, and one whose products neither overflow nor underflow.
bool is_plain_difference(double a, double b) {
  const double difference = a - b;
  const double size = std::abs(difference);
  return a - difference == b && difference + b == a &&
         (size == 0 || (size > 1e-130 && size < 1e130));
}

// Kahan's determinant is right to two units in the last place, if its entries are exact.
std::optional<double> plain_cross(const Segment& first, const Segment& second) {
  for (const Segment& segment : {first, second}) {
    if (!is_plain_difference(segment.to.x, segment.from.x) ||
        !is_plain_difference(segment.to.y, segment.from.y)) {
      return std::nullopt;
    }
  }
  const Point u = first.to - first.from;
  const Point v = second.to - second.from;
  const double minus = u.y * v.x;
  return std::fma(u.x, v.y, -minus) - std::fma(u.y, v.x, -minus);
}

}  // namespace

int exact_cross_sign(const Segment& first, const Segment& second) {
  const bool is_plus_zero = first.to.x == first.from.x || second.to.y == second.from.y;
  const bool is_minus_zero = first.to.y == first.from.y || second.to.x == second.from.x;
  if ((is_plus_zero && is_minus_zero) || first == second) return 0;
  const std::optional<double> plain = plain_cross(first, second);
  const double value = plain ? *plain : divided_cross(first, second, 1);
  return static_cast<int>(value > 0) - static_cast<int>(value < 0);
}

double signed_distance(const Segment& line, Point point) {
  const Point step = line.to - line.from;
  const Point offset = point - line.from;
  const double plus = step.x * offset.y;
  const double minus = step.y * offset.x;
  if (std::abs(plus - minus) > (std::abs(plus) + std::abs(minus)) / 16 + 0x1p-900) {
    return (plus - minus) / length(step);
  }
  const std::optional<double> plain = plain_cross(line, {line.from, point});
  return plain ? *plain / length(step) : divided_cross(line, {line.from, point}, length(step));
}

}  // namespace svd::detail
