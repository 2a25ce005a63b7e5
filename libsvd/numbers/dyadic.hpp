// An integer of any length times a power of two. Sums and products of doubles are exact in it.
//
// Values are immutable and live in an Arena, on GMP's low-level functions, which do not allocate.
#pragma once

#include <gmp.h>

#include <optional>

#include "numbers/arena.hpp"

namespace svd::detail {

struct Dyadic {
  const mp_limb_t* limbs = nullptr;  // Least significant first; the last is not 0.
  int size = 0;
  int sign = 0;
  long exponent = 0;
};

// `value` must be finite.
Dyadic make_dyadic(double value, Arena& arena);

Dyadic add(const Dyadic& a, const Dyadic& b, Arena& arena);
Dyadic multiply(const Dyadic& a, const Dyadic& b, Arena& arena);

// The square root of a positive value, if it is dyadic too.
std::optional<Dyadic> perfect_root(const Dyadic& a, Arena& arena);

}  // namespace svd::detail
