// One run of one operation: its checked options, its open inputs, and where its rows go.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gis/plane.hpp"
#include "gis/report.hpp"
#include "gis/sink.hpp"
#include "gis/source.hpp"
#include "operations/arguments.hpp"
#include "operations/definition.hpp"
#include "svd/operations.hpp"

namespace svd::detail {

namespace tiles {
struct Host;
}

// An operation's functions run in a oneTBB arena of threads() threads, so they may use
// tbb::parallel_for and the like as they are.
class Job : public std::enable_shared_from_this<Job> {
 public:
  // Checks the options, and opens nothing. A host, which must outlive this, runs the tasks of
  // -tile.
  explicit Job(Request request, const tiles::Host* host = nullptr);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job();

  [[nodiscard]] const Definition& definition() const;
  [[nodiscard]] const Arguments& arguments() const;
  [[nodiscard]] const std::string& destination() const;
  [[nodiscard]] int threads() const;  // At least 1.
  [[nodiscard]] const tiles::Host* host() const { return host_; }

  // ---- Inputs, opened when first asked for. The fields that options name are always read.

  Source& source();
  [[nodiscard]] SourceOptions source_options() const;

  // The layer of a dataset option, in the source's system; null if it was not given. The first
  // call decides SourceOptions::keeps_empty.
  Source* dataset(std::string_view option, bool keeps_empty = false);

  const PlaneChooser& planes();

  // A distance option in the units of a plane.
  [[nodiscard]] std::optional<double> length(std::string_view option, const Plane& plane) const;
  [[nodiscard]] std::vector<double> lengths(std::string_view option, const Plane& plane) const;

  // ---- Any thread may use these. The user's callbacks hear of it on their own thread.

  Report& report() const;

  // For the stage that takes the job from one share of its work to another.
  [[nodiscard]] Progress stage(double from, double to);
  void advance(double done);  // Throws Cancelled.

  // ---- Output

  // Adds to Outcome::notes.
  void note(std::string message);

  // Definition::layers, with names and reference systems filled in.
  const std::vector<LayerSpec>& layers();

  // Adds that layer to the destination when first asked. Finish each before asking for the next.
  RowWriter& output(std::size_t layer = 0);

  // ---- For front ends

  Outcome run();
  DatasetPtr open_raster();  // Which keeps the job alive, if that is held by a shared_ptr.

 private:
  class State;
  std::unique_ptr<State> state_;
  const tiles::Host* host_;
};

// Tells a stage's callback, and throws Cancelled if it says to stop.
void advance(const Progress& progress, double done);

}  // namespace svd::detail
