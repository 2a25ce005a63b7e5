#include "globe/far_side.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "base/orientation.hpp"
#include "base/vector2.hpp"
#include "numbers/exact.hpp"
#include "numbers/vec.hpp"

namespace svd::detail {
namespace {

// The edges shared with the site at infinity, anticlockwise round the hull.
std::vector<EdgeId> edges_at_infinity(const Diagram& diagram) {
  std::vector<EdgeId> edges;
  for (std::uint32_t i = 0; i < diagram.edge_count() && edges.empty(); ++i) {
    if (diagram.right_site(EdgeId{i}) != site_at_infinity) continue;
    EdgeId edge{i};
    do {
      edges.push_back(edge);
      edge = diagram.next(diagram.twin(diagram.next(edge)));
    } while (edge != edges.front());
  }
  return edges;
}

// How far to the left of a chord the centre of the circle through it and a third point lies.
double offset_of(const Segment& chord, Point point) {
  return dot(point - chord.from, point - chord.to) / (2 * signed_distance(chord, point));
}

// For two points to the right of the chord: whether the second is outside the circle through the
// first, and so sees the chord at a smaller angle.
bool is_outside_circle(const Segment& chord, Point first, Point second) {
  const Point a = first - chord.from;
  const Point b = first - chord.to;
  const Point c = second - chord.from;
  const Point d = second - chord.to;
  const auto size = [](Point ray) { return std::abs(ray.x) + std::abs(ray.y); };
  const double sine = dot(c, d) * cross(a, b) - dot(a, b) * cross(c, d);
  if (std::abs(sine) > 0x1p-48 * size(a) * size(b) * size(c) * size(d) + 0x1p-1000) return sine < 0;
  const ExactScope scope;
  const auto rays = [&](Point point) {
    const auto exact = [](Point p) { return Vec<Exact>{Exact(p.x), Exact(p.y)}; };
    const Vec<Exact> from = exact(point) - exact(chord.from);
    const Vec<Exact> to = exact(point) - exact(chord.to);
    return std::pair(dot(from, to), cross(from, to));
  };
  const auto [first_dot, first_cross] = rays(first);
  const auto [second_dot, second_cross] = rays(second);
  return (second_dot * first_cross - first_dot * second_cross).sign() < 0;
}

}  // namespace

FarSide::FarSide(const Diagram& diagram, const Ellipsoid& ellipsoid) {
  if (diagram.edge_count() == 0) return;
  find_gates(diagram, ellipsoid);
  grow_tree(ellipsoid);
}

std::span<const FarSide::Edge> FarSide::edges_for(EdgeId edge) const {
  const auto corner = corner_at_.find(edge);
  return corner == corner_at_.end() ? std::span<const Edge>() : edges_[corner->second];
}

void FarSide::find_gates(const Diagram& diagram, const Ellipsoid& ellipsoid) {
  std::vector<EdgeId> edges = edges_at_infinity(diagram);
  std::vector<EdgeId> at_points = edges;
  std::erase_if(at_points,
                [&](EdgeId edge) { return diagram.is_segment(diagram.left_site(edge)); });
  const auto point_at = [&](std::size_t i) {
    return diagram.site(diagram.left_site(at_points[i % at_points.size()])).from;
  };
  std::vector<std::pair<Point, EdgeId>> corners;
  for (std::size_t i = 0; i < at_points.size(); ++i) {
    const Point before = point_at(i + at_points.size() - 1);
    const Point point = point_at(i);
    const Point after = point_at(i + 1);
    // If all the sites are in line, the hull turns back at each end.
    if (orientation(before, point, after) != 0 ||
        is_before(before, point) != is_before(point, after)) {
      corners.emplace_back(point, at_points[i]);
    }
  }
  // From the least corner, so that nothing depends on the ids.
  std::ranges::rotate(
      corners, std::ranges::min_element(corners, is_before, &std::pair<Point, EdgeId>::first));
  std::ranges::rotate(edges, std::ranges::find(edges, corners.front().second));
  for (const EdgeId edge : edges) {
    const SiteId site = diagram.left_site(edge);
    const auto next = static_cast<std::uint32_t>(corners_.size());
    if (next < corners.size() && edge == corners[next].second) {
      const auto& [point, own] = corners[next];
      const auto& [after, following] = corners[(next + 1) % corners.size()];
      corner_at_[edge] = next;
      corners_.push_back(site);
      points_.push_back(point);
      vertices_.push_back(
          {ellipsoid.cap_center_beyond(point, turned_left(unit_vector(point - after))),
           point,
           {diagram.left_site(following)}});
    }
    vertices_.back().sites.push_back(site);
    gates_[diagram.end(edge)] = static_cast<std::uint32_t>(vertices_.size() - 1);
  }
}

// The corners between two others all lie to the right of their chord. The one whose circle holds
// the rest makes a vertex with them.
void FarSide::grow_tree(const Ellipsoid& ellipsoid) {
  struct Chord {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    std::uint32_t outer = 0;  // The vertex on its other side.
    double parameter = 0;     // Of that.
  };
  const auto count = static_cast<std::uint32_t>(corners_.size());
  std::vector<std::vector<std::pair<std::uint32_t, Edge>>> fans(count);
  for (std::vector<Chord> pending{{0, count - 1, count - 1, -infinity}}; !pending.empty();) {
    check_cancel();
    const auto [first, last, outer, outer_parameter] = pending.back();
    pending.pop_back();
    const Segment chord{points_[first], points_[last]};
    Edge edge{corners_[first], corners_[last], {outer, first}, {outer_parameter, infinity}};
    if (last > first + 1) {
      std::uint32_t apex = first + 1;
      for (std::uint32_t other = apex + 1; other < last; ++other) {
        if (is_outside_circle(chord, points_[apex], points_[other])) apex = other;
      }
      edge.ends[1] = static_cast<std::uint32_t>(vertices_.size());
      edge.parameters[1] = offset_of(chord, points_[apex]);
      const Point center = (chord.from + chord.to) * 0.5 +
                           turned_left(unit_vector(chord.to - chord.from)) * edge.parameters[1];
      vertices_.push_back({-ellipsoid.cap_center(center, chord.from),
                           chord.from,
                           {corners_[first], corners_[apex], corners_[last]}});
      pending.push_back(
          {first, apex, edge.ends[1], offset_of({chord.from, points_[apex]}, chord.to)});
      pending.push_back(
          {apex, last, edge.ends[1], offset_of({points_[apex], chord.to}, chord.from)});
    }
    // Round a corner's cell, its neighbours come in falling order.
    fans[first].emplace_back(count + first - last, edge);
    fans[last].emplace_back(last - first, edge.twin());
  }
  for (auto& fan : fans) {
    std::ranges::sort(fan, {}, &std::pair<std::uint32_t, Edge>::first);
    std::vector<Edge>& edges = edges_.emplace_back();
    for (const auto& [rank, edge] : fan) edges.push_back(edge);
  }
}

}  // namespace svd::detail
