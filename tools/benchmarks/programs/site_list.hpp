// What every timed program needs: site lists in, a stopwatch, and figures out as JSON.
#pragma once

#include <charconv>
#include <chrono>
#include <ctime>
#include <exception>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "svd/geometry.hpp"

namespace svd::bench {

// Takes one number off the front of `text`.
inline double take_number(std::string_view& text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  double value = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{}) throw std::runtime_error("not a number: " + std::string(text));
  text.remove_prefix(static_cast<std::size_t>(rest - text.data()));
  return value;
}

// Reads lines of "s x1 y1 x2 y2" and "p x y". A point becomes a segment of no length.
inline std::vector<Segment> read_sites(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::vector<Segment> sites;
  for (std::string line; std::getline(file, line);) {
    if (line.empty()) continue;
    std::string_view text = std::string_view(line).substr(1);
    const Point from{take_number(text), take_number(text)};
    sites.push_back({from, line[0] == 's' ? Point{take_number(text), take_number(text)} : from});
  }
  if (sites.empty()) throw std::runtime_error(path + " holds no sites");
  return sites;
}

inline std::vector<Point> read_points(const std::string& path) {
  std::vector<Point> points;
  for (const Segment& site : read_sites(path)) points.push_back(site.from);
  return points;
}

inline Box bounds(const std::vector<Segment>& sites) {
  Box box;
  for (const Segment& site : sites) {
    box.include(site.from);
    box.include(site.to);
  }
  return box;
}

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

class Stopwatch {
 public:
  // The seconds since the last lap, or since construction.
  double lap() {
    const Clock::time_point before = std::exchange(start_, Clock::now());
    return std::chrono::duration<double>(start_ - before).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

class Figures {
 public:
  template <class Number>
  void add(std::string name, Number value) {
    values_.emplace_back(std::move(name), static_cast<double>(value));
  }

  void print() const {
    std::cout.precision(12);
    const char* separator = "{";
    for (const auto& [name, value] : values_) {
      std::cout << std::exchange(separator, ", ") << '"' << name << "\": " << value;
    }
    if (!values_.empty()) std::cout << "}\n";
  }

 private:
  std::vector<std::pair<std::string, double>> values_;
};

using Arguments = std::vector<std::string>;

// The whole of a main function: runs `measure` on at least `required` arguments.
inline int run(int argc, char** argv, std::size_t required, std::string_view usage,
               void (*measure)(const Arguments&, Figures&)) {
  const Arguments arguments(argv + 1, argv + argc);
  if (arguments.size() < required) {
    std::cerr << "usage: " << usage << '\n';
    return 2;
  }
  try {
    Figures figures;
    measure(arguments, figures);
    figures.print();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

}  // namespace svd::bench
