#include "job/records/input_checks.hpp"

#include <cmath>
#include <numbers>

#include "base/message.hpp"
#include "base/text.hpp"
#include "projection/footprint.hpp"

namespace svd::detail {

ArcSampling arc_sampling(const ReadOptions& options, const Crs& crs) {
  constexpr double usual_metres = 0.01;
  const double unit =
      crs.unit() * (crs.is_geographic() ? crs.semi_major_axis() * std::numbers::pi / 180 : 1);
  // On the earth, a long stretch of an arc in lon/lat is too unlike any circle.
  ArcSampling sampling{.usual = crs.is_known() ? usual_metres / unit : infinity,
                       .is_never_coarser = crs.is_geographic()};
  if (const std::optional<Distance>& given = options.tolerance; given && given->value > 0) {
    sampling.tolerance =
        chord_share * given->value / (given->is_metres || crs.is_geographic() ? unit : 1);
  }
  return sampling;
}

void check_coordinates(const Shape& shape, const std::string& dataset, std::int64_t fid) {
  shape.for_each_run([&](const std::vector<Point>& run) {
    for (const auto [x, y] : run) {
      if (std::abs(x) <= max_coordinate && std::abs(y) <= max_coordinate) continue;
      throw InputError(dataset + ": feature " + std::to_string(fid) + " has the coordinate (" +
                       number_text(x) + ", " + number_text(y) + "), which is " +
                       (std::isfinite(x) && std::isfinite(y)
                            ? "past the limit of " + number_text(max_coordinate)
                            : "not a finite number") +
                       "; correct or remove that feature");
    }
  });
}

bool LonLatCensus::fits(const Box& bounds) const {
  return std::max(-bounds.min.x, bounds.max.x) * unit_ <= 4 * highest_latitude &&
         std::max(-bounds.min.y, bounds.max.y) * unit_ <= highest_latitude;
}

void LonLatCensus::add(std::int64_t fid, const Box& bounds) {
  if (bounds.is_empty()) return;
  lead_ += fits(bounds) ? 1 : -1;
  if (fits(bounds) || has_strays()) return;
  first_stray_ = std::to_string(fid) + " (near " + number_text(bounds.max.x) + ", " +
                 number_text(bounds.max.y) + ")";
}

std::string LonLatCensus::fault_of(const Box& bounds) const {
  return fits(bounds) ? "" : "has numbers that cannot be lon/lat";
}

std::string LonLatCensus::warning(const std::string& dataset, const ReadOptions& options) const {
  return dataset + ": it is declared as lon/lat, but the numbers of feature " + first_stray_ +
         " cannot be degrees, so the work is planar; give the true CRS with " +
         mention(options.srs_option());
}

}  // namespace svd::detail
