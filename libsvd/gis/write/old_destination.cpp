#include "gis/write/old_destination.hpp"

#include <cpl_minixml.h>
#include <fcntl.h>
#include <ogrsf_frmts.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <map>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/staging.hpp"

namespace svd::detail {
namespace {

DatasetPtr open_anything(const std::string& path) {
  return DatasetPtr(
      GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_RASTER | GDAL_OF_INTERNAL));
}

// The last part of each one's name, such as `b` of GPKG:file.gpkg:b.
std::vector<std::string> subdatasets_of(GDALDataset& dataset) {
  std::vector<std::string> names;
  while (const char* name = dataset.GetMetadataItem(
             ("SUBDATASET_" + std::to_string(names.size() + 1) + "_NAME").c_str(), "SUBDATASETS")) {
    const std::string_view whole = name;
    names.emplace_back(whole.substr(whole.rfind(':') + 1));
  }
  return names;
}

std::string kind_of_features(OGRwkbGeometryType type) {
  const OGRwkbGeometryType kind = OGR_GT_GetCollection(OGR_GT_GetLinear(wkbFlatten(type)));
  const auto is = [&](OGRwkbGeometryType many) { return kind == many || wkbFlatten(type) == many; };
  if (is(wkbMultiPoint)) return "point";
  if (is(wkbMultiLineString)) return "line";
  return is(wkbMultiPolygon) ? "polygon" : "feature";
}

// Elements that hold something, as parent/child. GDAL may write GML's own in another version.
void count_elements(const CPLXMLNode* node, const std::string& parent, bool is_gml,
                    std::map<std::string, std::int64_t>& counts) {
  for (; node != nullptr; node = node->psNext) {
    if (node->eType != CXT_Element || node->psChild == nullptr) continue;
    const std::string_view full = node->pszValue;
    const std::string name(full.substr(full.find(':') + 1));
    const bool is_frame = full.starts_with("gml:") && name != "name" && name != "description";
    if (!parent.empty() && !(is_gml && is_frame)) ++counts[is_gml ? name : parent + '/' + name];
    count_elements(node->psChild, name, is_gml, counts);
  }
}

}  // namespace

std::string describe_layer(OGRLayer& layer) {
  const GdalErrors quiet;
  const std::int64_t count = layer.GetFeatureCount(FALSE);
  return "the layer " + quote_excerpt(layer.GetName()) + " (" +
         (count >= 0 ? std::to_string(count) + ' ' : "") + kind_of_features(layer.GetGeomType()) +
         (count == 1 ? ")" : "s)");
}

std::string already_exists(const std::string& path) {
  constexpr int most_listed = 5;
  const GdalErrors quiet;
  std::vector<std::string> items;
  if (const DatasetPtr dataset = open_anything(path)) {
    const int count = dataset->GetLayerCount();
    for (int i = 0; i < std::min(count, most_listed); ++i) {
      items.push_back(describe_layer(*dataset->GetLayer(i)));
    }
    if (count > most_listed) items.push_back(std::to_string(count - most_listed) + " more");
    if (dataset->GetRasterCount() > 0) {
      items.push_back("a raster of " + std::to_string(dataset->GetRasterXSize()) + " by " +
                      std::to_string(dataset->GetRasterYSize()) + " pixels");
    } else if (const auto rasters = subdatasets_of(*dataset); !rasters.empty()) {
      items.push_back("the rasters " + joined(rasters));
    }
  }
  return path + " already exists" + (items.empty() ? "" : ", and holds " + joined(items));
}

bool holds_several(const std::string& path) {
  const GdalErrors quiet;
  if (has_extension(path, "shp.zip") || has_extension(path, "shz")) {
    const CPLStringList members(VSIReadDirRecursive(("/vsizip/{" + path + '}').c_str()));
    const auto stem = [&](int i) {
      return std::string(members[i], std::string_view(members[i]).find('.') + 1);
    };
    for (int i = 1; i < members.size(); ++i) {
      if (stem(i) != stem(0)) return true;
    }
  }
  // Opening such a file would read it through.
  GDALDriverH driver = GDALIdentifyDriver(path.c_str(), nullptr);
  if (driver == nullptr || format_of(GDALDriver::FromHandle(driver)).has_one_layer) return false;
  const DatasetPtr dataset = open_anything(path);
  if (!dataset) return false;
  std::vector<std::string> rasters = subdatasets_of(*dataset);
  // In netCDF, the bands of one raster are variables with these names.
  const bool has_bands = std::erase_if(rasters, [](const std::string& name) {
                           return name.starts_with("Band") && parse_number(name.substr(4));
                         }) > 0;
  const bool has_one = has_bands || (rasters.empty() && dataset->GetRasterCount() > 0);
  return dataset->GetLayerCount() + std::ssize(rasters) + (has_one ? 1 : 0) > 1;
}

std::optional<bool> is_open_for_writing([[maybe_unused]] const std::string& path) {
  std::optional<bool> answer;
#ifdef F_SETLEASE
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return answer;
  // Opening a leased file signals the holder, by default with a signal that would end it.
  if (fcntl(file, F_SETSIG, SIGURG) == 0 && fcntl(file, F_SETLEASE, F_RDLCK) == 0) {
    answer = false;
  } else if (errno == EAGAIN) {
    answer = true;
  }
  close(file);
#endif
  return answer;
}

// Every spreadsheet program leaves one of these marks, and GDAL neither.
bool is_saved_by_a_spreadsheet(const std::string& path) {
  const auto holds = [&](const char* member, const char* mark) {
    const std::string part = "/vsizip/{" + path + "}/" + member;
    return path_exists(part) && read_whole_file(part).find(mark) != std::string::npos;
  };
  return holds("xl/workbook.xml", "workbookPr") || holds("meta.xml", "meta:generator");
}

std::string elements_lost_in_copy(WriteTarget target, GDALDataset& old) {
  const bool is_kmz = has_extension(old.GetDescription(), "kmz");
  Diagnostics unheard;
  TrialDataset trial(target.format, is_kmz ? "kmz" : "xml");
  target.dataset = trial.dataset.get();
  target.diagnostics = &unheard;
  for (OGRLayer* layer : old.GetLayers()) copy_layer(target, *layer);
  const GdalErrors quiet;
  trial.dataset.reset();
  const auto elements_of = [&](const std::string& path) {
    std::map<std::string, std::int64_t> counts;
    const auto count_in = [&](const std::string& file) {
      count_elements(CPLXMLTreeCloser(CPLParseXMLFile(file.c_str())).get(), "",
                     target.format.name == "GML", counts);
    };
    if (!is_kmz) count_in(path);
    const std::string root = "/vsizip/{" + path + "}/";
    const CPLStringList members(is_kmz ? VSIReadDirRecursive(root.c_str()) : nullptr);
    for (int i = 0; i < members.size(); ++i) {
      if (has_extension(members[i], "kml")) {
        count_in(root + members[i]);
      } else {
        ++counts[members[i]];
      }
    }
    return counts;
  };
  auto kept = elements_of(trial.staging.path());
  std::vector<std::string> lost;
  for (const auto& [name, count] : elements_of(old.GetDescription())) {
    if (kept[name] < count) lost.push_back(name);
  }
  constexpr std::size_t most_listed = 6;
  if (lost.size() > most_listed) {
    lost.resize(most_listed);
    lost.emplace_back("...");
  }
  return joined(lost);
}

}  // namespace svd::detail
