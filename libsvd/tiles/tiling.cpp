#include "tiles/tiling.hpp"

#include <cpl_conv.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <array>
#include <atomic>
#include <filesystem>
#include <iomanip>
#include <sstream>

#include "base/message.hpp"
#include "base/parallel.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "shapes/polygon/chords.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail::tiles {
namespace {

namespace fs = std::filesystem;

// Beside the destination if it can be, since the temporary folder is often small or in memory.
std::string scratch_parent(const std::string& path, const Scheduler* scheduler) {
  if (scheduler != nullptr) return scheduler->folder;
  if (const char* chosen = CPLGetConfigOption("CPL_TMPDIR", nullptr)) return chosen;

  const bool is_file =
      !path.empty() && !path.starts_with("/vsi") && !is_connection(path) && !is_stream(path);
  return is_file ? CPLGetDirname(real_path(path).c_str()) : CPLGetConfigOption("TMPDIR", "/tmp");
}

void read_features(const std::string& path, const std::function<void(NumberedFeature&)>& take) {
  read_run(path, [&](std::string_view /*key*/, std::string_view value) {
    Unpacker packed(value);
    NumberedFeature numbered = take_feature(packed);
    take(numbered);
  });
}

// The vertices that lie inside an edge. To keep memory bounded, it tries so many of them at a time.
Touches find_touches(const std::string& path, const WorkingProjection& projection, const Crs& crs,
                     const Progress& heed_cancel) {
  constexpr std::size_t most_vertices = 1 << 19;
  const Course course = projection.course_in(crs);
  Polyline touching;
  Polyline vertices;
  const auto try_vertices = [&] {
    const Box box = box_around(vertices);
    const Touches some(std::exchange(vertices, {}), course);
    read_features(path, [&](NumberedFeature& numbered) {
      if (numbered.serial % 1024 == 0) tell_progress(heed_cancel, 0);
      const Box own = bounds_of(numbered.feature.shape);
      if (own.min.y <= box.max.y && own.max.y >= box.min.y)
        some.split_edges(numbered.feature.shape, &touching);
    });
  };
  if (projection.reprojects()) {
    read_features(path, [&](const NumberedFeature& numbered) {
      numbered.feature.shape.for_each_run(
          [&](const Polyline& run) { vertices.insert(vertices.end(), run.begin(), run.end()); });
      if (vertices.size() >= most_vertices) try_vertices();
    });
    try_vertices();
  }
  return {std::move(touching), course};
}

}  // namespace

Tiling::Tiling(OgrJob& job, const Scheduler* scheduler, std::optional<std::size_t> by_field,
               const Progress& progress)
    : job_(job),
      scheduler_(scheduler),
      scratch_(scratch_parent(job.request().destination, scheduler) + "/svd-tiles"),
      folder_(fs::absolute(scratch_->path()).parent_path()),
      by_field_(by_field) {
  if (job.builder().options().algorithm == Algorithm::topological) {
    throw UsageError(
        "{tile} needs an exact diagram, so it cannot go with {algorithm=topological}"_msg);
  }
  if (!survey_in_place(progress)) survey_into_spool(progress);
  open_store();
  if (const double times = layout_.side() / projection_.length(job.work().tile.value());
      times > 1) {
    note_input(number_text(times));  // Files from the tiles that were asked for must not be used.
    job.diagnostics().warn(
        "{tile} is so small that thousands of tiles would be almost empty, so tiles "_msg +
        number_text(times) + " times as wide are used; it may have a unit, as in {tile=10km}"_msg);
  }
  job.note("Tiles: " + std::to_string(layout_.tiles().size()) +
           (facts_.is_spooled ? ", read from a spool" : ", read through the source's index"));
}

Tiling::Tiling(OgrJob& job, std::string folder)
    : job_(job), folder_(std::move(folder)), is_shared_(true) {
  const std::string plan = FileReader(path("plan")).read_all();
  Unpacker bytes(plan);
  facts_ = bytes.take<Facts>();
  layout_ = Layout(bytes);
  while (!bytes.is_done()) {
    const std::string value(bytes.take_text());
    groups_[value] = bytes.take<Group>();
  }
  projection_ = job.projections().projection_for(facts_.footprint);
  open_store();
}

