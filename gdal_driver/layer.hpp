// One layer of a result, as GDAL sees it.
#pragma once

#include <ogrsf_frmts.h>

#include <cstddef>
#include <memory>
#include <string>

#include "gdal_driver/result.hpp"
#include "gis/ogr/gdal_versions.hpp"

namespace svd::detail::driver {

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
