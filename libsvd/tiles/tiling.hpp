// A source laid out in tiles: what one pass over it found, and the folder of working files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/progress.hpp"
#include "gis/job/ogr_job.hpp"
#include "gis/ogr/staging.hpp"
#include "svd/error.hpp"
#include "tiles/storage/layout.hpp"
#include "tiles/storage/store.hpp"

namespace svd::detail::tiles {

// Runs a job's tasks elsewhere, such as on a cluster, and keeps its working files.
struct Scheduler {
  std::string folder;        // It gets a subfolder for each input and set of options.
  std::string settings;      // Whatever the result depends on, apart from the data.
  bool wants_parts = false;  // Each tile's rows go to a file of their own, not to the destination.

  // Returns once Worker::run has succeeded for each of the tasks. The rest of `count` are done.
  std::function<void(const std::string& subfolder, const std::string& stage,
                     const std::vector<std::size_t>& tasks, std::size_t count,
                     const Progress& progress)>
      run;
};

// The features of one value of -by.
struct Group {
  FeatureId first;
  Point start;  // Of that feature.
};

class Tiling {
 public:
  // Reads the source once; twice if its index turns out to be of no use.
  // The scheduler, if any, must outlive this.
  Tiling(OgrJob& job, const Scheduler* scheduler, std::optional<std::size_t> by_field,
         const Progress& progress);
  // Takes up what another process has shared.
  Tiling(OgrJob& job, std::string folder);

  [[nodiscard]] OgrJob& job() const { return job_; }
  [[nodiscard]] const Scheduler* scheduler() const { return scheduler_; }
  [[nodiscard]] const WorkingProjection& projection() const { return projection_; }
  [[nodiscard]] const Footprint& footprint() const { return facts_.footprint; }
  [[nodiscard]] std::int64_t least_fid() const { return facts_.least_fid; }
  [[nodiscard]] std::int64_t greatest_fid() const { return facts_.greatest_fid; }
  [[nodiscard]] double bulge() const { return facts_.bulge; }  // As SegmentSet::bulge().
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] Store& store() const { return *store_; }
  [[nodiscard]] const Group& group(std::string_view value) const;

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ + '/' + name; }
  [[nodiscard]] std::string path(const std::string& stage, std::size_t task) const;
  [[nodiscard]] bool is_shared() const { return is_shared_; }

  // Notes more data that the result depends on.
  void note_input(std::string_view bytes);
  void note_input(const Field& field);
  void note_input(Source& source);  // Rewinds it, and reads it through.

  // Call it when all the inputs are noted. With a host, this moves to the host's subfolder for
  // them.
  void share();

  // Has the tasks from 0 up to `count` done, by `run` on many threads or else by the host. Each
  // writes the file path(stage, task) + `extension`, and is left out if that exists.
  void run_stage(const std::string& stage, std::size_t count,
                 const std::function<void(std::size_t)>& run, const Progress& progress,
                 const std::string& extension = {}) const;

  void check_cancelled() const;

 private:
  struct Facts {
    Footprint footprint;
    std::int64_t least_fid = std::numeric_limits<std::int64_t>::max();
    std::int64_t greatest_fid = std::numeric_limits<std::int64_t>::min();
    double bulge = 0;
    bool is_spooled = false;
  };

  void read_source(const Progress& progress, const std::function<bool(NumberedFeature&)>& take);
  bool survey_in_place(const Progress& progress);
  void survey_into_spool(const Progress& progress);
  void note_group(const FeatureId& id, const Feature& feature);
  void open_store();

  OgrJob& job_;
  const Scheduler* scheduler_ = nullptr;
  std::optional<Staging> scratch_;
  std::string folder_;
  bool is_shared_ = false;
  std::optional<std::size_t> by_field_;
  Facts facts_;
  WorkingProjection projection_;
  Layout layout_;
  std::unordered_map<std::string, Group> groups_;
  std::uint64_t digest_ = 0;
  std::unique_ptr<Store> store_;
};

}  // namespace svd::detail::tiles
