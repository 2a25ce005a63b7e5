#include "numbers/dyadic.hpp"

#include <bit>
#include <cmath>
#include <utility>

namespace svd::detail {
namespace {

static_assert(GMP_NUMB_BITS == 64, "a double's mantissa must fit one limb");

Dyadic trimmed(Dyadic a) {
  while (a.size > 0 && a.limbs[a.size - 1] == 0) --a.size;
  while (a.size > 0 && a.limbs[0] == 0) {
    ++a.limbs;
    --a.size;
    a.exponent += GMP_NUMB_BITS;
  }
  return a.size == 0 ? Dyadic{} : a;
}

// The same value, written with an exponent that is no greater.
Dyadic with_exponent(const Dyadic& a, long exponent, Arena& arena) {
  if (a.exponent == exponent) return a;
  const auto whole = static_cast<int>((a.exponent - exponent) / GMP_NUMB_BITS);
  const auto bits = static_cast<unsigned>((a.exponent - exponent) % GMP_NUMB_BITS);
  const int size = whole + a.size;
  auto* limbs = arena.allocate<mp_limb_t>(size + 1);
  std::fill_n(limbs, whole, 0);
  if (bits == 0) {
    std::copy_n(a.limbs, a.size, limbs + whole);
    limbs[size] = 0;
  } else {
    limbs[size] = mpn_lshift(limbs + whole, a.limbs, a.size, bits);
  }
  return {limbs, limbs[size] == 0 ? size : size + 1, a.sign, exponent};
}

}  // namespace

Dyadic make_dyadic(double value, Arena& arena) {
  if (value == 0) return {};
  int exponent = 0;
  const auto mantissa = static_cast<mp_limb_t>(std::frexp(std::abs(value), &exponent) * 0x1p53);
  const int zeros = std::countr_zero(mantissa);
  auto* limb = arena.allocate<mp_limb_t>(1);
  *limb = mantissa >> zeros;
  return {limb, 1, value > 0 ? 1 : -1, exponent - 53 + zeros};
}

Dyadic add(const Dyadic& a, const Dyadic& b, Arena& arena) {
  if (a.sign == 0) return b;
  if (b.sign == 0) return a;
  const long exponent = std::min(a.exponent, b.exponent);
  Dyadic large = with_exponent(a, exponent, arena);
  Dyadic small = with_exponent(b, exponent, arena);
  if (large.size < small.size ||
      (large.size == small.size && mpn_cmp(large.limbs, small.limbs, large.size) < 0)) {
    std::swap(large, small);
  }
  auto* limbs = arena.allocate<mp_limb_t>(large.size + 1);
  limbs[large.size] = large.sign == small.sign
                          ? mpn_add(limbs, large.limbs, large.size, small.limbs, small.size)
                          : mpn_sub(limbs, large.limbs, large.size, small.limbs, small.size);
  return trimmed({limbs, large.size + 1, large.sign, exponent});
}

Dyadic multiply(const Dyadic& a, const Dyadic& b, Arena& arena) {
  if (a.sign == 0 || b.sign == 0) return {};
  const Dyadic& large = a.size >= b.size ? a : b;
  const Dyadic& small = a.size >= b.size ? b : a;
  auto* limbs = arena.allocate<mp_limb_t>(a.size + b.size);
  mpn_mul(limbs, large.limbs, large.size, small.limbs, small.size);
  return trimmed({limbs, a.size + b.size, a.sign * b.sign, a.exponent + b.exponent});
}

std::optional<Dyadic> perfect_root(const Dyadic& a, Arena& arena) {
  const Dyadic even = with_exponent(a, a.exponent - (a.exponent & 1), arena);
  if (mpn_perfect_square_p(even.limbs, even.size) == 0) return std::nullopt;
  const int size = (even.size + 1) / 2;
  auto* limbs = arena.allocate<mp_limb_t>(size);
  mpn_sqrtrem(limbs, nullptr, even.limbs, even.size);
  return trimmed({limbs, size, 1, even.exponent / 2});
}

}  // namespace svd::detail
