#include "globe/geodesic_finder.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "shapes/features/gap.hpp"

namespace svd::detail {
namespace {

constexpr double allowed_error = 1e-3;
constexpr int rounds_on_arcs = 3;

}  // namespace

// One query. It gathers pairs of segments by their estimates, and then measures those that are
// left.
class GeodesicFinder::Search {
 public:
  // `touching` are the matches at no distance, which the plane has right.
  Search(const GeodesicFinder& finder, const MatchRules& rules, std::vector<Match> touching,
         double limit, double query_bulge)
      : finder_(finder),
        ellipsoid_(finder.ellipsoid_),
        rules_(rules),
        found_(std::move(touching)),
        count_(rules.limits.count - found_.size()),
        bend_(4 * finder.projection_.allowed_bend() + 2 * (finder.features_.bulge() + query_bulge)),
        limit_(limit + bend_) {
    for (const Match& match : found_) taken_.insert(match.feature);
  }

  void add_near(const CurvedEdge& edge) {
    const Segment& piece = edge.segment;
    const double half = ellipsoid_.radius_of(box_of(piece));
    const auto visit = [&](const GeodesicIndex::Candidate& candidate) {
      const std::uint32_t feature = finder_.features_.feature_of(candidate.item);
      if (!taken_.contains(feature) && !(rules_.excludes && rules_.excludes(feature))) {
        pairs_.push_back({edge, candidate.item, candidate.least - half});
        tighten(feature, candidate.most);
      }
      return limit_ + half;
    };
    finder_.index_->search(ellipsoid_.lift((piece.from + piece.to) * 0.5), limit_ + half, visit);
  }

  std::vector<Match> finish() {
    std::map<std::uint32_t, Measured> by_feature;
    std::ranges::stable_sort(pairs_, {}, &Pair::least);
    for (const Pair& pair : pairs_) {
      if (pair.least > limit_) break;
      const auto known = by_feature.find(finder_.features_.feature_of(pair.segment));
      if (known != by_feature.end() && pair.least > known->second.match.distance + bend_) continue;
      const Measured next = measure(pair);
      Measured& best = by_feature.try_emplace(next.match.feature, next).first->second;
      if (next.rank() < best.rank()) best = next;
      tighten(next.match.feature, next.match.distance);
    }
    std::vector<Measured> all;
    for (const auto& [feature, measured] : by_feature) all.push_back(measured);
    if (all.empty()) return std::move(found_);
    std::ranges::sort(all, {}, [](const Measured& one) {
      return std::pair(one.match.distance, one.match.feature);
    });
    if (found_.empty()) {
      const auto first = std::ranges::min_element(all, {}, &Measured::rank);
      std::rotate(all.begin(), first, first + 1);
    }
    for (std::size_t i = 0; i < std::min(count_, all.size()); ++i) found_.push_back(all[i].match);
    return std::move(found_);
  }

 private:
  struct Pair {
    CurvedEdge piece;
    std::uint32_t segment = 0;
    double least = 0;
  };

  struct Measured {
    Match match;
    double leaning = 0;  // At a vertex, how nearly the segment leaves towards a point query.

    [[nodiscard]] std::tuple<double, double, std::uint32_t> rank() const {
      return {match.distance, -leaning, match.segment.value_or(0)};
    }
  };

  // Nothing farther than the last of the nearest features so far is of any use.
  void tighten(std::uint32_t feature, double most) {
    if (count_ >= finder_.features_.size() || most + bend_ >= limit_) return;
    const auto known =
        std::ranges::find(nearest_, feature, &std::pair<double, std::uint32_t>::second);
    if (known != nearest_.end() && known->first <= most) return;
    if (known != nearest_.end()) nearest_.erase(known);
    const std::pair entry(most, feature);
    nearest_.insert(std::ranges::upper_bound(nearest_, entry), entry);
    if (nearest_.size() > count_) nearest_.pop_back();
    if (nearest_.size() == count_) limit_ = nearest_.back().first + bend_;
  }

  // The plane is conformal, so near the arc, a point acts as one that lies straight along the
  // geodesic's heading.
  [[nodiscard]] Point foot_on(const CurvedEdge& edge, Point point) const {
    const Vector3 target = ellipsoid_.lift(point);
    Point foot = ellipsoid_.foot(edge.segment, target).point;
    if (edge.arc == nullptr) return finder_.projection_.on_course(edge.segment, foot);
    for (int round = 0; round < rounds_on_arcs; ++round) {
      const auto way = ellipsoid_.between(ellipsoid_.lift(foot), target);
      const Point heading = unit_vector(ellipsoid_.direction(foot, way.leaving));
      foot = edge.arc->nearest(
          way.metres > 0 ? foot + heading * (way.metres / ellipsoid_.map().scale_at(foot)) : foot);
    }
    return foot;
  }

