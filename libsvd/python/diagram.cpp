// The live diagram, and the segments of geometries given as WKB.

#include "svd/diagram.hpp"

#include <ogr_geometry.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <shared_mutex>
#include <unordered_set>

#include "gis/ogr/gdal_support.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "shapes/features/cell_labels.hpp"

#include "python/support.hpp"
#include "svd/cells.hpp"

namespace svd::detail::python {
namespace {

Shape shape_of_wkb(const std::string& wkb, std::size_t index, std::optional<double> tolerance) {
  const GdalErrors quiet;
  OGRGeometry* parsed = nullptr;
  if (OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &parsed, wkb.size()) != OGRERR_NONE) {
    throw InputError("geometry " + std::to_string(index) + " is not well-formed WKB");
  }
  const OGRGeometryUniquePtr geometry(parsed);
  Shape shape;
  add_to_shape(shape, *geometry, tolerance);
  return shape;
}

bool is_legal(Point point) {
  return std::abs(point.x) <= max_coordinate && std::abs(point.y) <= max_coordinate;
}

[[noreturn]] void refuse_coordinate(std::size_t item) {
  throw InputError("item " + std::to_string(item) +
                   " has a coordinate that is not finite, or is past 1e50");
}

// The segments, the geometry of each, and the geometries that are made of polygons alone.
py::tuple segments_of_wkb(const std::vector<std::string>& geometries,
                          std::optional<double> tolerance) {
  SegmentSet features;
  std::vector<std::int64_t> owners;
  std::vector<std::int64_t> areas;
  {
    const py::gil_scoped_release released;
    for (std::size_t i = 0; i < geometries.size(); ++i) {
      if (geometries[i].empty()) continue;
      const Shape shape = shape_of_wkb(geometries[i], i, tolerance);
      if (shape.is_empty()) continue;
      shape.for_each_run([&](const std::vector<Point>& points) {
        if (!std::all_of(points.begin(), points.end(), is_legal)) refuse_coordinate(i);
      });
      features.add(shape);
      owners.resize(features.segments().size(), static_cast<std::int64_t>(i));
      if (shape.points.empty() && shape.lines.empty()) areas.push_back(owners.back());
    }
  }
  const std::vector<Segment> segments(features.segments().begin(), features.segments().end());
  return py::make_tuple(to_array<double>(segments, {std::ssize(segments), 4}),
                        to_array<std::int64_t>(owners, {std::ssize(owners)}),
                        to_array<std::int64_t>(areas, {std::ssize(areas)}));
}

// A diagram whose inputs are grouped into items: rows of an array, or whole geometries. Every
// function releases the GIL, so a lock keeps insertions apart from the rest.
class LiveDiagram {
 public:
  LiveDiagram(const Array<double>& rows, const Array<std::int64_t>& owners, std::int64_t count,
              int threads, bool rejects_crossings, std::optional<std::size_t> max_crossings,
              const py::object& progress)
      : owners_(to_rows<std::int64_t>(owners)), item_count_(count) {
    const std::vector<Segment> segments = checked_segments(rows, owners_);
    Watch watch(progress);
    DiagramOptions options{.crossings = rejects_crossings ? Crossings::reject : Crossings::resolve,
                           .threads = threads,
                           .progress = watch.progress()};
    options.max_crossings = max_crossings.value_or(options.max_crossings);
    try {
      watch.run([&] { diagram_ = Diagram(segments, options); });
    } catch (const CrossingError& error) {
      throw InputError("items " + std::to_string(owners_.at(error.first())) + " and " +
                       std::to_string(owners_.at(error.second())) + " meet other than end to end");
    }
  }

  // Returns the index of the first new item.
  std::int64_t insert(const Array<double>& rows, const Array<std::int64_t>& new_owners,
                      std::int64_t count) {
    const std::vector<std::int64_t> owners = to_rows<std::int64_t>(new_owners);
    const std::vector<Segment> segments = checked_segments(rows, owners);
    Watch watch{py::none()};
    return watch.run([&, progress = watch.progress()] {
      const std::unique_lock lock(mutex_);
      cells_.reset();
      const std::int64_t first = item_count_;
      for (std::size_t i = 0; i < segments.size(); ++i) {
        if (i % 256 == 255 && !progress(0)) throw Cancelled();
        owners_.resize(diagram_.input_count() + 1);
        owners_.back() = first + owners[i];
        diagram_.insert(segments[i]);
        item_count_ = owners_.back() + 1;
      }
      item_count_ = first + count;
      return first;
    });
  }

  py::tuple nearest(const Array<double>& points) const {
    const std::vector<Point> queries = to_rows<Point>(points);
    return to_arrays(reading([&] { return answers_for(diagram_.nearest(queries)); }));
  }

