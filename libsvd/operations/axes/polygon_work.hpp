// What medial-axis and centerline share: reading polygons, making them fit to work on, and
// streaming them through many threads.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <vector>

#include "job/diagram_builder.hpp"
#include "job/records/sink.hpp"
#include "job/source.hpp"
#include "projection/working_projection.hpp"
#include "shapes/centerline/centerline.hpp"
#include "shapes/polygon/chords.hpp"
#include "svd/error.hpp"
#include "svd/operations.hpp"

namespace svd::detail {

// A valid polygon in a plane of its own.
struct PlacedPolygon {
  WorkingProjection projection;
  Polygon polygon;
  Polyline
      bends{};  // Sorted: its vertices that are no corners in the source. If they are asked for.
  std::vector<Chord> chords{};
};

class PolygonSource {
 public:
  // The first two must outlive this. `operation` is for messages.
  PolygonSource(Source& source, const ProjectionChooser& projections, std::string operation,
                bool notes_bends = false);

  // The next feature that has polygons; any other is rejected. At the end, throws InputError if
  // there was none.
  bool next(Feature& feature);

  // The share of the features that has been read; 0 if their number is not known.
  [[nodiscard]] double fraction_read() const;

  // ---- Any thread may use these. A feature that has no area is rejected, and gives nothing.

  // Repaired if need be, in the source's CRS.
  MultiPolygon valid_polygons(const Feature& feature);

  std::vector<PlacedPolygon> placed_polygons(Feature& feature);  // Refines its chords.

  // For a polygon that is valid in the source's CRS. In the plane it may fall apart.
  // `chords` are those of the polygons that it was made of.
  [[nodiscard]] std::vector<PlacedPolygon> placed(Polygon polygon,
                                                  std::span<const Chord> chords) const;

  // Warns of the repairs.
  void finish();

 private:
  bool place(Polygon polygon, ChordIndex& chords, bool is_known_valid,
             std::vector<PlacedPolygon>& placed) const;
  void count_repair(const Feature& feature);
  void reject_as_flat(const Feature& feature) const;

  Source& source_;
  const ProjectionChooser& projections_;
  std::string operation_;
  bool notes_bends_;
  std::int64_t feature_count_;
  std::int64_t read_count_ = 0;
  bool has_polygon_ = false;
  std::mutex repaired_mutex_;
  std::vector<std::int64_t> repaired_;
};

// Calls `make` for each feature, on many threads, to add its rows in the output CRS. Writes them
// in the order of the source, with only a few batches of features in memory at a time.
using FeatureRows =
    std::function<void(const Feature& feature, const std::vector<PlacedPolygon>& polygons,
                       const Progress& progress, std::vector<Row>& rows)>;
void stream_polygons(PolygonSource& source, RowWriter& writer, const FeatureRows& make,
                     const Progress& progress);

// Both must outlive it.
axes::DiagramMaker diagram_maker(const DiagramBuilder& builder, const WorkingProjection& projection,
                                 const Progress& progress);

Line line_of(const Path& path, bool has_measures);

// The fields of both operations, and their values. Without a line, the widths are null.
LayerSpec axis_layer(const Source& source, GeometryType geometry);
std::vector<FieldHelp> axis_field_help();
std::vector<Value> axis_values(std::int64_t fid, const axes::Widths& widths);

}  // namespace svd::detail
