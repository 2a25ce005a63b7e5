// Writes rows to one layer of an open dataset.
#pragma once

#include <ogrsf_frmts.h>

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "gis/ogr/gdal_support.hpp"
#include "gis/write/geopackage_table.hpp"
#include "gis/write/write_target.hpp"

namespace svd::detail {

// Throws Error if the layer is in another CRS, or holds another kind of geometry.
void check_can_append(const WriteTarget& target, OGRLayer& layer, const LayerSpec& spec);

class LayerWriter final : public RowWriter {
 public:
  // Adds rows to `existing`, or if that is null, creates the layer.
  LayerWriter(WriteTarget target, const LayerSpec& spec, OGRLayer* existing);

  void write(const Row& row) override;
  void finish();  // After the last row.

 private:
  void warn(const std::string& message) const;
  void create_layer(const LayerSpec& spec);

  void add_fields(const LayerSpec& spec, bool is_new);
  [[nodiscard]] std::vector<std::string> names_for(const std::vector<Field>& fields,
                                                   bool is_new) const;
  int add_field(const Field& field, bool is_new);
  void choose_rounding();
  void check_fits(int index, const Value& value) const;
  void set_geometry(const RowGeometry& geometry);
  void keep_text_from_being_formulas();

  WriteTarget target_;
  OGRLayer* layer_;
  OGRFeatureUniquePtr feature_;
  std::vector<int> carried_indices_;
  std::vector<int> own_indices_;
  std::set<int> narrow_indices_;  // Existing fields of numbers that get values of another type.

  bool has_wkt_column_ = false;  // In a table, the geometry is a field like any other.
  int wkt_index_ = -1;
  bool is_multi_;
  bool has_measures_;
  bool takes_shapes_;  // A shapefile cannot mix their kinds.
  bool escapes_formulas_ = false;
  std::function<double(double)> rounding_;  // What the format does to a coordinate, if anything.
  double grid_ = 0;
  std::optional<GeoPackageTable> geopackage_;
};

}  // namespace svd::detail
