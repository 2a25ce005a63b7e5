#include "job/ordinates.hpp"

#include <cmath>

#include "base/vector2.hpp"
#include "job/records/packed_value.hpp"

namespace svd::detail {
namespace {

constexpr double no_ordinate = std::numeric_limits<double>::quiet_NaN();

// Takes the values of a line's vertices from the front of `given`. Between them, they go by length.
std::vector<double> values_along(const Polyline& line, std::span<const VertexValue>& given) {
  std::vector<double> values(line.size(), no_ordinate);
  std::vector<double> along(line.size());
  for (std::size_t i = 0, last = 0; i < line.size(); ++i) {
    if (i > 0) along[i] = along[i - 1] + distance(line[i - 1], line[i]);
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
  std::vector<double> ends(2 * feature.shape.points.size(), no_ordinate);
  feature.shape.for_each_run([&](const Polyline& line) {
    if (&line == &feature.shape.points || line.empty()) return;
    const std::vector<double> values = values_along(line, given);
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
