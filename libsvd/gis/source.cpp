#include "gis/source.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <iterator>
#include <sstream>

#include "gis/far_side.hpp"
#include "gis/footprint.hpp"
#include "gis/layer_cursor.hpp"
#include "gis/ogr_record.hpp"
#include "gis/opened_source.hpp"
#include "gis/plane.hpp"
#include "gis/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

Field field_of(const OGRFieldDefn& definition) {
  const std::string_view name = definition.GetNameRef();
  return {.name = is_utf8(name) ? std::string(name) : from_windows_1252(name),
          .type = static_cast<FieldType>(definition.GetType()),
          .subtype = definition.GetSubType(),
          .width = definition.GetWidth(),
          .precision = definition.GetPrecision()};
}

std::vector<Field> fields_of(OGRLayer& layer) {
  std::vector<Field> fields;
  const OGRFeatureDefn& definition = *layer.GetLayerDefn();
  for (int i = 0; i < definition.GetFieldCount(); ++i) {
    fields.push_back(field_of(*definition.GetFieldDefn(i)));
  }
  return fields;
}

// Makes a field fit to hold another layer's field of the same name too.
void widen_field(Field& field, const Field& other) {
  const auto is_whole = [](FieldType type) {
    return type == FieldType::integer || type == FieldType::integer64;
  };
  const auto is_number = [&](FieldType type) { return is_whole(type) || type == FieldType::real; };
  if (is_whole(field.type) && is_whole(other.type)) {
    field.type = std::max(field.type, other.type);
  } else if (field.type != other.type) {
    field.type = is_number(field.type) && is_number(other.type) ? FieldType::real : FieldType::text;
  }
  field = {
      .name = field.name,
      .type = field.type,
      .subtype = field.type == other.type && field.subtype == other.subtype ? field.subtype : 0};
}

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
  if (!transform.apply(grid)) {
    return std::nullopt;
  }
  Footprint image;
  image.include(grid);
  return image.box();
}

}  // namespace

class Source::Reader {
 public:
  Reader(SourceOptions options, Report& report)
      : options_(std::move(options)), report_(report), source_(open_source(options_)) {
    for (const std::string& warning : source_.warnings) {
      report.warn(warning);
    }
    for (OGRLayer* layer : options_.sql.empty() ? choose_layers(source_, options_) : run_sql()) {
      layer_names_.push_back(layers_.emplace_back(*layer, *this).cursor.name());
      for (const std::string& file : source_.files) {
        report.note_input(file, layer_names_.back());
      }
    }
    note_queried_layers();
    choose_crs();
    choose_fields();
    rewind(std::nullopt);
  }

  void rewind(const std::optional<Box>& window) {
    window_ = window;
    current_ = 0;
    usable_ = 0;
    last_reason_.clear();
    as_read_ = {};
    start_layer();
  }

  bool next(Feature& feature) {
    while (current_ < layers_.size()) {
      if (const OGRFeatureUniquePtr read = layers_[current_].cursor.next()) {
        if (take(*read, feature)) {
          return true;
        }
      } else if (++current_ < layers_.size()) {
        start_layer();
      } else if (!window_) {
        check_whole_pass();
      }
    }
    return false;
  }

 private:
  friend class Source;

  struct Layer {
    Layer(OGRLayer& layer, Reader& reader)
        : cursor(layer, reader.source_, reader.options_, reader.report_) {}

    LayerCursor cursor;
    Transform transform;
    std::optional<NearSide> near_side;
    std::vector<int> field_indices;  // For each of the source's fields; -1 if it has no such.
  };

  static constexpr int layer_name_index = -2;

  struct ResultReleaser {
    GDALDataset* dataset;
    void operator()(OGRLayer* result) const { dataset->ReleaseResultSet(result); }
  };

  std::vector<OGRLayer*> run_sql() {
    if (source_.dataset == nullptr) {
      throw UsageError("-sql needs a dataset, and was given a layer; use -where");
    }
    if (!options_.layers.empty()) {
      report_.warn("-sql chooses the features, so these layer names are ignored: " +
                   join_names(options_.layers));
    }
    const GdalErrors errors;
    const char* dialect = options_.dialect.empty() ? nullptr : options_.dialect.c_str();
    result_ = {source_.dataset->ExecuteSQL(options_.sql.c_str(), nullptr, dialect),
               {source_.dataset}};
    if (!result_) {
      throw InputError("-sql cannot be run on " + source_.name + ": " +
                       errors.cause("it gives no rows"));
    }
    return {result_.get()};
  }

  void note_queried_layers() {
    const std::string sql = to_lower(options_.sql);
    for (int i = 0; result_ && i < source_.dataset->GetLayerCount(); ++i) {
      const std::string name = source_.dataset->GetLayer(i)->GetName();
      if (sql.find(to_lower(name)) != std::string::npos) {
        for (const std::string& file : source_.files) {
          report_.note_input(file, name);
        }
      }
    }
  }

