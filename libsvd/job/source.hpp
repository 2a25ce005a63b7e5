// A dataset as the operations read it: in one CRS, with its unusable features reported.
//
//   for (Feature feature; source.next(feature);) { ... }
#pragma once

#include "job/diagnostics.hpp"
#include "job/records/feature_reader.hpp"
#include "job/scale_watch.hpp"
#include "projection/working_projection.hpp"

namespace svd::detail {

// For one thread at a time.
class Source {
 public:
  Source(std::unique_ptr<FeatureReader> reader, ReadOptions options, Diagnostics& diagnostics);

  [[nodiscard]] const std::string& name() const { return reader_->facts().name; }
  [[nodiscard]] const std::vector<std::string>& layer_names() const {
    return reader_->facts().layer_names;
  }
  [[nodiscard]] const Crs& crs() const { return crs_; }  // Of the features as given.
  [[nodiscard]] const std::vector<Field>& fields() const { return reader_->facts().fields; }
  [[nodiscard]] const DatasetFacts& facts() const { return reader_->facts(); }
  [[nodiscard]] std::vector<Field> carried_fields() const;
  [[nodiscard]] std::optional<std::int64_t> feature_count() const {
    return reader_->feature_count();
  }
  [[nodiscard]] bool has_spatial_index() const;
  [[nodiscard]] bool has_ordinates() const { return options_.ordinate != Ordinate::none; }
  Contents contents();  // Rewinds.
  [[nodiscard]] Diagnostics& diagnostics() const { return *diagnostics_; }

  // Layer by layer, in the order of the file. Returns false at the end; but throws InputError if a
  // pass without a window has found no usable feature.
  bool next(Feature& feature);
  void allow_empty() { may_be_empty_ = true; }  // Then it does not throw for that.

  // From now on next() refuses what is far too small, and bounds() holds what it has given.
  void watch_scale(ScaleWatch::Options options) { scale_.emplace(std::move(options)); }
  [[nodiscard]] Box bounds() const { return scale_ ? scale_->bounds() : Box(); }

  // Starts again. With a window, in crs(), it gives at least the features that intersect it.
  void rewind(const std::optional<Box>& window = std::nullopt);

  // From now on features stay in the CRS of their layer, for a caller who transforms them itself.
  void keep_layer_crs() { keeps_layer_crs_ = true; }
  [[nodiscard]] const Crs& layer_crs(std::uint32_t layer) const { return layers_[layer].crs; }

  // The features that also pass an attribute filter, as sorted (layer, fid). Rewinds.
  std::vector<std::pair<std::uint32_t, std::int64_t>> matching(const std::string& filter,
                                                               const std::string& option);

  // Reports a feature of this source, with its shape as next() gave it. Thread-safe.
  void reject(std::uint32_t layer, std::int64_t fid, const std::string& reason,
              Shape shape = {}) const;

  // Warns if all these points of a secondary dataset lie far from the source. Both are in the
  // plane.
  void warn_if_far(std::span<const Point> points, const Box& source_bounds) const;

 private:
  struct Layer {
    Crs crs;
    Transform transform;
  };

  void start_layer();
  bool take(Feature& feature, std::string fault);
  void transform(Feature& feature, std::string& fault) const;
  void check_whole_pass() const;

  std::unique_ptr<FeatureReader> reader_;
  ReadOptions options_;
  Diagnostics* diagnostics_;
  std::vector<Layer> layers_;
  Crs crs_;
  bool may_be_empty_ = false;
  bool keeps_layer_crs_ = false;

  // The pass under way.
  std::optional<Box> window_;
  std::uint32_t current_ = 0;
  std::size_t usable_ = 0;
  std::string last_fault_;
  std::optional<ScaleWatch> scale_;
  Box as_read_;  // Of the features that have no CRS.
};

}  // namespace svd::detail
