// The GDAL host: a job whose inputs and results are paths, or layers that the caller holds.
#pragma once

#include "gis/ogr/opened_source.hpp"
#include "gis/write/inputs.hpp"
#include "gis/write/sinks.hpp"
#include "job/job.hpp"

namespace svd::detail {

class OgrJob final : public Job, public std::enable_shared_from_this<OgrJob> {
 public:
  explicit OgrJob(Request request);  // Checks the options, and opens nothing.

  [[nodiscard]] const Request& request() const { return request_; }
  [[nodiscard]] SourceOptions source_options() const { return options_for(read_options("")); }

  // A raster's creation options are its `dataset_options`.
  [[nodiscard]] SinkOptions sink_options() const;

 private:
  [[nodiscard]] SourceOptions options_for(const ReadOptions& read) const;

  std::unique_ptr<FeatureReader> open_reader(const ReadOptions& options) override;
  Sinks open_sinks() override;
  Crs output_crs() override;
  [[nodiscard]] double usable_memory() const override;

  const Request request_;
  Inputs inputs_;
};

}  // namespace svd::detail
