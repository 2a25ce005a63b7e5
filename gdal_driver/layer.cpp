#include "gdal_driver/layer.hpp"

#include <utility>

#include "gdal_driver/guard.hpp"

namespace svd::detail::driver {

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
