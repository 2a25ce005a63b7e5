#include "diagram/engine.hpp"

#include <array>
#include <cmath>
#include <cstdio>
#include <new>
#include <utility>

#include "diagram/bulk.hpp"
#include "diagram/hierarchy.hpp"
#include "diagram/start_grid.hpp"

namespace svd::detail {
namespace {

// The start grid takes about as long to make as one descent of the hierarchy for every so many
// sites.
constexpr std::size_t sites_per_descent = 64;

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
  counts_ = build_in_bulk(graph_, options_);
  options_.progress = nullptr;  // It may refer to things that do not outlive the call.
}

Engine::Engine(const Engine& other)
    : options_(other.options_), graph_(other.graph_), counts_(other.counts_) {}

Engine::~Engine() = default;

const Hierarchy& Engine::hierarchy() {
  if (!has_hierarchy_.load(std::memory_order_acquire)) {
    const std::lock_guard lock(building_);
    if (!hierarchy_) hierarchy_ = std::make_unique<Hierarchy>(graph_, options_);
    has_hierarchy_.store(true, std::memory_order_release);
  }
  return *hierarchy_;
}

SiteRef Engine::start_for(Point query) {
  if (!has_grid_.load(std::memory_order_acquire)) {
    if (++lone_queries_ < graph_.site_limit() / sites_per_descent + 64) return SiteRef::infinity();
    const Hierarchy& levels = hierarchy();
    const std::lock_guard lock(building_);
    if (!grid_) grid_ = std::make_unique<StartGrid>(graph_, levels, options_.threads);
    has_grid_.store(true, std::memory_order_release);
  }
  return grid_->start_for(query);
}

void Engine::drop_hierarchy() {
  has_hierarchy_ = false;
  hierarchy_.reset();
}

InputId Engine::insert(const Segment& input) {
  const std::size_t id = graph_.sites.inputs.size();
  check_input_count(id + 1);
  const Segment checked = checked_input(input, id);
  hierarchy();
  try {
    hierarchy_->insert(checked);
  } catch (const InputError&) {
    hierarchy_->base().undo();
    try {
      hierarchy_->base().refresh_trees();
    } catch (const std::bad_alloc&) {
      drop_hierarchy();
    }
    throw;
  } catch (...) {
    hierarchy_->base().undo();
    drop_hierarchy();
    throw;
  }
  counts_ += hierarchy_->base().take_counts();
  if (grid_ && graph_.site_limit() > 2 * grid_->site_limit()) {
    has_grid_ = false;
    grid_.reset();
    lone_queries_ = 0;
  }
  return static_cast<InputId>(id);
}

}  // namespace svd::detail
