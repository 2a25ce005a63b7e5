// How sites are stored (Karavelas, section 5): each is defined by inputs alone, never by other
// computed sites, so the numbers in a decision do not grow with the number of crossings.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "numbers/approx.hpp"
#include "predicates/flat_vector.hpp"
#include "svd/diagram.hpp"
#include "svd/geometry.hpp"

namespace svd::detail {

inline constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

// A site's index together with its kind, so that most questions of structure read no memory.
// A reference to a segment is directed: it names the side on its left. Index 0 is the site at
// infinity.
class SiteRef {
 public:
  SiteRef() = default;

  static constexpr SiteRef infinity() { return SiteRef(0); }
  static constexpr SiteRef point(std::uint32_t index) { return SiteRef(index << 2); }
  static constexpr SiteRef crossing(std::uint32_t index) { return SiteRef(index << 2 | 1); }
  static constexpr SiteRef segment(std::uint32_t index) { return SiteRef(index << 2 | 2); }

  [[nodiscard]] constexpr std::uint32_t index() const { return bits_ >> 2; }
  [[nodiscard]] constexpr bool is_infinity() const { return bits_ == 0; }
  [[nodiscard]] constexpr bool is_input_point() const { return (bits_ & 3) == 0 && bits_ != 0; }
  [[nodiscard]] constexpr bool is_crossing() const { return (bits_ & 3) == 1; }
  [[nodiscard]] constexpr bool is_segment() const { return (bits_ & 2) != 0; }

  // These two are for segments.
  [[nodiscard]] constexpr bool is_reversed() const { return (bits_ & 1) != 0; }
  [[nodiscard]] constexpr SiteRef reversed() const { return SiteRef(bits_ ^ 1); }

  [[nodiscard]] constexpr SiteRef with_index(std::uint32_t index) const {
    return SiteRef(index << 2 | (bits_ & 3));
  }

  friend constexpr bool operator==(SiteRef, SiteRef) = default;

 private:
  explicit constexpr SiteRef(std::uint32_t bits) : bits_(bits) {}

  std::uint32_t bits_ = 0;
};

struct SiteRecord {
  // A point's place, rounded to nearest if it is a crossing. A segment's unit direction, each
  // coordinate within `direction_error` of the true one, relative to its size.
  Point xy;

  // A segment's ends, `from` before `to` by x and then y. A point refers to itself in `from`, and a
  // crossing keeps the second of its two inputs as the index of `to`.
  SiteRef from;
  SiteRef to;

  InputId line = none;        // The input that carries a segment; a crossing's first input.
  std::uint32_t edge = none;  // An edge of the site's cell, once it is in the graph.
};

inline constexpr double direction_error = 6 * unit_roundoff;

// A place that is known exactly: `xy` itself, unless it is the rounding of a crossing.
struct Spot {
  Point xy;
  SiteRef crossing{};

  [[nodiscard]] bool is_exact() const { return crossing.is_infinity(); }

  // Bounds the sum of the errors in the two coordinates.
  [[nodiscard]] double error() const {
    return is_exact() ? 0 : (std::abs(xy.x) + std::abs(xy.y)) * unit_roundoff + underflow_bound;
  }
};

// A segment, in the table or not yet, with a direction.
struct Directed {
  const SiteRecord* record = nullptr;
  bool is_reversed = false;

  [[nodiscard]] SiteRef tail() const { return is_reversed ? record->to : record->from; }
  [[nodiscard]] SiteRef head() const { return is_reversed ? record->from : record->to; }
  [[nodiscard]] Directed reversed() const { return {record, !is_reversed}; }
  [[nodiscard]] Point direction() const {
    return is_reversed ? Point{-record->xy.x, -record->xy.y} : record->xy;
  }
};

inline bool runs_backwards(const Segment& input) {
  return input.to.x < input.from.x || (input.to.x == input.from.x && input.to.y < input.from.y);
}

// The direction that all pieces of an input with some length have.
inline Point unit_direction(const Segment& input) {
  double x = input.to.x - input.from.x;
  double y = input.to.y - input.from.y;
  if (std::abs(x) + std::abs(y) < 0x1p-400) {  // Keeps the squares from underflowing.
    x *= 0x1p600;
    y *= 0x1p600;
  }
  const double size = std::sqrt(x * x + y * y) * (runs_backwards(input) ? -1 : 1);
  return {x / size + 0.0, y / size + 0.0};
}

struct SiteTable {
  FlatVector<Segment> inputs;
  FlatVector<SiteRecord> records;

  const SiteRecord& operator[](SiteRef site) const { return records[site.index()]; }
  SiteRecord& operator[](SiteRef site) { return records[site.index()]; }

  [[nodiscard]] SiteRef ref(std::uint32_t index) const {
    const SiteRef from = records[index].from;
    return from.index() == index ? from : SiteRef::segment(index);
  }

  [[nodiscard]] Spot spot(SiteRef point) const {
    return {(*this)[point].xy, point.is_crossing() ? point : SiteRef::infinity()};
  }

  [[nodiscard]] Directed directed(SiteRef segment) const {
    return {&(*this)[segment], segment.is_reversed()};
  }

  // Whether `site` is a segment with `point` for an end.
  [[nodiscard]] bool ends_at(SiteRef site, SiteRef point) const {
    return site.is_segment() && ((*this)[site].from == point || (*this)[site].to == point);
  }

  [[nodiscard]] bool are_segment_and_end(SiteRef a, SiteRef b) const {
    return ends_at(a, b) || ends_at(b, a);
  }

  [[nodiscard]] bool is_crossing_of(SiteRef point, InputId input) const {
    return point.is_crossing() &&
           ((*this)[point].line == input || (*this)[point].to.index() == input);
  }

  // The input that carries a segment, running the same way.
  [[nodiscard]] Segment carrier(Directed segment) const {
    const Segment& input = inputs[segment.record->line];
    return runs_backwards(input) == segment.is_reversed ? input : Segment{input.to, input.from};
  }
};

}  // namespace svd::detail
