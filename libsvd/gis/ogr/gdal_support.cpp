#include "gis/ogr/gdal_support.hpp"

#include <algorithm>
#include <mutex>

#include "svd/error.hpp"

namespace svd::detail {
namespace {

// From GDAL 3.11 MEM holds layers too, and the old name gives a warning.
constexpr const char* memory_driver =
    GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 11, 0) ? "MEM" : "Memory";

}  // namespace

void ensure_gdal_drivers() {
  static std::once_flag once;
  std::call_once(once, [] {
    if (GDALGetDriverByName(memory_driver) == nullptr) GDALAllRegister();
  });
}

DatasetPtr create_memory_dataset() {
  ensure_gdal_drivers();
  GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(memory_driver);
  if (driver == nullptr) throw Error("this GDAL has no Memory driver");
  return DatasetPtr(driver->Create("", 0, 0, 0, GDT_Unknown, nullptr));
}

std::string driver_name_of(GDALDataset& dataset) {
  return dataset.GetDriver() != nullptr ? dataset.GetDriver()->GetDescription() : "";
}

std::vector<std::string> take_strings(char** list) {
  const CPLStringList owner(list);
  return {list, list + owner.size()};
}

std::vector<const char*> c_list(const std::vector<std::string>& strings) {
  std::vector<const char*> list;
  list.reserve(strings.size() + 1);
  for (const std::string& text : strings) list.push_back(text.c_str());
  list.push_back(nullptr);
  return list;
}

std::optional<std::string> option_value(const std::vector<std::string>& options, const char* name) {
  const char* value = CSLFetchNameValue(c_list(options).data(), name);
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

bool is_switched_on(const std::vector<std::string>& options, const char* name, bool fallback) {
  const auto value = option_value(options, name);
  return value ? CPLTestBool(value->c_str()) : fallback;
}

bool is_about_old_wkt(const std::string& message) {
  return message.starts_with("PROJ: proj_as_wkt");
}

void CPL_STDCALL GdalErrors::collect(CPLErr level, CPLErrorNum /*number*/, const char* message) {
  auto& errors = *static_cast<GdalErrors*>(CPLGetErrorHandlerUserData());
  // A driver that cannot put a CRS as WKT 1 goes on, and may store it another way.
  if (level == CE_Warning || (level == CE_Failure && is_about_old_wkt(message))) {
    errors.warnings_.emplace_back(message);
  } else if (level >= CE_Failure && !errors.has_failed_) {
    errors.has_failed_ = true;
    errors.failure_ = message;
  }
}

GdalErrors::GdalErrors() {
  CPLPushErrorHandlerEx(collect, this);
  CPLSetCurrentErrorHandlerCatchDebug(FALSE);
}

GdalErrors::~GdalErrors() { CPLPopErrorHandler(); }

std::string GdalErrors::cause(const std::string& fallback) const {
  std::string text = has_failed_ ? failure_ : fallback;
  std::ranges::replace(text, '\n', ' ');
  text.erase(text.find_last_not_of(". ") + 1);
  return text;
}

}  // namespace svd::detail
