// Each break of a slope is a closed curve, its *contour*, which every ray from the slope's cheap
// end crosses once. The parts of the zone's boundary that lie outside it are moved along those rays
// onto it, and what then runs there and back cancels. So however rounding orders the crossings, as
// many boundaries leave each point as arrive there.
#include "shapes/coverage/cost_slopes.hpp"
#include "base/cancel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <tuple>

#include "base/parallel.hpp"
#include "base/vector2.hpp"
#include "shapes/coverage/distance_bands.hpp"

namespace svd::detail {

double Slope::cost_beside(Point point) const {
  const Point foot = nearest_point(line, point);
  if (foot == line.to) return to_cost;
  return from_cost +
         (to_cost - from_cost) * distance(line.from, foot) / distance(line.from, line.to);
}

namespace coverage {
namespace {

// Rises with the angle, from -2 behind the origin, through 0 ahead of it, to 2.
double bearing_of(Point local) {
  const double across = std::abs(local.y) / (std::abs(local.x) + std::abs(local.y));
  const double size = local.x >= 0 ? across : 2 - across;
  return local.y >= 0 ? size : -size;
}

// The cost round one slope. Its local frame starts at the cheap end, with x along the road.
class CostField {
 public:
  CostField(Slope slope, const CostSlopes& costs) : costs_(costs), rate_(costs.rate * slope.scale) {
    if (slope.from_cost > slope.to_cost) {
      slope = {{slope.line.to, slope.line.from}, slope.to_cost, slope.from_cost, slope.label};
    }
    slope_ = slope;
    length_ = distance(slope.line.from, slope.line.to);
    axis_ = length_ > 0 ? unit_vector(slope.line.to - slope.line.from) : Point{1, 0};
    noise_ = 0x1p-47 * (std::abs(slope.line.from.x) + std::abs(slope.line.from.y) + length_ +
                        costs.breaks.back() / rate_);
    while (first_level_ < costs.breaks.size() && radius(first_level_, slope.from_cost) < 8 * noise_)
      ++first_level_;
  }

  // Points nearer together than this differ only by rounding.
  [[nodiscard]] double noise() const { return noise_; }
  // The contours before this one enclose nothing.
  [[nodiscard]] std::uint32_t first_level() const { return first_level_; }
  [[nodiscard]] Zone zone(std::uint32_t band) const {
    return band == costs_.breaks.size() ? outside : slope_.label + band;
  }

  [[nodiscard]] Point to_local(Point point) const {
    return {dot(axis_, point - slope_.line.from), cross(axis_, point - slope_.line.from)};
  }
  [[nodiscard]] Point from_local(Point local) const {
    return slope_.line.from + (axis_ * local.x + turned_left(axis_) * local.y);
  }

  [[nodiscard]] std::uint32_t band_at(Point point) const {
    const auto band = std::ranges::lower_bound(costs_.breaks, cost_at(to_local(point)));
    return std::max(first_level_, static_cast<std::uint32_t>(band - costs_.breaks.begin()));
  }

  // Calls `enter(fraction, band)` for each change of band along a chord that lies in one face.
  template <typename Enter>
  void follow(const Segment& chord, std::uint32_t band, const Enter& enter) const {
    const std::uint32_t last = band_at(chord.to);
    const Point from = to_local(chord.from);
    const Point to = to_local(chord.to);
    const double middle = (from.x + to.x) / 2;
    if (middle > -noise_ && middle < length_ + noise_ && length_ > 0) {
      const auto fraction = [&](std::uint32_t level) {
        return (costs_.breaks[level] - cost_at(from)) / (cost_at(to) - cost_at(from));
      };
      for (; band > last; --band) enter(fraction(band - 1), band - 1);
      for (; band < last; ++band) enter(fraction(band), band + 1);
      return;
    }
    const bool is_behind = middle < length_ / 2;
    const Point start = from - Point{is_behind ? 0 : length_, 0};
    const double size = distance(from, to);
    const Point heading = unit_vector(to - from);
    const double nearest = -dot(start, heading);
    const double gap = cross(heading, start);
    const auto half_chord = [&](std::uint32_t level) {
      const double reach = radius(level, is_behind ? slope_.from_cost : slope_.to_cost);
      return std::sqrt(std::max(0.0, (reach - gap) * (reach + gap)));
    };
    std::uint32_t lowest = std::min(band, last);
    if (nearest > 0 && nearest < size)
      lowest = std::min(lowest, band_at(from_local(from + heading * nearest)));
    const auto fraction = [&](double along) { return size > 0 ? along / size : 0; };
    for (; band > lowest; --band) enter(fraction(nearest - half_chord(band - 1)), band - 1);
    for (; band < last; ++band) enter(fraction(nearest + half_chord(band)), band + 1);
  }

