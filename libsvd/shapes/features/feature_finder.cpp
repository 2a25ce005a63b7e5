#include "shapes/features/feature_finder.hpp"

#include "base/orientation.hpp"
#include "shapes/features/gap.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {

// One query. It gathers candidates, and whittles them down whenever they have doubled.
class FeatureFinder::Search {
 public:
  static constexpr std::uint32_t inside = std::numeric_limits<std::uint32_t>::max();

  struct Candidate {
    Gap gap;
    std::uint32_t feature = 0;
    std::uint32_t segment = inside;
  };

  // `taken` is a feature that has been matched already.
  Search(const FeatureFinder& finder, const MatchRules& rules, std::optional<std::uint32_t> taken)
      : finder_(finder),
        features_(finder.features_),
        rules_(rules),
        taken_(taken),
        count_(rules.limits.count - (taken ? 1 : 0)),
        bound_(square_beyond(rules.reach)) {}

  void add_holders_of(Point point) {
    for (const std::uint32_t polygon : finder_.polygons_.holders(point)) {
      const std::uint32_t feature = finder_.polygon_features_[polygon];
      if (is_wanted(feature)) add({Gap(point), feature});
    }
  }

  // A part that no side of the polygons touches is inside them if its first point is.
  void add_held_by(const Shape& query) {
    std::optional<PolygonFinder> area;
    Box box;
    for (const Polygon& polygon : query.polygons) include(box, box_around(polygon.shell));
    box = grown(box, bulge_of(query.chords));
    finder_.feature_tree().visit_intersecting(box, [&](std::uint32_t feature) {
      for (const Part& part : features_.parts_of(feature)) {
        const Point first = features_.segments()[part.begin].from;
        if (!box.contains(first) || !is_wanted(feature)) continue;
        if (!area) area.emplace(1, [&](std::size_t) { return query; });
        if (!area->holders(first).empty()) add({Gap(first), feature, part.begin});
      }
    });
  }

  void add_near(const CurvedEdge& query) {
    const auto square_to = [own = grown(box_of(query.segment), query.bulge())](const Box& box) {
      return squared_distance(own, box);
    };
    const auto visit = [&](std::uint32_t feature) {
      if (is_wanted(feature)) add_nearest_segment(feature, query, square_to);
      return bound_;
    };
    finder_.feature_tree().search_nearest(square_to, visit, bound_);
  }

  std::vector<Candidate> finish() {
    whittle();
    return std::move(found_);
  }

 private:
  // A little more, so that a search that stops there still sees every tie.
  static double square_beyond(double length) { return length * length * (1 + 0x1p-40) + 0x1p-1000; }

  static bool comes_first(const Candidate& a, const Candidate& b) {
    const int order = compare(a.gap, b.gap);
    return order != 0 ? order < 0 : std::tie(a.feature, a.segment) < std::tie(b.feature, b.segment);
  }

  [[nodiscard]] bool is_wanted(std::uint32_t feature) const {
    return feature != taken_ && !features_.parts_of(feature).empty() &&
           !(rules_.excludes && rules_.excludes(feature));
  }

  template <typename Measure>
  void add_nearest_segment(std::uint32_t feature, const CurvedEdge& query,
                           const Measure& square_to) {
    constexpr std::size_t few_segments = 32;
    const std::uint32_t first = features_.parts_of(feature).front().begin;
    const auto segments =
        features_.segments().subspan(first, features_.parts_of(feature).back().end - first);
    std::optional<Candidate> best;
    double bound = bound_;
    const auto visit = [&](std::uint32_t i) {
      const Candidate next{Gap::between(query, features_.edge(first + i)), feature, first + i};
      if (!best || comes_first(next, *best)) best = next;
      return bound = std::min(bound, square_beyond(best->gap.most_length()));
    };
    if (segments.size() > few_segments) {
      Extras& extras = finder_.extras_[feature];
      std::call_once(extras.is_indexed, [&] {
        std::vector<Box> boxes(segments.size());
        for (std::size_t i = 0; i < boxes.size(); ++i) boxes[i] = features_.box(first + i);
        extras.tree = std::make_unique<BoxTree>(boxes);
      });
      extras.tree->search_nearest(square_to, visit, bound);
    } else {
      for (std::uint32_t i = 0; i < segments.size(); ++i) {
        if (square_to(features_.box(first + i)) < bound) visit(i);
      }
    }
    if (best) add(*best);
  }

