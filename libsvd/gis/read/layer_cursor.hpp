// Reads one layer of a source: its filters, its CRS and its features' shapes.
#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <optional>
#include <string>

#include "gis/ogr/opened_source.hpp"
#include "gis/read/feature_ids.hpp"
#include "job/diagnostics.hpp"
#include "job/records/input_checks.hpp"

namespace svd::detail {

class LayerCursor {
 public:
  // The arguments must outlive it. Applies -where and -spat, and on destruction puts the layer's
  // own filters back.
  LayerCursor(OGRLayer& layer, const OpenedSource& source, const SourceOptions& options,
              Diagnostics& diagnostics);
  LayerCursor(const LayerCursor&) = delete;
  LayerCursor& operator=(const LayerCursor&) = delete;
  ~LayerCursor();

  [[nodiscard]] OGRLayer& layer() const { return *layer_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Crs& crs() const { return crs_; }

  // `window` is in crs(). `extra_filter` was given with `option`.
  void restart(const std::optional<Box>& window = std::nullopt,
               const std::string& extra_filter = {}, const std::string& option = {});

  // Null at the end. Its id is always set. Throws InputError if the file is damaged.
  OGRFeatureUniquePtr next();

  // The shape of the feature that next() has just given. Returns why it cannot be used, if so.
  // Throws InputError for an illegal coordinate.
  std::string read_shape(const OGRFeature& feature, Shape& shape) const;

 private:
  [[nodiscard]] bool numbers_can_be_lon_lat();
  void choose_crs();
  void make_ids_unique();
  OGRFeatureUniquePtr next_as_stored();

  OGRLayer& given_;
  DatasetPtr copy_;  // Of the layer, if its ids had to be changed.
  OGRLayer* layer_;
  const OpenedSource& source_;
  const SourceOptions& options_;
  Diagnostics& diagnostics_;
  std::string name_;
  const LayerNotes* notes_ = nullptr;
  Crs crs_;
  bool swaps_axes_ = false;
  std::optional<LonLatCensus> strays_;  // If some features cannot be lon/lat, as the rest are.
  ArcSampling sampling_;                // In the units of crs().

  std::string own_filter_;
  OGRGeometryUniquePtr own_area_;
  std::string filter_;  // Those in force: the layer's own, unless the options replace them.
  OGRGeometryUniquePtr area_;
  std::string filter_option_;

  bool has_window_ = false;
  bool has_read_any_ = false;
  std::int64_t next_made_up_id_ = 0;
  std::optional<SeenIds> seen_;  // Until a whole pass has shown whether ids repeat.
  std::string damage_;           // Why GDAL could not read the last feature's geometry.
};

}  // namespace svd::detail
