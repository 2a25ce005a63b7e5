#include "gis/read/open_source.hpp"

#include <ogrsf_frmts.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <system_error>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/read/osm_roads.hpp"
#include "gis/read/osm_tags.hpp"
#include "gis/read/site_list.hpp"
#include "gis/read/table/table.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

bool has_any_extension(const std::string& path, std::initializer_list<const char*> extensions) {
  return std::ranges::any_of(extensions, [&](const char* e) { return has_extension(path, e); });
}

// The one dataset in a zip file, however deep. Shapefiles in one folder are one dataset.
std::string dataset_in_zip(const std::string& zip) {
  const std::string root = zip.starts_with("/vsizip/") ? zip : "/vsizip/" + zip;
  std::vector<std::string> found;
  std::vector<std::string> tables;
  for (std::string member : take_strings(VSIReadDirRecursive(root.c_str()))) {
    if (member.starts_with("__MACOSX/")) continue;
    if (member.ends_with('/')) member.pop_back();
    if (has_any_extension(member, {"shp", "gpkg", "geojson", "fgb", "kml", "gpx", "gml", "dxf",
                                   "tab", "mif", "gdb", "sqlite", "pbf", "osm", "cin"})) {
      found.push_back(root + '/' + member);
    } else if (has_any_extension(member, {"csv", "tsv", "xlsx", "ods", "json"})) {
      tables.push_back(root + '/' + member);
    }
  }
  found = found.empty() ? tables : found;
  if (found.size() <= 1) return found.empty() ? root : found.front();
  std::string folder = CPLGetPath(found.front().c_str());
  if (std::ranges::all_of(found, [&](const std::string& path) {
        return has_extension(path, "shp") && folder == CPLGetPath(path.c_str());
      })) {
    return folder;
  }
  throw InputError(zip + " holds several datasets; name one of " + joined(found));
}

std::string unpacked_path(const std::string& path) {
  if (has_extension(path, "zip") && path_exists(path)) return dataset_in_zip(path);
  const bool is_packed = has_extension(path, "gz") && !path.starts_with("/vsigzip/");
  return is_packed && path_exists(path) ? "/vsigzip/" + path : path;
}

// conda-forge ships some of GDAL's drivers apart. From 3.9 GDAL names the one to install, if asked.
std::string missing_driver_advice(const std::string& path) {
  if (GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 9, 0)) return {};
  const GdalErrors errors;
  DatasetPtr(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR)).reset();
  const std::string cause = errors.cause();
  return cause.substr(std::min(cause.find("It could have been recognized"), cause.size()));
}

[[noreturn]] void throw_unreadable(const std::string& path, const std::string& name,
                                   const GdalErrors& errors) {
  std::string cause = errors.cause("it is not vector data in a format that GDAL knows");
  if (std::string advice = errors.has_failed() ? "" : missing_driver_advice(path);
      !advice.empty()) {
    cause = std::move(advice);
  } else if (!errors.has_failed() && !path.starts_with("/vsi") && !is_connection(path) &&
             access(path.c_str(), R_OK) != 0) {
    cause = std::generic_category().message(errno);
  } else if (VSIStatBufL status; VSIStatL(path.c_str(), &status) != 0) {
    cause = errors.cause(std::generic_category().message(ENOENT));
  } else if (VSI_ISREG(status.st_mode) && status.st_size == 0) {
    cause = "the file is empty";
  }
  throw InputError("cannot read " + name + ": " + cause);
}

DatasetPtr open_with_gdal(const std::string& path, const std::vector<std::string>& open_options,
                          OpenedSource& source) {
  const GdalErrors errors;
  DatasetPtr dataset(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_INTERNAL, nullptr,
                                       c_list(open_options).data()));
  if (!dataset) throw_unreadable(path, source.name, errors);
  for (const std::string& warning : errors.warnings()) {
    source.warnings.push_back(source.name + ": " + warning);
  }
  if (errors.has_failed()) source.warnings.push_back(source.name + ": " + errors.cause());
  return dataset;
}