void Tiling::open_store() {
  store_ = facts_.is_spooled ? open_spool(path("spool"))
                             : open_indexed(job_.source_options(), job_.diagnostics());
}

// Until `take` returns false.
void Tiling::read_source(const Progress& progress,
                         const std::function<bool(NumberedFeature&)>& take) {
  Source& source = job_.source();
  const auto expected = static_cast<double>(source.feature_count().value_or(0));
  facts_ = {};
  groups_.clear();
  digest_ = 0;
  std::string bytes;
  for (NumberedFeature numbered; source.next(numbered.feature); ++numbered.serial) {
    if (numbered.serial % 1024 == 0) {
      tell_progress(progress, expected > 0
                                  ? std::min(1.0, static_cast<double>(numbered.serial) / expected)
                                  : 0);
    }
    facts_.footprint.include(numbered.feature.shape);
    facts_.least_fid = std::min(facts_.least_fid, numbered.feature.fid);
    facts_.greatest_fid = std::max(facts_.greatest_fid, numbered.feature.fid);
    if (scheduler_ != nullptr) {
      bytes.clear();
      put_feature(bytes, numbered);
      note_input(bytes);
    }
    if (!take(numbered)) return;
  }
}

// An index knows segments as straight in the source's CRS, and features by their ids. So it
// serves only if no reprojection is needed, and the ids rise. A huge feature would be parsed for
// each window.
bool Tiling::survey_in_place(const Progress& progress) {
  constexpr std::size_t most_points = 20'000;
  Source& source = job_.source();
  if (!source.has_spatial_index() || job_.source_options().layer != nullptr ||
      (source.crs().is_geographic() && !job_.work().is_planar)) {
    return false;
  }
  const std::int64_t expected = source.feature_count().value_or(0);
  std::optional<Layout::Builder> builder;
  std::optional<FeatureId> last;
  bool is_usable = true;
  read_source(progress, [&](NumberedFeature& numbered) {
    const Shape& shape = numbered.feature.shape;
    const FeatureId id{numbered.feature.layer, numbered.feature.fid};
    if (!builder) {
      // Only to learn the unit.
      const WorkingProjection flat =
          ProjectionChooser(source.crs(), {.is_planar = true}).projection_for(Footprint(shape));
      builder.emplace(flat.length(job_.work().tile.value()), expected);
    }
    std::size_t points = 0;
    shape.for_each_run([&](const std::vector<Point>& run) { points += run.size(); });
    is_usable = (!last || *last < id) && points <= most_points;
    last = id;
    builder->add(shape);
    note_group(id, numbered.feature);
    return is_usable;
  });
  if (is_usable) projection_ = job_.projections().projection_for(facts_.footprint);
  if (!is_usable || projection_.reprojects() || !source.has_spatial_index()) {
    source.rewind();
    return false;
  }
  layout_ = builder.value().finish();
  return true;
}

// The projection depends on all the data, so the features wait in a file until it is known.
void Tiling::survey_into_spool(const Progress& progress) {
  const std::string as_read = path("as-read");
  FileWriter file(as_read);
  std::string bytes;
  double count = 0;
  read_source(part_of(progress, 0, 0.6), [&](const NumberedFeature& numbered) {
    bytes.clear();
    put_feature(bytes, numbered);
    write_entry(file, {}, bytes);
    ++count;
    return true;
  });
  file.commit();

  facts_.is_spooled = true;
  projection_ = job_.projections().projection_for(facts_.footprint);
  const double side = projection_.length(job_.work().tile.value());
  Layout::Builder builder(side, static_cast<std::int64_t>(count));
  SpoolWriter spool(path("spool"), side);
  const Touches touches = find_touches(as_read, projection_, job_.source().crs(), job_.stage(0, 0));
  read_features(as_read, [&](NumberedFeature& numbered) {
    tell_progress(progress, 0.6 + 0.4 * static_cast<double>(numbered.serial) / count);
    if (projection_.reprojects())
      project_features({&numbered.feature, 1}, touches, projection_, job_.source());
    if (std::ranges::any_of(numbered.feature.shape.polygons, is_frame, &Polygon::shell)) {
      throw UsageError(
          "{tile} cannot take feature "_msg + std::to_string(numbered.feature.fid) +
          ", a polygon that reaches round the far side of the globe; leave out {tile}"_msg);
    }
    facts_.bulge = std::max(facts_.bulge, bulge_of(numbered.feature.shape.chords));
    builder.add(numbered.feature.shape);
    note_group(numbered.id(), numbered.feature);
    spool.add(numbered);
  });
  fs::remove(as_read);
  layout_ = builder.finish();
  spool.commit(scheduler_ != nullptr);
}

