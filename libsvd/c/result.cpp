#include "c/result.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "job/records/packed_value.hpp"
#include "shapes/polygon/wkb_writer.hpp"

namespace svd::detail::c {
namespace {

svd_type column_type_of(const Field& field) {
  if (field.type == FieldType::integer || field.type == FieldType::integer64) return SVD_INTEGER;
  return field.type == FieldType::real ? SVD_REAL : SVD_TEXT;
}

svd_geometry_type geometry_type_of(GeometryType type) {
  switch (type) {
    case GeometryType::none:
      return SVD_NO_GEOMETRY;
    case GeometryType::point:
      return SVD_POINT;
    case GeometryType::line:
      return SVD_LINE_STRING;
    case GeometryType::multi_line:
      return SVD_MULTI_LINE_STRING;
    case GeometryType::multi_polygon:
      return SVD_MULTI_POLYGON;
    case GeometryType::any:
      break;
  }
  return SVD_ANY_GEOMETRY;
}

class MemorySink final : public Sink {
 public:
  MemorySink(std::deque<ResultLayer>& layers, const std::deque<HostDataset>& datasets)
      : layers_(layers), datasets_(datasets) {}

  RowWriter& add_layer(const LayerSpec& spec) override {
    return layers_.emplace_back(spec, datasets_);
  }

  void commit() override {
    for (ResultLayer& layer : layers_) layer.finish();
  }

 private:
  std::deque<ResultLayer>& layers_;
  const std::deque<HostDataset>& datasets_;
};

template <typename Value>
const Value* data_or_null(const std::vector<Value>& values) {
  return values.empty() ? nullptr : values.data();
}

const char* text_or_null(const std::vector<std::string>& texts, std::size_t index) {
  return index < texts.size() ? texts[index].c_str() : nullptr;
}

}  // namespace

ResultLayer::ResultLayer(const LayerSpec& spec, const std::deque<HostDataset>& datasets)
    : spec_(spec) {
  for (const Field& field : spec.carried_fields) add_carried_field(field, datasets);
  first_own_ = columns_.size();
  for (const Field& field : spec.own_fields) {
    columns_.push_back({field.name, ValueList(column_type_of(field))});
  }
  make_names_unique();
}

// A field that comes without its dataset's row field keeps the values that the rows hold.
void ResultLayer::add_carried_field(const Field& field, const std::deque<HostDataset>& datasets) {
  const std::optional<FieldOrigin> origin = origin_of(field);
  if (origin && !origin->field) {
    targets_.push_back({true, joins_.size()});
    joins_.push_back({origin->dataset, datasets.at(origin->dataset).option()});
    return;
  }
  targets_.push_back({false, columns_.size()});
  columns_.push_back({field.name, ValueList(column_type_of(field))});
  if (origin && !joins_.empty() && joins_.back().dataset == origin->dataset) {
    columns_.back().join = joins_.size() - 1;
    columns_.back().field = origin->field.value();
  }
}

// A host's own fields may differ in letter case alone, but ours win in any case.
void ResultLayer::make_names_unique() {
  std::set<std::string> own;
  for (const Field& field : spec_.own_fields) own.insert(to_lower(field.name));
  std::set<std::string> taken;
  std::vector<Column*> clashing;
  for (Column& column : std::span(columns_).first(first_own_)) {
    if (own.contains(to_lower(column.name)) || !taken.insert(column.name).second) {
      clashing.push_back(&column);
    }
  }
  for (Column* column : clashing) {
    const std::string stem = column->name + '_';
    int number = 0;
    do {
      column->name = stem + std::to_string(++number);
    } while (own.contains(to_lower(column->name)) || !taken.insert(column->name).second);
  }
}

void ResultLayer::write(const Row& row) {
  std::string wkb =
      to_wkb(row.geometry, spec_.geometry == GeometryType::multi_line, spec_.has_measures);
  geometries_.push_back(wkb.empty() ? Value() : Value(std::move(wkb)));
  Record carried = row.carried;
  for (const auto [is_row_field, index] : targets_) {
    const PackedValue value = take_value(carried);
    if (is_row_field) {
      joins_[index].rows.push_back(
          value.kind == Packed::integer ? number_in<std::int64_t>(value.bytes) : -1);
    } else if (!columns_[index].join) {
      columns_[index].values.push_back(plain_value(value));
    }
  }
  const Value null;
  for (std::size_t i = 0; first_own_ + i < columns_.size(); ++i) {
    columns_[first_own_ + i].values.push_back(i < row.own.size() ? row.own[i] : null);
  }
}

void ResultLayer::finish() {
  for (const Join& join : joins_) join_views_.push_back({join.option.c_str(), join.rows.data()});
  for (const Column& column : columns_) {
    column_views_.push_back({column.name.c_str(), column.join ? svd_values{} : column.values.view(),
                             column.join ? &join_views_[*column.join] : nullptr, column.field});
  }
  view_ = {.name = spec_.name.c_str(),
           .geometry_type = geometry_type_of(spec_.geometry),
           .has_measures = spec_.has_measures ? 1 : 0,
           .row_count = geometries_.size(),
           .geometries = geometries_.view(),
           .columns = column_views_.data(),
           .column_count = column_views_.size(),
           .joins = join_views_.data(),
           .join_count = join_views_.size()};
}

std::unique_ptr<Sink> sink_into(std::deque<ResultLayer>& layers,
                                const std::deque<HostDataset>& datasets) {
  return std::make_unique<MemorySink>(layers, datasets);
}

extern "C" {

const svd_layer* svd_result_layer(const svd_result* result, size_t index) {
  return index < result->layers.size() ? &result->layers[index].view() : nullptr;
}

const char* svd_result_warning(const svd_result* result, size_t index) {
  return text_or_null(result->outcome.warnings, index);
}

const char* svd_result_note(const svd_result* result, size_t index) {
  return text_or_null(result->outcome.notes, index);
}

const svd_layer* svd_result_rejects(const svd_result* result) {
  return &result->rejects.front().view();
}

const svd_raster* svd_result_raster(const svd_result* result) {
  return result->raster ? &*result->raster : nullptr;
}

const char* svd_result_report(const svd_result* result) { return result->outcome.report.c_str(); }

int svd_result_is_sound(const svd_result* result) { return result->outcome.is_sound ? 1 : 0; }

void svd_result_free(svd_result* result) { delete result; }

}  // extern "C"

}  // namespace svd::detail::c

void svd_result::set_pixels(svd::detail::c::Pixels drawn) {
  using svd::detail::c::data_or_null;
  pixels = std::move(drawn);
  const auto [min, max] = pixels.extent;
  raster = {.extent = {min.x, min.y, max.x, max.y},
            .width = pixels.width,
            .height = pixels.height,
            .ids = data_or_null(pixels.ids),
            .distances = data_or_null(pixels.distances),
            .rgba = data_or_null(pixels.rgba)};
}
