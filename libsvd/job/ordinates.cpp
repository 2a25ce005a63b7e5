#include "job/ordinates.hpp"

#include <cmath>

#include "base/vector2.hpp"
#include "job/records/packed_value.hpp"
#include "shapes/polygon/chords.hpp"

namespace svd::detail {
namespace {

constexpr double no_ordinate = std::numeric_limits<double>::quiet_NaN();

// Takes the values of a line's vertices from the front of `given`. Between them, they go by length.
std::vector<double> values_along(const Polyline& line, const ChordIndex& chords,
                                 std::span<const VertexValue>& given) {
  std::vector<double> values(line.size(), no_ordinate);
  std::vector<double> along(line.size());
  for (std::size_t i = 0, last = 0; i < line.size(); ++i) {
    if (i > 0) {
      const auto [edge, arc] = chords.edge({line[i - 1], line[i]});
      along[i] =
          along[i - 1] + (arc != nullptr ? arc->length_over(edge) : distance(edge.from, edge.to));
    }
    if (i > 0 && line[i] == line[i - 1]) values[i] = values[i - 1];
    if (given.empty() || given.front().point != line[i]) continue;
    values[i] = given.front().value;
    given = given.subspan(1);
    for (std::size_t j = last + 1; j < i; ++j) {
      values[j] =
          std::lerp(values[last], values[i], (along[j] - along[last]) / (along[i] - along[last]));
    }
    last = i;
  }
  return values;
}

}  // namespace

// Two values for each of the segments that SegmentSet makes.
void pack_ordinates(Feature& feature, std::size_t field_count) {
  if (feature.ordinates.empty()) return;
  std::span<const VertexValue> given = feature.ordinates;
  const ChordIndex chords(feature.shape.chords);
  std::vector<double> ends(2 * feature.shape.points.size(), no_ordinate);
  feature.shape.for_each_run([&](const Polyline& line) {
    if (&line == &feature.shape.points || line.empty() || is_frame(line)) return;
    const std::vector<double> values = values_along(line, chords, given);
    const std::size_t before = ends.size();
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (line[i - 1] != line[i]) ends.insert(ends.end(), {values[i - 1], values[i]});
    }
    if (ends.size() == before) ends.insert(ends.end(), 2, values.front());
  });
  feature.record = join_records(feature.record, field_count, {});
  pack_bytes(feature.record, Packed::reals, ends.data(), ends.size() * sizeof(double));
  feature.ordinates.clear();
}

void unpack_ordinates(Feature& feature, std::size_t field_count) {
  using Ends = std::array<double, 2>;
  Record record = feature.record;
  for (; field_count > 0; --field_count) take_value(record);
  std::string_view bytes = take_value(record).bytes;
  if (bytes.empty()) return;
  bytes.remove_prefix(feature.shape.points.size() * sizeof(Ends));
  feature.shape.for_each_run([&](const Polyline& line) {
    if (&line == &feature.shape.points || line.empty()) return;
    feature.ordinates.push_back({line.front(), number_in<Ends>(bytes)[0]});
    if (is_one_point(line)) bytes.remove_prefix(sizeof(Ends));
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (line[i - 1] == line[i]) continue;
      feature.ordinates.push_back({line[i], number_in<Ends>(bytes)[1]});
      bytes.remove_prefix(sizeof(Ends));
    }
  });
}

void project_ordinates(Feature& feature, const WorkingProjection& projection) {
  if (feature.ordinates.empty()) return;
  const std::vector<VertexValue> all = std::exchange(feature.ordinates, {});
  std::span<const VertexValue> given = all;
  const ChordIndex chords(feature.shape.chords);
  feature.shape.for_each_run([&](const Polyline& run) {
    if (&run == &feature.shape.points) return;
    Line line{run, values_along(run, chords, given)};
    projection.to_plane(line);
    for (std::size_t i = 0; i < line.points.size(); ++i) {
      feature.ordinates.push_back({line.points[i], line.measures[i]});
    }
  });
}

void move_ordinates(Feature& feature, const std::function<void(std::span<Point>)>& move) {
  if (feature.ordinates.empty()) return;
  Polyline points;
  for (const VertexValue& vertex : feature.ordinates) points.push_back(vertex.point);
  move(points);
  for (std::size_t i = 0; i < points.size(); ++i) feature.ordinates[i].point = points[i];
}

std::array<double, 2> ordinates_of(const FeatureSet& features, std::size_t field_count,
                                   std::size_t segment) {
  using Ends = std::array<double, 2>;
  const std::uint32_t feature = features.feature_of(segment);
  Record record = features.record(feature);
  for (; field_count > 0; --field_count) take_value(record);
  const std::string_view bytes = take_value(record).bytes;
  const std::size_t offset = (segment - features.parts_of(feature).front().begin) * sizeof(Ends);
  return offset < bytes.size() ? number_in<Ends>(bytes.substr(offset))
                               : Ends{no_ordinate, no_ordinate};
}

}  // namespace svd::detail