void Tiling::note_group(const FeatureId& id, const Feature& feature) {
  if (!by_field_) return;
  const Group own{id, first_point(feature.shape)};
  Group& group =
      groups_.try_emplace(std::string(value_key(feature.record, *by_field_)), own).first->second;
  if (id < group.first) group = own;
}

const Group& Tiling::group(std::string_view value) const {
  const auto found = groups_.find(std::string(value));
  if (found == groups_.end()) throw_changed_source();
  return found->second;
}

void Tiling::note_input(std::string_view bytes) {
  std::string both;
  put(both, digest_);
  put(both, std::hash<std::string_view>()(bytes));
  digest_ = std::hash<std::string>()(both);
}

void Tiling::note_input(const Field& field) {
  std::string bytes = field.name;
  put(bytes, std::array{static_cast<int>(field.type), field.subtype, field.width, field.precision});
  note_input(bytes);
}

void Tiling::note_input(Source& source) {
  if (scheduler_ == nullptr) return;
  source.rewind();
  for (NumberedFeature numbered; source.next(numbered.feature);) {
    std::string bytes;
    put_feature(bytes, numbered);
    note_input(bytes);
  }
}

void Tiling::share() {
  if (scheduler_ == nullptr) return;
  note_input(scheduler_->settings);
  note_input(version() + '/' + std::to_string(format_version) + (facts_.is_spooled ? "s" : "i"));
  note_input(to_wkt(job_.source().crs()) + to_wkt(projection_.output_crs()));
  for (const std::string& name : job_.source().layer_names()) note_input(name);
  for (const Field& field : job_.source().fields()) note_input(field);
  std::ostringstream name;
  name << "job-" << std::hex << std::setfill('0') << std::setw(16) << digest_;
  const fs::path shared = fs::absolute(scheduler_->folder) / name.str();

  // The plan comes last, so where there is one, the files that go with it are whole.
  if (!fs::exists(shared / "plan")) {
    fs::create_directory(shared);
    for (const fs::path& file : std::vector<fs::path>(fs::directory_iterator(folder_), {})) {
      fs::rename(file, shared / file.filename());
    }
    std::string plan;
    put(plan, facts_);
    layout_.pack(plan);
    for (const auto& [value, group] : groups_) {
      put_text(plan, value);
      put(plan, group);
    }
    write_file(shared / "plan", plan, true);
  }
  folder_ = shared;
  is_shared_ = true;
  scratch_.reset();
  open_store();
}

std::string Tiling::path(const std::string& stage, std::size_t task) const {
  const std::string number = std::to_string(task);
  return path(stage + '-' + std::string(7 - std::min<std::size_t>(number.size(), 7), '0') + number);
}

void Tiling::run_stage(const std::string& stage, std::size_t count,
                       const std::function<void(std::size_t)>& run, const Progress& progress,
                       const std::string& extension) const {
  if (scheduler_ != nullptr) {
    std::vector<std::size_t> tasks;
    for (std::size_t task = 0; task < count; ++task) {
      if (!fs::exists(path(stage, task) + extension)) tasks.push_back(task);
    }
    scheduler_->run(folder_, stage, tasks, count, progress);
    return;
  }
  std::atomic<std::size_t> done = 0;
  const auto run_one = [&](std::size_t task) {
    // A thread that waits inside a task must not start another, or memory would have no bound.
    tbb::this_task_arena::isolate([&] { run_to_the_end([&] { run(task); }); });
    tell_progress(progress, static_cast<double>(++done) / static_cast<double>(count));
  };
  tbb::parallel_for(std::size_t{0}, count, run_one, tbb::simple_partitioner());
}

void Tiling::check_cancelled() const { tell_progress(job_.stage(0, 0), 0.0); }

}  // namespace svd::detail::tiles
