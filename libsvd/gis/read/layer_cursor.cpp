#include "gis/read/layer_cursor.hpp"

#include "base/box.hpp"
#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "gis/read/drawing.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

Box bounds_of(const OGRGeometry& geometry) {
  OGREnvelope extent;
  geometry.getEnvelope(&extent);
  return {{extent.MinX, extent.MinY}, {extent.MaxX, extent.MaxY}};
}

}  // namespace

LayerCursor::LayerCursor(OGRLayer& layer, const OpenedSource& source, const SourceOptions& options,
                         Diagnostics& diagnostics)
    : given_(layer),
      layer_(&layer),
      source_(source),
      options_(options),
      diagnostics_(diagnostics),
      name_(layer.GetName()) {
  if (const auto found = source.notes.find(name_); found != source.notes.end()) {
    notes_ = &found->second;
    if (!notes_->error.empty()) throw InputError(notes_->error);
    for (const std::string& warning : notes_->warnings) diagnostics.warn(warning);
  }
  if (layer.GetGeomType() == wkbNone) {
    throw InputError(source.name + ": the layer '" + name_ + "' has no geometry" +
                     (options.sql.empty() ? "" : "; {sql} must select it"_msg));
  }
  own_filter_ = layer.GetAttrQueryString() != nullptr ? layer.GetAttrQueryString() : "";
  filter_ = options.where.empty() ? own_filter_ : options.where;
  if (const OGRGeometry* area = layer.GetSpatialFilter(); area != nullptr) {
    own_area_.reset(area->clone());
    area_.reset(area->clone());
  }
  if (options.spat) {
    const Polygon rectangle{ring_of(*options.spat), {}};
    area_.reset(
        OGRGeometryFactory::forceToPolygon(to_ogr(MultiPolygon{rectangle}, true, false).release()));
  }
  if (may_repeat_ids(source.driver) || !options.sql.empty()) seen_.emplace();
  if (seen_ && std::ranges::any_of(options.read.later_filters, &std::string::size)) {
    make_ids_unique();
  }
  choose_crs();
  sampling_ = arc_sampling(options.read, crs_);
  restart();
}

LayerCursor::~LayerCursor() {
  if (!source_.owned && options_.sql.empty()) {
    const GdalErrors quiet;
    given_.SetAttributeFilter(own_filter_.empty() ? nullptr : own_filter_.c_str());
    given_.SetSpatialFilter(own_area_.get());
    given_.ResetReading();
  }
}

bool LayerCursor::numbers_can_be_lon_lat() {
  LonLatCensus census(crs_, notes_ != nullptr || options_.read.target.is_known());
  OGREnvelope extent;
  if (const GdalErrors quiet;
      source_.is_openstreetmap ||
      (!swaps_axes_ && layer_->GetExtent(&extent, FALSE) == OGRERR_NONE &&
       census.fits({{extent.MinX, extent.MinY}, {extent.MaxX, extent.MaxY}}))) {
    return true;
  }
  restart();
  while (const OGRFeatureUniquePtr feature = next()) {
    const OGRGeometry* geometry = feature->GetGeometryRef();
    if (geometry == nullptr || geometry->IsEmpty() != 0) continue;
    census.add(feature->GetFID(), bounds_of(*geometry));
    if (census.is_settled()) break;
  }
  if (!census.is_lon_lat()) {
    diagnostics_.warn(census.warning(source_.name, options_.read));
    return false;
  }
  if (census.has_strays()) strays_ = census;
  return true;
}

void LayerCursor::choose_crs() {
  crs_ = options_.s_srs.empty() ? crs_of(given_.GetSpatialRef())
                                : parse_crs(options_.s_srs, options_.read.srs_option());
  // As in ogr2ogr, a CRS given by the user has the usual order.
  swaps_axes_ = options_.s_srs.empty() && has_swapped_axes(given_.GetSpatialRef());
  if (crs_.is_geographic() && !numbers_can_be_lon_lat()) crs_ = {};
}

void LayerCursor::restart(const std::optional<Box>& window, const std::string& extra_filter,
                          const std::string& option) {
  const GdalErrors errors;
  std::string filter = filter_;
  filter_option_ = options_.where.empty() ? "" : "{where}"_msg;
  if (!extra_filter.empty()) {
    filter = filter.empty() ? extra_filter : '(' + filter + ") AND (" + extra_filter + ')';
    filter_option_ = mention(option);
  }
  if (layer_->SetAttributeFilter(filter.empty() ? nullptr : filter.c_str()) != OGRERR_NONE) {
    throw InputError(filter_option_ + " cannot be applied to " + source_.name + ": " +
                     errors.cause());
  }
  has_window_ = window.has_value();
  if (window && swaps_axes_) {
    layer_->SetSpatialFilterRect(window->min.y, window->min.x, window->max.y, window->max.x);
  } else if (window) {
    layer_->SetSpatialFilterRect(window->min.x, window->min.y, window->max.x, window->max.y);
  } else {
    layer_->SetSpatialFilter(area_.get());
  }
  if (source_.driver == "OSM" && options_.sql.empty()) {
    // Otherwise the other layers' features pile up unread, and GDAL stops early.
    source_.dataset->ExecuteSQL(("SET interest_layers = " + name_).c_str(), nullptr, nullptr);
  }
  layer_->ResetReading();
  has_read_any_ = false;
  damage_.clear();
  next_made_up_id_ = 0;
  if (seen_) seen_.emplace();
}

