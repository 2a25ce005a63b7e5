// What every user of GDAL in the project needs: drivers, ownership and errors.
#pragma once

#include <memory>
#include <string>
#include <vector>

class GDALDataset;

namespace svd::detail {

// Registers GDAL's drivers, unless the host program already has.
void ensure_gdal_drivers();

struct DatasetCloser {
  void operator()(GDALDataset* dataset) const;
};
using DatasetPtr = std::unique_ptr<GDALDataset, DatasetCloser>;

DatasetPtr create_memory_dataset();

// While it lives, collects what GDAL would print on this thread.
class GdalErrors {
 public:
  GdalErrors();
  GdalErrors(const GdalErrors&) = delete;
  GdalErrors& operator=(const GdalErrors&) = delete;
  ~GdalErrors();

  [[nodiscard]] bool has_failed() const { return has_failed_; }
  // The first failure's message, or `fallback` if there was none.
  [[nodiscard]] std::string cause(const std::string& fallback = "GDAL gave no reason") const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  friend struct GdalErrorHandler;
  bool has_failed_ = false;
  std::string failure_;
  std::vector<std::string> warnings_;
};

}  // namespace svd::detail
