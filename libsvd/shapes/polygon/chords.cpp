#include "shapes/polygon/chords.hpp"

#include <array>
#include <set>

namespace svd::detail {
namespace {

Segment in_order(const Segment& segment) {
  return is_before(segment.to, segment.from) ? Segment{segment.to, segment.from} : segment;
}

std::array<double, 4> key_of(const Segment& segment) {
  return {segment.from.x, segment.from.y, segment.to.x, segment.to.y};
}

bool is_piece_of(const Segment& piece, const Segment& chord, double slack) {
  const Point step = chord.to - chord.from;
  const auto is_near = [&](Point point) {
    return distance(point, nearest_point(chord, point)) <= slack * length(step);
  };
  const double along = dot((piece.from + piece.to) * 0.5 - chord.from, step);
  return is_near(piece.from) && is_near(piece.to) && along > 0 && along < dot(step, step) &&
         std::abs(cross(unit_vector(step), unit_vector(piece.to - piece.from))) < 0.1;
}

// Just the stretch of an arc that a chord stands for.
CircularArc stretch_over(const Chord& chord) {
  const Segment edge = in_order(chord.edge);
  const MeasuredArc arc(chord.arc);
  if (!arc.is_curved() || edge == in_order({chord.arc.from, chord.arc.to})) return chord.arc;
  const auto on_arc = [&](Point end) {
    const double rounding = 0x1p-48 * (arc.length() + std::abs(end.x) + std::abs(end.y));
    return std::abs(arc.offset(end)) <= rounding ? end : arc.foot(end);
  };
  return {on_arc(edge.from), arc.foot((edge.from + edge.to) * 0.5), on_arc(edge.to)};
}

}  // namespace

ChordIndex::ChordIndex(std::span<const Chord> chords) {
  if (chords.empty()) return;
  for (std::size_t i = 0; i < chords.size(); ++i) {
    const auto& [edge, arc] = chords[i];
    if (i == 0 || arc != chords[i - 1].arc) arcs_.emplace_back(arc);
    if (arcs_.back().is_curved() && edge.from != edge.to)
      entries_.push_back({in_order(edge), arcs_.size() - 1});
  }
  std::ranges::stable_sort(entries_, {}, [](const Entry& entry) { return key_of(entry.segment); });
  entries_.erase(std::ranges::unique(entries_, {}, &Entry::segment).begin(), entries_.end());
}

const ChordIndex::Entry* ChordIndex::find(const Segment& segment) const {
  const Segment wanted = in_order(segment);
  const auto found = std::ranges::lower_bound(
      entries_, key_of(wanted), {}, [](const Entry& entry) { return key_of(entry.segment); });
  return found != entries_.end() && found->segment == wanted ? &*found : nullptr;
}

std::vector<Chord> ChordIndex::chords_of(const Shape& shape, double slack) {
  if (entries_.empty()) return {};
  std::vector<Chord> chords;
  std::vector<Segment> others;
  std::set<const Entry*> whole;
  for_each_edge(shape, [&](const CurvedEdge& edge, bool /*is_first*/) {
    if (edge.arc != nullptr) {
      chords.push_back({edge.segment, edge.arc->controls()});
      whole.insert(find(edge.segment));
    } else if (edge.segment.from != edge.segment.to) {
      others.push_back(edge.segment);
    }
  });
  if (whole.size() == entries_.size()) return chords;
  if (tree_.is_empty()) {
    std::vector<Box> boxes;
    for (const auto& [segment, arc] : entries_)
      boxes.push_back(grown(box_of(segment), 0.1 * distance(segment.from, segment.to)));
    tree_.assign(boxes);
  }
  for (const Segment& piece : others) {
    const Point middle = (piece.from + piece.to) * 0.5;
    const Entry* best = nullptr;
    const auto gap_to = [&](const Entry& entry) {
      return distance(middle, nearest_point(entry.segment, middle));
    };
    tree_.visit_intersecting({middle, middle}, [&](std::uint32_t number) {
      const Entry& entry = entries_[number];
      if (whole.contains(&entry) || !is_piece_of(piece, entry.segment, slack)) return;
      if (best == nullptr || gap_to(entry) < gap_to(*best)) best = &entry;
    });
    if (best != nullptr) chords.push_back({piece, arcs_[best->arc].controls()});
  }
  return chords;
}

double bulge_of(std::span<const Chord> chords) {
  double bulge = 0;
  for (const Chord& chord : chords) {
    const MeasuredArc arc(chord.arc);
    if (arc.is_curved()) bulge = std::max(bulge, arc.bulge_over(chord.edge));
  }
  return bulge;
}

void split_chords(Shape& shape, const ChordIndex& index,
                  const std::function<double(const MeasuredArc&)>& step_on) {
  shape.chords.clear();
  shape.for_each_run([&](Polyline& run) {
    if (&run == &shape.points || run.empty()) return;
    Polyline line{run.front()};
    for (std::size_t i = 1; i < run.size(); ++i) {
      const auto [chord, arc] = index.edge(in_order({run[i - 1], run[i]}));
      if (arc == nullptr) {
        line.push_back(run[i]);
        continue;
      }
      // The whole arc decides, so that rounding cannot split its chords unequally.
      const double span = arc->length_over(chord);
      const int wanted = step_count(arc->length(), step_on(*arc));
      const int steps = step_count(wanted, std::max(1.0, std::round(arc->length() / span)));
      const double middle = arc->station((chord.from + chord.to) * 0.5);
      const double way = span * arc->sense_of(chord);
      for (int step = 1; step <= steps; ++step) {
        const double done = chord.from == run[i - 1] ? step : steps - step;
        const Point next = step < steps ? arc->at(middle + way * (done / steps - 0.5)) : run[i];
        shape.chords.push_back({{line.back(), next}, arc->controls()});
        line.push_back(next);
      }
    }
    run = std::move(line);
  });
}

void move_chords(Shape& shape, const std::function<void(std::span<Point>)>& move) {
  constexpr double most_bend = 0.02;  // Of a chord's image, as a share of its length.
  if (shape.chords.empty()) return;
  Polyline points;
  for (const Chord& chord : shape.chords) {
    const auto [from, via, to] = stretch_over(chord);
    points.insert(points.end(), {chord.edge.from, chord.edge.to, from, via, to});
  }
  move(points);
  for (std::size_t i = 0; i < shape.chords.size(); ++i) {
    const Point* moved = &points[5 * i];
    shape.chords[i] = {{moved[0], moved[1]}, {moved[2], moved[3], moved[4]}};
  }
  shape.chords = ChordIndex(shape.chords).chords_of(shape, most_bend);
}

}  // namespace svd::detail
