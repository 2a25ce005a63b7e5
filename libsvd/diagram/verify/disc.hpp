// The circle that is equally far from three sites, found from that definition alone.
//
// Each site gives one equation in the centre (x, y) and the radius r. A segment's is linear. So is
// the difference of two points', and that leaves at most one that is quadratic. The determinant of
// their gradients is negative just if the circle touches the sites in anticlockwise order.
#pragma once

#include <algorithm>
#include <array>
#include <functional>

#include "diagram/verify/plane.hpp"

namespace svd::detail::verify {

// A vertex's sites, anticlockwise. A point comes first if there is one, and for choice a point that
// is the end of one of the others.
struct Contacts {
  std::array<SiteRef, 3> sites;
  SiteRef tangent{};  // A segment that ends at the first site, if there is one.

  Contacts(const SiteTable& table, const std::array<SiteRef, 3>& given) : sites(given) {
    auto first = std::find_if_not(sites.begin(), sites.end(), std::mem_fn(&SiteRef::is_segment));
    for (const SiteRef segment : given) {
      const auto end = std::find_if(sites.begin(), sites.end(),
                                    [&](SiteRef site) { return table.ends_at(segment, site); });
      if (end == sites.end()) continue;
      first = end;
      tangent = segment;
    }
    std::rotate(sites.begin(), first, sites.end());
  }

  // A point of the first site.
  [[nodiscard]] Spot origin(const SiteTable& table) const {
    return table.spot(table[sites[0]].from);
  }
};

template <class Number>
class Disc {
 public:
  // The plane's origin must be that of the contacts.
  Disc(const Plane<Number>& plane, const Contacts& contacts) : plane_(plane) {
    exists_ = solve(contacts) && plane_.sign(radius_) > 0;
  }

  // Nothing else may be asked if this is false.
  [[nodiscard]] bool exists() const { return exists_; }

  // A guard on the solving. Double-doubles show any miss of more than their error bound.
  [[nodiscard]] bool touches(SiteRef site) const {
    return plane_.evident_sign(site.is_segment() ? power(plane_.table().directed(site))
                                                 : power(site)) == 0;
  }

  // These two are for the open disc.
  [[nodiscard]] bool holds(SiteRef point) const { return plane_.sign(power(point)) < 0; }
  [[nodiscard]] bool is_cut_by(Directed line) const { return plane_.sign(power(line)) < 0; }

  // Positive if the centre is past the segment's tail, in its direction.
  [[nodiscard]] int past_tail(Directed segment) const {
    return past(plane_.at(segment.tail()), segment);
  }

  // The same, past the centre of another disc. It is 0 if there is no such disc.
  [[nodiscard]] int past_center(const Contacts& contacts, Directed segment) const {
    const Spot origin = contacts.origin(plane_.table());
    const Disc other(plane_.moved_to(origin), contacts);
    if (!other.exists()) return 0;
    const Fraction<Number> start = plane_.at(origin);
    return past({start.scaled * other.center_.weight + other.center_.scaled * start.weight,
                 start.weight * other.center_.weight},
                segment);
  }

  [[nodiscard]] bool rounds_to(const Circle& circle) const {
    const auto finite = [](double value) {
      constexpr double largest = std::numeric_limits<double>::max();
      return std::clamp(value, -largest, largest);
    };
    if (std::isnan(circle.center.x) || std::isnan(circle.center.y) || std::isnan(circle.radius)) {
      return false;
    }
    const double radius = finite(circle.radius);
    return plane_.rounds_to(center_, {finite(circle.center.x), finite(circle.center.y)}) &&
           plane_.is_nearest(radius, radius_ - Number(radius) * center_.weight, center_.weight);
  }

 private:
  // A vector in the space of circles.
  struct Triple {
    Vec<Number> xy;
    Number r;

    Triple operator+(const Triple& other) const { return {xy + other.xy, r + other.r}; }
    Triple operator*(const Number& factor) const { return {xy * factor, r * factor}; }
    friend Number dot(const Triple& a, const Triple& b) { return dot(a.xy, b.xy) + a.r * b.r; }
    friend Triple cross(const Triple& a, const Triple& b) {
      return {turned_left(b.xy * a.r - a.xy * b.r), cross(a.xy, b.xy)};
    }
    // With itself, this is 0 for a circle through the origin.
    friend Number cone(const Triple& a, const Triple& b) { return dot(a.xy, b.xy) - a.r * b.r; }
  };

  // dot(gradient, circle) = level
  struct Equation {
    Triple gradient;
    Number level;
  };