  // In the local frame, by rising bearing.
  void find_contour(std::uint32_t level, double tolerance, Polyline& contour) const {
    const double back = radius(level, slope_.from_cost);
    const double front = radius(level, slope_.to_cost);
    const Polyline quarter = quarter_circle(back, tolerance);
    contour.clear();
    for (const Point unit : std::span(quarter).subspan(1)) contour.push_back(-unit * back);
    contour.push_back({0, -back});
    if (front > noise_) {
      const Point end{length_, 0};
      for (const Point unit : quarter) contour.push_back(end - turned_left(unit) * front);
      for (const Point unit : quarter) contour.push_back(end + unit * front);
      contour.push_back({length_, front});
    } else {
      contour.push_back({length_ * back / (back - front), 0});
    }
    for (const Point unit : quarter) contour.push_back(turned_left(unit) * back);
    contour.push_back({-back, 0});
  }

 private:
  [[nodiscard]] double radius(std::uint32_t level, double road_cost) const {
    return (costs_.breaks[level] - road_cost) / rate_;
  }

  [[nodiscard]] double cost_at(Point local) const {
    if (local.x <= 0) return slope_.from_cost + rate_ * length(local);
    if (local.x >= length_) return slope_.to_cost + rate_ * distance(local, {length_, 0});
    return slope_.from_cost + (slope_.to_cost - slope_.from_cost) * local.x / length_ +
           rate_ * std::abs(local.y);
  }

  const CostSlopes& costs_;
  double rate_;
  Slope slope_;
  Point axis_;
  double length_ = 0;
  double noise_ = 0;
  std::uint32_t first_level_ = 0;
};

// From this bearing on, a contour bounds its zone `turns` more times.
struct ContourMark {
  static constexpr double at_start = -3;

  Zone zone = 0;
  std::uint32_t level = 0;
  double bearing = at_start;
  int turns = 0;
  Point point{};
};

// Cuts boundaries where they cross the contours of the zones on either side.
class ContourCutter {
 public:
  Boundaries parts;
  std::vector<ContourMark> marks;

  void cut(Boundary& boundary, const CostSlopes& costs) {
    const auto bank_of = [&](Zone zone, int sign) {
      Bank bank{.zone = zone, .sign = sign};
      if (zone == outside || zone < costs.first_label) return bank;
      bank.field.emplace(costs.slopes[zone - costs.first_label], costs);
      bank.band = bank.field->band_at(boundary.points[0]);
      return bank;
    };
    std::array banks{bank_of(boundary.left, 1), bank_of(boundary.right, -1)};
    if (!banks[0].field && !banks[1].field) return;
    line_.assign(1, boundary.points[0]);
    const auto end_line = [&] {
      parts.add(line_, banks[0].final_zone(), banks[1].final_zone(), boundary.source);
      line_.erase(line_.begin(), line_.end() - 1);
    };
    for (std::uint32_t i = 1; i < boundary.size; ++i) {
      const Segment chord{boundary.points[i - 1], boundary.points[i]};
      find_steps(chord, banks);
      for (const Step& step : steps_) {
        Bank& bank = banks[step.bank];
        Point point = chord.from + (chord.to - chord.from) * step.fraction;
        // Where cost has no jump, both banks cross at one point.
        if (distance(point, chord.to) <= bank.field->noise()) point = chord.to;
        if (distance(point, line_.back()) <= bank.field->noise()) point = line_.back();
        extend(point, banks);
        end_line();
        marks.push_back({bank.zone, std::min(bank.band, step.band),
                         bearing_of(bank.field->to_local(point)),
                         step.band > bank.band ? bank.sign : -bank.sign, point});
        bank.band = step.band;
      }
      extend(chord.to, banks);
    }
    end_line();
    boundary.right = boundary.left;
  }

 private:
  struct Bank {
    Zone zone = outside;
    int sign = 1;  // -1 on the right.
    std::optional<CostField> field{};
    std::uint32_t band = 0;

    [[nodiscard]] Zone final_zone() const { return field ? field->zone(band) : zone; }
  };
  struct Step {
    double fraction = 0;
    std::size_t bank = 0;
    std::uint32_t band = 0;
  };

