#include "gis/read/ogr_reader.hpp"

#include <deque>
#include <iterator>
#include <sstream>

#include "base/message.hpp"
#include "base/secrets.hpp"
#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/ogr_record.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "gis/read/layer_cursor.hpp"
#include "gis/read/open_source.hpp"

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
  const auto is_number = [](FieldType type) {
    return is_whole_type(type) || type == FieldType::real;
  };
  if (is_whole_type(field.type) && is_whole_type(other.type)) {
    field.type = std::max(field.type, other.type);
  } else if (field.type != other.type) {
    field.type = is_number(field.type) && is_number(other.type) ? FieldType::real : FieldType::text;
  }
  field = {
      .name = field.name,
      .type = field.type,
      .subtype = field.type == other.type && field.subtype == other.subtype ? field.subtype : 0};
}

class OgrReader final : public FeatureReader {
 public:
  OgrReader(SourceOptions options, Diagnostics& diagnostics)
      : options_(std::move(options)), diagnostics_(diagnostics), source_(open_source(options_)) {
    for (const std::string& warning : source_.warnings) diagnostics.warn(warning);
    for (OGRLayer* layer : options_.sql.empty() ? choose_layers(source_, options_) : run_sql()) {
      const LayerCursor& cursor = layers_.emplace_back(*layer, *this).cursor;
      facts_.layer_names.push_back(cursor.name());
      facts_.layer_crs.push_back(cursor.crs());
    }
    choose_fields();
    facts_.name = without_secrets(source_.name);
    facts_.is_openstreetmap = source_.is_openstreetmap;
    facts_.osm_rules = std::move(source_.osm_rules);
    facts_.is_planar = source_.driver == "CIN";
    if (result_) facts_.subject = "the result of {sql}"_msg;
    if (options_.spat) facts_.filter = "spat";
    if (!options_.where.empty()) facts_.filter = "where";
  }

  [[nodiscard]] const DatasetFacts& facts() const override { return facts_; }

  [[nodiscard]] std::optional<std::int64_t> feature_count() const override {
    const GdalErrors quiet;
    std::int64_t count = 0;
    for (const Layer& layer : layers_) {
      if (layer.cursor.layer().TestCapability(OLCFastFeatureCount) == 0) return std::nullopt;
      count += std::max<std::int64_t>(0, layer.cursor.layer().GetFeatureCount(FALSE));
    }
    return count;
  }

  Contents contents() override {
    Contents all;
    for (Layer& layer : layers_) {
      // An OpenStreetMap file has no measures, and is slow to give even its first feature.
      if (source_.driver == "OSM" && options_.read.option.empty()) break;
      layer.cursor.restart();
      all |= contents_of(layer.cursor.layer(), std::numeric_limits<std::int64_t>::max());
    }
    return all;
  }

  void start(std::uint32_t layer, const std::optional<Box>& window) override {
    current_ = &layers_[layer];
    current_->cursor.restart(window);
  }

  bool next(Feature& feature, std::string& fault) override {
    const OGRFeatureUniquePtr read = current_->cursor.next();
    if (!read) return false;
    const OGRGeometry* geometry = read->GetGeometryRef();
    if (geometry != nullptr && geometry->hasCurveGeometry(TRUE) != 0) has_read_curves_ = true;
    feature.fid = read->GetFID();
    fault = current_->cursor.read_shape(*read, feature.shape);
    feature.record.clear();
    feature.ordinates = geometry != nullptr ? vertex_values(*geometry, options_.read.ordinate)
                                            : std::vector<VertexValue>();
    if (!fault.empty() && !options_.read.keeps_empty) return true;
    for (const int index : current_->field_indices) {
      if (index == layer_name_index) {
        pack_text(feature.record, current_->cursor.name());
      } else if (!pack_field(feature.record, *read, index)) {
        diagnostics_.warn(guessed_encoding_warning(source_.name, options_));
      }
    }
    return true;
  }

  // An index is no help with -sql, and may not know how far a curve bulges.
  [[nodiscard]] bool has_spatial_index() const override {
    return !result_ && !has_read_curves_ && std::ranges::all_of(layers_, [](const Layer& layer) {
      return layer.cursor.layer().TestCapability(OLCFastSpatialFilter) != 0;
    });
  }