  void choose_crs() {
    crs_ = options_.target;
    for (Layer& layer : layers_) {
      const Crs& own = layer.cursor.crs();
      if (!crs_.is_known() && options_.flag.empty()) {
        crs_ = own;
      } else if (!crs_.is_known() && own.is_geographic()) {
        report_.warn(
            options_.flag + ": " + source_.name +
            " is in lon/lat, but the source has no "
            "reference system to transform it to, so its numbers are used as they are; give "
            "the source's with -s_srs");
      }
      layer.transform = Transform(own, crs_);
    }
  }

  // As in ogr2ogr, spaces may part the names, and the geometry may be among them.
  std::vector<std::string> selected_names(std::span<const Field> all) {
    const std::string geometry = layers_.front().cursor.layer().GetGeometryColumn();
    const auto is_known = [&](const std::string& name) {
      return find_field(all, name) || equals_ignoring_case(name, geometry);
    };
    std::vector<std::string> names;
    for (const std::string& item : options_.select.value_or(std::vector<std::string>())) {
      std::istringstream stream(item);
      std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
      if (is_known(item) || !std::ranges::all_of(words, is_known)) words = {item};
      for (const std::string& word : words) {
        if (find_field(all, word) || !is_known(word)) names.push_back(word);
      }
    }
    return names;
  }

  void choose_fields() {
    std::vector<Field> all = fields_of(layers_.front().cursor.layer());
    for (std::size_t i = 1; i < layers_.size(); ++i) {
      for (const Field& field : fields_of(layers_[i].cursor.layer())) {
        if (const auto known = find_field(all, field.name)) {
          widen_field(all[*known], field);
        } else {
          all.push_back(field);
        }
      }
    }
    if (!options_.select) {
      fields_ = all;
    }
    for (const std::string& name : selected_names(all)) {
      if (!find_field(fields_, name)) {
        fields_.push_back(all[require_field(all, name, "-select")]);
      }
    }
    const std::size_t selected = fields_.size();
    if (layers_.size() > 1) {
      fields_.push_back({"src_layer"});
    }
    carried_count_ = fields_.size();
    for (const std::string& name : options_.needed_fields) {
      if (const auto found = find_field(all, name); found && !find_field(fields_, name)) {
        fields_.push_back(all[*found]);
      }
    }
    for (Layer& layer : layers_) {
      const std::vector<Field> own = fields_of(layer.cursor.layer());
      for (const Field& field : fields_) {
        const auto found = find_field(own, field.name);
        layer.field_indices.push_back(found ? static_cast<int>(*found) : -1);
      }
      if (carried_count_ > selected) {
        layer.field_indices[selected] = layer_name_index;
      }
    }
    if (const auto clash = find_field(std::span(fields_).first(selected), "src_layer");
        clash && carried_count_ > selected) {
      fields_[*clash].name += "_1";
    }
  }

  void start_layer() {
    Layer& layer = layers_[current_];
    layer.cursor.restart(window_ && !layer.transform.is_identity()
                             ? transformed_window(*window_, Transform(crs_, layer.cursor.crs()))
                             : window_);
  }

  bool take(const OGRFeature& read, Feature& feature) {
    const Layer& layer = layers_[current_];
    feature.fid = read.GetFID();
    feature.layer = static_cast<std::uint32_t>(current_);
    if (const OGRGeometry* geometry = read.GetGeometryRef();
        geometry != nullptr && geometry->hasCurveGeometry(TRUE) != 0) {
      has_read_curves_ = true;
    }
    std::string reason = layer.cursor.read_shape(read, feature.shape);
    if (layer.near_side && layer.near_side->cut(feature.shape.polygons, does_far_side_matter_) &&
        does_far_side_matter_) {
      report_.warn(options_.flag + ": " + source_.name +
                   " has polygons that reach round the globe, which no plane holds; they are cut " +
                   "off " + std::to_string(near_side_degrees) +
                   " degrees from the source. Give -maxdist, or cut them smaller");
    }
    feature.shape.for_each_run([&](std::vector<Point>& run) {
      if (!layer.cursor.crs().is_known()) {
        std::ranges::for_each(run, [&](Point point) { as_read_.include(point); });
      }
      if (reason.empty() && !layer.transform.apply(run)) {
        reason = "cannot be transformed to '" + crs_.name() + "'";
      }
    });
    if (options_.wanted == Wanted::polygons && options_.target.is_known() && crs_.is_geographic() &&
        layer.transform.is_identity()) {
      for (Polygon& polygon : feature.shape.polygons) {
        follow_graticule(polygon.shell, crs_.unit());
        std::ranges::for_each(polygon.holes,
                              [&](Ring& hole) { follow_graticule(hole, crs_.unit()); });
      }
    }
    if (reason.empty()) {
      ++usable_;
    } else {
      last_reason_ = reason;
      feature.shape = {};
      report_.reject({source_.name, layer.cursor.name(), feature.fid, reason});
      if (!options_.keeps_empty) {
        return false;
      }
    }
    feature.record.clear();
    for (const int index : layer.field_indices) {
      if (index == layer_name_index) {
        pack_text(feature.record, layer.cursor.name());
      } else if (!pack_field(feature.record, read, index)) {
        report_.warn(guessed_encoding_warning(source_.name, options_));
      }
    }
    return true;
  }

