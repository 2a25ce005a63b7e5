#include "projection/densify.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/cancel.hpp"
#include "base/message.hpp"
#include "shapes/polygon/chords.hpp"

namespace svd::detail {
namespace {

// Halves edges round by round. The images are a linked list.
class Halving {
 public:
  Halving(LineBatch& lines, const Passing& passing)
      : lines_(lines), passing_(passing), given_(lines.points.size()), next_(given_) {
    const Polyline places = lines.points;
    passing.move(lines.points);
    std::iota(next_.begin(), next_.end(), 1);
    std::size_t begin = 0;
    for (const std::size_t end : lines.ends) {
      for (std::size_t i = begin; i + 1 < end; ++i) {
        consider({i, passing.from.edge(places[i], places[i + 1])});
      }
      begin = end;
    }
  }

  bool run() {
    constexpr int most_rounds = 100;
    for (int round = 0; round < most_rounds && !open_.empty(); ++round) halve_open_edges();
    if (next_.size() > given_) put_in_order();
    return !is_torn_;
  }

 private:
  struct Part {
    std::size_t start = 0;  // Among the images.
    Course::Edge edge;
  };

  [[nodiscard]] double tolerance_of(const Part& part) const {
    if (!passing_.is_default) return passing_.tolerance;
    const Polyline& images = lines_.points;
    const double offset =
        std::max(passing_.from.offset(part.edge.from, part.edge.to),
                 passing_.to.offset(images[part.start], images[next_[part.start]]));
    return std::max(passing_.tolerance, default_bend(offset));
  }

  // Nearly every edge is too short to bend much, and is spared a test.
  void consider(const Part& part) {
    const Point a = lines_.points[part.start];
    const Point b = lines_.points[next_[part.start]];
    const double metres = passing_.from.metres(part.edge);
    const double tolerance = tolerance_of(part);
    const double radius = std::min(passing_.from.least_radius(part.edge.from, part.edge.to),
                                   passing_.to.least_radius(a, b));
    if (metres * metres > tolerance * std::max(tolerance, 2 * radius)) {
      open_.push_back(part);
    } else if (const std::optional<Point> detour = passing_.to.detour(a, b)) {
      insert(part.start, *detour);
    } else if (passing_.to.is_torn(a, b, metres)) {
      is_torn_ = true;
    }
  }

  [[nodiscard]] bool bends(const Part& part, Point middle) const {
    const Point a = lines_.points[part.start];
    const Point b = lines_.points[next_[part.start]];
    const double metres = passing_.from.metres(part.edge);
    const bool matters = !passing_.matters || passing_.matters(a, b);
    const double tolerance = std::max(tolerance_of(part), matters ? 0 : metres / 100);
    const double radius = passing_.from.earth_radius();
    // A long edge could be an S, with its middle in line.
    if (metres * metres * metres > 30 * tolerance * radius * radius) return true;
    constexpr double sharp_bend = 0.2;  // As next to a pole, or a break in the map.
    const double bend = passing_.to.bend(a, middle, b);
    return bend * metres > tolerance || bend > sharp_bend;
  }

  void insert(std::size_t after, Point image) {
    constexpr std::size_t most_added = 50'000'000;
    if (next_.size() > given_ + most_added) {
      throw UsageError(
          "lines would take over 50 million vertices to keep their course in another CRS; give a "
          "larger {tolerance}"_msg);
    }
    std::vector<double>& measures = lines_.measures;
    if (!measures.empty()) measures.push_back((measures[after] + measures[next_[after]]) / 2);
    const std::size_t following = std::exchange(next_[after], next_.size());
    next_.push_back(following);
    lines_.points.push_back(image);
  }

  void halve_open_edges() {
    check_cancel();
    const std::vector<Part> parts = std::exchange(open_, {});
    Polyline middles;
    for (const Part& part : parts) middles.push_back(passing_.from.middle(part.edge));
    Polyline images = middles;
    passing_.move(images);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      if (!bends(parts[i], images[i])) continue;
      const auto& [start, edge] = parts[i];
      insert(start, images[i]);
      consider({next_[start], {middles[i], edge.to, edge.is_geodesic}});
      consider({start, {edge.from, middles[i], edge.is_geodesic}});
    }
  }

  void put_in_order() {
    LineBatch ordered;
    ordered.points.reserve(next_.size());
    std::size_t begin = 0;
    for (const std::size_t end : lines_.ends) {
      for (std::size_t i = begin; begin < end; i = next_[i]) {
        ordered.points.push_back(lines_.points[i]);
        if (!lines_.measures.empty()) ordered.measures.push_back(lines_.measures[i]);
        if (i + 1 == end) break;
      }
      ordered.ends.push_back(ordered.points.size());
      begin = end;
    }
    lines_ = std::move(ordered);
  }

  LineBatch& lines_;  // Its points are the images.
  const Passing& passing_;
  std::size_t given_;
  std::vector<std::size_t> next_;
  std::vector<Part> open_;
  bool is_torn_ = false;
};

}  // namespace

bool densify(LineBatch& lines, const Passing& passing) { return Halving(lines, passing).run(); }

bool densify(Line& line, const Passing& passing) {
  LineBatch batch{std::move(line.points), std::move(line.measures), {}};
  batch.ends.push_back(batch.points.size());
  const bool is_whole = densify(batch, passing);
  line = {std::move(batch.points), std::move(batch.measures)};
  return is_whole;
}

bool densify(std::span<Shape> shapes, const Passing& passing) {
  LineBatch batch;
  for (const Shape& shape : shapes) {
    shape.for_each_run([&](const Polyline& run) {
      if (&run != &shape.points) return batch.add(run);
      for (const Point& point : run) batch.add({&point, 1});
    });
  }
  const bool is_whole = densify(batch, passing);
  std::size_t number = 0;
  for (Shape& shape : shapes) {
    for (Point& point : shape.points) point = batch.line(number++).front();
    shape.for_each_run([&](Polyline& run) {
      if (&run == &shape.points) return;
      const std::span<const Point> line = batch.line(number++);
      run.assign(line.begin(), line.end());
    });
    move_chords(shape, passing.move);
  }
  return is_whole;
}

}  // namespace svd::detail