  py::tuple ranked(double x, double y, std::size_t count, double reach) const {
    return to_arrays(reading([&] {
      std::vector<Nearest> found;
      std::unordered_set<std::int64_t> seen;
      diagram_.visit_by_distance({x, y}, [&](const Nearest& next) {
        if (next.distance > reach || found.size() == count) return false;
        if (seen.insert(owners_[next.input]).second) found.push_back(next);
        return found.size() < count;
      });
      return answers_for(found);
    }));
  }

  py::bytes cell(const std::vector<std::int64_t>& items, const std::optional<Extent>& extent,
                 std::optional<double> max_distance, double tolerance) {
    std::string wkb;
    {
      const py::gil_scoped_release released;
      const std::unique_lock lock(mutex_);
      const std::vector<InputId> inputs = inputs_of(items);
      CellLimits options;
      options.tolerance = tolerance;
      if (max_distance) options.max_distance = *max_distance;
      if (extent) options.box = to_box(*extent);
      if (!extent && !max_distance) options.box = default_extent(bounds());
      if (!cells_) cells_.emplace(diagram_);
      MultiPolygon polygons;
      for (auto& [shell, holes] : cells_->of(inputs, options)) {
        polygons.push_back({std::move(shell), std::move(holes)});
      }
      const auto geometry = to_ogr(RowGeometry(std::move(polygons)), true, false);
      wkb.resize(geometry->WkbSize());
      geometry->exportToWkb(wkbNDR, reinterpret_cast<unsigned char*>(wkb.data()), wkbVariantIso);
    }
    return {wkb};
  }

  [[nodiscard]] std::map<std::string, std::int64_t> counts() const {
    return reading([&] {
      const auto signed_count = [](std::size_t count) { return static_cast<std::int64_t>(count); };
      return std::map<std::string, std::int64_t>{
          {"items", item_count_},
          {"point_cells", signed_count(diagram_.point_site_count())},
          {"segment_cells", signed_count(diagram_.segment_site_count())},
          {"crossings", signed_count(diagram_.crossing_count())}};
    });
  }

  [[nodiscard]] std::optional<std::string> find_fault() const {
    return reading([&] { return diagram_.find_fault(); });
  }

 private:
  struct Answers {
    std::vector<std::int64_t> items;
    std::vector<double> distances;
    std::vector<Point> points;
  };

  template <typename Work>
  std::invoke_result_t<Work> reading(Work work) const {
    const py::gil_scoped_release released;
    const std::shared_lock lock(mutex_);
    return work();
  }

  static std::vector<Segment> checked_segments(const Array<double>& rows,
                                               const std::vector<std::int64_t>& owners) {
    std::vector<Segment> segments = to_rows<Segment>(rows);
    if (segments.size() != owners.size()) throw UsageError("each segment needs one owner");
    for (std::size_t i = 0; i < segments.size(); ++i) {
      if (!is_legal(segments[i].from) || !is_legal(segments[i].to)) {
        refuse_coordinate(static_cast<std::size_t>(owners[i]));
      }
    }
    return segments;
  }

  [[nodiscard]] Answers answers_for(const std::vector<Nearest>& found) const {
    Answers answers;
    for (const Nearest& each : found) {
      answers.items.push_back(owners_[each.input]);
      answers.distances.push_back(each.distance);
      answers.points.push_back(each.point);
    }
    return answers;
  }

  static py::tuple to_arrays(const Answers& answers) {
    const py::ssize_t count = std::ssize(answers.items);
    return py::make_tuple(to_array<std::int64_t>(answers.items, {count}),
                          to_array<double>(answers.distances, {count}),
                          to_array<double>(answers.points, {count, 2}));
  }

  [[nodiscard]] std::vector<InputId> inputs_of(const std::vector<std::int64_t>& items) const {
    const std::span<const std::int64_t> owners(owners_.data(), diagram_.input_count());
    std::vector<InputId> inputs;
    for (const std::int64_t item : items) {
      if (item < 0 || item >= item_count_) {
        throw std::out_of_range("the diagram has no item " + std::to_string(item));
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
      box.include(diagram_.input(input).from);
      box.include(diagram_.input(input).to);
    }
    return box;
  }

  mutable std::shared_mutex mutex_;
  Diagram diagram_;
  std::vector<std::int64_t> owners_;  // Rising. After a failed insertion, it has one too many.
  std::int64_t item_count_;
  std::optional<Cells> cells_;
};

}  // namespace

void bind_diagram(py::module_& module) {
  module.def("segments", segments_of_wkb);
  py::class_<LiveDiagram>(module, "Diagram")
      .def(py::init<const Array<double>&, const Array<std::int64_t>&, std::int64_t, int, bool,
                    std::optional<std::size_t>, const py::object&>())
      .def("insert", &LiveDiagram::insert)
      .def("nearest", &LiveDiagram::nearest)
      .def("ranked", &LiveDiagram::ranked)
      .def("cell", &LiveDiagram::cell)
      .def("counts", &LiveDiagram::counts)
      .def("find_fault", &LiveDiagram::find_fault);
}

}  // namespace svd::detail::python
