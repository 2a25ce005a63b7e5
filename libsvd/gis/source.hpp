// The one reader: features from anything GDAL reads, from a site list, or from a caller's layer.
//
//   Source source({.path = "roads.gpkg", .where = "highway <> 'path'"}, report);
//   for (Feature feature; source.next(feature);) { ... }
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gis/attributes.hpp"
#include "gis/crs.hpp"
#include "gis/distance.hpp"
#include "gis/feature.hpp"
#include "gis/report.hpp"
#include "svd/geometry.hpp"

class GDALDataset;
class OGRLayer;

namespace svd::detail {

class Plane;

// What an operation works on. It picks the layer when none is named, and filters nothing.
enum class Wanted : std::uint8_t {
  lines,     // Or, if no layer has lines, anything.
  polygons,  // Likewise.
  points,    // Likewise.
};

struct SourceOptions {
  // One of these three. A caller's dataset or layer stays the caller's, and keeps its own filters
  // unless `where` or `spat` replaces them. `path` then only names it in messages.
  std::string path{};
  GDALDataset* dataset = nullptr;
  OGRLayer* layer = nullptr;

  std::vector<std::string> layers{};
  Wanted wanted = Wanted::lines;

  // As in ogr2ogr.
  std::string where{};
  std::string sql{};
  std::string dialect{};
  std::optional<Box> spat{};
  std::optional<std::vector<std::string>> select{};  // An empty list carries no fields.
  std::string s_srs{};
  std::vector<std::string> open_options{};  // NAME=VALUE

  // Fields that the operation reads (-by, -speed). If `select` leaves them out, they follow the
  // carried fields. In an OpenStreetMap file they may be any tag. One that is missing is ignored.
  std::vector<std::string> needed_fields{};

  // Filters that will be given to matching(), so that the tags they name become fields too.
  std::vector<std::string> later_filters{};

  // For curves. By default, a thousandth of an arc's radius.
  std::optional<Distance> tolerance{};

  // For a secondary dataset: its flag, such as "-points", from which messages name "-points-layer"
  // and "-points-srs"; and the main source's system, into which its features are transformed.
  // If both are lon/lat and polygons are wanted, their long edges get more points.
  std::string flag{};
  Crs target{};

  // Gives the features that it rejects too, with an empty shape, so that each can keep its row.
  bool keeps_empty = false;
};

// Throws InputError for data that cannot be read, UsageError for a wrong option. A feature with no
// geometry is rejected. One with a coordinate that is not finite or is past `max_coordinate` is an
// error. For one thread at a time.
class Source {
 public:
  Source(const SourceOptions& options, Report& report);
  Source(Source&& other) noexcept;
  Source& operator=(Source&& other) noexcept;
  ~Source();

  [[nodiscard]] const std::string& name() const;  // For messages.
  [[nodiscard]] const std::vector<std::string>& layer_names() const;

  // Of the features as given. None if the declared one is lon/lat and the numbers cannot be.
  [[nodiscard]] const Crs& crs() const;

  // The fields of a feature's record. With several layers, the union of theirs, then `src_layer`.
  [[nodiscard]] const std::vector<Field>& fields() const;
  // The leading ones of those that go to the output.
  [[nodiscard]] std::vector<Field> carried_fields() const;

  // For a progress bar: empty unless the format knows it at once.
  [[nodiscard]] std::optional<std::int64_t> feature_count() const;

  // Layer by layer, in the order of the file. Returns false at the end; but throws InputError if a
  // pass without a window has found no usable feature.
  bool next(Feature& feature);
  void allow_empty();  // Then it does not throw for that.

  // Starts again. With a window, in crs(), it gives at least the features that meet it.
  void rewind(const std::optional<Box>& window = std::nullopt);
  // Whether windows are quick, and sure to give the same ids and to miss nothing. They are not for
  // -sql, for a layer that is transformed, or once a curve has been read.
  [[nodiscard]] bool has_spatial_index() const;

  // For a secondary dataset in lon/lat: from now on, polygons are cut down to the side of the globe
  // that `ground`, a box of the plane, is on (far_side.hpp). A feature may be left with no shape.
  // If ground beyond the box matters, only those that cannot be projected are cut, with a warning.
  void cut_far_side(const Plane& plane, const Box& ground, bool does_more_matter);

  // The features that also pass an attribute filter, as sorted (layer, fid). Rewinds.
  std::vector<std::pair<std::uint32_t, std::int64_t>> matching(const std::string& where,
                                                               const std::string& flag);

  // Reports a feature of this source, with its shape if that is still in crs(). Thread-safe.
  void reject(std::uint32_t layer, std::int64_t fid, const std::string& reason,
              Shape shape = {}) const;

 private:
  class Reader;
  std::unique_ptr<Reader> reader_;
};

// Which kinds of geometry a source's layers hold, without reading them through.
struct Contents {
  bool has_points = false;
  bool has_lines = false;
  bool has_polygons = false;
};
Contents survey(const SourceOptions& options);

}  // namespace svd::detail
