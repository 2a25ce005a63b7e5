// One run of one operation: its options, its open inputs, and where its rows go.
//
// A *host* derives from it, and supplies the readers, the sinks and the output CRS. An operation's
// `write` takes from it what its algorithms need; they never see it.
#pragma once

#include <map>

#include "job/callback_dispatcher.hpp"
#include "job/definition.hpp"
#include "job/diagram_builder.hpp"
#include "job/feature_set.hpp"

namespace svd::detail {

// The common options that an operation itself acts on.
struct WorkOptions {
  std::optional<Distance> tolerance;
  std::optional<Distance> tile;
  bool is_planar = false;
  bool is_geodesic = false;
};

// An operation's functions run in a oneTBB arena of threads() threads, so they may use
// tbb::parallel_for and the like as they are.
class Job {
 public:
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  virtual ~Job();

  [[nodiscard]] const Operation& operation() const { return plan_.arguments.operation(); }
  [[nodiscard]] const WorkOptions& work() const { return work_; }
  [[nodiscard]] bool can_be_tiled() const { return plan_.definition.description.can_be_tiled; }
  [[nodiscard]] int threads() const { return builder_.options().threads; }

  // What Definition::parse gave. The first is null if that was of another type.
  template <typename Options>
  [[nodiscard]] const Options* options_if() const {
    return std::any_cast<Options>(&options_);
  }
  template <typename Options>
  [[nodiscard]] const Options& options() const {
    return std::any_cast<const Options&>(options_);
  }

  // ---- Inputs, opened when first asked for. The fields that options name are always read.

  Source& source();

  // The layer of a dataset option, in the source's CRS; null if it was not given. The first call
  // decides ReadOptions::keeps_empty.
  Source* dataset(const std::string& option, bool keeps_empty = false);

  const ProjectionChooser& projections();
  Sites load_sites(const Progress& progress);

  // ---- Any thread may use these. The user's callbacks hear of it on their own thread.

  [[nodiscard]] const DiagramBuilder& builder() const { return builder_; }
  [[nodiscard]] Diagnostics& diagnostics() { return diagnostics_; }

  // For options whose distances are taken in the plane: warns if that is off by over 1% in the box.
  void warn_if_stretched(const WorkingProjection& projection, const Box& box,
                         std::initializer_list<const char*> options);

  // For the stage that takes the job from one fraction of its work to another.
  [[nodiscard]] Progress stage(double from, double to);

  // ---- Output

  void note(std::string message) { outcome_.notes.push_back(std::move(message)); }

  // Definition::layers, with each name and CRS filled in.
  const std::vector<LayerSpec>& layers();

  // Adds that layer to the destination when first asked. Finish each before asking for the next.
  RowWriter& output(std::size_t layer = 0);

  // ---- For hosts

  // `write`, if given, takes the place of Definition::write.
  Outcome run(const std::function<void()>& write = {});

  // For a result that is read later, not written: calls `open`, and then gives the warnings.
  void prepare(const std::function<void()>& open);

 protected:
  struct Sinks {
    std::unique_ptr<Sink> result{};   // For OutputKind::vector.
    std::unique_ptr<Sink> rejects{};  // If they are wanted, and have a destination of their own.
    bool are_rejects_in_result = false;
  };

  // Parses the options, and opens nothing. Of the request, it takes only the callbacks.
  Job(Plan plan, const Request& request);

  [[nodiscard]] const Arguments& arguments() const { return plan_.arguments; }
  [[nodiscard]] ReadOptions read_options(const std::string& option) const;

  virtual std::unique_ptr<FeatureReader> open_reader(const ReadOptions& options) = 0;
  virtual Sinks open_sinks() = 0;
  virtual Crs output_crs() { return {}; }                           // None means the source's.
  [[nodiscard]] virtual double usable_memory() const { return 0; }  // In bytes; 0 if unknown.

 private:
  class CountingWriter;

  void commit();

  const Plan plan_;
  const WorkOptions work_;
  const std::any options_;
  CallbackDispatcher callbacks_;
  Diagnostics diagnostics_;
  DiagramBuilder builder_;
  std::map<std::string, Source> sources_;  // By option.
  std::optional<ProjectionChooser> projections_;
  std::vector<LayerSpec> layers_;
  Sinks sinks_;
  std::vector<std::unique_ptr<CountingWriter>> writers_;
  Outcome outcome_;
};

}  // namespace svd::detail
