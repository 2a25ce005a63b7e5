#include "shapes/regions/partition.hpp"

#include <map>
#include <tuple>

#include "base/cancel.hpp"
#include "base/segment_intersection.hpp"
#include "base/sorting.hpp"
#include "shapes/boundaries/region.hpp"
#include "shapes/polygon/geos.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

void add_rings(const MultiPolygon& polygons, std::vector<Polyline>& lines) {
  for (const Polygon& polygon : polygons) {
    lines.push_back(polygon.shell);
    lines.insert(lines.end(), polygon.holes.begin(), polygon.holes.end());
  }
}

// Each segment once, if they intersect only at their ends, as those of a coverage do.
std::optional<std::vector<Polyline>> noded_segments(const std::vector<Polyline>& lines) {
  std::vector<Segment> sides;
  for (const Polyline& line : lines) {
    for (std::size_t i = 1; i < line.size(); ++i) {
      const auto [from, to] = std::minmax(line[i - 1], line[i], is_before);
      if (from != to) sides.push_back({from, to});
    }
  }
  std::ranges::sort(
      sides, {}, [](const Segment& s) { return std::tuple(s.from.x, s.from.y, s.to.x, s.to.y); });
  sides.erase(std::unique(sides.begin(), sides.end()), sides.end());
  bool is_noded = true;
  BoxTree(sides).visit_pairs([&](std::uint32_t i, std::uint32_t j) {
    const Segment& a = sides[i];
    const Segment& b = sides[j];
    if (!is_noded || a.to == b.from || a.from == b.to) return;
    is_noded = a.from == b.from || a.to == b.to
                   ? orientation(a.from, a.to, a.from == b.from ? b.to : b.from) != 0
                   : intersection_of(a, b) == Intersection::disjoint;
  });
  if (!is_noded) return std::nullopt;
  std::vector<Polyline> segments;
  segments.reserve(sides.size());
  for (const Segment& side : sides) segments.push_back({side.from, side.to});
  return segments;
}

// The polygons that the lines enclose. Loose ends enclose nothing.
MultiPolygon faces_between(std::vector<Polyline> lines) {
  std::erase_if(lines, is_one_point);
  const std::optional<std::vector<Polyline>> segments = noded_segments(lines);
  const geos::Geometry noded =
      segments ? geos::from(*segments) : geos::unary_union(geos::from(lines));
  const GEOSGeometry* input = noded.get();
  return geos::polygons_of(geos::Geometry(GEOSPolygonize_r(geos::context(), &input, 1)));
}

// Finds the first of some features that holds a point.
class FirstHolder {
 public:
  explicit FirstHolder(const std::vector<MultiPolygon>& features) {
    MultiPolygon all;
    for (std::uint32_t feature = 0; feature < features.size(); ++feature) {
      all.insert(all.end(), features[feature].begin(), features[feature].end());
      features_.resize(all.size(), feature);
    }
    finder_ = PolygonFinder(all);
  }

  [[nodiscard]] std::optional<std::uint32_t> of(Point point) const {
    const std::vector<std::uint32_t> holders = finder_.holders(point);
    return holders.empty() ? std::nullopt : std::optional(features_[holders.front()]);
  }

 private:
  PolygonFinder finder_;
  std::vector<std::uint32_t> features_;
};

Point point_in(const Polygon& face) { return geos::point_on_surface(geos::from(face)); }

// So that the boundary of one polygon does not pass for an obstacle inside another.
std::vector<MultiPolygon> without_overlaps(const std::vector<MultiPolygon>& features) {
  std::vector<Polyline> lines;
  for (const MultiPolygon& polygons : features) add_rings(polygons, lines);
  const FirstHolder holder(features);
  std::vector<MultiPolygon> owned(features.size());
  for (Polygon& face : faces_between(std::move(lines))) {
    if (const auto feature = holder.of(point_in(face))) owned[*feature].push_back(std::move(face));
  }
  for (MultiPolygon& faces : owned) {
    if (faces.size() > 1) faces = union_of_any(faces);
  }
  return owned;
}

std::vector<Polyline> boundaries_of(const PartitionOptions& options) {
  std::vector<Polyline> lines;
  if (options.clip) add_rings(*options.clip, lines);
  if (options.within) {
    for (const MultiPolygon& polygons : *options.within) add_rings(polygons, lines);
  }
  if (!options.obstacles) return lines;
  Box box;
  for (const Polyline& line : lines) include(box, box_around(line));
  const auto first_obstacle = static_cast<std::ptrdiff_t>(lines.size());
  lines.insert(lines.end(), options.obstacles->lines.begin(), options.obstacles->lines.end());
  add_rings(options.obstacles->polygons, lines);
  const auto is_far = [&](const Polyline& line) { return !intersects(box_around(line), box); };
  lines.erase(std::remove_if(lines.begin() + first_obstacle, lines.end(), is_far), lines.end());
  return lines;
}

double gap_between(const Segment& line, Point point) {
  return distance(nearest_point(line, point), point);
}

}  // namespace

