#include "gis/raster/raster_file.hpp"

#include <cpl_string.h>

#include <algorithm>

#include "base/message.hpp"
#include "base/progress.hpp"
#include "gis/ogr/sql.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/raster/raster_dataset.hpp"
#include "gis/write/old_destination.hpp"

namespace svd::detail {
namespace {

bool driver_lists(GDALDriver& driver, const char* item, const char* word) {
  const char* words = driver.GetMetadataItem(item);
  return words != nullptr && CPLStringList(CSLTokenizeString(words)).FindString(word) >= 0;
}

bool is_driver(const GDALDriver& driver, std::initializer_list<const char*> names) {
  return std::ranges::any_of(
      names, [&](const char* name) { return EQUAL(driver.GetDescription(), name); });
}

// VRT and MEM would only point at pixels that are gone when the run ends.
bool writes_rasters(GDALDriver& driver) {
  return driver.GetMetadataItem(GDAL_DCAP_RASTER) != nullptr &&
         !is_driver(driver, {"VRT", "MEM"}) &&
         (driver.GetMetadataItem(GDAL_DCAP_CREATE) != nullptr ||
          driver.GetMetadataItem(GDAL_DCAP_CREATECOPY) != nullptr);
}

GDALDriver& raster_driver_for(const std::string& destination, std::string format) {
  GDALDriverManager& drivers = *GetGDALDriverManager();
  const std::string extension = CPLGetExtension(destination.c_str());
  if (format.empty() && extension.empty()) format = "GTiff";
  if (format.empty() && EQUAL(extension.c_str(), "nc")) format = "netCDF";  // Not GMT's dialect.
  if (!format.empty()) {
    GDALDriver* driver = drivers.GetDriverByName(format.c_str());
    if (driver != nullptr && writes_rasters(*driver)) return *driver;
    throw UsageError("{f} "_msg + format + " is not a format in which a raster can be stored. " +
                     "Try GTiff or PNG; gdalinfo --formats lists the rest");
  }
  for (int i = 0; i < drivers.GetDriverCount(); ++i) {
    GDALDriver& driver = *drivers.GetDriver(i);
    if (writes_rasters(driver) && driver_lists(driver, GDAL_DMD_EXTENSIONS, extension.c_str())) {
      return driver;
    }
  }
  throw UsageError("the name " + destination + " does not show a raster format. " +
                   "End it in .tif or .png, or give the format with {f}"_msg);
}

RasterStyle raster_style_for(GDALDriver& driver, const RasterOptions& options) {
  const bool holds_only_bytes =
      is_driver(driver, {"PNG", "JPEG", "WEBP", "BMP", "PNM", "PDF", "MBTiles"});
  if (!holds_only_bytes && !options.is_picture) return RasterStyle::values;
  if (!options.has_ids || !options.has_distances) {
    throw UsageError(
        "{band} chooses values, and a picture has none. Write a .tif without {picture}"_msg);
  }
  return is_driver(driver, {"JPEG", "BMP", "PNM"}) ? RasterStyle::opaque_picture
                                                   : RasterStyle::picture;
}

bool is_geopackage(const std::string& path) {
  const GdalErrors quiet;
  GDALDriverH driver = path_exists(path) ? GDALIdentifyDriver(path.c_str(), nullptr) : nullptr;
  return driver != nullptr && is_driver(*GDALDriver::FromHandle(driver), {"GPKG"});
}

// The files of the raster that is to be replaced. Throws if the destination must stay.
std::vector<std::string> raster_files_to_replace(const std::string& destination, bool may_replace,
                                                 bool keeps_others) {
  if (STARTS_WITH(destination.c_str(), "/vsistdout") || !path_exists(destination)) return {};
  if (!may_replace) {
    throw Error(already_exists(destination) + order_of_arguments +
                "; replace it with {overwrite}"_msg);
  }
  const GdalErrors quiet;
  const DatasetPtr vectors(GDALDataset::Open(destination.c_str(), GDAL_OF_VECTOR));
  if (vectors && vectors->GetLayerCount() > 0) {
    throw Error(destination + " holds vector layers, which a raster would replace. " +
                "Write the raster to a file of its own");
  }
  if (keeps_others) return {};
  if (holds_several(destination)) {
    throw Error(already_exists(destination) +
                ", which would all be lost. Write the raster to a file of its own");
  }
  std::vector<std::string> files;
  if (const DatasetPtr old{GDALDataset::Open(destination.c_str(), GDAL_OF_RASTER)}) {
    // Its overviews and statistics; but not the sources that a VRT of that name lists.
    const std::string stem = CPLResetExtension(destination.c_str(), "");
    const CPLStringList listed(old->GetFileList());
    for (int i = 0; i < listed.size() && !is_driver(*old->GetDriver(), {"VRT"}); ++i) {
      if (STARTS_WITH(listed[i], stem.c_str())) files.emplace_back(listed[i]);
    }
  }
  return files;
}

// In a GeoPackage, a raster is one table among others. `options` are made to add it again.
void drop_raster_table(const std::string& copy, const std::string& name, CPLStringList& options) {
  const std::string table = options.FetchNameValueDef("RASTER_TABLE", CPLGetBasename(copy.c_str()));
  options.SetNameValue("RASTER_TABLE", table.c_str());
  options.SetNameValue("APPEND_SUBDATASET", "YES");
  const GdalErrors errors;
  const DatasetPtr file(
      GDALDataset::Open(copy.c_str(), GDAL_OF_RASTER | GDAL_OF_VECTOR | GDAL_OF_UPDATE));
  if (!file) throw Error("cannot change " + name + ": " + without_staging_folder(errors.cause()));
  for (const auto& row :
       query_rows(*file, "SELECT table_name FROM gpkg_contents WHERE lower(table_name) = lower(" +
                             in_quotes(table, '\'') + ")")) {
    query_rows(*file, "DROP TABLE " + in_quotes(row[0]));
  }
}

void copy_raster_description(GDALDataset& from, GDALDataset& to) {
  std::array<double, 6> transform{};
  GDALGetGeoTransform(&from, transform.data());
  GDALSetGeoTransform(&to, transform.data());
  if (from.GetSpatialRef() != nullptr) to.SetSpatialRef(from.GetSpatialRef());
  to.SetMetadata(from.GetMetadata());
  for (int number = 1; number <= from.GetRasterCount(); ++number) {
    GDALRasterBand& source = *from.GetRasterBand(number);
    GDALRasterBand& band = *to.GetRasterBand(number);
    band.SetDescription(source.GetDescription());
    band.SetUnitType(source.GetUnitType());
    int has_no_data = FALSE;
    const double no_data = source.GetNoDataValue(&has_no_data);
    if (has_no_data != FALSE) band.SetNoDataValue(no_data);
  }
}

// Block by block, past GDAL's cache, so that memory does not grow with the raster.
bool write_tiled_geotiff(GDALDriver& driver, const std::string& path, RasterDataset& image,
                         CPLStringList options, const Progress& progress) {
  const std::vector<PixelRange> blocks = image.blocks();
  const int bands = image.GetRasterCount();
  const GDALDataType type = image.GetRasterBand(1)->GetRasterDataType();
  options.SetNameValue("TILED", "YES");
  options.SetNameValue("BLOCKYSIZE", std::to_string(std::min(blocks[0].height, 256)).c_str());
  const DatasetPtr file(driver.Create(path.c_str(), image.GetRasterXSize(), image.GetRasterYSize(),
                                      bands, type, options.List()));
  if (!file) return false;
  copy_raster_description(image, *file);

  std::vector<std::byte> pixels(static_cast<std::size_t>(blocks[0].width * blocks[0].height *
                                                         bands * GDALGetDataTypeSizeBytes(type)));
  double done = 0;
  for (const PixelRange& block : blocks) {
    tell_progress(progress, done++ / static_cast<double>(blocks.size()));
    const auto transfer = [&](GDALDataset& dataset, GDALRWFlag way) {
      bool is_done = dataset.RasterIO(way, block.column, block.row, block.width, block.height,
                                      pixels.data(), block.width, block.height, type, bands,
                                      nullptr, 0, 0, 0, nullptr) == CE_None;
      for (GDALRasterBand* band : dataset.GetBands()) {
        is_done = band->FlushCache(false) == CE_None && is_done;
      }
      return is_done;
    };
    if (!transfer(image, GF_Read) || !transfer(*file, GF_Write)) return false;
  }
  return true;
}

bool copy_raster(GDALDriver& driver, const std::string& path, RasterDataset& image,
                 CPLStringList options, const Progress& progress) {
  std::exception_ptr stop;
  std::function<bool(double)> tell = [&](double done) {
    try {
      tell_progress(progress, done);
    } catch (...) {
      stop = std::current_exception();
    }
    return !stop;
  };
  const auto relay = [](double done, const char* /*message*/, void* listener) {
    return static_cast<int>((*static_cast<decltype(tell)*>(listener))(done));
  };
  // Strictly, so that a format refuses values that it would have to round.
  const DatasetPtr file(
      driver.CreateCopy(path.c_str(), &image, TRUE, options.List(), relay, &tell));
  if (stop) std::rethrow_exception(stop);
  return file != nullptr;
}

}  // namespace

void write_raster_file(OgrJob& job, const tiles::Scheduler* scheduler) {
  const SinkOptions sink = job.sink_options();
  GDALDriver& driver = raster_driver_for(sink.path, sink.format);
  const RasterStyle style = raster_style_for(driver, job.options<RasterOptions>());
  const auto is_input = [&](const std::string& file) {
    return path_exists(file) && sink.inputs->has_file(file);
  };
  if (is_input(sink.path)) {
    throw Error(sink.path +
                " is the source, or another input. Write the raster to a file of its own");
  }
  const bool keeps_others = is_driver(driver, {"GPKG"}) && is_geopackage(sink.path);
  std::vector<std::string> old_files =
      raster_files_to_replace(sink.path, sink.mode == WriteMode::overwrite, keeps_others);
  std::erase_if(old_files, is_input);
  Staging staging(sink.path);

  RasterDataset image(job, scheduler, style, job.stage(0, 0.15));
  const double prepared = style == RasterStyle::values ? 0.25 : 0.55;
  image.prepare(job.stage(0.15, prepared));

  CPLStringList options;
  for (const std::string& option : sink.dataset_options) options.AddString(option.c_str());
  if (keeps_others) {
    if (path_exists(sink.path + "-wal") || is_open_for_writing(sink.path).value_or(false)) {
      throw Error(sink.path + " is open in another program; close it there, or write another file");
    }
    staging.copy_in(real_path(sink.path));
    drop_raster_table(staging.path(), sink.path, options);
  }
  const bool is_geotiff = is_driver(driver, {"GTiff"});
  if (is_geotiff && options.FindName("BIGTIFF") < 0) options.SetNameValue("BIGTIFF", "IF_SAFER");
  const bool can_tile = is_geotiff && style == RasterStyle::values && !staging.is_direct() &&
                        std::min(image.GetRasterXSize(), image.GetRasterYSize()) >= 256 &&
                        options.FindName("TILED") < 0 && options.FindName("BLOCKXSIZE") < 0 &&
                        options.FindName("BLOCKYSIZE") < 0;

  const GdalErrors errors;
  const auto write = can_tile ? write_tiled_geotiff : copy_raster;
  const bool is_written = write(driver, staging.path(), image, options, job.stage(prepared, 1));
  image.rethrow_failure();
  if (!is_written || errors.has_failed()) {
    const std::string cause = without_staging_folder(errors.cause());
    const bool is_about_bands = CPLString(cause).ifind("band") != std::string::npos;
    throw Error("cannot write " + sink.path + ": " + cause +
                (is_about_bands ? " ({band=id} or {band=distance} writes one band)"_msg : ""));
  }
  for (const std::string& warning : errors.warnings()) {
    if (is_driver(driver, {"GPKG"}) && is_about_old_wkt(warning)) continue;
    job.diagnostics().warn(without_staging_folder(warning));
  }
  for (const std::string& file : staging.targets()) {  // Such as the .prj of a shapefile.
    if (is_input(file)) {
      throw Error("writing " + sink.path + " would replace " + file +
                  ", which is being read. Give the raster another name");
    }
  }
  staging.commit(old_files);
}

}  // namespace svd::detail
