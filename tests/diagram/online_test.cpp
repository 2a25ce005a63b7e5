// What a change leaves behind when it throws. This file replaces the program's operator new.
#include <gtest/gtest.h>

#include <cstdlib>
#include <functional>
#include <new>

#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"
#include "svd/diagram.hpp"

namespace {

thread_local long allocations_until_failure = -1;

#ifdef _WIN32
void* allocate_aligned(std::size_t size, std::size_t alignment) {
  return _aligned_malloc(size, alignment);
}
void free_aligned(void* room) { _aligned_free(room); }
#else
void* allocate_aligned(std::size_t size, std::size_t alignment) {
  void* room = nullptr;
  return posix_memalign(&room, alignment, size) == 0 ? room : nullptr;
}
void free_aligned(void* room) { std::free(room); }
#endif

void* allocate_or_fail(std::size_t size, std::size_t alignment) {
  if (allocations_until_failure >= 0 && allocations_until_failure-- == 0) throw std::bad_alloc();
  void* room = allocate_aligned(size, alignment);
  if (room == nullptr) throw std::bad_alloc();
  return room;
}

}  // namespace

// NOLINTBEGIN
void* operator new(std::size_t size) { return allocate_or_fail(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  return allocate_aligned(size, alignof(std::max_align_t));
}
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate_or_fail(size, static_cast<std::size_t>(alignment));
}
[[gnu::noinline]] void operator delete(void* room) noexcept { free_aligned(room); }
void operator delete(void* room, std::size_t) noexcept { operator delete(room); }
void operator delete(void* room, std::align_val_t) noexcept { operator delete(room); }
void operator delete(void* room, std::size_t, std::align_val_t) noexcept { operator delete(room); }
// NOLINTEND

namespace svd {
namespace {

// Everything that can be read of a diagram, ids included.
auto snapshot(const Diagram& diagram) {
  std::vector<std::uint32_t> links;
  for (std::uint32_t i = 0; i < diagram.edge_count(); ++i) {
    links.insert(links.end(),
                 {index(diagram.twin(EdgeId{i})), index(diagram.left_site(EdgeId{i}))});
  }
  return std::tuple(links, canonical::sites(diagram), diagram.input_count(),
                    diagram.point_site_count(), diagram.crossing_count());
}

// Returns how many allocations were made to fail.
long fail_each_allocation(const Diagram& original, const std::function<void(Diagram&)>& change) {
  const auto before = snapshot(original);
  Diagram expected = original;
  change(expected);
  for (long failing = 0;; ++failing) {
    Diagram diagram = original;
    static_cast<void>(diagram.nearest({0, 0}));
    allocations_until_failure = failing;
    try {
      change(diagram);
      EXPECT_GE(std::exchange(allocations_until_failure, -1), 0);
      return failing;
    } catch (const std::bad_alloc&) {
      EXPECT_EQ(snapshot(diagram), before);
      EXPECT_EQ(diagram.find_fault(), std::nullopt);
      change(diagram);
      EXPECT_EQ(canonical::sites(diagram), canonical::sites(expected));
    }
  }
}

long fail_each_allocation(const Diagram& original, const Segment& input) {
  return fail_each_allocation(original, [&](Diagram& diagram) { diagram.insert(input); });
}

long fail_each_allocation(const Diagram& original, InputId removed) {
  return fail_each_allocation(original, [&](Diagram& diagram) { diagram.remove(removed); });
}

TEST(Online, IsUndoneWhicheverAllocationFails) {
  // From nothing, through crossings, an overlap, a repeat, and points on a crossing and a segment.
  const hard::Inputs inputs{{{0, 0}, {6, 6}}, {{0, 6}, {6, 0}}, {{0, 1}, {7, 2}},
                            {{2, 2}, {9, 9}}, {{3, 3}, {3, 3}}, {{6, 0}, {0, 6}},
                            {{8, 8}, {8, 8}}, {{5, 9}, {4, -3}}};
  Diagram diagram;
  for (const Segment& input : inputs) {
    EXPECT_GT(fail_each_allocation(diagram, input), 0);
    diagram.insert(input);
  }
  for (const InputId id : {0, 5, 4, 7, 1, 3, 2, 6}) {
    EXPECT_GT(fail_each_allocation(diagram, id), 0);
    diagram.remove(id);
  }
}

TEST(Online, IsUndoneInALargeCellAndInTheUpperLevels) {
  hard::Inputs inputs{{{0, 0}, {400, 0}}};
  for (int i = 0; i < 70; ++i) inputs.push_back({{3.0 * i, 5}, {3.0 * i, 5}});
  EXPECT_GT(fail_each_allocation(Diagram(inputs), Segment{{20, -3}, {200, 4}}), 0);
  EXPECT_GT(fail_each_allocation(Diagram(inputs), InputId{0}), 0);
}

TEST(Online, IsUndoneInADiagramThatItWouldHaveMadeExact) {
  hard::Inputs inputs;
  for (const Point place : {Point{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}, {1, 5}}) {
    inputs.push_back({place, place});
  }
  const Diagram diagram(inputs, {.algorithm = Algorithm::topological});
  EXPECT_GT(fail_each_allocation(diagram, Segment{{0, 3}, {2, 3}}), 0);
  EXPECT_GT(fail_each_allocation(diagram, InputId{4}), 0);
}

TEST(Online, GoesOnAfterARefusedInput) {
  hard::Dice dice(3);
  Diagram diagram({.crossings = Crossings::reject});
  hard::Inputs accepted{{{0, 30}, {600, 30}}};
  diagram.insert(accepted[0]);
  for (int i = 0; i < 500; ++i) {
    const Point from{1.0 * dice.between(0, 600), 1.0 * dice.between(10, 50)};
    const Segment input{from, {from.x + dice.between(-6, 6), from.y + dice.between(-6, 6)}};
    try {
      EXPECT_EQ(diagram.insert(input), accepted.size());
      accepted.push_back(input);
    } catch (const CrossingError& error) {
      EXPECT_EQ(error.second(), accepted.size());
    }
  }
  EXPECT_LT(accepted.size(), 450);
  EXPECT_EQ(diagram.find_fault(), std::nullopt);
  const Diagram bulk(accepted);
  EXPECT_EQ(canonical::edges(diagram), canonical::edges(bulk));
  for (int x = 0; x < 600; ++x) {
    const Point query{1.0 * x, 27.0 + x % 7};
    ASSERT_EQ(diagram.k_nearest(query, 1)[0].input, bulk.k_nearest(query, 1)[0].input);
  }
}

}  // namespace
}  // namespace svd
