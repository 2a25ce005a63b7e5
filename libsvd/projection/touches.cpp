#include "projection/touches.hpp"

#include <algorithm>

#include "base/segment_intersection.hpp"

namespace svd::detail {
namespace {

// Leaves out the boxes that lie clear to one side of a long, slanted edge.
bool may_lie_on(const Box& box, const Segment& edge, const Box& own) {
  if (!intersects(box, own)) return false;
  if (!lies_in(box, own)) return true;
  const Point step = edge.to - edge.from;
  const Point half = (box.max - box.min) * 0.5;
  const Point offset = (box.min - edge.from) + half;
  const double reach = std::abs(step.x * half.y) + std::abs(step.y * half.x);
  return std::abs(cross(step, offset)) <= reach + 0x1p-40 * std::abs(step.x * step.y);
}

}  // namespace

Touches::Touches(Polyline vertices, const Course& course)
    : vertices_(std::move(vertices)), course_(course) {
  std::vector<Box> boxes;
  boxes.reserve(vertices_.size());
  for (const Point vertex : vertices_) boxes.push_back({vertex, vertex});
  tree_.assign(boxes);
}

void Touches::add_vertices_on(Point from, Point to, Polyline& line) const {
  const Course::Edge edge = course_.edge(from, to);
  // Of geodesics, only meridians and the equator are straight.
  if (edge.is_geodesic && from.x != to.x && (from.y != 0 || to.y != 0)) return;
  const Segment segment{edge.from, edge.to};
  const Box own = box_of(segment);
  std::vector<std::pair<Point, Point>> found;  // As the edge counts longitudes, and as given.
  const auto search = [&](double shift) {
    const Point step{shift, 0};
    const auto may_matter = [&](const Box& box) {
      return may_lie_on({box.min + step, box.max + step}, segment, own);
    };
    tree_.search(may_matter, [&](std::uint32_t i) {
      const Point place = vertices_[i] + step;
      if (place != edge.from && place != edge.to && lies_on(place, segment)) {
        found.emplace_back(place, vertices_[i]);
      }
    });
  };
  search(0);
  if (const std::optional<WorldMap>& map = course_.map(); map && !map->spans_map(from, to)) {
    if (own.max.x >= map->east()) search(map->turn);
    if (own.min.x <= map->west) search(-map->turn);
  }
  std::ranges::sort(found, [](const auto& a, const auto& b) {
    return a.first != b.first ? is_before(a.first, b.first) : is_before(a.second, b.second);
  });
  found.erase(std::ranges::unique(found, {}, &std::pair<Point, Point>::first).begin(), found.end());
  if (is_before(edge.to, edge.from)) std::ranges::reverse(found);
  if (found.empty()) return;
  // No part of an edge that spans the map may look like a jump.
  const bool spans_map = course_.map() && course_.map()->spans_map(from, to);
  const auto lead_to = [&](Point point) {
    if (spans_map && course_.map()->jumps(line.back(), point)) {
      line.push_back((line.back() + point) * 0.5);
    }
  };
  for (const auto& [place, given] : found) {
    lead_to(given);
    line.push_back(given);
  }
  lead_to(to);
}

// One search serves a few short edges. It gives up at the seam, and where they take in many
// vertices.
bool Touches::is_surely_clear(std::span<const Point> line) const {
  const Box box = box_around(line);
  const std::optional<WorldMap>& map = course_.map();
  if (map && (box.width() > map->turn / 2 || box.min.x <= map->west || box.max.x >= map->east())) {
    return false;
  }
  int budget = 128;
  const auto may_matter = [&](const Box& other) { return budget > 0 && intersects(other, box); };
  tree_.search(may_matter, [&](std::uint32_t number) {
    const Point vertex = vertices_[number];
    --budget;
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (vertex != line[i - 1] && vertex != line[i] && lies_on(vertex, {line[i - 1], line[i]}))
        budget = 0;
    }
  });
  return budget > 0;
}

void Touches::split_edges(Shape& shape, Polyline* added) const {
  if (tree_.is_empty()) return;
  Polyline line;
  shape.for_each_run([&](Polyline& run) {
    if (&run == &shape.points || run.empty()) return;
    line.assign(1, run.front());
    constexpr std::size_t stride = 12;
    bool is_clear = false;
    for (std::size_t i = 1; i < run.size(); ++i) {
      if (i % stride == 1) {
        is_clear =
            is_surely_clear(std::span(run).subspan(i - 1, std::min(stride, run.size() - i) + 1));
      }
      const auto before = static_cast<std::ptrdiff_t>(line.size());
      if (!is_clear) add_vertices_on(run[i - 1], run[i], line);
      if (added != nullptr) added->insert(added->end(), line.begin() + before, line.end());
      line.push_back(run[i]);
    }
    if (line.size() > run.size()) run = line;
  });
}

}  // namespace svd::detail