  void find_steps(const Segment& chord, const std::array<Bank, 2>& banks) {
    steps_.clear();
    for (std::size_t i = 0; i < banks.size(); ++i) {
      if (!banks[i].field) continue;
      double done = 0;
      banks[i].field->follow(chord, banks[i].band, [&](double fraction, std::uint32_t band) {
        done = std::clamp(fraction, done, 1.0);
        steps_.push_back({done, i, band});
      });
    }
    if (steps_.size() > 1) std::ranges::stable_sort(steps_, {}, &Step::fraction);
  }

  // What passes behind a slope, outside a contour, winds round the contour's start.
  void extend(Point point, const std::array<Bank, 2>& banks) {
    if (point == line_.back()) return;
    for (const Bank& bank : banks) {
      if (!bank.field) continue;
      const Point from = bank.field->to_local(line_.back());
      const Point to = bank.field->to_local(point);
      if ((from.y >= 0) == (to.y >= 0) || (cross(from, to) > 0) != (from.y >= 0)) continue;
      for (std::uint32_t level = bank.field->first_level(); level < bank.band; ++level) {
        marks.push_back(
            {bank.zone, level, ContourMark::at_start, from.y >= 0 ? bank.sign : -bank.sign});
      }
    }
    line_.push_back(point);
  }

  Polyline line_;
  std::vector<Step> steps_;
};

// The marks are those of one contour, by bearing.
void draw_contour(std::span<const ContourMark> marks, const CostField& field, double tolerance,
                  Boundaries& boundaries) {
  const std::uint32_t level = marks.front().level;
  int turns = 0;
  for (; !marks.empty() && marks.front().bearing == ContourMark::at_start; marks = marks.subspan(1))
    turns += marks.front().turns;
  if (marks.empty() && turns == 0) return;
  Polyline contour;
  field.find_contour(level, tolerance, contour);
  Polyline line;
  const auto add_between = [&](double low, double high, Point end) {
    auto corner = std::ranges::upper_bound(contour, low, {}, bearing_of);
    for (; corner != contour.end() && bearing_of(*corner) < high; ++corner) {
      const Point point = field.from_local(*corner);
      if (std::min(distance(point, line.back()), distance(point, end)) > 4 * field.noise())
        line.push_back(point);
    }
  };
  const auto draw_to = [&](Point end) {
    line.push_back(end);
    boundaries.add_times(line, turns, field.zone(level), field.zone(level + 1), no_input);
  };
  if (marks.empty()) {
    line.assign(1, field.from_local(contour.back()));
    add_between(-infinity, infinity, line.front());
    return draw_to(line.front());
  }
  for (std::size_t i = 0; i < marks.size(); ++i) {
    turns += marks[i].turns;
    if (turns == 0) continue;
    const bool is_last = i + 1 == marks.size();
    const ContourMark& next = marks[is_last ? 0 : i + 1];
    line.assign(1, marks[i].point);
    add_between(marks[i].bearing, is_last ? infinity : next.bearing, next.point);
    if (is_last) add_between(-infinity, next.bearing, next.point);
    draw_to(next.point);
  }
}

}  // namespace

void split_by_cost(Boundaries& boundaries, const CostSlopes& costs, double tolerance) {
  constexpr std::size_t chunk = 1 << 13;
  std::vector<Boundary>& list = boundaries.list();
  std::vector<ContourCutter> cutters(list.size() / chunk + 1);
  const auto cut = [&](std::size_t first, std::size_t last) {
    check_cancel();
    for (std::size_t i = first; i < last; ++i) cutters[first / chunk].cut(list[i], costs);
  };
  run_in_chunks(list.size(), 0, cut, chunk);
  std::erase_if(list, [](const Boundary& boundary) { return boundary.is_gone(); });

  std::vector<ContourMark> marks;
  for (ContourCutter& cutter : cutters) {
    boundaries.absorb(std::move(cutter.parts));
    marks.insert(marks.end(), cutter.marks.begin(), cutter.marks.end());
  }
  std::ranges::sort(marks, {}, [](const ContourMark& mark) {
    return std::tie(mark.zone, mark.level, mark.bearing, mark.point.x, mark.point.y);
  });
  for (auto begin = marks.begin(), end = begin; begin != marks.end(); begin = end) {
    while (end != marks.end() && end->zone == begin->zone && end->level == begin->level) ++end;
    check_cancel();
    const CostField field(costs.slopes[begin->zone - costs.first_label], costs);
    draw_contour({begin, end}, field, tolerance, boundaries);
  }
}

}  // namespace coverage
}  // namespace svd::detail