  std::vector<std::int64_t> matching(std::uint32_t layer, const std::string& filter,
                                     const std::string& option) override {
    LayerCursor& cursor = layers_[layer].cursor;
    cursor.restart(std::nullopt, filter, option);
    std::vector<std::int64_t> ids;
    while (const OGRFeatureUniquePtr feature = cursor.next()) ids.push_back(feature->GetFID());
    return ids;
  }

 private:
  struct Layer {
    Layer(OGRLayer& layer, OgrReader& reader)
        : cursor(layer, reader.source_, reader.options_, reader.diagnostics_) {}

    LayerCursor cursor;
    std::vector<int> field_indices;  // For each of the source's fields; -1 if it has no such.
  };

  static constexpr int layer_name_index = -2;

  struct ResultReleaser {
    GDALDataset* dataset;
    void operator()(OGRLayer* result) const { dataset->ReleaseResultSet(result); }
  };

  std::vector<OGRLayer*> run_sql() {
    if (source_.dataset == nullptr) {
      throw UsageError("{sql} needs a dataset, and was given a layer; use {where}"_msg);
    }
    if (!options_.layers.empty()) {
      diagnostics_.warn("{sql} chooses the features, so these layer names are ignored: "_msg +
                        joined(options_.layers));
    }
    const GdalErrors errors;
    const char* dialect = options_.dialect.empty() ? nullptr : options_.dialect.c_str();
    result_ = {source_.dataset->ExecuteSQL(options_.sql.c_str(), nullptr, dialect),
               {source_.dataset}};
    if (!result_) {
      throw InputError("{sql} cannot be run on "_msg + source_.name + ": " +
                       errors.cause("it gives no rows"));
    }
    return {result_.get()};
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
    if (!options_.select) facts_.fields = all;
    for (const std::string& name : selected_names(all)) {
      if (!find_field(facts_.fields, name)) {
        facts_.fields.push_back(all[require_field(all, name, "select")]);
      }
    }
    const std::size_t selected = facts_.fields.size();
    if (layers_.size() > 1) facts_.fields.push_back({"src_layer"});
    facts_.carried_count = facts_.fields.size();
    for (const std::string& name : options_.read.needed_fields) {
      if (const auto found = find_field(all, name); found && !find_field(facts_.fields, name)) {
        facts_.fields.push_back(all[*found]);
      }
    }
    for (Layer& layer : layers_) {
      const std::vector<Field> own = fields_of(layer.cursor.layer());
      for (const Field& field : facts_.fields) {
        const auto found = find_field(own, field.name);
        layer.field_indices.push_back(found ? static_cast<int>(*found) : -1);
      }
      if (facts_.carried_count > selected) layer.field_indices[selected] = layer_name_index;
      skip_unused_fields(layer);
    }
    if (const auto clash = find_field(std::span(facts_.fields).first(selected), "src_layer");
        clash && facts_.carried_count > selected) {
      facts_.fields[*clash].name += "_1";
    }
  }

  // Only in a GeoPackage, since other drivers need a field that a filter names.
  void skip_unused_fields(const Layer& layer) const {
    if (source_.driver != "GPKG" || !source_.owned || result_) return;
    const OGRFeatureDefn& definition = *layer.cursor.layer().GetLayerDefn();
    std::vector<const char*> names;
    for (int i = 0; i < definition.GetFieldCount(); ++i) {
      if (std::ranges::count(layer.field_indices, i) > 0) continue;
      names.push_back(definition.GetFieldDefn(i)->GetNameRef());
    }
    names.push_back(nullptr);
    layer.cursor.layer().SetIgnoredFields(names.data());
  }

  SourceOptions options_;
  Diagnostics& diagnostics_;
  OpenedSource source_;
  std::unique_ptr<OGRLayer, ResultReleaser> result_{nullptr, {nullptr}};
  std::deque<Layer> layers_;
  Layer* current_ = nullptr;
  DatasetFacts facts_;
  bool has_read_curves_ = false;
};

}  // namespace

std::unique_ptr<FeatureReader> open_ogr_reader(const SourceOptions& options,
                                               Diagnostics& diagnostics) {
  return std::make_unique<OgrReader>(options, diagnostics);
}

}  // namespace svd::detail
