// The layers that one operation gives, each part found only when it is first needed.
#pragma once

#include <ogr_feature.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gis/ogr/gdal_support.hpp"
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

}  // namespace svd::detail::driver
