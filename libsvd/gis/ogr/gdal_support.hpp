// What every user of GDAL in the project needs: drivers, ownership and errors.
#pragma once

#include <gdal_priv.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace svd::detail {

// Registers GDAL's drivers, unless the host program already has.
void ensure_gdal_drivers();

using DatasetPtr = GDALDatasetUniquePtr;

struct GdalFree {
  void operator()(char* text) const { CPLFree(text); }
};
using GdalText = std::unique_ptr<char, GdalFree>;  // A string that GDAL allocated.

DatasetPtr create_memory_dataset();
std::string driver_name_of(GDALDataset& dataset);

// The items of a list that GDAL has made, which this frees. It may be null.
std::vector<std::string> take_strings(char** list);

// The null-ended list that GDAL takes. It points into `strings`.
std::vector<const char*> c_list(const std::vector<std::string>& strings);

// Looks a name up among NAME=VALUE options, in any letter case.
std::optional<std::string> option_value(const std::vector<std::string>& options, const char* name);
bool is_switched_on(const std::vector<std::string>& options, const char* name, bool fallback);

// While it lives, sets a configuration option on this thread, unless the user has set it.
struct ConfigDefault : CPLConfigOptionSetter {
  ConfigDefault(const char* name, const std::string& value)
      : CPLConfigOptionSetter(name, value.c_str(), true) {}
};

// Whether a message of GDAL's says only that a CRS has no form in WKT 1.
bool is_about_old_wkt(const std::string& message);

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
  static void CPL_STDCALL collect(CPLErr level, CPLErrorNum number, const char* message);

  bool has_failed_ = false;
  std::string failure_;
  std::vector<std::string> warnings_;
};

}  // namespace svd::detail
