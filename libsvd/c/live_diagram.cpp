// The live diagram, whose inputs are grouped into items.

#include <algorithm>
#include <mutex>
#include <set>
#include <shared_mutex>
#include <unordered_set>

#include "base/parallel.hpp"
#include "base/progress.hpp"
#include "base/vector2.hpp"
#include "c/boundary.hpp"
#include "c/items.hpp"
#include "predicates/flat_vector.hpp"
#include "shapes/features/cell_labels.hpp"
#include "shapes/polygon/wkb_writer.hpp"
#include "svd/cells.hpp"

namespace svd::detail::c {

// A lock keeps changes apart from look-ups, so any thread may call any function.
class LiveDiagram {
 public:
  LiveDiagram(const Items& items, const DiagramOptions& options)
      : owners_(items.owners), item_count_(items.count) {
    check_order(items);
    try {
      diagram_ = Diagram(items.segments, options);
    } catch (const CrossingError& error) {
      throw InputError("items " + std::to_string(owners_.at(error.first())) + " and " +
                       std::to_string(owners_.at(error.second())) +
                       " intersect other than end to end");
    }
  }

  // Returns the index of the first new item.
  std::int64_t insert(const Items& items, const Progress& progress) {
    check_order(items);
    const std::unique_lock lock(mutex_);
    cells_.reset();
    const std::int64_t first = item_count_;
    const std::size_t count = items.segments.size();
    for (std::size_t i = 0; i < count; ++i) {
      if (i % 256 == 255)
        tell_progress(progress, static_cast<double>(i) / static_cast<double>(count));
      owners_.resize(diagram_.input_count() + 1);
      owners_.back() = first + items.owners[i];
      diagram_.insert(items.segments[i]);
      item_count_ = owners_.back() + 1;
    }
    item_count_ = first + items.count;
    return first;
  }

  void remove(std::span<const std::int64_t> items) {
    const std::unique_lock lock(mutex_);
    const std::vector<InputId> inputs = inputs_of(items);
    std::set<std::int64_t> leaving(items.begin(), items.end());
    cells_.reset();
    for (const InputId input : inputs) {
      if (!diagram_.is_removed(input)) diagram_.remove(input);
    }
    removed_.merge(leaving);
  }

  void nearest(std::span<const Point> queries, std::span<svd_match> matches) const {
    const std::shared_lock lock(mutex_);
    std::ranges::transform(diagram_.nearest(queries), matches.begin(),
                           [&](const Nearest& found) { return match_of(found); });
  }

  [[nodiscard]] std::vector<svd_match> ranked(Point query, std::size_t most, double reach) const {
    if (!(reach >= 0)) throw UsageError("the distance must be at least 0");
    const std::shared_lock lock(mutex_);
    std::vector<svd_match> matches;
    std::unordered_set<std::int64_t> seen;
    diagram_.visit_by_distance(query, [&](const Nearest& next) {
      if (next.distance > reach || matches.size() == most) return false;
      if (seen.insert(owners_[next.input]).second) matches.push_back(match_of(next));
      return matches.size() < most;
    });
    return matches;
  }

  MultiPolygon cell(std::span<const std::int64_t> items, CellLimits limits) {
    const std::unique_lock lock(mutex_);
    const std::vector<InputId> inputs = inputs_of(items);
    if (!limits.box && limits.max_distance == infinity) limits.box = default_extent(bounds());
    MultiPolygon polygons;
    run_to_the_end([&] {  // So that workers take this thread's floating-point modes.
      if (!cells_) cells_.emplace(diagram_);
      for (auto& [shell, holes] : cells_->of(inputs, limits)) {
        polygons.push_back({std::move(shell), std::move(holes)});
      }
    });
    return polygons;
  }

  [[nodiscard]] svd_counts counts() const {
    const std::shared_lock lock(mutex_);
    return {item_count_ - std::ssize(removed_),
            static_cast<std::int64_t>(diagram_.point_site_count()),
            static_cast<std::int64_t>(diagram_.segment_site_count()),
            static_cast<std::int64_t>(diagram_.crossing_count())};
  }

  [[nodiscard]] std::optional<std::string> find_fault() const {
    const std::shared_lock lock(mutex_);
    return diagram_.find_fault();
  }

 private:
  static void check_order(const Items& items) {
    const std::vector<std::int64_t>& owners = items.owners;
    const bool is_in_range =
        owners.empty() ? items.count >= 0 : owners.front() >= 0 && owners.back() < items.count;
    if (!is_in_range || !std::ranges::is_sorted(owners)) {
      throw UsageError("the owners of segments must not fall, and must be from 0 up to the count");
    }
  }

  [[nodiscard]] svd_match match_of(const Nearest& found) const {
    return {owners_[found.input], found.distance, found.point.x, found.point.y};
  }