DatasetPtr open_osm(const std::string& path, const SourceOptions& options, OpenedSource& source) {
  source.is_openstreetmap = true;
  if (options.read.osm_roads) {
    if (DatasetPtr roads = open_osm_roads(path, options, source)) return roads;
  }
  std::vector<std::string> open_options = options.open_options;
  std::string configuration =
      option_value(open_options, "CONFIG_FILE") ? "" : osm_configuration(options);
  if (configuration.empty()) return open_with_gdal(path, open_options, source);
  static std::atomic<unsigned> count = 0;
  const std::string file = "/vsimem/svd_osmconf_" + std::to_string(count++) + ".ini";
  const std::unique_ptr<const char, int (*)(const char*)> remover(file.c_str(), VSIUnlink);
  VSIFCloseL(VSIFileFromMemBuffer(file.c_str(), reinterpret_cast<GByte*>(configuration.data()),
                                  configuration.size(), FALSE));
  open_options.push_back("CONFIG_FILE=" + file);
  return open_with_gdal(path, open_options, source);
}

std::vector<OGRLayer*> all_layers(GDALDataset& dataset) {
  std::vector<OGRLayer*> layers;
  for (OGRLayer* layer : dataset.GetLayers()) layers.push_back(layer);
  return layers;
}

// Whether a shapefile names no code page, and its text is not UTF-8.
bool has_unmarked_code_page(GDALDataset& dataset) {
  for (OGRLayer* layer : dataset.GetLayers()) {
    if (layer->TestCapability(OLCStringsAsUTF8) != 0) continue;
    for (const auto& feature : *layer) {
      for (int i = 0; i < feature->GetFieldCount(); ++i) {
        if (!is_utf8(feature->GetFieldAsString(i)) ||
            !is_utf8(feature->GetFieldDefnRef(i)->GetNameRef())) {
          return true;
        }
      }
    }
  }
  return false;
}

// The mark 87 in a .dbf file means Windows' own code page. GDAL takes it for ISO 8859-1, which has
// control characters in place of the euro sign, curly quotes and some letters.
bool is_marked_as_windows_text(GDALDataset& dataset) {
  const auto is_marked = [](OGRLayer* layer) {
    const char* mark = layer->GetMetadataItem("LDID_VALUE", "SHAPEFILE");
    return mark != nullptr && std::string_view(mark) == "87" &&
           layer->GetMetadataItem("CPG_VALUE", "SHAPEFILE") == nullptr;
  };
  return CPLGetConfigOption("SHAPE_ENCODING", nullptr) == nullptr &&
         std::ranges::all_of(all_layers(dataset), is_marked);
}

void settle_code_page(const std::string& path, const SourceOptions& options, OpenedSource& source) {
  // Unmarked text is otherwise decoded as it is read, which is too late for a filter that names it.
  const bool is_guessed =
      !is_ascii(options.where + options.sql + joined(options.read.later_filters)) &&
      has_unmarked_code_page(*source.owned);
  if (is_guessed || is_marked_as_windows_text(*source.owned)) {
    std::vector<std::string> open_options = options.open_options;
    open_options.emplace_back("ENCODING=CP1252");
    source.owned = open_with_gdal(path, open_options, source);
  }
  if (is_guessed) source.warnings.push_back(guessed_encoding_warning(source.name, options));
}

void open_path(const SourceOptions& options, OpenedSource& source) {
  // A source is read more than once, so all of a pipe is kept.
  const ConfigDefault keeps_pipe("CPL_VSISTDIN_BUFFER_LIMIT", "-1");
  std::string path = options.path == "/dev/stdin" ? "/vsistdin/" : unpacked_path(options.path);
  const bool is_named_csv = to_lower(path).starts_with("csv:");
  path.erase(0, is_named_csv ? 4 : 0);
  const std::string inner = has_extension(path, "gz") ? path.substr(0, path.size() - 3) : path;
  source.files = {options.path, path};
  if (is_site_list(inner)) {
    source.driver = "CIN";
    source.owned = open_site_list(path);
    return;
  }
  const GdalErrors quiet;
  GDALDriverH driver = GDALIdentifyDriverEx(path.c_str(), GDAL_OF_VECTOR, nullptr, nullptr);
  source.driver = driver != nullptr ? GDALGetDriverShortName(driver) : "";
  if (is_named_csv || has_any_extension(inner, {"csv", "tsv", "psv"}) ||
      (source.driver.empty() &&
       (has_any_extension(inner, {"txt", "dat", "xyz"}) || path == "/vsistdin/"))) {
    source.driver = "CSV";
    read_delimited_table(path, options, source);
    return;
  }
  if (source.driver == "XLSX" || source.driver == "ODS" || source.driver == "XLS") {
    // The header is looked for later, so GDAL must take none, and change no cell.
    const ConfigDefault xlsx("OGR_XLSX_HEADERS", "DISABLE");
    const ConfigDefault ods("OGR_ODS_HEADERS", "DISABLE");
    const ConfigDefault xls("OGR_XLS_HEADERS", "DISABLE");
    read_sheets(*open_with_gdal(path, {}, source), options, source);
    return;
  }
  if (source.driver.empty() && has_any_extension(inner, {"geojson", "json"}) && path_exists(path)) {
    // Windows tools save JSON as UTF-16, which GDAL does not know. It takes JSON in place of a
    // path.
    const std::string text = decode_text(read_whole_file(path)).text;
    if (const std::string json(trim_spaces(text));
        json.starts_with('{') &&
        GDALIdentifyDriverEx(json.c_str(), GDAL_OF_VECTOR, nullptr, nullptr) != nullptr) {
      source.owned = open_with_gdal(json, options.open_options, source);
      return;
    }
  }
  source.owned = source.driver == "OSM" ? open_osm(path, options, source)
                                        : open_with_gdal(path, options.open_options, source);
  source.driver = driver_name_of(*source.owned);
  if (source.driver == "ESRI Shapefile" && !option_value(options.open_options, "ENCODING")) {
    settle_code_page(path, options, source);
  }
}