  void check_whole_pass() const {
    if (usable_ == 0 && !may_be_empty_) {
      std::string problem = "is empty";
      if (!last_reason_.empty()) {
        problem = "has no usable feature: the last one " + last_reason_;
      } else if (!options_.where.empty() || options_.spat) {
        problem = std::string("is empty, or no feature passes ") +
                  (options_.where.empty() ? "-spat" : "-where");
      }
      throw InputError(
          source_.name + ": " +
          (result_ ? "the result of -sql " : "the layer '" + join_names(layer_names_) + "' ") +
          problem);
    }
    const bool looks_like_degrees = !as_read_.is_empty() && source_.driver != "CIN" &&
                                    std::max(-as_read_.min.x, as_read_.max.x / 2) <= 180 &&
                                    std::max(-as_read_.min.y, as_read_.max.y) <= highest_latitude;
    if (looks_like_degrees &&
        (options_.flag.empty() || (crs_.is_known() && !crs_.is_geographic()))) {
      report_.warn(source_.name +
                   ": it has no reference system, and its numbers look like degrees; they "
                   "are taken as " +
                   (options_.flag.empty() ? "planar" : "the source's own") + ", unless you give " +
                   srs_flag(options_) + " EPSG:4326");
    }
  }

  SourceOptions options_;
  Report& report_;
  OpenedSource source_;
  std::unique_ptr<OGRLayer, ResultReleaser> result_{nullptr, {nullptr}};
  std::deque<Layer> layers_;
  std::vector<std::string> layer_names_;
  Crs crs_;
  std::vector<Field> fields_;
  std::size_t carried_count_ = 0;

  bool has_read_curves_ = false;
  bool does_far_side_matter_ = false;

  // The pass under way.
  std::optional<Box> window_;
  std::size_t current_ = 0;
  std::size_t usable_ = 0;
  bool may_be_empty_ = false;
  std::string last_reason_;
  Box as_read_;  // Of the features that have no reference system.
};

Source::Source(const SourceOptions& options, Report& report)
    : reader_(std::make_unique<Reader>(options, report)) {}
Source::Source(Source&& other) noexcept = default;
Source& Source::operator=(Source&& other) noexcept = default;
Source::~Source() = default;

const std::string& Source::name() const { return reader_->source_.name; }
const std::vector<std::string>& Source::layer_names() const { return reader_->layer_names_; }
const Crs& Source::crs() const { return reader_->crs_; }
const std::vector<Field>& Source::fields() const { return reader_->fields_; }
bool Source::next(Feature& feature) { return reader_->next(feature); }
void Source::rewind(const std::optional<Box>& window) { reader_->rewind(window); }

std::vector<Field> Source::carried_fields() const {
  const auto carried = std::span(fields()).first(reader_->carried_count_);
  return {carried.begin(), carried.end()};
}

std::optional<std::int64_t> Source::feature_count() const {
  const GdalErrors quiet;
  std::int64_t count = 0;
  for (const Reader::Layer& layer : reader_->layers_) {
    if (layer.cursor.layer().TestCapability(OLCFastFeatureCount) == 0) {
      return std::nullopt;
    }
    count += std::max<std::int64_t>(0, layer.cursor.layer().GetFeatureCount(FALSE));
  }
  return count;
}

void Source::allow_empty() { reader_->may_be_empty_ = true; }

bool Source::has_spatial_index() const {
  if (reader_->result_ || reader_->has_read_curves_) {
    return false;
  }
  return std::ranges::all_of(reader_->layers_, [](const Reader::Layer& layer) {
    return layer.transform.is_identity() &&
           layer.cursor.layer().TestCapability(OLCFastSpatialFilter) != 0;
  });
}

void Source::cut_far_side(const Plane& plane, const Box& ground, bool does_more_matter) {
  reader_->does_far_side_matter_ = does_more_matter;
  for (Reader::Layer& layer : reader_->layers_) {
    layer.near_side = NearSide::around(ground, plane, crs(), layer.cursor.crs());
  }
}

std::vector<std::pair<std::uint32_t, std::int64_t>> Source::matching(const std::string& where,
                                                                     const std::string& flag) {
  std::vector<std::pair<std::uint32_t, std::int64_t>> ids;
  for (std::uint32_t index = 0; index < reader_->layers_.size(); ++index) {
    LayerCursor& cursor = reader_->layers_[index].cursor;
    cursor.restart(std::nullopt, where, flag);
    while (const OGRFeatureUniquePtr feature = cursor.next()) {
      ids.emplace_back(index, feature->GetFID());
    }
  }
  rewind();
  std::ranges::sort(ids);
  return ids;
}

void Source::reject(std::uint32_t layer, std::int64_t fid, const std::string& reason,
                    Shape shape) const {
  reader_->report_.reject({name(), layer_names()[layer], fid, reason, std::move(shape), crs()});
}

}  // namespace svd::detail