  // Two segments that do not cross are nearest at an end of one, as closely as they keep their
  // course.
  [[nodiscard]] Measured measure(const Pair& pair) const {
    const CurvedEdge edge = finder_.features_.edge(pair.segment);
    const Segment& segment = edge.segment;
    const Segment& piece = pair.piece.segment;
    const WorkingProjection& projection = finder_.projection_;
    Measured best{{.feature = finder_.features_.feature_of(pair.segment),
                   .from = {},
                   .point = {},
                   .distance = infinity,
                   .segment = pair.segment}};
    const auto try_end = [&](Point end, bool is_of_query) {
      if (const MeasuredArc* own = (is_of_query ? pair.piece : edge).arc) end = own->nearest(end);
      const Point foot = foot_on(is_of_query ? edge : pair.piece, end);
      const double metres = projection.geodesic_distance(end, foot);
      if (metres >= best.match.distance) return;
      best.match.from = is_of_query ? end : foot;
      best.match.point = is_of_query ? foot : end;
      best.match.distance = metres;
    };
    try_end(piece.from, true);
    const bool is_point = piece.from == piece.to;
    if (!is_point) {
      try_end(piece.to, true);
      try_end(segment.from, false);
      try_end(segment.to, false);
    }
    Match& match = best.match;
    if (!is_point && (edge.arc != nullptr || pair.piece.arc != nullptr)) {
      // An arc may be nearest between the ends of both.
      try_end(Gap::between(pair.piece, edge).from(), true);
      for (int round = 0; round < rounds_on_arcs; ++round) {
        try_end(match.point, false);
        try_end(match.from, true);
      }
    }
    match.segment = finder_.features_.chord_at(pair.segment, match.point);
    match.heading = ellipsoid_.direction(
        match.point,
        ellipsoid_.between(ellipsoid_.lift(match.point), ellipsoid_.lift(match.from)).leaving);
    const Point away =
        unit_vector((match.point == segment.to ? segment.from : segment.to) - match.point);
    if (is_point) best.leaning = segment.from == segment.to ? 1 : dot(away, *match.heading);
    return best;
  }

  const GeodesicFinder& finder_;
  const Ellipsoid& ellipsoid_;
  const MatchRules& rules_;
  std::vector<Match> found_;
  std::set<std::uint32_t> taken_;
  std::size_t count_;
  double bend_;  // What the segments' straying from their true course can do to a comparison.
  double limit_;
  std::vector<Pair> pairs_;
  std::vector<std::pair<double, std::uint32_t>> nearest_;  // Rising, with each feature once.
};

bool GeodesicFinder::is_in_doubt(const Shape& query, const MatchRules& rules,
                                 std::span<const Match> in_plane) const {
  const bool is_full = in_plane.size() == rules.limits.count;
  if (in_plane.empty()) return false;  // The plane's search reached far enough.
  if (is_full && in_plane.back().distance == 0) return false;
  // A segment strays from its edge's true course by up to this, and a short one by far less.
  const double bend = projection_.allowed_bend();
  const auto is_long = [&](const Match& match) {
    const Segment& segment = features_.segments()[match.segment.value_or(0)];
    return distance(segment.from, segment.to) > 100;
  };
  if (bend > 100 * allowed_error ||
      (bend > allowed_error && std::ranges::any_of(in_plane, is_long))) {
    return true;
  }
  const Box box = bounds_of(query);
  const double farthest = std::ranges::max(in_plane, {}, &Match::distance).distance;
  // The scale varies along a large query too.
  const double span = farthest + distance(box.min, box.max);
  return ellipsoid_.plane_error(outermost_corner(box), std::sqrt(farthest * span)) > allowed_error;
}

std::vector<Match> GeodesicFinder::matches(const Shape& query, const MatchRules& rules,
                                           std::vector<Match> in_plane) const {
  std::vector<Match> found = std::move(in_plane);
  if (is_in_doubt(query, rules, found)) {
    std::call_once(is_indexed_, [&] { index_.emplace(ellipsoid_, features_.segments()); });
    double limit = rules.limits.max_distance;
    if (found.size() == rules.limits.count) {
      limit = std::min(limit, std::ranges::max(found, {}, &Match::distance).distance);
    }
    std::erase_if(found, [](const Match& match) { return match.from != match.point; });
    const ChordIndex chords(query.chords);
    Search search(*this, rules, std::move(found), limit + allowed_error, bulge_of(query.chords));
    chords.for_each_edge(query, [&](const CurvedEdge& edge, bool) { search.add_near(edge); });
    found = search.finish();
  }
  std::erase_if(found,
                [&](const Match& match) { return match.distance > rules.limits.max_distance; });
  return found;
}

}  // namespace svd::detail
