#include "job/source.hpp"

#include "base/box_tree.hpp"
#include "base/cancel.hpp"
#include "base/message.hpp"
#include "base/text.hpp"
#include "job/ordinates.hpp"
#include "projection/densify.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail {
namespace {

// Holds a box's image, unless the transformation fails on it.
std::optional<Box> transformed_window(const Box& box, const Transform& transform) {
  constexpr int steps = 16;
  std::vector<Point> grid;
  for (int row = -1; row <= steps + 1; ++row) {
    for (int column = -1; column <= steps + 1; ++column) {
      grid.push_back(
          {box.min.x + box.width() * column / steps, box.min.y + box.height() * row / steps});
    }
  }
  if (!transform.apply(grid)) return std::nullopt;
  return box_around(grid);
}

}  // namespace

Source::Source(std::unique_ptr<FeatureReader> reader, ReadOptions options, Diagnostics& diagnostics)
    : reader_(std::move(reader)),
      options_(std::move(options)),
      diagnostics_(&diagnostics),
      crs_(options_.target) {
  for (const Crs& own : reader_->facts().layer_crs) {
    if (!crs_.is_known() && options_.option.empty()) {
      crs_ = own;
    } else if (!crs_.is_known() && own.is_geographic()) {
      diagnostics.warn(mention(options_.option) + ": " + name() +
                       " is in lon/lat, but the source has no CRS to transform it to, so its "
                       "numbers are used as they are; give the source's with {s_srs}"_msg);
    }
    layers_.push_back({own, Transform(own, crs_)});
  }
  rewind();
}

std::vector<Field> Source::carried_fields() const {
  const auto carried = std::span(fields()).first(reader_->facts().carried_count);
  return {carried.begin(), carried.end()};
}

Contents Source::contents() {
  const Contents contents = reader_->contents();
  rewind();
  return contents;
}

bool Source::has_spatial_index() const {
  return reader_->has_spatial_index() &&
         std::ranges::all_of(layers_, &Transform::is_identity, &Layer::transform);
}

void Source::rewind(const std::optional<Box>& window) {
  window_ = window;
  current_ = 0;
  usable_ = 0;
  last_fault_.clear();
  as_read_ = {};
  if (scale_ && !window) scale_->restart();
  start_layer();
}

void Source::start_layer() {
  const Layer& layer = layers_[current_];
  reader_->start(current_, window_ && !layer.transform.is_identity()
                               ? transformed_window(*window_, Transform(crs_, layer.crs))
                               : window_);
}

bool Source::next(Feature& feature) {
  for (std::string fault; current_ < layers_.size();) {
    check_cancel();
    if (reader_->next(feature, fault)) {
      if (take(feature, fault)) return true;
    } else if (++current_ < layers_.size()) {
      start_layer();
    } else if (!window_) {
      check_whole_pass();
      if (scale_) scale_->finish();
    }
  }
  return false;
}

bool Source::take(Feature& feature, std::string fault) {
  const Layer& layer = layers_[current_];
  feature.layer = current_;
  if (!layer.crs.is_known()) include(as_read_, bounds_of(feature.shape));
  if (fault.empty() && !layer.transform.is_identity() && !keeps_layer_crs_)
    transform(feature, fault);
  pack_ordinates(feature, fields().size());
  if (fault.empty()) {
    ++usable_;
    if (scale_ && !window_) scale_->add(feature.shape);
    return true;
  }
  last_fault_ = fault;
  feature.shape = {};
  diagnostics_->reject({name(), layer_names()[current_], feature.fid, fault});
  return options_.keeps_empty;
}

// An edge is straight in the CRS of its own layer.
void Source::transform(Feature& feature, std::string& fault) const {
  const Layer& layer = layers_[current_];
  const auto move = [&](std::span<Point> points) {
    if (!layer.transform.apply(points))
      throw InputError("cannot be transformed to '" + crs_.name() + "'");
  };
  geod_geodesic ellipsoid{};
  if (options_.is_geodesic)
    geod_init(&ellipsoid, layer.crs.semi_major_axis(), layer.crs.flattening());
  constexpr double default_metres = 0.01;
  const double tolerance =
      options_.tolerance ? std::max(1e-6, options_.tolerance->value / 10) : default_metres;
  try {
    if (!densify({&feature.shape, 1},
                 {Course(layer.crs, options_.is_geodesic ? &ellipsoid : nullptr), Course(crs_),
                  move, tolerance})) {
      fault = "crosses the edge of the map of '" + crs_.name() + "'";
    }
    move_ordinates(feature, move);
  } catch (const InputError& error) {
    fault = error.what();
  }
}

void Source::check_whole_pass() const {
  const DatasetFacts& facts = reader_->facts();
  if (usable_ == 0 && !may_be_empty_) {
    std::string problem = facts.filter.empty()
                              ? " is empty"
                              : " is empty, or no feature passes " + mention(facts.filter);
    if (!last_fault_.empty()) problem = " has no usable feature: the last one " + last_fault_;
    throw InputError(
        name() + ": " +
        (facts.subject.empty() ? "the layer '" + joined(layer_names()) + "'" : facts.subject) +
        problem);
  }
  const bool is_source = options_.option.empty();
  const bool looks_like_degrees = !as_read_.is_empty() && !facts.is_planar &&
                                  std::max(-as_read_.min.x, as_read_.max.x / 2) <= 180 &&
                                  std::max(-as_read_.min.y, as_read_.max.y) <= highest_latitude;
  if (looks_like_degrees && (is_source || (crs_.is_known() && !crs_.is_geographic()))) {
    diagnostics_->warn(name() +
                       ": it has no CRS, and its numbers look like degrees; they are taken as " +
                       (is_source ? "planar" : "the source's own") + ", unless you give " +
                       mention(options_.srs_option(), "EPSG:4326"));
  }
}

std::vector<std::pair<std::uint32_t, std::int64_t>> Source::matching(const std::string& filter,
                                                                     const std::string& option) {
  std::vector<std::pair<std::uint32_t, std::int64_t>> ids;
  for (std::uint32_t layer = 0; layer < layers_.size(); ++layer) {
    for (const std::int64_t fid : reader_->matching(layer, filter, option))
      ids.emplace_back(layer, fid);
  }
  rewind();
  std::ranges::sort(ids);
  return ids;
}

void Source::reject(std::uint32_t layer, std::int64_t fid, const std::string& reason,
                    Shape shape) const {
  diagnostics_->reject({name(), layer_names()[layer], fid, reason, std::move(shape),
                        keeps_layer_crs_ && layer_crs(layer).is_known() ? layer_crs(layer) : crs_});
}

void Source::warn_if_far(std::span<const Point> points, const Box& source_bounds) const {
  if (points.empty() || source_bounds.is_empty()) return;
  double nearest = infinity;
  for (const Point point : points)
    nearest = std::min(nearest, length(offset_from(source_bounds, point)));
  const double size = distance(source_bounds.min, source_bounds.max);
  if (size == 0 || nearest <= 2 * size) return;
  diagnostics_->warn(
      mention(options_.option) + ": every feature lies far from the source, the nearest " +
      number_text(std::round(nearest / size)) +
      " times the source's own size away; check that x and y are not swapped, or give the "
      "right CRS with " +
      mention(options_.srs_option()));
}

}  // namespace svd::detail
