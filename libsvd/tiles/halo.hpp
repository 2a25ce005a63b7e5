// The sites that a tile has loaded, and the proof that they are enough.
//
// A result is true if no site that was left out intersects any of its empty circles. All that
// is in the *core*, a box, is loaded at first. Outside it, each circle is held against the layout's
// blocks. A block that is read gives the sites in *every* circle then in doubt; and as more sites
// only shrink the area that the circles cover, it need never be read again. So the rounds end.
//
//   Halo halo(tiling, core);
//   do {
//     doubts = those circles of halo.loaded() for which !halo.is_proven(circle);
//   } while (halo.widen(doubts, what_to_keep));
#pragma once

#include <cstdint>
#include <unordered_set>
#include <vector>

#include "job/feature_set.hpp"
#include "tiles/tiling.hpp"

namespace svd::detail::tiles {

// A closed area that must hold no unloaded site, a little enlarged for rounding. What is nearest to
// its anchor is loaded first, since that shrinks it most.
class Reach {
 public:
  static Reach disc(Point anchor, const Circle& circle);
  // What lies beyond the anchor in the direction of a unit vector.
  static Reach half_plane(Point anchor, Point direction);
  static Reach box(Point anchor, const Box& box) { return {anchor, box}; }

  [[nodiscard]] Point anchor() const { return anchor_; }
  [[nodiscard]] const Box& bounds() const { return bounds_; }

  // Holds what it has in common with a box. Empty if that is nothing.
  [[nodiscard]] Box part_of(const Box& box) const;

 private:
  Reach(Point anchor, const Box& bounds) : anchor_(anchor), bounds_(bounds) {}

  Point anchor_;
  Box bounds_;
  Circle circle_{};  // Of no radius, unless it is a disc.
  Point normal_{};   // Of no length, unless it is a half-plane.
};

enum class Mark : std::uint8_t {
  none,
  kept,  // Needed in the next round.
  open,  // That too, and its own result is still to come.
};

// Whole features, in the order of their ids, and those of their segments that are in use. A feature
// with polygons is always used whole, so that its inside is known.
struct Loaded {
  Sites sites;
  std::vector<FeatureId> ids;
  std::vector<Segment> inputs;
  std::vector<std::uint32_t> segment_of;  // By input.
  std::vector<Mark> marks;                // By input, as given to widen().
};

class Halo {
 public:
  Halo(const Tiling& tiling, const Box& core);

  [[nodiscard]] const Loaded& loaded() const { return loaded_; }
  [[nodiscard]] const Box& core() const { return core_; }
  [[nodiscard]] bool is_proven(const Reach& reach) const;

  // Loads what lies in the reaches, from the few blocks nearest to each. Of what was loaded, it
  // keeps the inputs that have a mark, and the polygons that may cover one of `places`.
  void widen(const std::vector<Reach>& doubts, const std::vector<Mark>& marks,
             const std::vector<Box>& places);

 private:
  struct Candidate;

  template <typename Visit>
  void visit_unread(const Reach& reach, const Box& limit, const Visit& visit) const;
  [[nodiscard]] std::vector<std::uint32_t> blocks_to_read(const std::vector<Reach>& doubts) const;
  void assemble(std::vector<Candidate>& candidates, const BoxSet& needs,
                const std::vector<Mark>& old_marks);

  const Tiling& tiling_;
  const Layout& layout_;
  Box core_;
  std::unordered_set<std::uint32_t> read_blocks_;
  std::size_t round_ = 0;
  Loaded loaded_;
};

}  // namespace svd::detail::tiles
