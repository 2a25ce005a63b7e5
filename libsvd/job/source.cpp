#include "job/source.hpp"

#include "base/box_tree.hpp"
#include "base/cancel.hpp"
#include "base/message.hpp"
#include "base/text.hpp"
#include "job/ordinates.hpp"

namespace svd::detail {
namespace {

// Adds points along long edges, so that an outline that is straight in lon/lat keeps its course in
// the plane. They are the same from either direction.
void follow_graticule(Ring& ring, double degrees_in_unit) {
  constexpr double step_degrees = 0.002;  // Such a chord strays by about a millimetre.
  constexpr double most_steps = 2000;
  Ring dense{ring.front()};
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const Point a = ring[i - 1];
    const Point b = ring[i];
    const double width = std::abs(b.x - a.x) * degrees_in_unit;
    // An edge wider than half the world goes the short way round.
    const double degrees = width > 180 ? 0 : std::max(width, std::abs(b.y - a.y) * degrees_in_unit);
    const int steps = static_cast<int>(std::min(most_steps, std::ceil(degrees / step_degrees)));
    for (int step = 1; step < steps; ++step) {
      const auto between = [&](double from, double to) {
        return from == to ? from : (from * (steps - step) + to * step) / steps;
      };
      dense.push_back({between(a.x, b.x), between(a.y, b.y)});
    }
    dense.push_back(b);
  }
  ring = std::move(dense);
}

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
  pack_ordinates(feature, fields().size());
  if (layer.near_side && layer.near_side->cut(feature.shape.polygons, does_far_side_matter_) &&
      does_far_side_matter_) {
    diagnostics_->warn(
        mention(options_.option) + ": " + name() +
        " has polygons that reach round the globe, which no plane holds; they are cut off " +
        std::to_string(near_side_degrees) +
        " degrees from the source. Give {maxdist}, or cut them smaller"_msg);
  }
  feature.shape.for_each_run([&](std::vector<Point>& run) {
    if (!layer.crs.is_known())
      std::ranges::for_each(run, [&](Point point) { as_read_.include(point); });
    if (fault.empty() && !layer.transform.apply(run))
      fault = "cannot be transformed to '" + crs_.name() + "'";
  });
  if (options_.wanted == GeometryKind::polygons && options_.target.is_known() &&
      crs_.is_geographic() && layer.transform.is_identity()) {
    for (Polygon& polygon : feature.shape.polygons) {
      follow_graticule(polygon.shell, crs_.unit());
      for (Ring& hole : polygon.holes) follow_graticule(hole, crs_.unit());
    }
  }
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

void Source::cut_far_side(const WorkingProjection& projection, const Box& area,
                          bool does_more_matter) {
  does_far_side_matter_ = does_more_matter;
  for (Layer& layer : layers_)
    layer.near_side = NearSide::around(area, projection, crs_, layer.crs);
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
  diagnostics_->reject({name(), layer_names()[layer], fid, reason, std::move(shape), crs_});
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
