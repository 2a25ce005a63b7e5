#include "operations/area_options.hpp"

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "diagram/plane.hpp"
#include "operations/job.hpp"
#include "shapes/box_tree.hpp"

namespace svd::detail {
namespace {

// Longitudes may be counted from either end.
bool may_meet(const Box& box, const Box& window) {
  return std::ranges::any_of(std::initializer_list<double>{-360, 0, 360}, [&](double turn) {
    return do_meet({box.min + Point{turn, 0}, box.max + Point{turn, 0}}, window);
  });
}

// A side that is straight in the source's system is a curve in the plane.
class RingProjector {
 public:
  RingProjector(const Plane& plane, double tolerance) : plane_(plane), tolerance_(tolerance) {}

  void project(Ring& ring) {
    Ring images = ring;
    plane_.to_plane(images);
    result_.assign(1, images.front());
    for (std::size_t i = 1; i < ring.size(); ++i) {
      add_side({ring[i - 1], ring[i]}, {images[i - 1], images[i]}, most_halvings);
    }
    ring = result_;
  }

 private:
  static constexpr int most_halvings = 12;

  void add_side(const Segment& side, const Segment& image, int halvings) {
    const Point middle = (side.from + side.to) * 0.5;
    Point bend = middle;
    plane_.to_plane({&bend, 1});
    // A side whose middle is the long way round crosses the antimeridian, unless it rings a pole.
    const bool wraps = distance(bend, image.from) > distance(image.from, image.to) &&
                       std::abs(side.to.x - side.from.x) != 360;
    if (halvings == 0 || wraps || distance(nearest_point(image, bend), bend) <= tolerance_) {
      result_.push_back(image.to);
      return;
    }
    add_side({side.from, middle}, {image.from, bend}, halvings - 1);
    add_side({middle, side.to}, {bend, image.to}, halvings - 1);
  }

  const Plane& plane_;
  double tolerance_;
  Ring result_;
};

}  // namespace

std::optional<MultiPolygon> load_clip(Job& job, const Plane& plane, const Box& bounds,
                                      const std::optional<Box>& needed) {
  Source* source = job.dataset("clip");
  if (source == nullptr) return std::nullopt;
  source->cut_far_side(plane, needed.value_or(bounds), !needed);
  const std::optional<Box> window =
      needed && plane.is_projected() ? std::optional(plane.source_window(*needed)) : needed;
  constexpr double default_metres = 0.01;
  RingProjector projector(plane, job.length("tolerance", plane).value_or(default_metres));
  MultiPolygon polygons;
  bool has_polygon = false;
  for (Feature feature; source->next(feature);) {
    if (feature.shape.is_empty()) {
      has_polygon = true;  // It lay on the far side.
    } else if (feature.shape.polygons.empty()) {
      source->reject(feature.layer, feature.fid, "is not a polygon", feature.shape);
    }
    for (Polygon& polygon : feature.shape.polygons) {
      has_polygon = true;
      if (window && !may_meet(box_around(polygon.shell), *window)) continue;
      if (plane.is_projected()) {
        projector.project(polygon.shell);
        for (Ring& hole : polygon.holes) projector.project(hole);
      }
      polygons.push_back(std::move(polygon));
    }
  }
  if (!has_polygon) {
    throw InputError("-clip: " + source->name() +
                     " has no polygons; name a layer of polygons with -clip-layer");
  }
  return polygons;
}

GroundLimits ground_options(Job& job, const Sites& sites, std::optional<double> default_maxdist) {
  return ground_options(job, sites.plane, sites.features.bounds(), default_maxdist);
}

GroundLimits ground_options(Job& job, const Plane& plane, const Box& bounds,
                            std::optional<double> default_maxdist) {
  std::optional<double> maxdist = job.length("maxdist", plane);
  if (!maxdist) maxdist = default_maxdist;
  GroundLimits limits{{.tolerance = job.length("tolerance", plane).value_or(0)}};
  std::optional<Box> reach;
  if (maxdist) {
    limits.options.max_distance = *maxdist;
    reach = {bounds.min - Point{*maxdist, *maxdist}, bounds.max + Point{*maxdist, *maxdist}};
  }
  if (const std::optional<MultiPolygon> clip = load_clip(job, plane, bounds, reach)) {
    limits.region = std::make_unique<Region>(*clip);
    if (!do_meet(limits.region->bounds(), reach.value_or(default_extent(bounds)))) {
      job.report().warn(
          "the polygons of -clip cover none of the source; if their reference system is wrong, "
          "give it with -clip-srs");
    }
  } else if (!maxdist) {
    limits.region = std::make_unique<Region>(default_extent(bounds));
  }
  limits.options.region = limits.region.get();
  return limits;
}

std::vector<PolygonInputs> polygon_inputs(const FeatureSet& features) {
  std::vector<PolygonInputs> polygons;
  for (const Part& part : features.parts()) {
    if (part.kind == PartKind::shell) polygons.push_back({part.begin, part.end});
    if (part.kind == PartKind::hole) polygons.back().end = part.end;
  }
  return polygons;
}

Option by_option(std::string help) {
  return {.name = "by",
          .kind = OptionKind::field,
          .value_name = "FIELD",
          .label = "Merge cells by field",
          .help = std::move(help)};
}

std::optional<std::size_t> by_field(Job& job) {
  const Arguments& arguments = job.arguments();
  const bool is_offered = std::ranges::any_of(
      arguments.operation().options, [](const Option& option) { return option.name == "by"; });
  if (!is_offered || !arguments.has("by")) return std::nullopt;
  return require_field(job.source().fields(), arguments.text("by"), "-by");
}

FeatureGroups group_features(const FeatureSet& features, std::optional<std::size_t> field) {
  FeatureGroups groups;
  std::unordered_map<std::string_view, std::uint32_t> numbers;
  for (std::uint32_t feature = 0; feature < features.size(); ++feature) {
    auto group = static_cast<std::uint32_t>(groups.first_of.size());
    if (field) {
      group = numbers.try_emplace(value_key(features.record(feature), *field), group).first->second;
    }
    if (group == groups.first_of.size()) groups.first_of.push_back(feature);
    groups.group_of.push_back(group);
  }
  return groups;
}

}  // namespace svd::detail
