#include "gis/write/geopackage_table.hpp"

#include <algorithm>
#include <bit>
#include <climits>
#include <utility>

#include "gis/ogr/sql.hpp"
#include "job/records/packed_value.hpp"
#include "shapes/polygon/wkb_writer.hpp"

namespace svd::detail {
namespace {

Box envelope_of(const RowGeometry& geometry) {
  Box box;
  if (const auto* point = std::get_if<Point>(&geometry)) {
    box.include(*point);
  } else if (const auto* line = std::get_if<Line>(&geometry)) {
    box = box_around(line->points);
  } else if (const auto* lines = std::get_if<MultiLine>(&geometry)) {
    for (const Line& part : *lines) include(box, box_around(part.points));
  } else if (const auto* polygons = std::get_if<MultiPolygon>(&geometry)) {
    for (const Polygon& polygon : *polygons) include(box, box_around(polygon.shell));
  }
  return box;
}

// What comes before the WKB, in this machine's byte order. A point needs no envelope.
void append_header(std::string& blob, std::int32_t crs_id, const Box& box, bool has_envelope) {
  const auto put = [&](const auto&... values) {
    (blob.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  };
  const char version = 0;
  const int flags = (std::endian::native == std::endian::little ? 1 : 0) + (has_envelope ? 2 : 0);
  put('G', 'P', version, static_cast<char>(flags), crs_id);
  if (has_envelope) put(box.min.x, box.max.x, box.min.y, box.max.y);
}

}  // namespace

GeoPackageTable::GeoPackageTable(const WriteTarget& target, sqlite3* connection, OGRLayer& layer,
                                 const LayerSpec& spec, bool has_index)
    : target_(target),
      connection_(connection),
      layer_(layer),
      carried_count_(spec.carried_fields.size()),
      is_multi_(spec.geometry == GeometryType::multi_line),
      has_measures_(spec.has_measures) {
  if (has_index) index_.emplace();
}

bool GeoPackageTable::Column::takes_as_it_is(Record value) const {
  const auto [kind, bytes, whole] = take_value(value);
  switch (kind) {
    case Packed::null:
      return true;
    case Packed::integer: {
      const auto number = number_in<std::int64_t>(bytes);
      const bool fits =
          subtype == OFSTNone ? std::in_range<int>(number) : number == 0 || number == 1;
      return type == OFTInteger64 || (type == OFTInteger && fits);
    }
    case Packed::real:
      return type == OFTReal && subtype == OFSTNone;
    case Packed::text:
      return type == OFTString && (width == 0 || bytes.size() <= width);
    default:
      return false;
  }
}

void GeoPackageTable::prepare() {
  std::vector<std::string> names{in_quotes(layer_.GetGeometryColumn())};
  for (int i = 0; i < layer_.GetLayerDefn()->GetFieldCount(); ++i) {
    const OGRFieldDefn& field = *layer_.GetLayerDefn()->GetFieldDefn(i);
    names.push_back(in_quotes(field.GetNameRef()));
    columns_.push_back(
        {field.GetType(), field.GetSubType(), static_cast<std::size_t>(field.GetWidth())});
  }
  checked_sqlite(target_, [&] {
    crs_id_ = static_cast<std::int32_t>(
        execute(connection_, "SELECT srs_id FROM gpkg_geometry_columns WHERE table_name = " +
                                 in_quotes(layer_.GetName(), '\'')));
    rows_.emplace(connection_, in_quotes(layer_.GetName()) + '(' + joined(names) + ')',
                  names.size());
  });
}

bool GeoPackageTable::pack_row(const Row& row, const Box& box) {
  packed_.clear();
  if (std::holds_alternative<std::monostate>(row.geometry)) {
    pack_value(packed_, {});
  } else {
    blob_.clear();
    append_header(blob_, crs_id_, box, !std::holds_alternative<Point>(row.geometry));
    append_wkb(blob_, row.geometry, is_multi_, has_measures_);
    if (box.is_empty() || blob_.size() > INT_MAX) return false;
    pack_bytes(packed_, Packed::bytes, blob_.data(), blob_.size());
  }
  Record carried = row.carried;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::size_t begin = packed_.size();
    if (i < carried_count_) {
      packed_ += take_value(carried).whole;
    } else if (i - carried_count_ < row.own.size()) {
      pack_value(packed_, row.own[i - carried_count_]);
    }
    if (packed_.size() == begin) pack_value(packed_, {});
    if (!columns_[i].takes_as_it_is(Record(packed_).substr(begin))) return false;
  }
  return true;
}

void GeoPackageTable::flush() {
  if (rows_) checked_sqlite(target_, [&] { rows_->flush(); });
}

bool GeoPackageTable::write(const Row& row) {
  const Box box = envelope_of(row.geometry);
  ++row_count_;
  include(extent_, box);
  if (index_ && !box.is_empty()) index_->add(row_count_, box);
  if (row_count_ == 1) return false;
  if (!rows_) prepare();
  const bool is_packed = pack_row(row, box);
  if (!is_packed || rows_->add(packed_)) flush();
  return is_packed;
}

void GeoPackageTable::finish() {
  flush();
  // GDAL stores the extent and count of its own rows now, and not again.
  checked_write(target_, [&] { return layer_.SyncToDisk() == OGRERR_NONE; });
  checked_sqlite(target_, [&] {
    const std::string where = " WHERE table_name = " + in_quotes(layer_.GetName(), '\'');
    if (!extent_.is_empty()) {
      std::string sides;
      for (const double side : {extent_.min.x, extent_.min.y, extent_.max.x, extent_.max.y}) {
        pack_value(sides, side);
      }
      execute(connection_,
              "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?" + where, sides);
    }
    if (execute(connection_, "SELECT 1 FROM sqlite_master WHERE name = 'gpkg_ogr_contents'") != 0) {
      execute(connection_,
              "UPDATE gpkg_ogr_contents SET feature_count = " + std::to_string(row_count_) + where);
    }
    if (index_) index_->write(connection_, layer_);
  });
}

}  // namespace svd::detail
