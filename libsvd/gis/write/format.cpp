#include "gis/write/format.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <utility>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/write/postgres.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

bool writes_vectors(GDALDriver* driver) {
  return driver != nullptr && driver->GetMetadataItem(GDAL_DCAP_VECTOR) != nullptr &&
         driver->GetMetadataItem(GDAL_DCAP_CREATE) != nullptr;
}

GDALDriver* driver_for_path(std::string path) {
  GDALDriverManager& drivers = *GetGDALDriverManager();
  if (path.starts_with("/vsigzip/") && has_extension(path, "gz")) path.resize(path.size() - 3);
  // Extensions that several drivers claim.
  for (const auto& [extension, name] :
       {std::pair{"json", "GeoJSON"}, {"kml", "KML"}, {"xml", "GML"}}) {
    if (has_extension(path, extension) && drivers.GetDriverByName(name) != nullptr) {
      return drivers.GetDriverByName(name);
    }
  }
  if (is_postgres_connection(path)) return drivers.GetDriverByName("PostgreSQL");
  if (is_stream(path)) return drivers.GetDriverByName("GeoJSON");
  for (int i = 0; i < drivers.GetDriverCount(); ++i) {
    GDALDriver* driver = drivers.GetDriver(i);
    if (!writes_vectors(driver)) continue;
    const char* prefix = driver->GetMetadataItem(GDAL_DMD_CONNECTION_PREFIX);
    if (prefix != nullptr && to_lower(path).starts_with(to_lower(prefix))) return driver;
    const CPLStringList extensions(CSLTokenizeString(driver->GetMetadataItem(GDAL_DMD_EXTENSIONS)));
    for (int k = 0; k < extensions.size() && !is_connection(path); ++k) {
      if (has_extension(path, extensions[k])) return driver;
    }
  }
  if (has_extension(path, "tsv")) return drivers.GetDriverByName("CSV");
  return path_exists(path) ? GDALDriver::FromHandle(GDALIdentifyDriverEx(
                                 path.c_str(), GDAL_OF_VECTOR, nullptr, nullptr))
                           : nullptr;
}

}  // namespace

Format format_of(GDALDriver* driver) {
  Format format{.driver = driver, .name = driver != nullptr ? driver->GetDescription() : ""};
  const auto is = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, format.name) != names.end();
  };
  format.has_one_layer =
      is({"ESRI Shapefile", "GeoJSON", "GeoJSONSeq", "CSV", "FlatGeobuf", "DXF", "DGN",
          "MapInfo File", "OGR_GMT", "JML", "GeoRSS", "Parquet", "Arrow"});
  format.is_updated_safely =
      !is({"GeoJSON", "GeoJSONSeq", "FlatGeobuf", "CSV", "GML", "KML", "JML"});
  format.is_sqlite = is({"GPKG", "SQLite"});
  format.renames_fields = is({"OpenFileGDB", "MapInfo File", "GML"});
  if (format.is_shapefile()) {
    format.longest_field_name = 10;
    format.layer_options = {"ENCODING=UTF-8"};
  } else if (format.is_json()) {
    format.layer_options = {"SIGNIFICANT_FIGURES=17"};
  } else if (is({"CSV"})) {
    format.reserved_names = {"WKT"};
    format.layer_options = {"CREATE_CSVT=YES", "STRING_QUOTING=IF_NEEDED"};
  } else if (is({"GPKG"})) {
    format.reserved_names = {"fid", "geom"};
  } else if (is({"SQLite", "PostgreSQL", "PGDUMP"})) {
    format.reserved_names = {"ogc_fid", "geometry", "wkb_geometry"};
    format.layer_options = {"LAUNDER=NO"};
    if (!format.is_sqlite) {
      format.longest_field_name = 63;
      format.reserved_names.insert(format.reserved_names.end(),
                                   {"xmin", "xmax", "cmin", "cmax", "ctid", "tableoid", "oid"});
    }
  } else if (is({"OpenFileGDB"})) {
    format.reserved_names = {"OBJECTID", "SHAPE"};
  } else if (is({"FlatGeobuf"})) {
    format.layer_options = {"SPATIAL_INDEX=NO"};  // The index would reorder the rows.
  } else if (is({"GPX"})) {
    format.dataset_options = {"GPX_USE_EXTENSIONS=YES"};
  }
  return format;
}

Format choose_format(const std::string& name, const std::string& path) {
  ensure_gdal_drivers();
  const GdalErrors quiet;
  GDALDriver* driver =
      name.empty() ? driver_for_path(path) : GetGDALDriverManager()->GetDriverByName(name.c_str());
  if (writes_vectors(driver)) return format_of(driver);
  throw UsageError(name.empty()
                       ? "cannot tell a vector format from the name '" + path +
                             "'; end it with .gpkg, .shp, .geojson or the like, or give {f}"_msg
                       : "{f}: GDAL cannot write vector data as "_msg + quote_excerpt(name) +
                             "; 'ogrinfo --formats' lists the formats");
}

TrialDataset::TrialDataset(const Format& format, const std::string& extension)
    : staging("/vsimem/trial." + extension) {
  const GdalErrors errors;
  dataset.reset(format.driver->Create(staging.path().c_str(), 0, 0, 0, GDT_Unknown, nullptr));
  if (!dataset) throw Error(errors.cause());
}

std::vector<std::string> names_in_format(const Format& format, std::vector<std::string> names,
                                         const std::vector<std::string>& layer_options) {
  if (!format.renames_fields || names.empty()) return names;
  const bool is_gml = format.name == "GML";
  const bool is_mapinfo = format.name == "MapInfo File";
  const GdalErrors quiet;
  TrialDataset trial(format, is_gml ? "gml" : (is_mapinfo ? "tab" : "gdb"));
  DatasetPtr& dataset = trial.dataset;
  OGRLayer* layer = dataset->CreateLayer("trial", nullptr, wkbPoint,
                                         const_cast<char**>(c_list(layer_options).data()));
  if (layer == nullptr) return names;
  for (const std::string& name : names) {
    // GDAL would let an XML name start with these, and no program could read the file.
    const bool needs_prefix = is_gml && name.find_first_of("0123456789.-") == 0;
    OGRFieldDefn field(((needs_prefix ? "_" : "") + name).c_str(), OFTInteger);
    CPL_IGNORE_RET_VAL(layer->CreateField(&field, TRUE));
  }
  if (is_mapinfo) {  // Only the file has the new names.
    dataset.reset();
    dataset.reset(
        GDALDataset::Open(trial.staging.path().c_str(), GDAL_OF_VECTOR | GDAL_OF_INTERNAL));
    layer = dataset ? dataset->GetLayer(0) : nullptr;
  }
  if (layer == nullptr || layer->GetLayerDefn()->GetFieldCount() != std::ssize(names)) return names;
  int index = 0;
  for (std::string& name : names) name = layer->GetLayerDefn()->GetFieldDefn(index++)->GetNameRef();
  return names;
}

std::vector<std::string> with_defaults(std::vector<std::string> options,
                                       const std::vector<std::string>& defaults) {
  for (const std::string& option : defaults) {
    if (!option_value(options, option.substr(0, option.find('=')).c_str())) {
      options.push_back(option);
    }
  }
  return options;
}

}  // namespace svd::detail
