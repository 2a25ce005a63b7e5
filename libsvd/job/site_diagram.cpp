#include "job/site_diagram.hpp"

#include <algorithm>
#include <array>
#include <locale>
#include <sstream>

#include "base/message.hpp"

namespace svd::detail {
namespace {

// Such as "the segment (0 0, 9 0) of feature 3".
std::string offender_text(const Segment& segment, const FeatureSet& features,
                          const WorkingProjection& projection) {
  std::array ends{segment.from, segment.to};
  projection.to_source(ends);
  const bool is_point = segment.from == segment.to;
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(10);  // More would show the rounding of the projection.
  text << (is_point ? "the point (" : "the segment (") << ends[0].x << ' ' << ends[0].y;
  if (!is_point) text << ", " << ends[1].x << ' ' << ends[1].y;
  text << ')';

  const std::span<const Segment> all = features.segments();
  const auto found = std::ranges::find_if(all, [&](const Segment& own) {
    return (own.from == segment.from && own.to == segment.to) ||
           (own.from == segment.to && own.to == segment.from);
  });
  if (found != all.end()) {
    const auto index = static_cast<std::size_t>(found - all.begin());
    text << " of feature " << features.fid(features.feature_of(index));
  }
  return text.str();
}

}  // namespace

Diagram build_diagram(const DiagramBuilder& builder, const Sites& sites,
                      std::span<const Segment> segments, const Progress& progress) {
  try {
    return builder.build(segments, progress);
  } catch (const CrossingError& error) {
    throw InputError(offender_text(segments[error.first()], sites.features, sites.projection) +
                     " and " +
                     offender_text(segments[error.second()], sites.features, sites.projection) +
                     " intersect other than end to end, which {algorithm=sweep} cannot take; use "
                     "the default, {algorithm=incremental}"_msg);
  }
}

Diagram build_diagram(const DiagramBuilder& builder, const WorkingProjection& projection,
                      std::span<const Segment> segments, const Progress& progress) {
  return build_diagram(builder, Sites{{}, projection}, segments, progress);
}

}  // namespace svd::detail