std::vector<std::string> names_of_layers(const std::vector<OGRLayer*>& layers) {
  std::vector<std::string> names;
  names.reserve(layers.size());
  for (OGRLayer* layer : layers) names.emplace_back(layer->GetName());
  return names;
}

void note_type(Contents& contents, const OGRGeometry* geometry, OGRwkbGeometryType type) {
  const auto is_a = [&](OGRwkbGeometryType kind) {
    return OGR_GT_IsSubClassOf(wkbFlatten(type), kind) != 0;
  };
  contents.has_measures = contents.has_measures || OGR_GT_HasM(type) != 0;
  if (is_a(wkbPoint) || is_a(wkbMultiPoint)) {
    contents.has_points = true;
  } else if (OGR_GT_IsCurve(type) != 0 || is_a(wkbMultiCurve)) {
    contents.has_lines = true;
  } else if (OGR_GT_IsSurface(type) != 0 || is_a(wkbMultiSurface)) {
    contents.has_polygons = true;
  } else if (geometry != nullptr) {
    Shape shape;
    add_to_shape(shape, *geometry, {});
    contents.has_points = contents.has_points || !shape.points.empty();
    contents.has_lines = contents.has_lines || !shape.lines.empty();
    contents.has_polygons = contents.has_polygons || !shape.polygons.empty();
  }
}

bool holds(const Contents& contents, GeometryKind wanted) {
  if (wanted == GeometryKind::points) return contents.has_points;
  return wanted == GeometryKind::polygons ? contents.has_polygons : contents.has_lines;
}

bool holds_anything(const Contents& contents) {
  return contents.has_points || contents.has_lines || contents.has_polygons;
}

// Those that hold what is wanted, or failing that, anything.
std::vector<OGRLayer*> suiting_layers(const OpenedSource& source, GeometryKind wanted) {
  std::vector<OGRLayer*> suiting;
  std::vector<OGRLayer*> others;
  for (OGRLayer* layer : all_layers(*source.dataset)) {
    const bool repeats_vertices =
        source.driver == "GPX" && std::string(layer->GetName()).ends_with("_points");
    const Contents contents = contents_of(*layer);
    if (holds_anything(contents)) {
      (holds(contents, wanted) && !repeats_vertices ? suiting : others).push_back(layer);
    }
  }
  return suiting.empty() ? others : suiting;
}

// A layer's name, several with commas between them, or `*` for all that suit.
std::vector<OGRLayer*> layers_called(const std::string& name, const OpenedSource& source,
                                     const SourceOptions& options) {
  if (OGRLayer* layer = source.dataset->GetLayerByName(name.c_str())) return {layer};
  std::vector<OGRLayer*> layers;
  if (name == "*" && source.driver != "OSM") layers = suiting_layers(source, options.read.wanted);
  if (!layers.empty()) return layers;
  for (const std::string& item : name.empty() ? std::vector{name} : split_list(name, ',')) {
    layers.push_back(source.dataset->GetLayerByName(item.c_str()));
    if (layers.back() == nullptr) {
      throw InputError(source.name + " has no layer " + quote_excerpt(item) + "; its layers are " +
                       joined(names_of_layers(all_layers(*source.dataset))));
    }
  }
  return layers;
}

}  // namespace