Partition::Partition(PartitionOptions options) : slack_(options.slack) {
  if (options.clip) options.clip = union_of_any(*options.clip);
  if (!options.clip && !options.within) options.clip = MultiPolygon{{ring_of(options.extent)}};
  if (options.within && options.obstacles) options.within = without_overlaps(*options.within);
  const FirstHolder holder(options.within.value_or(std::vector<MultiPolygon>()));
  const PolygonFinder clip(options.clip.value_or(MultiPolygon()));
  const PolygonFinder obstacles(options.obstacles.value_or(Shape()).polygons);

  std::map<std::uint32_t, std::uint32_t> region_of_feature;
  for (Polygon& face : faces_between(boundaries_of(options))) {
    check_cancel();
    const Point point = point_in(face);
    const std::optional<std::uint32_t> feature = options.within ? holder.of(point) : 0;
    const bool is_in_clip = !options.clip || !clip.holders(point).empty();
    if (!feature || (options.obstacles && (!is_in_clip || !obstacles.holders(point).empty())))
      continue;
    auto region = static_cast<std::uint32_t>(regions_.size());
    if (!options.obstacles) region = region_of_feature.try_emplace(*feature, region).first->second;
    if (region == regions_.size()) regions_.push_back({*feature});
    if (is_in_clip) regions_[region].area.push_back(face);
    std::ranges::copy(sides_of(face), std::back_inserter(sides_));
    side_faces_.resize(sides_.size(), static_cast<std::uint32_t>(faces_.size()));
    face_regions_.push_back(region);
    faces_.push_back(std::move(face));
  }
  for (const Segment& side : sides_) {
    if (options.slack > 0 && is_on_frame(side.from)) continue;
    slack_ = std::max(slack_, 0x1p-46 * (std::abs(side.from.x) + std::abs(side.from.y)));
  }
  finder_ = PolygonFinder(faces_);
  side_tree_ = BoxTree(sides_);
}

std::vector<std::uint32_t> Partition::regions_at(Point point) const {
  std::vector<std::uint32_t> found = finder_.holders(point);
  side_tree_.visit_intersecting(grown({point, point}, slack_), [&](std::uint32_t side) {
    if (gap_between(sides_[side], point) <= slack_) found.push_back(side_faces_[side]);
  });
  for (std::uint32_t& face : found) face = face_regions_[face];
  sort_unique(found);
  return found;
}

// The distances along a line at which it may enter or leave a region, and those of its ends.
std::vector<double> Partition::cuts_of(const Segment& line) const {
  const double size = distance(line.from, line.to);
  std::vector<double> found;
  side_tree_.visit_intersecting(grown(box_of(line), slack_), [&](std::uint32_t number) {
    // Both faces of a side must find the same cut.
    const auto [from, to] = std::minmax(sides_[number].from, sides_[number].to, is_before);
    for (const Point corner : {from, to}) {
      if (gap_between(line, corner) <= slack_)
        found.push_back(distance(line.from, nearest_point(line, corner)));
    }
    if (intersection_of(line, {from, to}) != Intersection::cross) return;
    const double before = signed_distance({from, to}, line.from);
    found.push_back(size * before / (before - signed_distance({from, to}, line.to)));
  });
  std::ranges::sort(found);
  std::vector<double> cuts{0};
  for (const double cut : found) {
    if (cut > cuts.back() + 2 * slack_ && cut < size - 2 * slack_) cuts.push_back(cut);
  }
  cuts.push_back(size);
  return cuts;
}

std::vector<RegionPiece<Segment>> Partition::pieces_of(const Segment& line) const {
  check_cancel();
  const std::vector<double> cuts = cuts_of(line);
  std::vector<RegionPiece<Segment>> pieces;
  Point from = line.from;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    const Point to = i + 1 == cuts.size()
                         ? line.to
                         : line.from + (line.to - line.from) * (cuts[i] / cuts.back());
    for (const std::uint32_t region : regions_at((from + to) * 0.5)) {
      const auto before = std::find_if(pieces.rbegin(), pieces.rend(),
                                       [&](const auto& piece) { return piece.region == region; });
      if (before != pieces.rend() && before->geometry.to == from) {
        before->geometry.to = to;
      } else {
        pieces.push_back({region, {from, to}});
      }
    }
    from = to;
  }
  return pieces;
}

std::vector<RegionPiece<Polygon>> Partition::pieces_of(const Polygon& polygon) const {
  const Box box = box_around(polygon.shell);
  std::vector<std::uint32_t> faces = finder_.holders(polygon.shell.front());
  bool is_clear = true;
  side_tree_.visit_intersecting(box, [&](std::uint32_t side) {
    const Ring corners = ring_of(box);
    const auto is_left = [&](Point corner) {
      return orientation(sides_[side].from, sides_[side].to, corner) > 0;
    };
    const auto is_right = [&](Point corner) {
      return orientation(sides_[side].from, sides_[side].to, corner) < 0;
    };
    if (std::ranges::all_of(corners, is_left) || std::ranges::all_of(corners, is_right)) return;
    is_clear = false;
    faces.push_back(side_faces_[side]);
  });
  std::vector<RegionPiece<Polygon>> pieces;
  if (is_clear) {
    for (const std::uint32_t face : faces) pieces.push_back({face_regions_[face], polygon});
    return pieces;
  }
  sort_unique(faces);
  const geos::Geometry whole = geos::from(union_of_any({polygon}));
  for (const std::uint32_t face : faces) {
    for (Polygon& piece : geos::polygons_of(geos::intersection(whole, geos::from(faces_[face])))) {
      // A wall along a boundary may stray over it by rounding.
      const Box own = box_around(piece.shell);
      const double area = area_of(piece);
      if (area > slack_ * distance(own.min, own.max) || 2 * area > geos::area(whole))
        pieces.push_back({face_regions_[face], std::move(piece)});
    }
  }
  return pieces;
}

}  // namespace svd::detail
