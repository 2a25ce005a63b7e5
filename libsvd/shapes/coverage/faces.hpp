// The faces of cells with their labels. Straight cuts from the site split a face into *strips*.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/vector2.hpp"
#include "shapes/coverage/labelling.hpp"
#include "shapes/coverage/site_faces.hpp"

namespace svd::detail::coverage {

// A ray from a site through its cell, all of whose points have `foot` as their nearest.
struct Spoke {
  Point foot;
  Point direction;
};

// Strips are numbered along the input for a side, and anticlockwise for a wedge, which has two if
// it is halved. Cut k lies between strips k - 1 and k.
struct Face {
  std::span<const Stretch> stretches{};             // For a side of several strips.
  std::array<Label, 2> labels{no_label, no_label};  // For any other face.
  std::uint32_t strip_count = 1;
  InputId source = no_input;  // As for a Boundary.
  bool is_side = false;
  bool is_left = true;       // Of the input.
  bool is_enclosed = false;  // By a polygon, so at distance 0 throughout.

  // Set if there are cuts: they lie where position() is cut_position().
  Point origin{};
  Point axis{};

  [[nodiscard]] Label label(std::uint32_t strip) const {
    if (stretches.empty()) return labels[strip];
    return is_left ? stretches[strip].left : stretches[strip].right;
  }
  [[nodiscard]] bool is_labelled() const { return strip_count > 1 || label(0) != no_label; }

  [[nodiscard]] double position(Point point) const { return dot(point - origin, axis); }
  [[nodiscard]] double cut_position(std::uint32_t cut) const {
    return is_side ? stretches[cut].from : 0;
  }
  [[nodiscard]] std::uint32_t strip_at(Point point) const {
    return strip_count == 1 ? 0 : find_strip(point);
  }
  [[nodiscard]] Spoke cut_spoke(std::uint32_t cut) const;

  // Where a cut crosses the chord between two points in strips on either side of it. The order of
  // the points does not matter.
  [[nodiscard]] Point cut_point(std::uint32_t cut, Point a, Point b) const;

 private:
  [[nodiscard]] std::uint32_t find_strip(Point point) const;
};

// The distance to a segment is linear along a chord, so it is the better one to measure by.
inline InputId source_between(const Face& a, const Face& b) {
  return a.is_side == b.is_side ? std::min(a.source, b.source) : (a.is_side ? a : b).source;
}

// Where a side of a segment meets a face of one of its ends.
struct Flank {
  Label label = no_label;
  InputId input = no_input;
  bool is_enclosed = false;
};

class Faces {
 public:
  Faces(const SiteFaces& site_faces, const Labelling& labelling);

  // Whether so many inputs are labelled that it pays to go through every site.
  [[nodiscard]] bool is_dense() const { return !dense_ranks_.empty(); }

  [[nodiscard]] Face side(SiteId segment, Side side) const;
  [[nodiscard]] Face lone_point(SiteId point) const;
  [[nodiscard]] Face angle(SiteId point, const Span& span, bool has_width) const;

  // The face with some width, of a point that has one.
  [[nodiscard]] Face of_point(SiteId point) const;

  // The face across an edge that has length, and is not at an own end.
  [[nodiscard]] Face across(EdgeId edge) const;

  [[nodiscard]] Flank opening_flank(SiteId point, const Span& span) const;
  [[nodiscard]] Flank closing_flank(SiteId point, const Span& span) const;

  // The unit vector of a segment site, taken from its lowest input.
  [[nodiscard]] Point direction_of(SiteId segment) const;

  // The directions in which a point's face opens and closes, and the one halfway.
  struct Fan {
    Point opening;
    Point middle;
    Point closing;
  };
  [[nodiscard]] Fan fan_of(SiteId point, const Span& span) const;

 private:
  [[nodiscard]] std::span<const Stretch> stretches_of(InputId input) const;
  [[nodiscard]] Face whole(InputId input, InputId encloser) const;
  [[nodiscard]] Flank flank(SiteId segment, bool is_at_to, Side which) const;

  const SiteFaces& site_faces_;
  const Diagram& diagram_;
  const Labelling& labelling_;
  std::vector<std::uint32_t> dense_ranks_;
  std::unordered_map<InputId, std::uint32_t> sparse_ranks_;
  bool do_sides_differ_ = false;
};

}  // namespace svd::detail::coverage