  [[nodiscard]] std::vector<InputId> inputs_of(std::span<const std::int64_t> items) const {
    const std::span<const std::int64_t> owners(owners_.data(), diagram_.input_count());
    std::vector<InputId> inputs;
    for (const std::int64_t item : items) {
      if (item < 0 || item >= item_count_) {
        throw std::out_of_range("the diagram has no item " + std::to_string(item));
      }
      if (removed_.contains(item)) {
        throw std::out_of_range("item " + std::to_string(item) + " has already been removed");
      }
      const auto [begin, end] = std::equal_range(owners.begin(), owners.end(), item);
      for (auto owner = begin; owner != end; ++owner) {
        inputs.push_back(static_cast<InputId>(owner - owners.begin()));
      }
    }
    return inputs;
  }

  [[nodiscard]] Box bounds() const {
    Box box;
    for (InputId input = 0; input < diagram_.input_count(); ++input) {
      if (diagram_.is_removed(input)) continue;
      box.include(diagram_.input(input).from);
      box.include(diagram_.input(input).to);
    }
    return box;
  }

  mutable std::shared_mutex mutex_;
  Diagram diagram_;
  std::vector<std::int64_t> owners_;  // Rising. After a failed insertion, it has one too many.
  std::int64_t item_count_;           // Removed ones included.
  std::set<std::int64_t> removed_;
  std::optional<Cells> cells_;
};

}  // namespace svd::detail::c

struct svd_diagram : svd::detail::c::LiveDiagram {
  using LiveDiagram::LiveDiagram;
};

namespace svd::detail::c {

extern "C" {

svd_error* svd_diagram_new(const svd_items* items, const svd_diagram_options* options,
                           const svd_callbacks* callbacks, svd_diagram** diagram) {
  return guarded([&] {
    required(diagram, "diagram");
    DiagramOptions chosen{.progress = progress_of(callbacks)};
    if (options != nullptr) {
      if (options->threads < 0) throw UsageError("threads must be at least 0");
      chosen.threads = options->threads;
      if (options->rejects_crossings != 0) chosen.crossings = Crossings::reject;
      if (options->max_crossings >= 0)
        chosen.max_crossings = static_cast<std::size_t>(options->max_crossings);
    }
    *diagram = new svd_diagram(copy_of(items), chosen);
  });
}

void svd_diagram_free(svd_diagram* diagram) { delete diagram; }

svd_error* svd_diagram_insert(svd_diagram* diagram, const svd_items* items,
                              const svd_callbacks* callbacks, int64_t* first) {
  return guarded([&] {
    required(first, "first");
    *first = required(diagram, "diagram")->insert(copy_of(items), progress_of(callbacks));
  });
}

svd_error* svd_diagram_remove(svd_diagram* diagram, const int64_t* items, size_t count) {
  return guarded([&] { required(diagram, "diagram")->remove(array_of(items, count, "items")); });
}

svd_error* svd_diagram_nearest(const svd_diagram* diagram, const double* points, size_t count,
                               svd_match* matches) {
  return guarded([&] {
    // A copy, since another of the host's threads may change the array after it has been checked.
    const auto given = array_of(reinterpret_cast<const Point*>(points), count, "points");
    const FlatVector<Point> queries(given.begin(), given.end());
    required(diagram, "diagram")->nearest(queries, array_of(matches, count, "matches"));
  });
}

svd_error* svd_diagram_ranked(const svd_diagram* diagram, double x, double y, size_t most,
                              double max_distance, svd_match** matches, size_t* count) {
  return guarded([&] {
    required(matches, "matches");
    const auto found = required(diagram, "diagram")->ranked({x, y}, most, max_distance);
    *required(count, "count") = found.size();
    *matches = static_cast<svd_match*>(copy_for_caller(found.data(), *count * sizeof(svd_match)));
  });
}

svd_error* svd_diagram_cell(svd_diagram* diagram, const int64_t* items, size_t count,
                            const svd_box* extent, double max_distance, double tolerance,
                            uint8_t** wkb, size_t* size) {
  return guarded([&] {
    required(wkb, "wkb");
    CellLimits limits{.max_distance = max_distance, .tolerance = tolerance};
    if (extent != nullptr) limits.box = to_box(*extent);
    const std::string bytes = to_wkb(
        required(diagram, "diagram")->cell(array_of(items, count, "items"), limits), true, false);
    *required(size, "size") = bytes.size();
    *wkb = static_cast<std::uint8_t*>(copy_for_caller(bytes.data(), bytes.size()));
  });
}

svd_error* svd_diagram_counts(const svd_diagram* diagram, svd_counts* counts) {
  return guarded([&] { *required(counts, "counts") = required(diagram, "diagram")->counts(); });
}

svd_error* svd_diagram_find_fault(const svd_diagram* diagram, char** fault) {
  return guarded([&] {
    required(fault, "fault");
    const std::optional<std::string> found = required(diagram, "diagram")->find_fault();
    *fault = found ? copy_for_caller(*found) : nullptr;
  });
}

}  // extern "C"

}  // namespace svd::detail::c
