// The GDAL driver SVD: every operation as a layer or a raster, and site lists.

#include <algorithm>
#include <memory>
#include <set>
#include <utility>

#include "base/names.hpp"
#include "gdal_driver/guard.hpp"
#include "gdal_driver/layer.hpp"
#include "gdal_driver/open_options.hpp"
#include "gis/job/ogr_job.hpp"
#include "gis/raster/raster_dataset.hpp"
#include "gis/read/open_source.hpp"
#include "gis/read/site_list.hpp"

namespace svd::detail::driver {
namespace {

struct Absence {
  const Operation* operation;
  std::string reason;
};

class Dataset final : public GDALDataset {
 public:
  // Unless it is named, the result is opened, to learn its layers.
  void add(const std::shared_ptr<Result>& result, const std::string& only_layer = {}) {
    if (!only_layer.empty()) {
      layers_.push_back(std::make_unique<Layer>(result, 0, only_layer));
      return;
    }
    GDALDataset& schema = result->schema();
    for (int i = 0; i < schema.GetLayerCount(); ++i) {
      layers_.push_back(std::make_unique<Layer>(result, i, schema.GetLayer(i)->GetName()));
    }
  }

  void explain(std::vector<Absence> absences) { absences_ = std::move(absences); }

  int GetLayerCount() SVD_CONST_FROM_GDAL_3_12 override { return static_cast<int>(layers_.size()); }

  SVD_CONST_FROM_GDAL_3_12 OGRLayer* GetLayer(int index) SVD_CONST_FROM_GDAL_3_12 override {
    if (index < 0 || index >= GetLayerCount()) return nullptr;
    return layers_[static_cast<std::size_t>(index)].get();
  }

  OGRLayer* GetLayerByName(const char* name) override {
    if (name == nullptr) return nullptr;
    for (const auto& layer : layers_) {
      if (is_same_name(layer->GetName(), name)) return layer.get();
    }
    for (const Absence& absence : absences_) {
      if (is_same_name(absence.operation->name, name)) tell_warning(absence.reason);
    }
    return nullptr;
  }

  int TestCapability(const char* capability) SVD_CONST_FROM_GDAL_3_12 override {
    return static_cast<int>(EQUAL(capability, ODsCMeasuredGeometries));
  }

 private:
  std::vector<std::unique_ptr<Layer>> layers_;
  std::vector<Absence> absences_;
};

// Whether the request names something in a file, or may give more than one layer.
bool must_be_tried(const Operation& operation, const Request& request) {
  return std::any_of(request.options.begin(), request.options.end(), [&](const auto& given) {
    const Option& option = find_option(operation, given.first);
    return option.group == OptionGroup::own && option.kind != OptionKind::distance &&
           option.kind != OptionKind::number && option.kind != OptionKind::integer;
  });
}

void check_option_is_used(const std::string& name, const std::vector<const Operation*>& present,
                          const std::vector<Absence>& absences) {
  for (const Operation* operation : present) {
    if (open_option_of(*operation, name) != nullptr) return;
  }
  for (const Absence& absence : absences) {
    if (open_option_of(*absence.operation, name) != nullptr) throw UsageError(absence.reason);
  }
  throw UsageError(name + " is only for the raster, but the source was opened for its layers");
}

// A layer for each operation that fits the source and the options. Throws if none does, or if an
// option is of no use to any that does.
DatasetPtr open_operations(const Settings& settings) {
  auto dataset = std::make_unique<Dataset>();
  // Opening a source can mean parsing all of it, so it is opened no more often than it must be.
  std::optional<Contents> contents;
  std::set<GeometryKind> readable;
  // Throws if the operation does not fit.
  const auto add = [&](const Operation& operation) {
    const Request request = settings.request_for(operation);
    const OgrJob job(request);
    if (operation.source == GeometryKind::polygons) {
      if (!contents) contents = survey(job.source_options());
      if (!contents->has_polygons) {
        throw InputError(operation.name + " needs polygons, and the source has none");
      }
    }
    const bool is_sure = readable.contains(operation.source) && !must_be_tried(operation, request);
    std::vector<std::string> ignored = settings.names();
    std::erase_if(ignored, [&](const std::string& name) {
      return open_option_of(operation, name) != nullptr;
    });
    dataset->add(Result::of_request(request, ignored),
                 is_sure ? with_underscores(operation.name) : "");
    readable.insert(operation.source);
  };
  std::vector<const Operation*> present;
  std::vector<Absence> absences;
  for (const Operation& operation : operations()) {
    if (operation.output != OutputKind::vector) continue;
    try {
      add(operation);
      present.push_back(&operation);
    } catch (const Error& error) {
      absences.push_back({&operation, error.message(spell_open_option)});
    }
  }
  if (present.empty()) throw Error(absences.front().reason);
  for (const std::string& name : settings.names()) check_option_is_used(name, present, absences);
  dataset->explain(std::move(absences));
  return DatasetPtr(dataset.release());
}

// A site list as it is. Throws InputError.
DatasetPtr open_sites(const std::string& path) {
  const auto read = [path] { return open_site_list(path); };
  auto dataset = std::make_unique<Dataset>();
  dataset->add(std::make_shared<Result>(read, read));
  return DatasetPtr(dataset.release());
}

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
    if ((info->nOpenFlags & GDAL_OF_VERBOSE_ERROR) == 0) return nullptr;
    // A later `ogrinfo -sql` tries it aloud. So layers are given, and it is a write that fails.
    if (!is_connection(info->pszFilename) || (info->nOpenFlags & GDAL_OF_VECTOR) == 0) {
      tell_failure("the driver only reads");
      return nullptr;
    }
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