OpenedSource open_source(const SourceOptions& options) {
  ensure_gdal_drivers();
  OpenedSource source;
  source.name = options.path;
  source.dataset = options.dataset;
  if (options.layer != nullptr || options.dataset != nullptr) {
    if (source.name.empty()) {
      source.name =
          options.layer != nullptr ? options.layer->GetName() : options.dataset->GetDescription();
    }
    source.driver = options.dataset != nullptr ? driver_name_of(*options.dataset) : "";
  } else {
    open_path(options, source);
    source.dataset = source.owned.get();
  }
  if (source.dataset != nullptr) {
    const GdalErrors quiet;
    const std::vector<std::string> files = take_strings(source.dataset->GetFileList());
    source.files.insert(source.files.end(), files.begin(), files.end());
  }
  return source;
}

Contents contents_of(OGRLayer& layer, std::int64_t most_sampled) {
  const GdalErrors quiet;
  Contents contents;
  note_type(contents, nullptr, layer.GetGeomType());
  const bool is_declared = holds_anything(contents);
  if (layer.GetGeomType() == wkbNone) return contents;
  std::int64_t count = 0;
  for (const auto& feature : layer) {
    if (++count > most_sampled || is_declared) break;
    if (const OGRGeometry* geometry = feature->GetGeometryRef(); geometry != nullptr) {
      note_type(contents, geometry, geometry->getGeometryType());
    }
  }
  layer.ResetReading();
  return count > 0 ? contents : Contents();
}

std::vector<OGRLayer*> named_layers(const OpenedSource& source, const SourceOptions& options) {
  if (options.layer != nullptr) return {options.layer};
  const GdalErrors quiet;
  std::vector<OGRLayer*> layers;
  for (const std::string& name : options.layers) {
    for (OGRLayer* layer : layers_called(name, source, options)) {
      if (std::ranges::find(layers, layer) == layers.end()) layers.push_back(layer);
    }
  }
  return layers;
}

std::vector<OGRLayer*> choose_layers(const OpenedSource& source, const SourceOptions& options) {
  if (std::vector<OGRLayer*> named = named_layers(source, options); !named.empty()) return named;
  if (source.driver == "OSM") {  // Its other layers are relations, which repeat these.
    constexpr std::array layer_for_wanted{"lines", "points", "lines", "multipolygons"};
    return {source.dataset->GetLayerByName(
        layer_for_wanted[static_cast<std::size_t>(options.read.wanted)])};
  }
  std::vector<OGRLayer*> layers = all_layers(*source.dataset);
  if (layers.size() == 1) return layers;
  std::vector<OGRLayer*> suiting = suiting_layers(source, options.read.wanted);
  const auto is_loosely_read = [&](OGRLayer* layer) {
    const auto notes = source.notes.find(layer->GetName());
    return notes != source.notes.end() && notes->second.is_loosely_read;
  };
  if (!std::ranges::all_of(suiting, is_loosely_read)) std::erase_if(suiting, is_loosely_read);
  if (suiting.size() > 1) {
    throw InputError(
        source.name + " has several layers that would do: " + joined(names_of_layers(suiting)) +
        "; name one " +
        (options.read.option.empty()
             ? "after the source, or several"
             : "with " + mention(options.read.option + "-layer") + ", or several with commas") +
        ", or \"*\" for them all");
  }
  if (suiting.empty() && source.notes.empty()) {
    throw InputError(source.name + " is empty: it has no layer with any geometry");
  }
  return suiting.empty() ? std::vector{layers.front()} : suiting;  // A sheet's notes tell why.
}

Contents survey(const SourceOptions& options) {
  const OpenedSource source = open_source(options);
  if (!options.sql.empty() || (source.driver == "OSM" && options.layers.empty())) {
    return {.has_points = true, .has_lines = true, .has_polygons = true};
  }
  std::vector<OGRLayer*> layers = named_layers(source, options);
  Contents all;
  for (OGRLayer* layer : layers.empty() ? all_layers(*source.dataset) : layers) {
    Contents contents;
    note_type(contents, nullptr, layer->GetGeomType());
    all |= holds_anything(contents) ? contents : contents_of(*layer);
  }
  return all;
}

}  // namespace svd::detail
