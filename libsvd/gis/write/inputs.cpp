#include "gis/write/inputs.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/text.hpp"
#include "gis/ogr/sql.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/read/open_source.hpp"
#include "gis/write/indirect_sources.hpp"

namespace svd::detail {
namespace {

using Location = std::filesystem::path;

// The file in a name such as CSV:stops.txt or GPKG:roads.gpkg:main; any other name as it is.
std::string file_named_by(const std::string& name) {
  const std::size_t colon = name.find(':');
  if (colon == std::string::npos || name.find("://") != std::string::npos || path_exists(name)) {
    return name;
  }
  std::string rest = name.substr(colon + 1);
  std::erase(rest, '"');
  for (const std::string& file : {rest, rest.substr(0, rest.rfind(':'))}) {
    if (path_exists(file)) return file;
  }
  return name;
}

// One spelling for each file. An archive is taken for a folder.
Location location_of(std::string path) {
  if (path.starts_with("/vsistdin")) path = "/dev/stdin";
  for (bool is_packed = true; is_packed;) {
    is_packed = false;
    for (const std::string_view prefix : {"/vsizip/", "/vsigzip/", "/vsitar/", "/vsi7z/"}) {
      if (!path.starts_with(prefix)) continue;
      is_packed = true;
      path.erase(0, prefix.size());
      if (path.starts_with("vsi")) path.insert(0, "/");
      if (const std::size_t close = path.rfind('}');
          path.starts_with('{') && close != std::string::npos) {
        path.erase(close, 1).erase(0, 1);
      }
    }
  }
  while (path.size() > 1 && path.ends_with('/')) path.pop_back();
  std::error_code error;
  const Location given(std::u8string(path.begin(), path.end()));
  const Location real = weakly_canonical(absolute(given, error), error);
  return error ? given.lexically_normal() : real;
}

bool lies_within(Location inner, const Location& outer) {
  for (std::error_code error; inner.has_relative_path(); inner = inner.parent_path()) {
    if (inner == outer || equivalent(inner, outer, error)) return true;
  }
  return false;
}

std::string stem_of(const Location& file) {
  const std::u8string name = file.filename().u8string();
  return to_lower(std::string(name.begin(), std::ranges::find(name, u8'.')));
}

// Whether the one may be, hold, or be a part of the other, as roads.dbf is of roads.shp.
bool may_overlap(const Location& a, const Location& b) {
  return lies_within(a, b) || lies_within(b, a) ||
         (stem_of(a) == stem_of(b) && lies_within(a, b.parent_path()));
}

// A statement may put a schema before the layer's name.
bool names_layer(const std::vector<std::string>& names, const std::string& layer) {
  return std::ranges::any_of(names, [&](const std::string& name) {
    return equals_ignoring_case(name, layer) || to_lower(name).ends_with('.' + to_lower(layer));
  });
}

std::vector<OGRLayer*> layers_read(const OpenedSource& source, const SourceOptions& options) {
  try {
    return options.sql.empty() ? choose_layers(source, options) : std::vector<OGRLayer*>();
  } catch (const InputError&) {
    return {};  // The reader fails in the same way, before anything is committed.
  }
}

void add_names_in_views(GDALDataset& dataset, std::vector<std::string>& names) {
  auto views = query_rows(dataset, "SELECT name, sql FROM sqlite_master WHERE type = 'view'");
  const auto is_read = [&](const auto& view) { return names_layer(names, view[0]); };
  for (auto view = views.begin(); (view = std::ranges::find_if(views, is_read)) != views.end();) {
    std::ranges::copy(names_in_sql((*view)[1]), std::back_inserter(names));
    views.erase(view);
  }
}

}  // namespace

const Inputs::Reading& Inputs::Origin::read() {
  if (reading) return *reading;
  const GdalErrors quiet;
  const OpenedSource source = open_source(options);
  Reading found{source.files, names_in_sql(options.sql + ' ' + options.where), {}};
  found.files.push_back(file_named_by(options.path));
  for (OGRLayer* layer : layers_read(source, options)) found.names.emplace_back(layer->GetName());
  if (source.driver == "GPKG" || source.driver == "SQLite") {
    add_names_in_views(*source.dataset, found.names);
  } else if (source.driver == "PostgreSQL") {
    found.database.emplace(*source.dataset);
  } else if (source.dataset != nullptr && source.dataset->GetLayerCount() > 1 &&
             (source.driver == "ESRI Shapefile" || source.driver == "MapInfo File")) {
    // A folder of files, each of which is a layer.
    std::erase_if(found.files, [&](const std::string& file) {
      return std::ranges::none_of(found.names, [&](const std::string& name) {
        return file == options.path ||
               to_lower(CPLGetFilename(file.c_str())).starts_with(to_lower(name) + '.');
      });
    });
  }
  return reading.emplace(std::move(found));
}

void Inputs::follow(const SourceOptions& dataset, int depth) const {
  constexpr int deepest = 8;  // A VRT may name itself.
  origins_.push_back({dataset});
  if (depth == deepest) return;
  for (const SourceOptions& source : sources_behind(dataset)) follow(source, depth + 1);
}

std::vector<Inputs::Origin>& Inputs::origins() const {
  const GdalErrors quiet;
  for (const SourceOptions& dataset : std::exchange(unfollowed_, {})) follow(dataset, 0);
  return origins_;
}

bool Inputs::has_layer(const std::string& path, const std::string& layer) const {
  const auto prefix = [](const std::string& name) {
    return to_lower(name.substr(0, name.find(':')));
  };
  const Location target = location_of(path);
  return std::ranges::any_of(origins(), [&](Origin& origin) {
    const std::string& name = origin.options.path;
    if (name.empty()) return false;
    if (is_connection(path)) {  // No server but PostgreSQL is asked who it is, so any may be it.
      return prefix(name) == prefix(path) && names_layer(origin.read().names, layer);
    }
    const Location source = location_of(file_named_by(name));
    if (layer.empty() && lies_within(source, target)) return true;
    if (!may_overlap(source, target)) return false;
    if (is_indirect(name)) return false;  // What is behind it is an origin too.
    const Reading& reading = origin.read();
    const auto is_hit = [&](const std::string& file) {
      return lies_within(location_of(file), target);
    };
    return std::ranges::any_of(reading.files, is_hit) &&
           (layer.empty() || names_layer(reading.names, layer));
  });
}

bool Inputs::has_handle(const OGRLayer& layer) const {
  return std::ranges::any_of(origins(),
                             [&](const Origin& origin) { return origin.options.layer == &layer; });
}

bool Inputs::has_table(const PostgresDatabase& database, const PostgresTable& table) const {
  return std::ranges::any_of(origins(), [&](Origin& origin) {
    if (!is_postgres_connection(origin.options.path)) return false;
    const Reading& reading = origin.read();
    return reading.database && reading.database->is_same(database) &&
           std::ranges::any_of(reading.names, [&](const std::string& name) {
             return reading.database->may_mean(name, table);
           });
  });
}

}  // namespace svd::detail
