#include "diagram/build/hilbert.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/parallel.hpp"
#include "base/vector2.hpp"

namespace svd::detail {
namespace {

// A place on the curve in the high half, a point's index in the low half.
using Keyed = std::uint64_t;

constexpr std::uint32_t point_of(Keyed item) { return static_cast<std::uint32_t>(item); }

// From the curve's state (bit 0: axes swapped, bit 1: both mirrored) and four bits each of x and y,
// to the next state and eight bits of the place on the curve.
constexpr std::array<std::uint16_t, 1024> curve_steps = [] {
  std::array<std::uint16_t, 1024> steps{};
  for (unsigned entry = 0; entry < steps.size(); ++entry) {
    unsigned state = entry >> 8;
    unsigned digits = 0;
    for (int bit = 3; bit >= 0; --bit) {
      unsigned x = ((entry >> (4 + bit)) ^ (state >> 1)) & 1;
      unsigned y = ((entry >> bit) ^ (state >> 1)) & 1;
      if ((state & 1) != 0) std::swap(x, y);
      digits = digits << 2 | ((3 * x) ^ y);
      if (y == 0) state ^= 1 | x << 1;
    }
    steps[entry] = static_cast<std::uint16_t>(state << 8 | digits);
  }
  return steps;
}();

// The curve through a square of 65,536 by 65,536 cells that covers a box.
class Curve {
 public:
  explicit Curve(const Box& box) : corner_(box.min), size_(std::max(box.width(), box.height())) {}

  [[nodiscard]] bool is_one_point() const { return !(size_ > 0); }

  [[nodiscard]] Keyed keyed(Point point, std::uint32_t index) const {
    const auto x = static_cast<unsigned>((point.x - corner_.x) / size_ * 65535);
    const auto y = static_cast<unsigned>((point.y - corner_.y) / size_ * 65535);
    Keyed key = 0;
    unsigned step = 0;
    for (int shift = 12; shift >= 0; shift -= 4) {
      step = curve_steps[(step & 0x300) | (x >> shift & 15) << 4 | (y >> shift & 15)];
      key = key << 8 | (step & 0xff);
    }
    return key << 32 | index;
  }

 private:
  Point corner_;
  double size_;
};

constexpr int digit_bits = 11;
using DigitEnds = std::array<std::uint32_t, 1 << digit_bits>;

// One stable pass of a radix sort. Returns where each digit's items end.
DigitEnds scatter(std::span<const Keyed> from, std::span<Keyed> to, int shift) {
  DigitEnds next{};
  const auto digit = [&](Keyed item) { return (item >> shift) % next.size(); };
  for (const Keyed item : from) ++next[digit(item)];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), 0U);
  for (const Keyed item : from) to[next[digit(item)]++] = item;
  return next;
}

void sort_afresh(std::span<const Point> points, std::span<Keyed> items);

// Orders each run of items that fell into one cell of the curve.
void sort_within_cells(std::span<const Point> points, std::span<Keyed> items) {
  for (std::size_t first = 0, last = 1; first < items.size(); first = last++) {
    while (last < items.size() && items[last] >> 32 == items[first] >> 32) ++last;
    const std::span run = items.subspan(first, last - first);
    if (run.size() > 16) {
      sort_afresh(points, run);
    } else if (run.size() > 1) {
      std::sort(run.begin(), run.end(), [&](Keyed a, Keyed b) {
        return is_before(points[point_of(a)], points[point_of(b)]);
      });
    }
  }
}

void sort_afresh(std::span<const Point> points, std::span<Keyed> items) {
  Box box;
  for (const Keyed item : items) box.include(points[point_of(item)]);
  const Curve curve(box);
  if (curve.is_one_point()) return;
  for (Keyed& item : items) item = curve.keyed(points[point_of(item)], point_of(item));
  std::sort(items.begin(), items.end());
  sort_within_cells(points, items);
}

// Sorts by the top digit first; the buckets then fit the cache, and are sorted side by side.
void sort_many(std::span<const Point> points, const Curve& curve, std::span<Keyed> items,
               int threads) {
  FlatVector<Keyed> scratch(items.size());
  run_in_chunks(items.size(), threads, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      scratch[i] = curve.keyed(points[i], static_cast<std::uint32_t>(i));
    }
  });
  const DigitEnds ends = scatter(scratch, items, 64 - digit_bits);
  const auto sort_buckets = [&](std::size_t first, std::size_t last) {
    for (std::size_t digit = first; digit < last; ++digit) {
      const std::size_t start = digit == 0 ? 0 : ends[digit - 1];
      const std::span bucket = items.subspan(start, ends[digit] - start);
      if (bucket.size() < 128) {
        std::sort(bucket.begin(), bucket.end());
      } else {
        const std::span spare(scratch.data() + start, bucket.size());
        scatter(bucket, spare, 32);
        scatter(spare, bucket, 32 + digit_bits);
      }
      sort_within_cells(points, bucket);
    }
  };
  run_in_chunks(ends.size(), threads, sort_buckets, 32);
}

}  // namespace

FlatVector<std::uint32_t> hilbert_order(std::span<const Point> points, int threads) {
  FlatVector<Keyed> items(points.size());
  Box box;
  for (const Point point : points) box.include(point);
  const Curve curve(box);
  if (points.size() < 20000 || curve.is_one_point()) {
    std::iota(items.begin(), items.end(), Keyed{0});
    sort_afresh(points, items);
  } else {
    sort_many(points, curve, items, threads);
  }
  FlatVector<std::uint32_t> order(points.size());
  std::transform(items.begin(), items.end(), order.begin(), point_of);
  return order;
}

}  // namespace svd::detail
