#include "shapes/boundaries/outline.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "base/segment_intersection.hpp"
#include "base/vector2.hpp"

namespace svd::detail::coverage {
namespace {

constexpr std::uint32_t nowhere = std::numeric_limits<std::uint32_t>::max();

}  // namespace

bool Outline::trace(bool is_unbounded) {
  link_runs();
  find_loops();
  find_clashes();
  return clashes_.empty() && nest_loops(is_unbounded);
}

// ---- Joining

void Outline::link_runs() {
  const std::size_t count = runs_.size();
  starts_.resize(count);
  ends_.resize(count);
  links_.resize(count);
  junction_places_.clear();
  for (std::uint32_t i = 0; i < count; ++i) {
    starts_[i] = {runs_[i].front(), i};
    ends_[i] = {runs_[i].back(), i};
  }
  const auto by_point = [](const Tip& a, const Tip& b) { return is_before(a.point, b.point); };
  std::sort(starts_.begin(), starts_.end(), by_point);
  std::sort(ends_.begin(), ends_.end(), by_point);
  for (std::size_t begin = 0, end = 0; begin < count; begin = end) {
    const Point point = starts_[begin].point;
    do {
      if (ends_[end].point != point) throw Error("internal fault: the boundary of a cell is open");
    } while (++end < count && starts_[end].point == point);
    if (end - begin > 1) {
      link_at_junction(begin, end);
    } else {
      links_[ends_[begin].run].next = starts_[begin].run;
      links_[starts_[begin].run].junction = nowhere;
    }
  }
}

// Anticlockwise round a point, the zone begins at a leaving run and ends at an arriving one.
// Matching them like brackets keeps apart the pieces of area that only touch there.
void Outline::link_at_junction(std::size_t begin, std::size_t end) {
  const Point center = starts_[begin].point;
  rays_.clear();
  for (std::size_t i = begin; i < end; ++i) {
    const Run& arriving = runs_[ends_[i].run];
    rays_.push_back({runs_[starts_[i].run][1], starts_[i].run, true});
    rays_.push_back({arriving[arriving.size - 2], ends_[i].run, false});
    links_[starts_[i].run].junction = static_cast<std::uint32_t>(junction_places_.size());
  }
  junction_places_.push_back(nowhere);
  std::sort(rays_.begin(), rays_.end(), [&](const Ray& a, const Ray& b) {
    const bool is_a_back = is_before(a.towards, center);
    if (is_a_back != is_before(b.towards, center)) return is_a_back;
    if (const int turn = orientation(center, a.towards, b.towards); turn != 0) return turn > 0;
    if (a.is_leaving != b.is_leaving) return a.is_leaving;
    // Runs on top of each other keep one order from left to right, seen from either end.
    const std::pair first(runs_[a.run].other, a.run);
    const std::pair second(runs_[b.run].other, b.run);
    return a.is_leaving ? first < second : second < first;
  });
  std::size_t first = 0;
  int depth = 0;
  int least_depth = 0;
  for (std::size_t i = 0; i < rays_.size(); ++i) {
    depth += rays_[i].is_leaving ? 1 : -1;
    if (depth < least_depth) {
      least_depth = depth;
      first = i + 1;
    }
  }
  stack_.clear();
  for (std::size_t i = 0; i < rays_.size(); ++i) {
    const Ray& ray = rays_[(first + i) % rays_.size()];
    if (ray.is_leaving) {
      stack_.push_back(ray.run);
    } else {
      links_[ray.run].next = stack_.back();
      stack_.pop_back();
    }
  }
}

// A walk that comes back to a junction has gone round a loop of its own.
void Outline::find_loops() {
  points_.clear();
  corners_.clear();
  loops_.clear();
  loop_runs_.clear();
  stack_.clear();
  const auto close_from = [this](std::size_t place) {
    const std::span<const std::uint32_t> runs = std::span(stack_).subspan(place);
    add_loop(runs);
    for (const std::uint32_t run : runs) {
      if (links_[run].junction != nowhere) junction_places_[links_[run].junction] = nowhere;
    }
    stack_.resize(place);
  };
  for (std::uint32_t first = 0; first < runs_.size(); ++first) {
    for (std::uint32_t run = first; links_[run].next != nowhere;) {
      if (const std::uint32_t junction = links_[run].junction; junction != nowhere) {
        if (junction_places_[junction] != nowhere) close_from(junction_places_[junction]);
        junction_places_[junction] = static_cast<std::uint32_t>(stack_.size());
      }
      stack_.push_back(run);
      run = std::exchange(links_[run].next, nowhere);
    }
    if (!stack_.empty()) close_from(0);
  }
}

void Outline::add_loop(std::span<const std::uint32_t> runs) {
  Loop& loop = loops_.emplace_back();
  loop.begin = static_cast<std::uint32_t>(points_.size());
  loop.first_run = static_cast<std::uint32_t>(loop_runs_.size());
  loop.run_count = static_cast<std::uint32_t>(runs.size());
  loop_runs_.insert(loop_runs_.end(), runs.begin(), runs.end());
  for (const std::uint32_t number : runs) {
    const Run& run = runs_[number];
    for (std::uint32_t i = 0; i + 1 < run.size; ++i) {
      points_.push_back(run[i]);
      corners_.push_back({number, i == 0 && links_[number].junction != nowhere});
    }
  }
  loop.end = static_cast<std::uint32_t>(points_.size());
  points_.push_back(points_[loop.begin]);
  corners_.push_back(corners_[loop.begin]);
}

// ---- Crossings

void Outline::find_clashes() {
  constexpr std::uint32_t longest_chain = 24;
  chains_.clear();
  chain_boxes_.clear();
  clashes_.clear();
  for (std::uint32_t number = 0; number < loops_.size(); ++number) {
    Loop& loop = loops_[number];
    loop.least = loop.begin;
    for (std::uint32_t begin = loop.begin, end = 0; begin < loop.end; begin = end) {
      const bool is_rising = is_before(points_[begin], points_[begin + 1]);
      const std::uint32_t limit = std::min(loop.end, begin + longest_chain);
      Box box = box_of(points_[begin], points_[begin + 1]);
      for (end = begin + 1;
           end < limit && is_before(points_[end], points_[end + 1]) == is_rising;) {
        box.include(points_[++end]);
      }
      chains_.push_back({begin, end, number, is_rising});
      chain_boxes_.push_back(box);
      include(loop.box, box);
      if (is_before(points_[begin], points_[loop.least])) loop.least = begin;
    }
  }
  tree_.assign(chain_boxes_);
  tree_.visit_pairs(
      [this](std::uint32_t a, std::uint32_t b) { compare_chains(chains_[a], chains_[b]); });
}

// Goes along both from their least points, as in merging two sorted lists.
void Outline::compare_chains(const Chain& a, const Chain& b) {
  const Loop* common = a.loop == b.loop ? &loops_[a.loop] : nullptr;
  for (std::uint32_t a_done = 0, b_done = 0;
       a.begin + a_done < a.end && b.begin + b_done < b.end;) {
    const std::uint32_t i = a.is_rising ? a.begin + a_done : a.end - 1 - a_done;
    const std::uint32_t j = b.is_rising ? b.begin + b_done : b.end - 1 - b_done;
    if (intersects(box_of(points_[i], points_[i + 1]), box_of(points_[j], points_[j + 1])) &&
        clash(i, j, common)) {
      clashes_.emplace_back(corners_[i].run, corners_[j].run);
    }
    ++(is_before(points_[a.is_rising ? i + 1 : i], points_[b.is_rising ? j + 1 : j]) ? a_done
                                                                                     : b_done);
  }
}

// For the segments that start at two points, whose boxes intersect.
bool Outline::clash(std::uint32_t a, std::uint32_t b, const Loop* common) const {
  const Segment first{points_[a], points_[a + 1]};
  const Segment second{points_[b], points_[b + 1]};
  const auto is_joint = [&](std::uint32_t i, std::uint32_t j) {
    const bool is_one_corner =
        common != nullptr &&
        (i == j || (std::min(i, j) == common->begin && std::max(i, j) == common->end));
    return is_one_corner || (corners_[i].is_junction && corners_[j].is_junction);
  };
  // An area covered twice is left for the nesting to find.
  if (first == second) return !is_joint(a, b) || !is_joint(a + 1, b + 1);
  for (std::uint32_t i = 0; i < 2; ++i) {
    for (std::uint32_t j = 0; j < 2; ++j) {
      const Point shared = points_[a + i];
      if (shared != points_[b + j]) continue;
      const Point a_end = points_[a + 1 - i];
      const Point b_end = points_[b + 1 - j];
      return !is_joint(a + i, b + j) || (is_before(a_end, shared) == is_before(b_end, shared) &&
                                         orientation(shared, a_end, b_end) == 0);
    }
  }
  return intersection_of(first, second) != Intersection::disjoint;
}

// ---- Nesting

bool Outline::nest_loops(bool is_unbounded) {
  for (Loop& loop : loops_) {
    loop.is_shell = orientation(points_[loop.before(loop.least)], points_[loop.least],
                                points_[loop.least + 1]) > 0;
  }
  std::vector<std::pair<std::uint32_t, std::uint32_t>> inner_and_outer;
  bool is_valid = true;
  for (std::uint32_t number = 0; number < loops_.size(); ++number) {
    stack_.clear();
    if (loops_.size() > 1) find_enclosing(number, stack_);
    int winding = is_unbounded ? 1 : 0;
    for (const std::uint32_t outer : stack_) {
      winding += loops_[outer].is_shell ? 1 : -1;
      inner_and_outer.emplace_back(number, outer);
    }
    Loop& loop = loops_[number];
    loop.depth = static_cast<std::uint32_t>(stack_.size());
    loop.is_stray = loop.is_shell ? winding > 0 : winding < 1;
    if (loop.is_stray) is_valid = false;
  }
  for (const auto& [inner, outer] : inner_and_outer) {
    if (loops_[outer].depth + 1 == loops_[inner].depth) loops_[inner].parent = outer;
  }
  return is_valid;
}

// Casts a ray from the loop's least point. Loops that touch it there are judged by their corner.
void Outline::find_enclosing(std::uint32_t loop, std::vector<std::uint32_t>& enclosing) const {
  const Box& box = loops_[loop].box;
  const Point point = points_[loops_[loop].least];
  std::vector<std::uint32_t> crossed;
  std::vector<std::uint32_t> touched;
  tree_.visit_intersecting(ray_from(point), [&](std::uint32_t number) {
    const Chain& chain = chains_[number];
    const Box& other = loops_[chain.loop].box;
    if (chain.loop == loop || !lies_in(box, other)) return;
    for (std::uint32_t i = chain.begin; i < chain.end; ++i) {
      if (points_[i] == point) {
        touched.push_back(chain.loop);
        if (enters(loop, chain.loop, i)) enclosing.push_back(chain.loop);
      } else if (ray_crosses(point, {points_[i], points_[i + 1]})) {
        crossed.push_back(chain.loop);
      }
    }
  });
  std::sort(crossed.begin(), crossed.end());
  for (auto begin = crossed.begin(); begin != crossed.end();) {
    const auto end = std::upper_bound(begin, crossed.end(), *begin);
    if ((end - begin) % 2 == 1 && std::count(touched.begin(), touched.end(), *begin) == 0) {
      enclosing.push_back(*begin);
    }
    begin = end;
  }
}

// Whether a loop, whose least point is the corner `touch` of another, goes into that other.
bool Outline::enters(std::uint32_t inner, std::uint32_t outer, std::uint32_t touch) const {
  const Loop& own = loops_[inner];
  const Loop& other = loops_[outer];
  std::uint32_t at = own.least;
  while (points_[at + 1] == points_[touch + 1]) {
    at = own.after(at);
    touch = other.after(touch);
    if (at == own.least) {
      // One loop twice over: the one with the lower zone across it counts as the outer.
      return std::pair(runs_[corners_[touch].run].other, outer) <
             std::pair(runs_[corners_[at].run].other, inner);
    }
  }
  const Point before = points_[other.before(touch)];
  const Point corner = points_[touch];
  const Point after = points_[touch + 1];
  const bool is_left_of_arriving = orientation(before, corner, points_[at + 1]) > 0;
  const bool is_left_of_leaving = orientation(corner, after, points_[at + 1]) > 0;
  const bool is_left = orientation(before, corner, after) > 0
                           ? is_left_of_arriving && is_left_of_leaving
                           : is_left_of_arriving || is_left_of_leaving;
  return is_left == other.is_shell;
}

// ---- Results

std::vector<std::span<const std::uint32_t>> Outline::stray_rings() const {
  std::vector<std::span<const std::uint32_t>> rings;
  for (const Loop& loop : loops_) {
    if (loop.is_stray)
      rings.push_back(std::span(loop_runs_).subspan(loop.first_run, loop.run_count));
  }
  return rings;
}

Ring Outline::ring_of(const Loop& loop) const {
  Ring ring;
  ring.reserve(loop.end - loop.begin + 1);
  ring.insert(ring.end(), points_.begin() + loop.least, points_.begin() + loop.end);
  ring.insert(ring.end(), points_.begin() + loop.begin, points_.begin() + loop.least + 1);
  return ring;
}

MultiPolygon Outline::polygons() const {
  MultiPolygon polygons;
  if (loops_.size() == 1) {
    polygons.push_back({ring_of(loops_.front()), {}});
    return polygons;
  }
  std::vector<std::uint32_t> order(loops_.size());
  std::iota(order.begin(), order.end(), 0);
  const auto key_of = [this](std::uint32_t number) {
    const Loop& loop = loops_[number];
    const Point first = points_[loop.least];
    const Point second = points_[loop.least + 1];
    return std::tuple(!loop.is_shell, first.x, first.y, second.x, second.y);
  };
  std::sort(order.begin(), order.end(),
            [&](std::uint32_t a, std::uint32_t b) { return key_of(a) < key_of(b); });
  std::vector<std::size_t> polygon_of(loops_.size());
  for (const std::uint32_t number : order) {
    const Loop& loop = loops_[number];
    if (loop.is_shell) {
      polygon_of[number] = polygons.size();
      polygons.push_back({ring_of(loop), {}});
    } else {
      polygons[polygon_of[loop.parent]].holes.push_back(ring_of(loop));
    }
  }
  return polygons;
}

}  // namespace svd::detail::coverage