  // The centre is r to the left of a segment, or as far from a point as from the origin.
  [[nodiscard]] Equation equation_of(SiteRef site) const {
    if (!site.is_segment()) {
      const auto [point, weight] = plane_.at(site);
      return {{-twice(point) * weight, Number()}, -dot(point, point)};
    }
    const Directed segment = plane_.table().directed(site);
    const Vec<Number> normal = turned_left(plane_.step(segment));
    const auto [point, weight] = plane_.on_line(segment);
    return {Triple{normal, -sqrt(dot(normal, normal))} * weight, dot(normal, point)};
  }

  bool solve(const Contacts& contacts) {
    const Equation second = equation_of(contacts.sites[1]);
    const Equation third = equation_of(contacts.sites[2]);
    const Triple free = cross(second.gradient, third.gradient);  // Along it, both stay true.
    const bool is_line = contacts.sites[0].is_segment();
    const bool is_end = contacts.tangent.is_segment();

    // A circle that touches a segment at its end has its centre on the perpendicular there. For any
    // other point, this picks some solution of the two, to be moved along `free` afterwards.
    Equation first{free, Number()};
    if (is_line) first = equation_of(contacts.sites[0]);
    if (is_end) first.gradient = {plane_.step(plane_.table().directed(contacts.tangent)), Number()};
    const Number determinant = dot(first.gradient, free);
    const Triple start = free * first.level + cross(third.gradient, first.gradient) * second.level +
                         cross(first.gradient, second.gradient) * third.level;
    if (is_line && plane_.sign(determinant) >= 0) return false;
    if (is_line || is_end) return take(start, determinant);

    // Of the roots of a t^2 + 2 b t + c, the one where it falls, in the form that does not cancel.
    const Number a = cone(free, free);
    const Number b = cone(start, free);
    const Number c = cone(start, start);
    const Number discriminant = b * b - a * c;
    if (plane_.sign(discriminant) <= 0) return false;
    const Number root = sqrt(discriminant);
    if (plane_.evident_sign(b) < 0)
      return take(start * (root - b) + free * c, determinant * (root - b));
    return take(start * a + free * -(b + root), determinant * a);
  }

  bool take(const Triple& circle, const Number& weight) {
    const int sign = plane_.sign(weight);
    center_ =
        sign < 0 ? Fraction<Number>{-circle.xy, -weight} : Fraction<Number>{circle.xy, weight};
    radius_ = sign < 0 ? -circle.r : circle.r;
    return sign != 0;
  }

  // A positive multiple of the squared distance from the centre less the squared radius.
  [[nodiscard]] Number power(SiteRef site) const {
    const Fraction<Number> point = plane_.at(site);
    const Vec<Number> way = plane_.way_between(point, center_);
    const Number radius = radius_ * point.weight;
    return dot(way, way) - radius * radius;
  }

  [[nodiscard]] Number power(Directed line) const {
    const Fraction<Number> point = plane_.on_line(line);
    const Vec<Number> step = plane_.step(line);
    const Number height = cross(step, plane_.way_between(point, center_));
    const Number radius = radius_ * point.weight;
    return height * height - radius * radius * dot(step, step);
  }

  [[nodiscard]] int past(const Fraction<Number>& mark, Directed segment) const {
    return plane_.sign(dot(plane_.way_between(mark, center_), plane_.step(segment)));
  }

  Plane<Number> plane_;
  Fraction<Number> center_{};
  Number radius_{};  // With the centre's weight.
  bool exists_ = false;
};

// A disc that is solved once in double-doubles, and at most once in exact numbers.
class StagedDisc {
 public:
  StagedDisc(const SiteTable& table, const Contacts& contacts)
      : table_(table),
        contacts_(contacts),
        precise_({table, contacts.origin(table), is_in_doubt_}, contacts),
        is_solved_(!is_in_doubt_) {}
  StagedDisc(const StagedDisc&) = delete;
  StagedDisc& operator=(const StagedDisc&) = delete;

  // The true verdict of check(disc).
  template <class Check>
  auto decide(const Check& check) {
    if (is_solved_) {
      is_in_doubt_ = false;
      const auto verdict = check(precise_);
      if (!is_in_doubt_) return verdict;
    }
    if (!exact_) {
      scope_.emplace();
      exact_.emplace(Plane<Exact>(table_, contacts_.origin(table_), is_in_doubt_), contacts_);
    }
    return check(*exact_);
  }

 private:
  const SiteTable& table_;
  Contacts contacts_;
  bool is_in_doubt_ = false;
  Disc<Precise> precise_;
  bool is_solved_;
  std::optional<ExactScope> scope_;
  std::optional<Disc<Exact>> exact_;
};

}  // namespace svd::detail::verify
