#include "c/arithmetic.hpp"

#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <string>

#include "svd/error.hpp"

namespace svd::detail::c {
namespace {

// Keeps the compiler from working a sum out beforehand.
double at_run_time(double value) {
  const volatile double stored = value;
  return stored;
}

// Extended precision fails this too, as it rounds twice.
bool rounds_to_nearest() {
  const double one = at_run_time(1);
  return one + 0x1p-53 == 1 && one + 0x1.0000000000001p-53 == 1 + 0x1p-52 && one - 0x1p-55 == 1;
}

bool underflows_gradually() {
  const double least_normal = std::numeric_limits<double>::min();
  return at_run_time(at_run_time(least_normal) / 4) * 4 == least_normal;
}

// The rounding error of a product of whole numbers is small, so the lowest 64 bits give it.
bool fma_is_exact() {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 1000; ++trial) {
    const std::uint64_t a = random() >> 11U;
    const std::uint64_t b = random() >> 11U;
    const double product = static_cast<double>(a) * static_cast<double>(b);
    const auto low_bits = static_cast<std::uint64_t>(std::fmod(product, 0x1p64));
    const auto error = static_cast<double>(static_cast<std::int64_t>(a * b - low_bits));
    if (std::fma(static_cast<double>(a), static_cast<double>(b), -product) != error) return false;
  }
  return true;
}

[[noreturn]] void refuse_arithmetic(const std::string& fault) {
  throw Error("libsvd cannot give exact results here, since " + fault);
}

}  // namespace

void check_arithmetic() {
  if (!rounds_to_nearest()) refuse_arithmetic("sums are not rounded to the nearest double");
  if (!underflows_gradually()) refuse_arithmetic("the smallest numbers are flushed to zero");
  static const bool has_exact_fma = fma_is_exact();
  if (!has_exact_fma) refuse_arithmetic("the C library's fma function rounds wrongly");
}

}  // namespace svd::detail::c