  void add(const Candidate& candidate) {
    // Of equal ones, the first stays, so the order in which a query's segments come decides.
    if (count_ == 1 && !found_.empty()) {
      if (!comes_first(candidate, found_.front())) return;
      found_.clear();
    }
    found_.push_back(candidate);
    if (count_ == 1) {
      tighten();
    } else if (found_.size() >= std::max(count_, whittled_size_ + whittled_size_ / 2)) {
      whittle();
    }
  }

  void whittle() {
    if (found_.size() > 1) {
      std::ranges::stable_sort(found_, [](const Candidate& a, const Candidate& b) {
        return a.feature != b.feature ? a.feature < b.feature : comes_first(a, b);
      });
      const auto repeats = std::ranges::unique(found_, {}, &Candidate::feature);
      found_.erase(repeats.begin(), repeats.end());
      std::ranges::sort(found_, comes_first);
    }
    if (found_.size() > count_)
      found_.erase(found_.begin() + static_cast<std::ptrdiff_t>(count_), found_.end());
    whittled_size_ = found_.size();
    if (found_.size() == count_) tighten();
  }

  void tighten() { bound_ = std::min(bound_, square_beyond(found_.back().gap.most_length())); }

  const FeatureFinder& finder_;
  const SegmentSet& features_;
  const MatchRules& rules_;
  std::optional<std::uint32_t> taken_;
  std::size_t count_;
  double bound_;  // A squared distance.
  std::vector<Candidate> found_;
  std::size_t whittled_size_ = 0;
};

FeatureFinder::FeatureFinder(const SegmentSet& features, Metric metric, bool is_to_boundary)
    : features_(features),
      metric_(std::move(metric)),
      is_to_boundary_(is_to_boundary),
      extras_(features.size()),
      segment_starts_(features.segments().size()) {
  if (is_to_boundary || !features.has_polygons()) return;
  polygons_ = PolygonFinder(features.size(), [&](std::size_t feature) {
    Shape shape = features.shape(feature);
    polygon_features_.insert(polygon_features_.end(), shape.polygons.size(),
                             static_cast<std::uint32_t>(feature));
    return shape;
  });
}

const BoxTree& FeatureFinder::feature_tree() const {
  std::call_once(is_indexed_, [&] {
    std::vector<Box> boxes(features_.size());
    for (const Part& part : features_.parts()) {
      for (std::uint32_t i = part.begin; i < part.end; ++i)
        include(boxes[part.feature], features_.box(i));
    }
    std::ranges::replace_if(boxes, &Box::is_empty, Box{{}, {}});
    feature_tree_.assign(boxes);
  });
  return feature_tree_;
}

// The diagram knows only the chords. Its choice stands where it ties with the true one at a vertex.
Match FeatureFinder::match_from(Point query, const Nearest& lead) const {
  const std::uint32_t feature = features_.feature_of(lead.input);
  const Match given{feature, query, lead.point, lead.distance, lead.input};
  if (!features_.has_arcs()) return given;
  const CurvedEdge edge = features_.edge(lead.input);
  Search::Candidate best{Gap::between({{query, query}}, edge), feature, lead.input};
  const MatchRules rules{{.count = 1}, best.gap.most_length()};
  Search search(*this, rules, std::nullopt);
  search.add_near({{query, query}});
  for (const Search::Candidate& found : search.finish()) {
    const int order = compare(found.gap, best.gap);
    const bool is_on_vertex =
        found.gap.to() == best.gap.to() && edge.arc != nullptr &&
        (found.gap.to() == edge.arc->controls().from || found.gap.to() == edge.arc->controls().to);
    const bool are_straight = edge.arc == nullptr && (found.gap.to() == best.gap.to() ||
                                                      features_.edge(found.segment).arc == nullptr);
    if (order < 0 || (order == 0 && !is_on_vertex && !are_straight)) best = found;
  }
  if (best.segment == lead.input && edge.arc == nullptr) return given;
  return {best.feature, query, best.gap.to(), best.gap.length(),
          features_.chord_at(best.segment, best.gap.to())};
}

