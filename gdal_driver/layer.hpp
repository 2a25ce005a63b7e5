// The layers that one operation gives, each part found only when it is first needed.
#pragma once

#include <ogrsf_frmts.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gis/ogr/gdal_support.hpp"
#include "gis/ogr/gdal_versions.hpp"
#include "svd/operations.hpp"

namespace svd::detail::driver {

struct StoredFeature {
  OGRFeatureUniquePtr feature;
  OGREnvelope envelope;
};

class Result {
 public:
  // Makes a dataset that has the result's layers.
  using Maker = std::function<DatasetPtr()>;

  // The layers of `make_schema` need hold no features.
  Result(Maker make_schema, Maker make_features);

  // `ignored` are the open options that the operation lacks. Computing it warns of them.
  static std::unique_ptr<Result> of_request(const Request& request,
                                            const std::vector<std::string>& ignored);

  // Opens the inputs, but reads no feature. Throws.
  GDALDataset& schema();

  // Ids count from 0. Null, after a CPLError, if they cannot be computed.
  const std::vector<StoredFeature>* features(int layer);
  [[nodiscard]] bool is_computed() const { return !layers_.empty(); }

 private:
  void compute();

  Maker make_schema_;
  Maker make_features_;
  DatasetPtr schema_;
  std::vector<std::vector<StoredFeature>> layers_;
  std::optional<std::string> failure_;
};

// One layer of a result, as GDAL sees it.
class Layer final : public OGRLayer {
 public:
  Layer(std::shared_ptr<Result> result, int index, const std::string& name);

  const char* GetName() SVD_CONST_FROM_GDAL_3_12 override { return GetDescription(); }
  SVD_CONST_FROM_GDAL_3_12 OGRFeatureDefn* GetLayerDefn() SVD_CONST_FROM_GDAL_3_12 override;
  int TestCapability(const char* capability) SVD_CONST_FROM_GDAL_3_12 override;

  void ResetReading() override { next_ = 0; }
  OGRFeature* GetNextFeature() override;
  OGRErr SetNextByIndex(GIntBig index) override;
  OGRFeature* GetFeature(GIntBig fid) override;
  GIntBig GetFeatureCount(int force) override;

 private:
  struct Releaser {
    void operator()(OGRFeatureDefn* definition) const { definition->Release(); }
  };

  [[nodiscard]] bool is_filtered() const;
  bool passes_filters(const StoredFeature& stored);

  std::shared_ptr<Result> result_;
  int index_;
  std::size_t next_ = 0;
  mutable std::unique_ptr<OGRFeatureDefn, Releaser> definition_;
};

}  // namespace svd::detail::driver
