#include "c/items.hpp"

#include <cmath>
#include <memory>

#include "c/boundary.hpp"
#include "c/value_list.hpp"
#include "c/wkb.hpp"
#include "shapes/features/segment_set.hpp"

namespace svd::detail::c {
namespace {

struct OwnedItems : svd_items {
  Items storage;
};

void check_item_coordinates(const Items& items) {
  for (std::size_t i = 0; i < items.segments.size(); ++i) {
    const auto [from, to] = items.segments[i];
    for (const double value : {from.x, from.y, to.x, to.y}) {
      if (std::abs(value) <= max_coordinate) continue;
      throw InputError("item " + std::to_string(items.owners[i]) +
                       " has a coordinate that is not finite, or is past 1e50");
    }
  }
}

Items items_of_wkb(const ValueList& geometries, const ArcSampling& sampling) {
  Items items;
  SegmentSet features;
  for (std::size_t i = 0; i < geometries.size(); ++i, ++items.count) {
    Shape shape;
    try {
      if (!geometries.bytes(i).empty()) shape = shape_of_wkb(geometries.bytes(i), sampling);
    } catch (const InputError& error) {
      throw InputError("geometry " + std::to_string(i) + " is " + error.what());
    }
    if (shape.is_empty()) continue;
    features.add(shape);
    items.owners.resize(features.segments().size(), items.count);
    if (shape.points.empty() && shape.lines.empty()) items.areas.push_back(items.count);
  }
  items.segments.assign(features.segments().begin(), features.segments().end());
  check_item_coordinates(items);
  return items;
}

}  // namespace

Items copy_of(const svd_items* items) {
  const std::size_t count = required(items, "items")->segment_count;
  const auto numbers = array_of(items->segments, 4 * count, "segments");
  const auto areas = array_of(items->areas, items->area_count, "areas");
  Items copy{.count = items->count, .areas = {areas.begin(), areas.end()}};
  copy.segments.reserve(count);
  copy.owners.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double* row = &numbers[4 * i];
    copy.segments.push_back({{row[0], row[1]}, {row[2], row[3]}});
    copy.owners.push_back(items->owners != nullptr ? items->owners[i] : std::ssize(copy.owners));
  }
  if (items->owners == nullptr && count > 0) copy.count = std::ssize(copy.owners);
  check_item_coordinates(copy);
  return copy;
}

extern "C" {

svd_error* svd_items_from_wkb(const svd_values* geometries, size_t count, double tolerance,
                              svd_items** items) {
  return guarded([&] {
    required(items, "items");
    if (!(tolerance >= 0)) throw UsageError("the tolerance must be at least 0");
    ValueList list(SVD_TEXT);
    list.check(*required(geometries, "geometries"), count, "the geometries");
    list.append(*geometries, count);
    auto owned = std::make_unique<OwnedItems>();
    owned->storage = items_of_wkb(list, ArcSampling::within(tolerance));
    const Items& made = owned->storage;
    static_cast<svd_items&>(*owned) = {
        .count = made.count,
        .segment_count = made.segments.size(),
        .segments = reinterpret_cast<const double*>(made.segments.data()),
        .owners = made.owners.data(),
        .area_count = made.areas.size(),
        .areas = made.areas.data()};
    *items = owned.release();
  });
}

void svd_items_free(svd_items* items) { delete static_cast<OwnedItems*>(items); }

}  // extern "C"

}  // namespace svd::detail::c
