#include "gdal_driver/layer.hpp"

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

Layer::Layer(std::shared_ptr<Result> result, int index, const std::string& name)
    : result_(std::move(result)), index_(index) {
  SetDescription(name.c_str());
}

SVD_CONST_FROM_GDAL_3_12 OGRFeatureDefn* Layer::GetLayerDefn() SVD_CONST_FROM_GDAL_3_12 {
  if (definition_) return definition_.get();
  OGRFeatureDefn* found = nullptr;
  if (const auto failure =
          attempt([&] { found = result_->schema().GetLayer(index_)->GetLayerDefn(); })) {
    tell_failure(*failure);
    found = new OGRFeatureDefn(GetDescription());  // Callers never expect null.
  }
  found->Reference();
  definition_.reset(found);
  return found;
}

int Layer::TestCapability(const char* capability) SVD_CONST_FROM_GDAL_3_12 {
  if (EQUAL(capability, OLCFastFeatureCount) || EQUAL(capability, OLCFastSetNextByIndex)) {
    return static_cast<int>(result_->is_computed() && !is_filtered());
  }
  return static_cast<int>(EQUAL(capability, OLCRandomRead) || EQUAL(capability, OLCStringsAsUTF8) ||
                          EQUAL(capability, OLCMeasuredGeometries));
}

OGRFeature* Layer::GetNextFeature() {
  const std::vector<StoredFeature>* const features = result_->features(index_);
  while (features != nullptr && next_ < features->size()) {
    const StoredFeature& stored = (*features)[next_++];
    if (passes_filters(stored)) return stored.feature->Clone();
  }
  return nullptr;
}

OGRErr Layer::SetNextByIndex(GIntBig index) {
  if (is_filtered()) return OGRLayer::SetNextByIndex(index);
  const std::vector<StoredFeature>* const features = result_->features(index_);
  if (features == nullptr) return OGRERR_FAILURE;
  const bool exists = index >= 0 && index < std::ssize(*features);
  next_ = exists ? static_cast<std::size_t>(index) : features->size();
  return exists ? OGRERR_NONE : OGRERR_FAILURE;
}

OGRFeature* Layer::GetFeature(GIntBig fid) {
  const std::vector<StoredFeature>* const features = result_->features(index_);
  if (features == nullptr || fid < 0 || fid >= std::ssize(*features)) return nullptr;
  return (*features)[static_cast<std::size_t>(fid)].feature->Clone();
}

GIntBig Layer::GetFeatureCount(int force) {
  if (force == FALSE && !result_->is_computed()) return -1;
  const std::vector<StoredFeature>* const features = result_->features(index_);
  if (features == nullptr) return -1;
  if (!is_filtered()) return std::ssize(*features);
  return std::count_if(features->begin(), features->end(),
                       [this](const StoredFeature& stored) { return passes_filters(stored); });
}

bool Layer::is_filtered() const { return m_poFilterGeom != nullptr || m_poAttrQuery != nullptr; }

bool Layer::passes_filters(const StoredFeature& stored) {
  if (m_poFilterGeom != nullptr && (stored.envelope.Intersects(m_sFilterEnvelope) == FALSE ||
                                    !FilterGeometry(stored.feature->GetGeometryRef()))) {
    return false;
  }
  return m_poAttrQuery == nullptr || m_poAttrQuery->Evaluate(stored.feature.get()) != FALSE;
}

}  // namespace svd::detail::driver
