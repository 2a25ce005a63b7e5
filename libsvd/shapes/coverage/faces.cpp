#include "shapes/coverage/faces.hpp"

#include <algorithm>
#include <cmath>

namespace svd::detail::coverage {
namespace {

constexpr std::uint32_t unclaimed = std::numeric_limits<std::uint32_t>::max();

// The last stretch that begins at or before a position, or else the first.
std::size_t stretch_at(std::span<const Stretch> stretches, double position) {
  const auto after =
      std::partition_point(stretches.begin() + 1, stretches.end(),
                           [&](const Stretch& next) { return next.from <= position; });
  return static_cast<std::size_t>(after - stretches.begin()) - 1;
}

}  // namespace

std::uint32_t Face::find_strip(Point point) const {
  if (!is_side) return position(point) >= 0 ? 1 : 0;
  return static_cast<std::uint32_t>(stretch_at(stretches, position(point)));
}

Spoke Face::cut_spoke(std::uint32_t cut) const {
  if (!is_side) return {origin, -turned_left(axis)};
  return {origin + axis * cut_position(cut), is_left ? turned_left(axis) : -turned_left(axis)};
}

Point Face::cut_point(std::uint32_t cut, Point a, Point b) const {
  double from_a = std::abs(position(a) - cut_position(cut));
  double from_b = std::abs(position(b) - cut_position(cut));
  if (from_b < from_a || (from_b == from_a && is_before(b, a))) {
    std::swap(a, b);
    std::swap(from_a, from_b);
  }
  // In symmetric input cuts end on vertices. A second point a rounding error away would be noise.
  const double noise = 0x1p-51 * (std::abs(a.x) + std::abs(a.y) + length(a - origin));
  return from_a <= noise ? a : a + (b - a) * (from_a / (from_a + from_b));
}

Faces::Faces(const SiteFaces& site_faces, const Labelling& labelling)
    : site_faces_(site_faces),
      diagram_(site_faces.diagram()),
      labelling_(labelling),
      do_sides_differ_(site_faces.has_polygons()) {
  const std::vector<InputId>& inputs = labelling.inputs();
  if (inputs.size() * 4 > diagram_.input_count()) {
    dense_ranks_.assign(diagram_.input_count(), unclaimed);
  } else {
    sparse_ranks_.reserve(inputs.size());
  }
  for (std::uint32_t rank = 0; rank < inputs.size(); ++rank) {
    (is_dense() ? dense_ranks_[inputs[rank]] : sparse_ranks_[inputs[rank]]) = rank;
    for (const Stretch& stretch : labelling.stretches(rank)) {
      if (stretch.left != stretch.right) do_sides_differ_ = true;
    }
  }
}

std::span<const Stretch> Faces::stretches_of(InputId input) const {
  static constexpr std::array<Stretch, 1> nobodys{};
  std::uint32_t rank = unclaimed;
  if (is_dense()) {
    rank = dense_ranks_[input];
  } else if (const auto found = sparse_ranks_.find(input); found != sparse_ranks_.end()) {
    rank = found->second;
  }
  return rank == unclaimed ? nobodys : labelling_.stretches(rank);
}

Face Faces::whole(InputId input, InputId encloser) const {
  const bool is_enclosed = encloser != no_input;
  const Label label = stretches_of(is_enclosed ? encloser : input).front().left;
  return {.labels = {label, label}, .source = input, .is_enclosed = is_enclosed};
}

Point Faces::direction_of(SiteId segment) const {
  const Holding& holding = site_faces_.holding(segment);
  const Segment input = diagram_.input(holding.input);
  const Point direction = unit_vector(input.to - input.from);
  return holding.is_reversed ? -direction : direction;
}

Face Faces::side(SiteId segment, Side side) const {
  const Holding& holding = site_faces_.holding(segment);
  // Every return is of this one object, which is so built in place. A copy would cost more than the
  // rest.
  Face face{.source = holding.input};
  if (const InputId encloser = site_faces_.encloser(segment, side); encloser != no_input) {
    face = whole(holding.input, encloser);
    return face;
  }
  face.stretches = stretches_of(holding.input);
  face.is_side = true;
  face.is_left = (side == Side::left) != holding.is_reversed;
  if (face.stretches.size() == 1) return face;

  const Segment input = diagram_.input(holding.input);
  const Site site = diagram_.site(segment);
  face.origin = input.from;
  face.axis = unit_vector(input.to - input.from);
  const double begin = face.position(holding.is_reversed ? site.to : site.from);
  const double end = face.position(holding.is_reversed ? site.from : site.to);
  const std::size_t first = stretch_at(face.stretches, begin);
  std::size_t last = std::max(first, stretch_at(face.stretches, end));
  while (last > first && face.stretches[last].from == end) --last;
  face.stretches = face.stretches.subspan(first, last - first + 1);
  face.strip_count = static_cast<std::uint32_t>(face.stretches.size());
  return face;
}

Face Faces::lone_point(SiteId point) const {
  return whole(site_faces_.holding(point).input, site_faces_.encloser(point, Side::left));
}

Flank Faces::flank(SiteId segment, bool is_at_to, Side which) const {
  const Face face = side(segment, which);
  const bool is_at_last = is_at_to != site_faces_.holding(segment).is_reversed;
  return {face.label(is_at_last ? face.strip_count - 1 : 0), face.source, face.is_enclosed};
}

Flank Faces::opening_flank(SiteId point, const Span& span) const {
  const bool is_at_to = site_faces_.holding(span.opening_site).span.opening_site == point;
  return flank(span.opening_site, is_at_to, is_at_to ? Side::right : Side::left);
}

Flank Faces::closing_flank(SiteId point, const Span& span) const {
  const bool is_at_to = site_faces_.holding(span.closing_site).span.opening_site == point;
  return flank(span.closing_site, is_at_to, is_at_to ? Side::left : Side::right);
}

Faces::Fan Faces::fan_of(SiteId point, const Span& span) const {
  const auto towards_point = [&](SiteId segment) {
    const bool is_at_to = site_faces_.holding(segment).span.opening_site == point;
    return is_at_to ? direction_of(segment) : -direction_of(segment);
  };
  const Point first = towards_point(span.opening_site);
  const Point second = towards_point(span.closing_site);
  const Point opening = -turned_left(first);
  const Point closing = turned_left(second);
  if (opening == closing) return {opening, opening, closing};
  // Both sums point halfway. The first vanishes for a dead end, the second for a straight road.
  return {opening, unit_vector((opening + closing) + (first + second)), closing};
}

Face Faces::angle(SiteId point, const Span& span, bool has_width) const {
  const InputId own = site_faces_.holding(point).input;
  if (has_width && own != no_input) return whole(own, site_faces_.encloser(point, Side::left));
  const Flank opening = opening_flank(point, span);
  const Flank closing = closing_flank(point, span);
  Face face{.labels = {opening.label, closing.label},
            .source = std::min(opening.input, closing.input),
            .is_enclosed = opening.is_enclosed};
  if (opening.label != closing.label) {
    face.strip_count = 2;
    face.origin = diagram_.site(point).from;
    face.axis = turned_left(fan_of(point, span).middle);
  }
  return face;
}

Face Faces::of_point(SiteId point) const {
  const Holding& holding = site_faces_.holding(point);
  return holding.holder == Holder::lone_point ? lone_point(point)
                                              : angle(point, holding.span, true);
}

Face Faces::across(EdgeId edge) const {
  const SiteId site = diagram_.right_site(edge);
  const Holding& holding = site_faces_.holding(site);
  if (holding.holder == Holder::segment) {
    return side(site, do_sides_differ_ ? diagram_.side(diagram_.twin(edge)) : Side::left);
  }
  return of_point(site);
}

}  // namespace svd::detail::coverage
