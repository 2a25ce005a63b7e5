#include "diagram/engine.hpp"

#include <array>
#include <cmath>
#include <cstdio>
#include <new>
#include <utility>

#include "diagram/build/bulk.hpp"
#include "diagram/build/crossing_estimate.hpp"
#include "diagram/build/other_algorithms.hpp"
#include "diagram/finder.hpp"

namespace svd::detail {
namespace {

Segment checked_input(const Segment& input, std::size_t number) {
  check_coordinates(input.from, "input", number);
  check_coordinates(input.to, "input", number);
  // Adding 0 turns -0 into 0, so that one place has one set of bits.
  return {{input.from.x + 0.0, input.from.y + 0.0}, {input.to.x + 0.0, input.to.y + 0.0}};
}

void check_input_count(std::size_t count) {
  if (count >= max_sites) {
    throw InputError("a diagram holds at most " + std::to_string(max_sites - 1) + " inputs");
  }
}

}  // namespace

void check_coordinates(Point point, const char* noun, std::size_t number) {
  if (std::abs(point.x) <= max_coordinate && std::abs(point.y) <= max_coordinate) return;
  std::array<char, 200> message{};
  std::snprintf(message.data(), message.size(),
                "%s %zu is at (%g, %g), but coordinates must be finite and at most %g in size",
                noun, number, point.x, point.y, max_coordinate);
  throw InputError(message.data());
}

Engine::Engine(std::span<const Segment> inputs, DiagramOptions options)
    : options_(std::move(options)) {
  if (options_.threads < 0) throw UsageError("the number of threads must not be negative");
  check_input_count(inputs.size());
  graph_.sites.inputs.resize(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    graph_.sites.inputs[i] = checked_input(inputs[i], i);
  }
  if (options_.algorithm == Algorithm::incremental) {
    if (options_.crossings == Crossings::resolve) {
      refuse_far_too_many_crossings(inputs, options_.max_crossings);
    }
    counts_ = build_in_bulk(graph_, options_);
  } else {
    counts_ = build_by_other_algorithm(graph_, options_);
  }
  options_.progress = nullptr;  // It may refer to things that do not outlive the call.
}

Engine::Engine(const Engine& other)
    : options_(other.options_), graph_(other.graph_), counts_(other.counts_) {}

Engine::~Engine() = default;

Finder& Engine::finder() { return finder_.make(graph_, options_); }

// Insertion and removal rely on every circle being empty. The copy's sites have the same ids.
void Engine::change_exact_copy(const std::function<void(Engine&)>& change) {
  DiagramOptions options = options_;
  options.algorithm = Algorithm::incremental;
  Engine exact(graph_.sites.inputs, options);
  change(exact);
  finder_.drop();
  exact.finder_.drop();
  graph_ = std::move(exact.graph_);
  counts_ += exact.counts_;
  options_.algorithm = Algorithm::incremental;
}

InputId Engine::insert(const Segment& input) {
  const std::size_t id = graph_.sites.inputs.size();
  check_input_count(id + 1);
  const Segment checked = checked_input(input, id);
  if (options_.algorithm == Algorithm::topological) {
    change_exact_copy([&](Engine& exact) { exact.insert(checked); });
    return static_cast<InputId>(id);
  }
  Level& base = finder().hierarchy().base();
  try {
    finder().insert(checked);
  } catch (const InputError&) {
    base.undo();
    try {
      base.refresh_trees();
    } catch (const std::bad_alloc&) {
      finder_.drop();
    }
    throw;
  } catch (...) {
    base.undo();
    finder_.drop();
    throw;
  }
  counts_ += base.take_counts();
  return static_cast<InputId>(id);
}

void Engine::remove(InputId input) {
  if (input >= graph_.sites.inputs.size()) {
    throw UsageError("there is no input " + std::to_string(input) + "; the diagram has " +
                     std::to_string(graph_.sites.inputs.size()));
  }
  if (graph_.is_removed(input)) {
    throw UsageError("input " + std::to_string(input) + " has already been removed");
  }
  if (options_.algorithm == Algorithm::topological) {
    return change_exact_copy([&](Engine& exact) { exact.remove(input); });
  }
  Level& base = finder().hierarchy().base();
  try {
    finder().remove(input);
  } catch (...) {
    base.undo();
    finder_.drop();
    throw;
  }
}

}  // namespace svd::detail
