#include "gdal_driver/dataset.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/names.hpp"
#include "gdal_driver/guard.hpp"
#include "gdal_driver/layer.hpp"
#include "gis/job/ogr_job.hpp"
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

}  // namespace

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

DatasetPtr open_sites(const std::string& path) {
  const auto read = [path] { return open_site_list(path); };
  auto dataset = std::make_unique<Dataset>();
  dataset->add(std::make_shared<Result>(read, read));
  return DatasetPtr(dataset.release());
}

}  // namespace svd::detail::driver
