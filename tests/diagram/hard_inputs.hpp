// Seeded small inputs that are full of ties and near ties, and the motions that they are put
// through.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "svd/geometry.hpp"

namespace svd::hard {

using Inputs = std::vector<Segment>;

// The standard distributions differ between libraries, so a seed would not name one input.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  double share() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  Point on_grid(int low, int high) { return {1.0 * between(low, high), 1.0 * between(low, high)}; }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (int i = static_cast<int>(items.size()) - 1; i > 0; --i) {
      std::swap(items[i], items[between(0, i)]);
    }
  }

 private:
  std::mt19937_64 engine_;
};

inline Inputs moved(Inputs inputs, const std::function<Point(Point)>& motion) {
  for (Segment& input : inputs) input = {motion(input.from), motion(input.to)};
  return inputs;
}

inline Inputs small_grid(Dice& dice) {
  Inputs inputs;
  for (int count = dice.between(1, 9); count > 0; --count) {
    const Point from = dice.on_grid(0, 4);
    inputs.push_back({from, dice.between(0, 4) == 0 ? from : dice.on_grid(0, 4)});
  }
  return inputs;
}

// Through (0, 0), or through (1/3, 1/3), which is no double.
inline Inputs through_one_point(Dice& dice) {
  Inputs inputs;
  const double shift = dice.between(0, 1);
  for (int count = dice.between(3, 8); count > 0; --count) {
    const Point from = dice.on_grid(-3, 3);
    const double reach = shift > 0 ? 2 : dice.between(0, 2);
    inputs.push_back({from, {shift - reach * from.x, shift - reach * from.y}});
  }
  return inputs;
}

inline Inputs collinear_overlaps(Dice& dice) {
  Inputs inputs;
  const Point step{1.0 * dice.between(-2, 3), 1.0 * dice.between(1, 2)};
  for (int count = dice.between(2, 7); count > 0; --count) {
    const Point ends = dice.on_grid(-4, 4);
    inputs.push_back({{step.x * ends.x, step.y * ends.x}, {step.x * ends.y, step.y * ends.y}});
  }
  for (int count = dice.between(-1, 2); count > 0; --count) {
    inputs.push_back({dice.on_grid(-4, 4), dice.on_grid(-4, 4)});
  }
  return inputs;
}

// Points of a circle of radius 5, with chords, tangents and spokes.
inline Inputs circle_of_points(Dice& dice) {
  const auto on_circle = [&] {
    Point point = std::vector<Point>{{5, 0}, {4, 3}, {3, 4}}[dice.between(0, 2)];
    for (int turns = dice.between(0, 3); turns > 0; --turns) point = {-point.y, point.x};
    return point;
  };
  Inputs inputs;
  for (int count = dice.between(4, 11); count > 0; --count) {
    const Point p = on_circle();
    const Point ahead{p.x - p.y, p.y + p.x};
    const std::vector<Segment> choices{{p, p},
                                       {p, p},
                                       {p, p},
                                       {p, on_circle()},
                                       {p, {2 * p.x, 2 * p.y}},
                                       {p, p},
                                       {p, ahead},
                                       {{p.x + p.y, p.y - p.x}, ahead}};
    inputs.push_back(choices[dice.between(0, 7)]);
  }
  return inputs;
}

inline Inputs streets(Dice& dice) {
  Inputs inputs;
  for (int count = dice.between(4, 14); count > 0; --count) {
    const Point from = dice.on_grid(0, 4);
    const double size = dice.between(0, 2);
    inputs.push_back({from, dice.between(0, 1) == 0 ? Point{from.x + size, from.y}
                                                    : Point{from.x, from.y + size}});
  }
  return inputs;
}

inline Inputs turned_grid(Dice& dice) {
  const double angle = dice.share() * 7;
  return moved(dice.between(0, 1) == 0 ? streets(dice) : small_grid(dice), [&](Point p) {
    return Point{p.x * std::cos(angle) - p.y * std::sin(angle),
                 p.x * std::sin(angle) + p.y * std::cos(angle)};
  });
}

inline Inputs ulps_apart(Dice& dice) {
  const double offset = dice.between(0, 1) == 0 ? 1 : 500000;
  const auto nudged = [&](double value) {
    return std::nextafter(value + offset, value + offset + dice.between(-1, 1));
  };
  return moved(dice.between(0, 1) == 0 ? streets(dice) : small_grid(dice), [&](Point p) {
    return Point{nudged(p.x), nudged(p.y)};
  });
}

inline Inputs general_position(Dice& dice) {
  Inputs inputs;
  for (int count = dice.between(2, 12); count > 0; --count) {
    const Point from = inputs.empty() || dice.between(0, 1) == 0
                           ? Point{4 * dice.share(), 4 * dice.share()}
                           : inputs.back().to;
    const double reach = dice.between(0, 3);
    inputs.push_back(
        {from, {from.x + reach * (dice.share() - 0.5), from.y + reach * (dice.share() - 0.5)}});
  }
  return inputs;
}

struct Family {
  const char* name;
  Inputs (*make)(Dice&);
};

inline const std::vector<Family> families{{"small_grid", small_grid},
                                          {"through_one_point", through_one_point},
                                          {"collinear_overlaps", collinear_overlaps},
                                          {"circle_of_points", circle_of_points},
                                          {"streets", streets},
                                          {"turned_grid", turned_grid},
                                          {"ulps_apart", ulps_apart},
                                          {"general_position", general_position}};

// The input itself, then moved to UTM-sized coordinates, scaled by a power of two, and mirrored.
inline std::vector<std::function<Point(Point)>> motions(Dice& dice) {
  const int power = dice.between(0, 7) == 0 ? dice.between(-400, 140) : dice.between(-30, 30);
  return {[](Point p) { return p; },
          [](Point p) {
            return Point{p.x + 531204, p.y + 4556789};
          },
          [=](Point p) {
            return Point{std::ldexp(p.x, power), std::ldexp(p.y, power)};
          },
          [](Point p) {
            return Point{-p.x, p.y};
          }};
}

// As a site list, so that a failure can be run again.
inline std::string site_list(const Inputs& inputs) {
  std::ostringstream text;
  text.precision(17);
  for (const auto& [from, to] : inputs) {
    text << "\ns " << from.x << ' ' << from.y << ' ' << to.x << ' ' << to.y;
  }
  return text.str();
}

// SVD_TEST_EFFORT=100 runs a hundred times as many seeds.
inline unsigned seed_count(unsigned usual) {
  const char* effort = std::getenv("SVD_TEST_EFFORT");  // NOLINT(concurrency-mt-unsafe)
  return usual * (effort == nullptr ? 1 : static_cast<unsigned>(std::stoul(effort)));
}

}  // namespace svd::hard
