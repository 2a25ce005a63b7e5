#include "gis/write/write_target.hpp"

#include <ogrsf_frmts.h>

#include <cerrno>
#include <system_error>

#include "gis/ogr/staging.hpp"
#include "svd/error.hpp"

namespace svd::detail {

void checked_write(const WriteTarget& target, const std::function<bool()>& write) {
  const GdalErrors errors;
  errno = 0;
  const bool has_succeeded = write();
  if (const int error = errno; !has_succeeded || errors.has_failed() || is_out_of_space(error)) {
    throw Error("cannot write " + target.name + ": " +
                (is_out_of_space(error) ? std::generic_category().message(error)
                                        : without_staging_folder(errors.cause())));
  }
  for (const std::string& warning : errors.warnings()) {
    if (target.format.name == "GPKG" && is_about_old_wkt(warning)) continue;  // It takes WKT 2.
    target.diagnostics->warn_of_driver(target.name, without_staging_folder(warning));
  }
}

void copy_layer(const WriteTarget& target, OGRLayer& old) {
  // A table's geometry stays in its columns, where it keeps every digit.
  const bool is_table = target.format.name == "CSV";
  std::vector<std::string> options =
      with_defaults(target.layer_options, target.format.layer_options);
  const CPLStringList native(CSLDuplicate(old.GetMetadata("NATIVE_DATA")));
  options.insert(options.end(), native.List(), native.List() + native.size());
  checked_write(target, [&] {
    OGRLayer* layer = target.dataset->CreateLayer(
        old.GetName(), const_cast<OGRSpatialReference*>(old.GetSpatialRef()),
        is_table ? wkbNone : old.GetGeomType(),
        const_cast<char**>(c_list(is_table ? target.format.layer_options : options).data()));
    if (layer == nullptr) return false;
    for (int i = 0; i < old.GetLayerDefn()->GetFieldCount(); ++i) {
      OGRFieldDefn field(old.GetLayerDefn()->GetFieldDefn(i));
      // GML makes its own ids.
      if (std::string_view(field.GetNameRef()) != "gml_id" &&
          layer->CreateField(&field) != OGRERR_NONE) {
        return false;
      }
    }
    for (const auto& feature : old) {
      OGRFeature copy(layer->GetLayerDefn());
      if (copy.SetFrom(feature.get()) != OGRERR_NONE ||
          layer->CreateFeature(&copy) != OGRERR_NONE) {
        return false;
      }
    }
    return true;
  });
}

}  // namespace svd::detail
