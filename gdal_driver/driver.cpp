// The GDAL driver SVD: every operation as a layer or a raster, and site lists.

#include <gdal_priv.h>

#include <algorithm>
#include <memory>

#include "gdal_driver/dataset.hpp"
#include "gdal_driver/guard.hpp"
#include "gis/raster/raster_dataset.hpp"
#include "gis/read/site_list.hpp"

namespace svd::detail::driver {
namespace {

bool is_taken_by(OutputKind output, const std::string& name) {
  return std::any_of(operations().begin(), operations().end(), [&](const Operation& operation) {
    return operation.output == output && open_option_of(operation, name) != nullptr;
  });
}

// A program that takes either gets layers, unless an option calls for the raster.
bool wants_raster(const GDALOpenInfo& info, const Settings& settings) {
  if ((info.nOpenFlags & GDAL_OF_RASTER) == 0) return false;
  const std::vector<std::string> names = settings.names();
  return (info.nOpenFlags & GDAL_OF_VECTOR) == 0 ||
         std::any_of(names.begin(), names.end(), [](const std::string& name) {
           return !is_taken_by(OutputKind::vector, name);
         });
}

DatasetPtr open_preview(const Settings& settings) {
  for (const std::string& name : settings.names()) {
    if (!is_taken_by(OutputKind::raster, name)) {
      throw UsageError(name + " is only for layers, but the source was opened as a raster");
    }
  }
  Request request = settings.request_for(find_operation("raster"));
  request.warn = tell_warning;
  return open_raster(std::move(request));
}

int identify_source(GDALOpenInfo* info) {
  if (is_connection(info->pszFilename)) return TRUE;
  const bool is_vector_file = info->fpL != nullptr && (info->nOpenFlags & GDAL_OF_VECTOR) != 0;
  return static_cast<int>(is_vector_file && is_site_list(info->pszFilename));
}

DatasetPtr open_identified(const GDALOpenInfo& info) {
  if (!is_connection(info.pszFilename)) return open_sites(info.pszFilename);
  const Settings settings(info.pszFilename, take_strings(CSLDuplicate(info.papszOpenOptions)));
  return wants_raster(info, settings) ? open_preview(settings) : open_operations(settings);
}

GDALDataset* open_source(GDALOpenInfo* info) {
  if (identify_source(info) == FALSE) return nullptr;
  if (info->eAccess == GA_Update) {
    // Many programs try this first, quietly, and then open for reading.
    if ((info->nOpenFlags & GDAL_OF_VERBOSE_ERROR) != 0) tell_failure("the driver only reads");
    return nullptr;
  }
  DatasetPtr dataset;
  if (const auto failure = attempt([&] { dataset = open_identified(*info); })) {
    tell_failure(*failure);
    return nullptr;
  }
  if (CPLGetLastErrorType() == CE_Failure) CPLErrorReset();
  dataset->SetDescription(info->pszFilename);
  return dataset.release();
}

void register_driver() {
  auto driver = std::make_unique<GDALDriver>();
  driver->SetDescription("SVD");
  driver->SetMetadataItem(GDAL_DMD_LONGNAME, "Segment Voronoi diagram");
  driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, "SVD:");
  driver->SetMetadataItem(GDAL_DMD_EXTENSION, "cin");
  driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, open_option_list().c_str());
  driver->SetMetadataItem("LIBSVD_VERSION", version().c_str());
  for (const char* capability : {GDAL_DCAP_VECTOR, GDAL_DCAP_RASTER, GDAL_DCAP_VIRTUALIO,
                                 GDAL_DCAP_MULTIPLE_VECTOR_LAYERS, GDAL_DCAP_MEASURED_GEOMETRIES}) {
    driver->SetMetadataItem(capability, "YES");
  }
  driver->SetMetadataItem(GDAL_DMD_SUPPORTED_SQL_DIALECTS, "OGRSQL SQLITE");
  driver->pfnIdentify = identify_source;
  driver->pfnOpen = open_source;
  GetGDALDriverManager()->RegisterDriver(driver.release());
}

}  // namespace
}  // namespace svd::detail::driver

extern "C" __attribute__((visibility("default"))) void GDALRegister_SVD() {
  namespace driver = svd::detail::driver;
  if (GDAL_CHECK_VERSION("SVD") == FALSE || GDALGetDriverByName("SVD") != nullptr) return;
  if (const auto failure = driver::attempt(driver::register_driver)) driver::tell_failure(*failure);
}