// A later filter tells its features by their ids, so each must have one of its own.
void LayerCursor::make_ids_unique() {
  bool lacks_ids = false;
  SeenIds ids;
  restart();
  while (const OGRFeatureUniquePtr feature = next_as_stored()) {
    lacks_ids = lacks_ids || feature->GetFID() == OGRNullFID;
    if (feature->GetFID() != OGRNullFID) ids.add(feature->GetFID());
  }
  seen_.reset();
  const std::vector<std::int64_t> repeated = ids.repeated();
  if (repeated.empty() && !lacks_ids) return;
  const std::int64_t first_free = ids.first_free();
  restart();
  copy_ = copy_with_unique_ids(
      given_, [&] { return next_as_stored(); }, first_free);
  layer_ = copy_->GetLayer(0);
  filter_.clear();
  if (repeated.empty()) return;
  diagnostics_.warn(repeated_ids_warning(source_.name, repeated) +
                    "; the first feature with each keeps it, and the others are numbered from " +
                    std::to_string(first_free));
}

OGRFeatureUniquePtr LayerCursor::next() {
  OGRFeatureUniquePtr feature = next_as_stored();
  if (feature) {
    if (feature->GetFID() == OGRNullFID) feature->SetFID(next_made_up_id_++);
    if (seen_) seen_->add(feature->GetFID());
    if (swaps_axes_ && feature->GetGeometryRef() != nullptr) feature->GetGeometryRef()->swapXY();
  } else if (seen_ && !has_window_) {
    if (const std::vector<std::int64_t> repeated = seen_->repeated(); !repeated.empty()) {
      diagnostics_.warn(repeated_ids_warning(source_.name, repeated) +
                        ", so the ids in the result do not tell those features apart");
    }
    seen_.reset();
  }
  return feature;
}

OGRFeatureUniquePtr LayerCursor::next_as_stored() {
  std::optional<ConfigDefault> arc_gap;
  if (sampling_.tolerance && source_.driver == "DXF") {
    arc_gap.emplace("OGR_ARC_MAX_GAP", number_text(longest_arc_chord(*sampling_.tolerance)));
  }
  for (;;) {
    const GdalErrors errors;
    OGRFeatureUniquePtr feature(layer_->GetNextFeature());
    for (const std::string& warning : errors.warnings()) {
      diagnostics_.warn_of_driver(source_.name, warning);
    }
    if (!feature && errors.has_failed()) {
      throw InputError((has_read_any_ || filter_option_.empty()
                            ? "cannot read " + source_.name + " to its end: "
                            : filter_option_ + " cannot be applied to " + source_.name + ": ") +
                       errors.cause());
    }
    if (!feature && !damage_.empty() && source_.driver == "ESRI Shapefile") {
      throw InputError("cannot read " + source_.name + " to its end, as if cut short: " + damage_);
    }
    if (!feature) return feature;
    has_read_any_ = true;
    damage_ = errors.has_failed() ? errors.cause() : "";
    const OGRGeometry* geometry = feature->GetGeometryRef();
    if (!has_window_ || !area_ || (geometry != nullptr && area_->Intersects(geometry) != 0)) {
      return feature;
    }
  }
}

std::string LayerCursor::read_shape(const OGRFeature& feature, Shape& shape) const {
  shape.points.clear();
  shape.lines.clear();
  shape.polygons.clear();
  shape.chords.clear();
  const OGRGeometry* geometry = feature.GetGeometryRef();
  if (geometry == nullptr) {
    if (notes_ != nullptr && notes_->rejects.contains(feature.GetFID())) {
      return notes_->rejects.at(feature.GetFID());
    }
    return damage_.empty() ? "has no geometry" : "has a damaged geometry";
  }
  const bool is_drawing = source_.driver == "DXF";
  if (std::string reason = is_drawing ? reason_to_skip_entity(feature) : ""; !reason.empty()) {
    return reason;
  }
  add_to_shape(shape, *geometry, sampling_);
  if (is_drawing && sampling_.tolerance) finish_whole_arc(feature, shape, *sampling_.tolerance);
  check_coordinates(shape, source_.name, feature.GetFID());
  if (shape.is_empty()) return "has an empty geometry";
  return strays_ ? strays_->fault_of(bounds_of(*geometry)) : "";
}

}  // namespace svd::detail