std::vector<Match> FeatureFinder::matches(const Shape& query, const MatchRules& rules,
                                          const std::optional<Nearest>& lead) const {
  std::vector<Match> found;
  const auto keep = [&](Match match) {
    if (metric_ && match.distance > 0) match.distance = metric_(match.from, match.point);
    if (match.distance <= rules.limits.max_distance) found.push_back(match);
    return match.distance <= rules.limits.max_distance;
  };
  if (rules.limits.count == 0) return found;
  std::optional<std::uint32_t> taken;
  if (lead && polygons_.holders(query.points.front()).empty()) {
    const Match first = match_from(query.points.front(), *lead);
    taken = first.feature;
    if (!keep(first) || rules.limits.count == 1) return found;
  }

  Search search(*this, rules, taken);
  ChordIndex(query.chords).for_each_edge(query, [&](const CurvedEdge& edge, bool is_first) {
    if (is_first) search.add_holders_of(edge.segment.from);
    search.add_near(edge);
  });
  if (!is_to_boundary_ && !query.polygons.empty()) search.add_held_by(query);
  for (const auto& [gap, feature, segment] : search.finish()) {
    if (!keep({feature, gap.from(), gap.to(), gap.length(),
               segment == Search::inside ? std::nullopt
                                         : std::optional(features_.chord_at(segment, gap.to()))}))
      break;
  }
  return found;
}

void FeatureFinder::measure(std::uint32_t feature) const {
  double along = 0;
  for (const Part& part : features_.parts_of(feature)) {
    for (std::uint32_t i = part.begin; i < part.end; ++i) {
      const Segment& segment = features_.segments()[i];
      segment_starts_[i] = along;
      along += length_between(segment.from, segment.to) * features_.detour(i);
    }
  }
}

std::optional<double> FeatureFinder::distance_along(const Match& match) const {
  if (!match.segment) return std::nullopt;
  std::call_once(extras_[match.feature].is_measured, [&] { measure(match.feature); });
  const Point from = features_.segments()[*match.segment].from;
  return segment_starts_[*match.segment] +
         length_between(from, match.point) * features_.detour(*match.segment, match.point);
}

std::optional<Side> FeatureFinder::side_of(const Match& match) const {
  if (!match.segment || match.from == match.point) return std::nullopt;
  const CurvedEdge own = features_.edge(*match.segment);
  if (own.segment.from == own.segment.to) return std::nullopt;
  // Outside a sharp bend, only the edge whose line is farther off has the point on its true side.
  const Part& part = features_.part_of(*match.segment);
  const std::uint32_t size = part.end - part.begin;
  const bool is_at_end = match.point == own.segment.to;
  const CurvedEdge other = features_.edge(
      part.begin + (*match.segment - part.begin + (is_at_end ? 1 : size - 1)) % size);
  const auto offset_from = [&](const CurvedEdge& edge) {
    if (!match.heading && edge.arc == nullptr) return signed_distance(edge.segment, match.from);
    const Point away = match.from - match.point;
    const double sine =
        cross(edge.direction_at(match.point), match.heading.value_or(unit_vector(away)));
    return std::abs(sine) > 1e-9 ? sine * (match.heading ? 1 : length(away)) : 0;
  };
  double offset = offset_from(own);
  if (size > 1 && match.point == (is_at_end ? other.segment.from : other.segment.to) &&
      std::abs(offset_from(other)) > std::abs(offset)) {
    offset = offset_from(other);
  }
  if (offset == 0) return std::nullopt;
  return offset > 0 ? Side::left : Side::right;
}

}  // namespace svd::detail
