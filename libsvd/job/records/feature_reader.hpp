// What a host implements to give a dataset to the operations. They read it through a Source.
#pragma once

#include "job/records/attributes.hpp"
#include "job/records/osm_roads.hpp"
#include "projection/crs.hpp"
#include "projection/distance.hpp"
#include "svd/operations.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

// A third value that the vertices of lines and rings may have, which a Shape leaves out.
enum class Ordinate : std::uint8_t { none, m, z };

struct VertexValue {
  Point point;
  double value = 0;
};

struct Feature {
  std::int64_t fid = 0;
  std::uint32_t layer = 0;  // An index into Source::layer_names().
  std::string record;       // See attributes.hpp.
  Shape shape;

  // If ReadOptions::ordinate asks: of the lines' vertices and then the rings'. Those that sampling
  // a curve has added are left out. A Source moves them into the record: see ordinates.hpp.
  std::vector<VertexValue> ordinates{};
};

// Which kinds of geometry a dataset holds.
struct Contents {
  bool has_points = false;
  bool has_lines = false;
  bool has_polygons = false;
  bool has_measures = false;

  void operator|=(const Contents& other) {
    *this = {has_points || other.has_points, has_lines || other.has_lines,
             has_polygons || other.has_polygons, has_measures || other.has_measures};
  }
};

// What an operation asks of a dataset, whoever reads it.
struct ReadOptions {
  std::string option{};  // That names it, such as "points". Empty for the source.
  Ordinate ordinate = Ordinate::none;

  // It picks the layer when none is named, and filters nothing. For `any`, lines are preferred.
  GeometryKind wanted = GeometryKind::any;

  // Fields that the operation reads (-by, -speed). If `select` leaves them out, they follow the
  // carried fields. In an OpenStreetMap file they may be any tag. One that is missing is ignored.
  std::vector<std::string> needed_fields{};

  // Filters that will be given to matching(), so that the tags they name become fields too.
  std::vector<std::string> later_filters{};

  // For curves: see arc_sampling().
  std::optional<Distance> tolerance{};
  bool is_geodesic = false;  // What an edge in lon/lat means.

  // For a secondary dataset: the source's CRS, into which its features are transformed.
  Crs target{};

  // Gives the features that it rejects too, with an empty shape, so that each can keep its row.
  bool keeps_empty = false;

  // For a host that reads OpenStreetMap files itself.
  std::optional<OsmRoadRequest> osm_roads{};

  [[nodiscard]] std::string srs_option() const {
    return option.empty() ? "s_srs" : option + "-srs";
  }
};

struct DatasetFacts {
  std::string name;  // For messages.
  std::vector<std::string> layer_names;
  std::vector<Crs> layer_crs;

  // Of a feature's record. With several layers, the union of theirs, then `src_layer`.
  std::vector<Field> fields;
  std::size_t carried_count = 0;  // The leading fields that go to the output.

  std::string subject;     // What is read, if it is not simply those layers.
  std::string filter;      // An option that may have left nothing to read.
  bool is_planar = false;  // By its format, so its numbers are not to be mistaken for degrees.

  bool is_openstreetmap = false;
  OsmRules osm_rules;  // If ReadOptions::osm_roads asked for them.
};

// For one thread at a time. Its functions throw InputError for data that cannot be read.
class FeatureReader {
 public:
  virtual ~FeatureReader() = default;
  [[nodiscard]] virtual const DatasetFacts& facts() const = 0;

  // For a progress bar: empty unless it is known at once.
  [[nodiscard]] virtual std::optional<std::int64_t> feature_count() const = 0;

  // It may read the features, so start() comes after it.
  virtual Contents contents() = 0;

  // With a window, in the layer's CRS, it need give only the features that intersect that.
  virtual void start(std::uint32_t layer, const std::optional<Box>& window) = 0;

  // Returns false at the layer's end. Sets `fault` to why the feature cannot be used, or clears it.
  virtual bool next(Feature& feature, std::string& fault) = 0;

  // Whether windows are quick, and sure to give the same ids and to miss nothing.
  [[nodiscard]] virtual bool has_spatial_index() const { return false; }

  // The ids of a layer's features that also pass the filter that an option gave.
  virtual std::vector<std::int64_t> matching(std::uint32_t layer, const std::string& filter,
                                             const std::string& option) = 0;
};

}  // namespace svd::detail
