#include "operations/service_area/facilities.hpp"

#include <numeric>

#include "base/message.hpp"
#include "base/names.hpp"
#include "operations/service_area/roads/named_field.hpp"

namespace svd::detail {
namespace {

using network::Placement;

constexpr double detour_metres = 100;
constexpr double far_metres = 500;

double metre_in(const WorkingProjection& projection) {
  constexpr double metres_per_degree = 111'320;
  return projection.is_in_degrees() ? 1 / metres_per_degree : projection.length({1, true});
}

// "facility 7", or "12 facilities (7, 9, 15, ...)".
std::string name_facilities(std::span<const std::int64_t> ids) {
  if (ids.size() == 1) return "facility " + first_few(ids);
  return std::to_string(ids.size()) + " facilities (" + first_few(ids) + ")";
}

void warn_of_components(std::span<const double> lengths, bool has_profile,
                        Diagnostics& diagnostics) {
  const double largest = std::ranges::max(lengths);
  const double total = std::accumulate(lengths.begin(), lengths.end(), 0.0);
  const auto count = std::ranges::count_if(lengths, [](double size) { return size > 0; });
  // A profile leaves many scraps behind closed ways, and no option should join those.
  if (has_profile && largest > total / 2) return;
  // Any extract of a map has some scraps, so the fewer the pieces, the more must be cut off.
  if (count >= 50 || (count >= 10 && largest <= 0.9 * total) ||
      (count >= 3 && largest <= total / 2)) {
    diagnostics.warn(
        "the roads fall into " + std::to_string(count) +
        " unconnected pieces, of which the largest has " +
        std::to_string(static_cast<int>(100 * largest / total)) +
        "% of their length; if more of them should join, use {connect=crossings} for roads that "
        "cross without a shared vertex, or {connect-within=D} for small gaps"_msg);
  }
}

}  // namespace

std::optional<Shape> shape_in_plane(const Source& source, const FeatureSet& features,
                                    std::size_t feature, const WorkingProjection& projection) {
  Shape shape = features.shape(feature);
  try {
    projection.to_plane(shape);
    return shape;
  } catch (const InputError&) {
    source.reject(features.layer(feature), features.fid(feature),
                  "is too far from the source to be measured", features.shape(feature));
    return std::nullopt;
  }
}

Facilities::Facilities(Source* source, const ServiceAreaRequest& options, Diagnostics& diagnostics)
    : source_(source),
      options_(options),
      diagnostics_(diagnostics),
      features_(source != nullptr ? FeatureSet::load(*source) : FeatureSet()) {
  for (const Point point : options.points) {
    features_.add(
        {.fid = static_cast<std::int64_t>(size()) + 1, .record = {}, .shape = {.points = {point}}});
  }
  delays_.resize(size());
  if (options.delay.empty()) return;
  NamedField delay(*source, features_, options.delay, "delay");
  for (std::size_t facility = 0; facility < size(); ++facility) {
    if (delay.text(facility).empty()) {
      delay.pass_over(facility);
    } else {
      delays_[facility] = delay.amount(facility);
    }
  }
  delay.warn("that is taken as no delay");
}

std::vector<network::Origin> Facilities::origins(const Sites& sites) const {
  std::vector<network::Origin> origins(size());
  std::vector<Point> points;
  for (std::size_t facility = 0; facility < size(); ++facility) {
    Shape& shape = origins[facility].shape;
    origins[facility].delay = delays_[facility];
    if (source_ != nullptr) {
      shape = shape_in_plane(*source_, features_, facility, sites.projection).value_or(Shape());
      std::ranges::copy(network::access_points(shape), std::back_inserter(points));
      continue;
    }
    try {
      sites.projection.to_plane(shape = features_.shape(facility));
    } catch (const InputError&) {
      const Point point = options_.points[facility];
      throw InputError(
          mention("at", number_text(point.x) + "," + number_text(point.y)) +
          " is too far from the source to be measured; give x and then y, in the source's CRS");
    }
  }
  if (source_ != nullptr) source_->warn_if_far(points, sites.features.bounds());
  return origins;
}

network::Travel Facilities::place(network::RoadMap& map, const Sites& sites,
                                  double off_road) const {
  const WorkingProjection& projection = sites.projection;
  const std::vector<network::Origin> all = origins(sites);
  const double detour = detour_metres * metre_in(projection);
  std::vector<Point> points;
  for (const network::Origin& origin : all)
    std::ranges::copy(network::access_points(origin.shape), std::back_inserter(points));
  map.index_round(points, detour);
  network::Travel travel = network::prepare_travel(
      map, all,
      {.snap = projection.length(options_.snap).value_or(infinity),
       .detour = detour,
       .entrances = projection.length(options_.entrances),
       .off_road = off_road,
       .is_toward = options_.is_toward,
       .finds_scraps = options_.roads.profile && options_.roads.access.empty()});
  map.withdraw(travel.scraps);
  for (std::size_t facility = 0; facility < size(); ++facility) {
    if (travel.placements[facility].is_placed || all[facility].shape.is_empty()) continue;
    const std::string reason = "is farther than {snap} from any road that gives access"_msg;
    if (source_ != nullptr) {
      source_->reject(features_.layer(facility), fid(facility), reason, features_.shape(facility));
    } else {
      diagnostics_.warn("facility " + std::to_string(fid(facility)) + " " + reason +
                        ", so it gets no row");
    }
  }
  warn_of_components(travel.component_lengths, options_.roads.profile != nullptr, diagnostics_);
  warn_of_starts(travel, metre_in(projection));
  return travel;
}

void Facilities::warn_of_starts(const network::Travel& travel, double metre) const {
  const auto warn_of = [&](const auto& applies, const std::string& before,
                           const std::string& after) {
    std::vector<std::int64_t> ids;
    for (std::size_t facility = 0; facility < size(); ++facility) {
      if (std::invoke(applies, travel.placements[facility])) ids.push_back(fid(facility));
    }
    if (!ids.empty()) diagnostics_.warn(before + name_facilities(ids) + after);
  };
  warn_of(&Placement::is_barred, "a barrier covers the nearest road of ",
          ", so nothing is reached from there");
  warn_of(&Placement::has_passed_scrap, "the nearest road of ",
          " is a scrap or a one-way trap, so travel starts from a road of the main network nearby");
  warn_of(&Placement::is_stranded, "the nearest road of ",
          " is on a small piece, cut off from the rest of the network; join it with "
          "{connect-within=D}, or leave it out with {access} or {where}"_msg);
  if (options_.snap) return;
  double farthest = 0;
  for (const Placement& placement : travel.placements) {
    if (placement.is_placed) farthest = std::max(farthest, placement.distance / metre);
  }
  const std::string distance = farthest < 10'000 ? std::to_string(std::lround(farthest)) + " m"
                                                 : number_text(std::round(farthest / 1000)) + " km";
  warn_of([&](const Placement& one) { return one.is_placed && one.distance > far_metres * metre; },
          "the nearest road is far from ",
          ", as much as " + distance +
              (source_ != nullptr
                   ? "; check the coordinates, or reject such facilities with {snap=D}"_msg
                   : "; check that {at} gives x and then y, in the source's CRS"_msg));
}

}  // namespace svd::detail
