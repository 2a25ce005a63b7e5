#include "gdal_driver/result.hpp"

#include <ogrsf_frmts.h>

#include <utility>

#include "base/names.hpp"
#include "gdal_driver/guard.hpp"
#include "gis/job/ogr_job.hpp"

namespace svd::detail::driver {
namespace {

DatasetPtr empty_layers_of(const Request& request) {
  OgrJob job(request);
  DatasetPtr dataset = create_memory_dataset();
  const auto sink = open_dataset_sink(*dataset, {}, job.diagnostics());
  for (const LayerSpec& spec : job.layers()) sink->add_layer(spec);
  sink->commit();
  return dataset;
}

DatasetPtr computed_layers_of(Request request, const std::vector<std::string>& ignored) {
  for (const std::string& name : ignored) {
    tell_warning(name + " has no effect on the layer " + with_underscores(request.operation));
  }
  DatasetPtr dataset = create_memory_dataset();
  request.destination_dataset = dataset.get();
  // Warnings wait for the end, since GDAL's messages are caught while the source is being read.
  for (const std::string& warning : run(request).warnings) tell_warning(warning);
  return dataset;
}

// Empties the layer as it goes, so that the features are not held twice.
std::vector<StoredFeature> take_features(OGRLayer& layer, OGRFeatureDefn& definition) {
  if (layer.GetLayerDefn()->IsSame(&definition) == FALSE) {
    throw InputError("the source has changed since it was opened; open it again");
  }
  const bool can_delete = layer.TestCapability(OLCDeleteFeature) != FALSE;
  std::vector<StoredFeature> stored;
  layer.ResetReading();
  while (OGRFeatureUniquePtr feature{layer.GetNextFeature()}) {
    if (can_delete) CPL_IGNORE_RET_VAL(layer.DeleteFeature(feature->GetFID()));
    feature->SetFDefnUnsafe(&definition);
    feature->SetFID(std::ssize(stored));
    OGREnvelope envelope;
    if (const OGRGeometry* geometry = feature->GetGeometryRef()) geometry->getEnvelope(&envelope);
    stored.push_back({std::move(feature), envelope});
  }
  return stored;
}

}  // namespace

Result::Result(Maker make_schema, Maker make_features)
    : make_schema_(std::move(make_schema)), make_features_(std::move(make_features)) {}

std::unique_ptr<Result> Result::of_request(const Request& request,
                                           const std::vector<std::string>& ignored) {
  return std::make_unique<Result>(
      [request] { return empty_layers_of(request); },
      [request, ignored] { return computed_layers_of(request, ignored); });
}

GDALDataset& Result::schema() {
  if (!schema_) schema_ = make_schema_();
  return *schema_;
}

const std::vector<StoredFeature>* Result::features(int layer) {
  if (!is_computed() && !failure_) failure_ = attempt([this] { compute(); });
  if (!failure_) return &layers_[static_cast<std::size_t>(layer)];
  tell_failure(*failure_);
  return nullptr;
}

void Result::compute() {
  GDALDataset& expected = schema();
  const DatasetPtr computed = make_features_();
  std::vector<std::vector<StoredFeature>> layers;
  for (int i = 0; i < expected.GetLayerCount(); ++i) {
    layers.push_back(take_features(*computed->GetLayer(i), *expected.GetLayer(i)->GetLayerDefn()));
  }
  layers_ = std::move(layers);
  // Programs take a failure left on record, such as that of a format tried in vain, to be ours.
  if (CPLGetLastErrorType() == CE_Failure) CPLErrorReset();
}

}  // namespace svd::detail::driver
