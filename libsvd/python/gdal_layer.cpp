// A GeoDataFrame's rows as a layer in memory, so that it can stand where a path does.

#include <ogrsf_frmts.h>

#include <map>

#include "c/boundary.hpp"
#include "gis/ogr/gdal_support.hpp"
#include "gis/ogr/ogr_crs.hpp"

namespace svd::detail::python {
namespace {

std::string_view bytes_at(const svd_values& values, std::size_t row) {
  const auto* data = static_cast<const char*>(values.data);
  return {data + values.offsets[row], data + values.offsets[row + 1]};
}

void add_typed_field(OGRLayer& layer, const char* name, const std::string& kind) {
  static const std::map<std::string, std::pair<OGRFieldType, OGRFieldSubType>> types{
      {"boolean", {OFTInteger, OFSTBoolean}}, {"int32", {OFTInteger, OFSTNone}},
      {"int64", {OFTInteger64, OFSTNone}},    {"real", {OFTReal, OFSTNone}},
      {"text", {OFTString, OFSTNone}},        {"bytes", {OFTBinary, OFSTNone}},
      {"date", {OFTDate, OFSTNone}},          {"datetime", {OFTDateTime, OFSTNone}}};
  OGRFieldDefn field(name, types.at(kind).first);
  field.SetSubType(types.at(kind).second);
  if (layer.CreateField(&field) != OGRERR_NONE)
    throw Error("cannot hold the column " + std::string(name));
}

void copy_value(OGRFeature& feature, int field, const svd_values& values, std::size_t row) {
  if (values.is_null[row] != 0) {
    feature.SetFieldNull(field);
  } else if (values.type == SVD_INTEGER) {
    feature.SetField(field, GIntBig{static_cast<const std::int64_t*>(values.data)[row]});
  } else if (values.type == SVD_REAL) {
    feature.SetField(field, static_cast<const double*>(values.data)[row]);
  } else if (const std::string text(bytes_at(values, row));
             feature.GetFieldDefnRef(field)->GetType() == OFTBinary) {
    feature.SetField(field, static_cast<int>(text.size()), static_cast<const void*>(text.data()));
  } else {
    feature.SetField(field, text.c_str());
  }
}

void copy_row(OGRLayer& layer, const svd_rows& rows, std::size_t row) {
  OGRFeature feature(layer.GetLayerDefn());
  feature.SetFID(rows.ids != nullptr ? rows.ids[row] : static_cast<GIntBig>(row));
  const auto refuse = [&](const std::string& fault) {
    throw InputError(layer.GetName() + (": feature " + std::to_string(feature.GetFID())) + fault);
  };
  if (const std::string_view wkb = bytes_at(rows.geometries, row); !wkb.empty()) {
    OGRGeometry* geometry = nullptr;
    if (OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &geometry, wkb.size()) !=
        OGRERR_NONE) {
      refuse(" has a geometry that is not well-formed WKB");
    }
    feature.SetGeometryDirectly(geometry);
  }
  for (int i = 0; i < feature.GetFieldCount(); ++i) copy_value(feature, i, rows.fields[i], row);
  // CreateFeature would quietly renumber it.
  if (feature.GetFID() < 0 || OGRFeatureUniquePtr(layer.GetFeature(feature.GetFID())) ||
      layer.SetFeature(&feature) != OGRERR_NONE) {
    refuse(" needs an id of its own, from 0 up");
  }
}

}  // namespace

extern "C" {

// `crs` may be empty. Every field has values, and one of the `kinds` above. The dataset owns the
// layer.
SVD_API svd_error* svd_gdal_layer_new(const svd_dataset* description, const char* crs,
                                      const char* const* kinds, const svd_rows* rows,
                                      GDALDataset** dataset, OGRLayer** layer) {
  return c::guarded([&] {
    ensure_gdal_drivers();
    const GdalErrors errors;
    DatasetPtr memory = create_memory_dataset();
    const Crs parsed = *crs != '\0' ? parse_crs(crs, "") : Crs();
    *layer =
        memory->CreateLayer(description->name, const_cast<OGRSpatialReference*>(to_ogr(parsed)));
    if (*layer == nullptr) throw Error("cannot make a layer in memory: " + errors.cause());
    for (std::size_t i = 0; i < description->field_count; ++i) {
      add_typed_field(**layer, description->field_names[i], kinds[i]);
    }
    for (std::size_t row = 0; row < rows->count; ++row) copy_row(**layer, *rows, row);
    *dataset = memory.release();
  });
}

SVD_API void svd_gdal_dataset_free(GDALDataset* dataset) { GDALClose(dataset); }

}  // extern "C"

}  // namespace svd::detail::python
