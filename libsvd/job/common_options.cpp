#include "job/common_options.hpp"

#include <utility>

namespace svd::detail {
namespace {

std::vector<Option> work_options() {
  return {
      {.name = "tolerance",
       .kind = OptionKind::distance,
       .label = "Tolerance for curves",
       .help = "How far a sampled curve may lie from the true one. By default, a thousandth of the "
               "distance to the nearest feature there; for an input arc, a thousandth of its "
               "radius or 1 cm, whichever is less.",
       .is_positive = true},
      {.name = "threads",
       .kind = OptionKind::integer,
       .label = "Threads",
       .help = "The most threads to use; 0 means one for each core. The result is the same.",
       .default_value = "0",
       .minimum = 0},
      {.name = "tile",
       .kind = OptionKind::distance,
       .label = "Tile size",
       .help =
           "Work in squares of this side, such as 10km, so that memory does not grow with the "
           "source. Dense squares are split. The result is the same. It works for cells, edges, "
           "nearest and raster, and service-area without -facilities.",
       .is_positive = true},
      {.name = "planar",
       .label = "Take coordinates as they are",
       .help = "Work on the coordinates as they are, even if they are lon/lat or Web Mercator. "
               "Distances are then in the layer's own units."},
      {.name = "geodesic",
       .label = "Edges are geodesics (great circles)",
       .help = "In lon/lat, take each edge as the geodesic between its ends, and not as the "
               "straight line that a map in lon/lat draws."},
      {.name = "rejects",
       .kind = OptionKind::destination,
       .label = "Unusable features",
       .help = "Write the features that cannot be used here, each with the reason."},
      {.name = "insert",
       .kind = OptionKind::choice,
       .label = "Build method",
       .help = "Build the diagram all at once, or one segment at a time in the order of the "
               "features. The result is the same, and bulk is faster.",
       .default_value = "bulk",
       .choices = {"bulk", "online"}},
      {.name = "algorithm",
       .kind = OptionKind::choice,
       .label = "Algorithm",
       .help = "Another algorithm, as a cross-check. sweep is exact and gives the same result, but "
               "refuses segments that intersect other than end to end. topological takes points "
               "only, works in plain doubles and is not exact.",
       .default_value = "incremental",
       .choices = {"incremental", "sweep", "topological"}},
      {.name = "max-crossings",
       .kind = OptionKind::integer,
       .label = "Maximum number of crossings",
       .help = "Stop if the lines cross one another at more points than this, since each takes "
               "memory. A city's roads have a few thousand.",
       .default_value = "5000000",
       .minimum = 0},
  };
}

std::vector<Option> reading_options() {
  return {
      {.name = "where",
       .kind = OptionKind::text,
       .value_name = "CONDITION",
       .label = "Condition",
       .help = "Read only the features that meet this SQL condition."},
      {.name = "sql",
       .kind = OptionKind::text,
       .value_name = "STATEMENT",
       .label = "SQL statement",
       .help = "Take the result of this statement as the source."},
      {.name = "dialect",
       .kind = OptionKind::text,
       .value_name = "NAME",
       .label = "SQL dialect",
       .help = "The dialect of -sql, such as OGRSQL or SQLITE."},
      {.name = "spat",
       .kind = OptionKind::extent,
       .label = "Area to read",
       .help = "Read only the features that intersect this rectangle, given in the source's CRS."},
      {.name = "select",
       .kind = OptionKind::field,
       .value_name = "FIELD,FIELD",
       .label = "Fields to keep",
       .help = "Carry over only these fields of the source. An empty list carries none.",
       .is_list = true},
      {.name = "s_srs",
       .kind = OptionKind::text,
       .value_name = "SRS",
       .label = "CRS of the source",
       .help = "The source's CRS, in place of the one that it declares."},
      {.name = "oo",
       .kind = OptionKind::setting,
       .label = "Open options",
       .help = "An option for GDAL to open the source with. May be repeated."},
  };
}

std::vector<Option> writing_options(OutputKind output) {
  std::vector<Option> options{
      {.name = "overwrite",
       .label = "Overwrite",
       .help = "Replace a layer or raster that exists. Other layers of its dataset are kept."}};
  if (output == OutputKind::report) return options;
  options.push_back({.name = "f",
                     .kind = OptionKind::text,
                     .value_name = "FORMAT",
                     .label = "Format",
                     .help = "GDAL's name for the format. By default it follows the extension.",
                     .alias = "of"});
  options.push_back({.name = "t_srs",
                     .kind = OptionKind::text,
                     .value_name = "SRS",
                     .label = "CRS of the result",
                     .help = "The result's CRS. By default it is the source's."});
  if (output == OutputKind::raster) return options;
  options.push_back(
      {.name = "update", .label = "Update", .help = "Add a layer to a dataset that exists."});
  options.push_back(
      {.name = "append", .label = "Append", .help = "Add the rows to a layer that exists."});
  options.push_back({.name = "nln",
                     .kind = OptionKind::text,
                     .value_name = "NAME",
                     .label = "Layer name",
                     .help = "The new layer's name. By default it is the operation's."});
  options.push_back({.name = "dsco",
                     .kind = OptionKind::setting,
                     .label = "Dataset creation options",
                     .help = "An option for GDAL to create the dataset with. May be repeated."});
  options.push_back({.name = "lco",
                     .kind = OptionKind::setting,
                     .label = "Layer creation options",
                     .help = "An option for GDAL to create the layer with. May be repeated."});
  return options;
}

std::vector<Option> twins_of(const Option& dataset) {
  const std::string flag = "-" + dataset.name;
  return {
      {.name = dataset.name + "-layer",
       .kind = OptionKind::layer,
       .label = dataset.label + ": layer",
       .help = "The layer of " + flag +
               ", if it has several. To read more than one, put commas between their "
               "names, or give * for all that suit.",
       .parent = dataset.name},
      {.name = dataset.name + "-srs",
       .kind = OptionKind::text,
       .value_name = "SRS",
       .label = dataset.label + ": CRS",
       .help = "The CRS of " + flag + ", in place of the one that it declares.",
       .parent = dataset.name},
      {.name = dataset.name + "-oo",
       .kind = OptionKind::setting,
       .label = dataset.label + ": open options",
       .help = "An option for GDAL to open " + flag + " with. May be repeated.",
       .parent = dataset.name},
  };
}

void add_group(Operation& operation, std::vector<Option> options, OptionGroup group) {
  for (Option& option : options) {
    option.group = group;
    option.is_advanced = true;
    operation.options.push_back(std::move(option));
  }
}

}  // namespace

void add_common_options(Operation& operation) {
  const std::vector<Option> own = operation.options;
  add_group(operation, work_options(), OptionGroup::work);
  add_group(operation, reading_options(), OptionGroup::reading);
  for (const Option& option : own) {
    if (option.kind == OptionKind::dataset) {
      add_group(operation, twins_of(option), OptionGroup::reading);
    }
  }
  add_group(operation, writing_options(operation.output), OptionGroup::writing);
}

Option maxdist_option(std::string help) {
  return {.name = "maxdist",
          .kind = OptionKind::distance,
          .label = "Maximum distance",
          .help = std::move(help),
          .is_positive = true};
}

Option by_option(std::string help) {
  return {.name = "by",
          .kind = OptionKind::field,
          .label = "Merge cells by field",
          .help = std::move(help)};
}

Option clip_option() {
  return {.name = "clip",
          .kind = OptionKind::dataset,
          .label = "Clip to polygons",
          .help = "Keep only what lies inside the polygons of this dataset.",
          .geometry = GeometryKind::polygons};
}

}  // namespace svd::detail
