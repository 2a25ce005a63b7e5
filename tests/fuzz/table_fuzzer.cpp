// Any bytes either are refused, or give a layer whose text is UTF-8 and whose rows each have a
// geometry or a reason. What follows a form feed is the table's .csvt file.

#include <cpl_vsi.h>
#include <ogrsf_frmts.h>

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/read/table/table.hpp"
#include "svd/error.hpp"

namespace {

using namespace svd::detail;  // NOLINT(google-build-using-namespace)

void require(bool holds) {
  if (!holds) std::abort();
}

void save(const char* path, std::string_view bytes) {
  VSILFILE* file = VSIFOpenL(path, "wb");
  require(bytes.empty() || VSIFWriteL(bytes.data(), bytes.size(), 1, file) == 1);
  VSIFCloseL(file);
}

void check(OGRLayer& layer, const LayerNotes& notes) {
  require(is_utf8(spelled(notes.error)));
  for (const std::string& warning : notes.warnings) require(is_utf8(spelled(warning)));
  const bool has_coordinates = layer.GetGeomType() == wkbPoint;
  for (const auto& feature : layer) {
    for (int i = 0; i < feature->GetFieldCount(); ++i) {
      require(is_utf8(feature->GetFieldAsString(i)));
    }
    if (!has_coordinates) continue;
    const OGRGeometry* point = feature->GetGeometryRef();
    require((point == nullptr) == notes.rejects.contains(feature->GetFID()));
    require(point == nullptr ||
            (std::isfinite(point->toPoint()->getX()) && std::isfinite(point->toPoint()->getY())));
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const std::size_t end = std::min(bytes.find('\f'), size);
  save("/vsimem/table.csv", bytes.substr(0, end));
  save("/vsimem/table.csvt", bytes.substr(std::min(end + 1, size)));
  OpenedSource source;
  try {
    read_delimited_table("/vsimem/table.csv", {}, source);
  } catch (const svd::InputError& error) {
    require(is_utf8(error.what()));
    return 0;
  }
  check(*source.owned->GetLayer(0), source.notes.at("table"));
  return 0;
}
