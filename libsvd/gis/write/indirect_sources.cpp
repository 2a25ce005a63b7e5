#include "gis/write/indirect_sources.hpp"

#include <cpl_minixml.h>
#include <ogrsf_frmts.h>

#include <algorithm>

#include "base/names.hpp"
#include "gis/ogr/sql.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/ogr/svd_connection.hpp"
#include "svd/operations.hpp"

namespace svd::detail {
namespace {

bool is_inline_vrt(const std::string& path) {
  return to_lower(trim_spaces(path)).starts_with("<ogrvrtdatasource");
}

bool is_vrt(const std::string& path) {
  if (is_inline_vrt(path) || has_extension(path, "vrt")) return true;
  if (path.find("://") != std::string::npos || path.starts_with("/vsistdin") || is_stream(path)) {
    return false;
  }
  const std::array<const char*, 2> drivers{"OGR_VRT"};
  return GDALIdentifyDriverEx(path.c_str(), GDAL_OF_VECTOR, drivers.data(), nullptr) != nullptr;
}

// Whether a layer may be read. Where none is named, any may.
bool may_be_read(const SourceOptions& dataset, const std::string& layer) {
  const std::vector<std::string> names =
      dataset.sql.empty() ? dataset.layers : names_in_sql(dataset.sql);
  return names.empty() ||
         std::ranges::any_of(names, [&](const auto& name) { return is_same_name(name, layer); });
}

// Union and warped layers hold other layers.
void add_vrt_sources(const CPLXMLNode& layer, const std::string& folder,
                     std::vector<SourceOptions>& sources) {
  if (const char* path = CPLGetXMLValue(&layer, "SrcDataSource", nullptr)) {
    SourceOptions source{.path = path, .sql = CPLGetXMLValue(&layer, "SrcSQL", "")};
    if (CPLTestBool(CPLGetXMLValue(&layer, "SrcDataSource.relativeToVRT", "0"))) {
      const std::size_t prefix = to_lower(path).starts_with("csv:") ? 4 : 0;
      source.path.replace(prefix, std::string::npos,
                          CPLProjectRelativeFilename(folder.c_str(), path + prefix));
    }
    source.layers = {CPLGetXMLValue(&layer, "SrcLayer", CPLGetXMLValue(&layer, "name", ""))};
    const CPLXMLNode* options = CPLGetXMLNode(&layer, "OpenOptions");
    for (const CPLXMLNode* item = options != nullptr ? options->psChild : nullptr; item != nullptr;
         item = item->psNext) {
      source.open_options.push_back(std::string(CPLGetXMLValue(item, "key", "")) + '=' +
                                    CPLGetXMLValue(item, "", ""));
    }
    sources.push_back(std::move(source));
  }
  for (const CPLXMLNode* child = layer.psChild; child != nullptr; child = child->psNext) {
    if (child->eType == CXT_Element) add_vrt_sources(*child, folder, sources);
  }
}

std::vector<SourceOptions> sources_of_vrt(const SourceOptions& vrt) {
  const bool is_inline = is_inline_vrt(vrt.path);
  const CPLXMLTreeCloser tree(is_inline ? CPLParseXMLString(vrt.path.c_str())
                                        : CPLParseXMLFile(vrt.path.c_str()));
  const CPLXMLNode* root = CPLGetXMLNode(tree.get(), "=OGRVRTDataSource");
  const std::string folder = is_inline ? "" : CPLGetPath(real_path(vrt.path).c_str());
  std::vector<SourceOptions> sources;
  for (const CPLXMLNode* layer = root != nullptr ? root->psChild : nullptr; layer != nullptr;
       layer = layer->psNext) {
    const char* name = CPLGetXMLValue(layer, "name", nullptr);  // A warped layer needs none.
    if (layer->eType == CXT_Element && (name == nullptr || may_be_read(vrt, name))) {
      add_vrt_sources(*layer, folder, sources);
    }
  }
  return sources;
}

std::vector<SourceOptions> sources_of_svd(const SourceOptions& dataset) {
  const driver::Connection connection =
      driver::parse_connection(dataset.path, dataset.open_options);
  const auto values = [&](const std::string& name) {
    std::vector<std::string> found;
    for (const auto& [key, value] : connection.options) {
      if (is_same_name(key, name)) found.push_back(value);
    }
    return found;
  };
  std::vector<SourceOptions> sources;
  for (const Operation& operation : operations()) {
    // The names of an operation's further layers start with its own.
    const auto is_its_layer = [&](const std::string& layer) {
      return is_same_name(layer.substr(0, operation.name.size()), operation.name);
    };
    if (!may_be_read(dataset, operation.name) && std::ranges::none_of(dataset.layers, is_its_layer))
      continue;
    sources.push_back({.path = connection.source,
                       .layers = values("layer"),
                       .where = joined(values("where")),
                       .sql = joined(values("sql")),
                       .read = {.wanted = operation.source}});
    for (const Option& option : operation.options) {
      if (option.kind != OptionKind::dataset) continue;
      for (const std::string& path : values(option.name)) {
        sources.push_back({.path = path,
                           .layers = values(option.name + "-layer"),
                           .read = {.wanted = option.geometry}});
      }
    }
  }
  return sources;
}

SourceOptions source_in(GDALDataset& dataset, OGRLayer& layer) {
  return {.path = dataset.GetDescription(),
          .dataset = &dataset,
          .layer = &layer,
          .layers = {layer.GetName()},
          .open_options = take_strings(CSLDuplicate(dataset.GetOpenOptions()))};
}

// Our results have such fields as src_fid, which a statement that reads one would rarely drop.
bool is_result_unused_by(OGRLayer& layer, OGRLayer& statement) {
  const OGRFeatureDefn& fields = *layer.GetLayerDefn();
  for (int i = 0; i < fields.GetFieldCount(); ++i) {
    const char* name = fields.GetFieldDefn(i)->GetNameRef();
    if (std::string_view(name).ends_with("_fid") && statement.FindFieldIndex(name, TRUE) < 0) {
      return true;
    }
  }
  return false;
}

// Before GDAL 3.9 few layers know their dataset, so it is looked for among the open ones. The rows
// of a statement belong to none, and may come from any layer but an earlier result.
std::vector<SourceOptions> sources_of_layer(OGRLayer& layer) {
  int count = 0;
  GDALDataset** const first = GDALDataset::GetOpenDatasets(&count);
  std::vector<GDALDataset*> datasets(first, first + count);
  if (GDALDataset* known = layer.GetDataset()) datasets = {known};
  for (GDALDataset* dataset : datasets) {
    for (OGRLayer* other : dataset->GetLayers()) {
      if (other == &layer) return {source_in(*dataset, layer)};
    }
  }
  std::vector<SourceOptions> sources;
  for (GDALDataset* dataset : datasets) {
    for (OGRLayer* other : dataset->GetLayers()) {
      if (!is_result_unused_by(*other, layer)) sources.push_back(source_in(*dataset, *other));
    }
  }
  return sources;
}

}  // namespace

bool is_indirect(const std::string& path) { return driver::is_connection(path) || is_vrt(path); }

std::vector<SourceOptions> sources_behind(const SourceOptions& dataset) {
  if (dataset.layer != nullptr && dataset.dataset == nullptr) {
    return sources_of_layer(*dataset.layer);
  }
  std::vector<SourceOptions> sources;
  if (driver::is_connection(dataset.path)) {
    sources = sources_of_svd(dataset);
  } else if (is_vrt(dataset.path)) {
    sources = sources_of_vrt(dataset);
  }
  for (const std::string& name : names_in_sql(dataset.sql)) {  // JOIN 'names.dbf'.names
    const std::string file = name.substr(0, name.rfind('.'));
    if (file.find('.') != std::string::npos && file.find("://") == std::string::npos &&
        path_exists(file)) {
      sources.push_back({.path = file, .layers = {name.substr(file.size() + 1)}});
    }
  }
  return sources;
}

}  // namespace svd::detail
