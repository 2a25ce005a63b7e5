#include "gis/write/layer_writer.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <utility>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/ogr_record.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "gis/write/postgres.hpp"
#include "job/diagnostics.hpp"
#include "shapes/polygon/rings.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

OGRwkbGeometryType ogr_type_of(const LayerSpec& spec) {
  constexpr std::array types{wkbNone,       wkbUnknown,         wkbPoint,
                             wkbLineString, wkbMultiLineString, wkbMultiPolygon};
  const OGRwkbGeometryType type = types[static_cast<std::size_t>(spec.geometry)];
  return spec.has_measures ? OGR_GT_SetM(type) : type;
}

// The name if it is free and short enough; otherwise cut between letters, and numbered.
std::string free_name(const std::string& wanted, std::size_t longest,
                      std::set<std::string>& taken) {
  for (int number = 0;; ++number) {
    const std::string suffix = number > 0 ? '_' + std::to_string(number) : "";
    std::string name = wanted.empty() ? "field" : wanted;
    while (longest > 0 && (name.size() + suffix.size() > longest || !is_utf8(name))) {
      name.pop_back();
    }
    if (taken.insert(to_lower(name + suffix)).second) return name + suffix;
  }
}

bool can_hold(const Format& format, OGRFieldType type) {
  const char* listed = format.driver != nullptr
                           ? format.driver->GetMetadataItem(GDAL_DMD_CREATIONFIELDDATATYPES)
                           : nullptr;
  if (format.is_shapefile() && type == OFTDateTime) {
    return false;  // It would keep the day alone.
  }
  // Those that do not list 64-bit integers choose a stand-in themselves.
  return listed == nullptr || type == OFTInteger64 ||
         CPLStringList(CSLTokenizeString(listed))
                 .FindString(OGRFieldDefn::GetFieldTypeName(type)) >= 0;
}

std::string with_digits(double value, int digits) {
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits).ptr};
}

// What GDAL's GeoJSON writer makes of a coordinate.
double through_json(double value, const std::string& option) {
  const std::array<const char*, 2> options{option.c_str()};
  OGRPoint point(value, 0);
  const GdalText json(
      OGR_G_ExportToJsonEx(OGRGeometry::ToHandle(&point), const_cast<char**>(options.data())));
  const std::string_view text = json.get();
  const std::string_view list = text.substr(text.find('[') + 1);
  return parse_number(trim_spaces(list.substr(0, list.find(',')))).value_or(value);
}

// A sign followed by digits and punctuation alone, as in a phone number, can call nothing.
bool could_be_formula(std::string_view text) {
  text = trim_spaces(text);
  if (text.starts_with('=') || text.starts_with('@')) return text.size() > 1;
  const auto is_letter = [](char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; };
  return (text.starts_with('+') || text.starts_with('-')) && std::ranges::any_of(text, is_letter) &&
         text.find_first_of("(|!") != std::string_view::npos;
}

}  // namespace

void check_can_append(const WriteTarget& target, OGRLayer& layer, const LayerSpec& spec) {
  const Crs own = crs_of(layer.GetSpatialRef());
  if (own.is_known() && spec.crs.is_known() && !own.is_same(spec.crs)) {
    throw Error("cannot append to " + target.name + ": it is in '" + own.name() +
                "' and the result in '" + spec.crs.name() + "'; give its system with {t_srs}"_msg);
  }
  const auto kind = [](OGRwkbGeometryType type) {
    const OGRwkbGeometryType plain = OGR_GT_GetLinear(wkbFlatten(type));
    return plain >= wkbPoint && plain <= wkbPolygon ? OGR_GT_GetCollection(plain) : plain;
  };
  const OGRwkbGeometryType has = kind(layer.GetGeomType());
  const OGRwkbGeometryType gets = kind(ogr_type_of(spec));
  if (has != gets && has >= wkbMultiPoint && has <= wkbMultiPolygon && gets >= wkbMultiPoint &&
      gets <= wkbMultiPolygon) {
    throw Error(
        "cannot append to " + target.name + ": the layer '" + layer.GetName() +
        "' holds another kind of geometry; name a new layer with {nln}, or write another file"_msg);
  }
}

LayerWriter::LayerWriter(WriteTarget target, const LayerSpec& spec, OGRLayer* existing)
    : target_(std::move(target)),
      layer_(existing),
      is_multi_(spec.geometry == GeometryType::multi_line),
      has_measures_(spec.has_measures),
      takes_shapes_(spec.geometry != GeometryType::any || !target_.format.is_shapefile()) {
  const Format& format = target_.format;
  std::vector<std::string>& options = target_.layer_options;
  options = with_defaults(options, format.layer_options);
  if (format.name == "CSV") {
    escapes_formulas_ = is_switched_on(options, "ESCAPE_FORMULAS", true);
    const bool is_wkt =
        equals_ignoring_case(option_value(options, "GEOMETRY").value_or("AS_WKT"), "AS_WKT");
    has_wkt_column_ = is_wkt && spec.geometry != GeometryType::none;
    std::erase_if(options, [&](const std::string& option) {
      return to_lower(option).starts_with("escape_formulas=") ||
             (is_wkt && to_lower(option).starts_with("geometry="));
    });
  } else if (format.is_workbook()) {
    has_wkt_column_ = spec.geometry == GeometryType::point;
    if (!has_wkt_column_ && spec.geometry != GeometryType::none &&
        spec.geometry != GeometryType::any) {
      warn("a workbook gets the fields but not the shapes; write .csv or .gpkg to keep them");
    }
  }
  if (existing != nullptr) {
    check_can_append(target_, *existing, spec);
  } else {
    create_layer(spec);
  }
  add_fields(spec, existing == nullptr);
  choose_rounding();
  feature_.reset(OGRFeature::CreateFeature(layer_->GetLayerDefn()));
}

void LayerWriter::warn(const std::string& message) const {
  target_.diagnostics->warn(target_.name + ": " + message);
}

void LayerWriter::create_layer(const LayerSpec& spec) {
  const Format& format = target_.format;
  // A copy, since the driver may keep it and is not thread-safe.
  const Crs crs = crs_of(to_ogr(spec.crs));
  const bool is_table = has_wkt_column_ || format.is_workbook();
  std::vector<std::string>& options = target_.layer_options;
  const bool is_geopackage =
      format.name == "GPKG" && target_.is_closed_after && spec.geometry != GeometryType::none;
  sqlite3* connection = is_geopackage ? sqlite_connection(*target_.dataset) : nullptr;
  const bool has_index = is_switched_on(options, "SPATIAL_INDEX", true);
  if (connection != nullptr) options.insert(options.begin(), "SPATIAL_INDEX=NO");
  checked_write(target_, [&] {
    layer_ = target_.dataset->CreateLayer(
        spec.name.c_str(), is_table ? nullptr : const_cast<OGRSpatialReference*>(to_ogr(crs)),
        is_table ? wkbNone : ogr_type_of(spec), const_cast<char**>(c_list(options).data()));
    return layer_ != nullptr;
  });
  if (connection != nullptr) geopackage_.emplace(target_, connection, *layer_, spec, has_index);
  if (format.name == "GeoJSON" && crs.is_known() &&
      to_ogr(crs)->GetAuthorityCode(nullptr) == nullptr && !crs.is_same(wgs84())) {
    warn(
        "GeoJSON cannot name the CRS '" + crs.name() +
        "', so other programs will take it for lon/lat; add {t_srs=EPSG:4326}, or write .gpkg"_msg);
  }
  if (has_measures_ && !is_table && target_.dataset->TestCapability(ODsCMeasuredGeometries) == 0) {
    has_measures_ = false;
    warn(format.name + " cannot hold measures; write .gpkg or .shp to keep them");
  }
}

int LayerWriter::add_field(const Field& field, bool is_new) {
  OGRFeatureDefn& definition = *layer_->GetLayerDefn();
  // Some formats start with fields of their own, such as a name.
  if (const int index = definition.GetFieldIndex(field.name.c_str()); index >= 0) {
    const auto type = static_cast<FieldType>(definition.GetFieldDefn(index)->GetType());
    if (type != field.type && (is_whole_type(type) || type == FieldType::real)) {
      narrow_indices_.insert(index);
    }
    return index;
  }
  OGRFieldDefn wanted(field.name.c_str(), OFTString);
  if (const auto type = static_cast<OGRFieldType>(field.type); can_hold(target_.format, type)) {
    const bool lacks_stand_in = type == OFTInteger64 && target_.format.name == "MapInfo File";
    wanted.SetType(lacks_stand_in ? OFTReal : type);
    wanted.SetSubType(static_cast<OGRFieldSubType>(field.subtype));
    wanted.SetWidth(field.width);
    wanted.SetPrecision(field.precision);
  }
  const int index = definition.GetFieldCount();
  if (target_.format.name != "DXF") {
    checked_write(target_, [&] { return layer_->CreateField(&wanted, TRUE) == OGRERR_NONE; });
  }
  if (layer_->GetLayerDefn()->GetFieldCount() == index) {
    warn(target_.format.name +
         " cannot hold the fields, which are left out; write .gpkg to keep them");
    return -1;
  }
  if (!is_new) {
    warn("the field '" + field.name + "' was added, and is null in the older rows");
  }
  return index;
}

// What the format makes of each name, so that an append finds the same fields again.
std::vector<std::string> LayerWriter::names_for(const std::vector<Field>& fields,
                                                bool is_new) const {
  const auto is_in_layer = [&](const std::string& name) {
    return !is_new && layer_->GetLayerDefn()->GetFieldIndex(name.c_str()) >= 0;
  };
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const Field& field : fields) names.push_back(field.name);
  names = names_in_format(target_.format, names, target_.layer_options);
  const bool may_be_laundered = target_.format.is_postgres() || target_.format.name == "SQLite";
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string& own = fields[i].name;
    if (!is_ascii(own) && is_in_layer(own)) names[i] = own;  // The layer's code page allows it.
    if (may_be_laundered && !is_in_layer(own) && is_in_layer(laundered(own)) &&
        !find_field(fields, laundered(own))) {
      names[i] = laundered(own);
    }
  }
  return names;
}

void LayerWriter::add_fields(const LayerSpec& spec, bool is_new) {
  const Format& format = target_.format;
  std::set<std::string> taken{to_lower(layer_->GetFIDColumn()),
                              to_lower(layer_->GetGeometryColumn())};
  for (const std::string& name : format.reserved_names) taken.insert(to_lower(name));
  if (has_wkt_column_) {
    const std::string name = option_value(target_.layer_options, "GEOMETRY_NAME").value_or("WKT");
    taken.insert(to_lower(name));
    wkt_index_ = add_field({name}, is_new);
  }
  // Our own fields choose first, then those that need no new name.
  std::vector<Field> own = spec.own_fields;
  for (Field& field : own) {
    if (taken.contains(to_lower(field.name))) {
      throw UsageError(
          "cannot write " + target_.name + ": '" + field.name +
          "' is a field of the result, so it cannot also be the layer's id or geometry "
          "column; give that column another name");
    }
    field.name = free_name(field.name, format.longest_field_name, taken);
  }
  std::vector<Field> carried = spec.carried_fields;
  const std::vector<std::string> names = names_for(carried, is_new);
  for (std::size_t i = 0; i < carried.size(); ++i) carried[i].name = names[i];
  std::vector<Field*> displaced;
  for (Field& field : carried) {
    const bool fits =
        format.longest_field_name == 0 || field.name.size() <= format.longest_field_name;
    if (!fits || field.name.empty() || !taken.insert(to_lower(field.name)).second) {
      displaced.push_back(&field);
    }
  }
  for (Field* field : displaced)
    field->name = free_name(field->name, format.longest_field_name, taken);
  std::vector<std::string> changes;
  for (std::size_t i = 0; i < carried.size(); ++i) {
    const std::string& old_name = spec.carried_fields[i].name;
    if (carried[i].name != old_name) changes.push_back(old_name + " as " + carried[i].name);
  }
  if (!changes.empty()) {
    warn("fields whose names are taken, too long or not allowed are kept under others: " +
         joined(changes));
  }
  for (const Field& field : carried) carried_indices_.push_back(add_field(field, is_new));
  for (const Field& field : own) own_indices_.push_back(add_field(field, is_new));
}

void LayerWriter::choose_rounding() {
  const Format& format = target_.format;
  const auto option = [&](const char* name, const char* fallback = "") {
    return option_value(target_.layer_options, name).value_or(fallback);
  };
  if (format.is_json()) {
    const bool is_rfc_7946 =
        format.name == "GeoJSONSeq" || is_switched_on(target_.layer_options, "RFC7946", false);
    const std::string decimals = option("COORDINATE_PRECISION", is_rfc_7946 ? "7" : "");
    if (decimals.empty()) {
      // GDAL drops digits from a number that has a run of zeros or nines.
      rounding_ = [figures = "SIGNIFICANT_FIGURES=" + option("SIGNIFICANT_FIGURES")](double value) {
        const std::string text = with_digits(value, 17);
        const bool is_kept = figures.ends_with("=17") && text.find("000000") == std::string::npos &&
                             text.find("999999") == std::string::npos;
        return is_kept ? value : through_json(value, figures);
      };
    } else {
      rounding_ = [precision = "COORDINATE_PRECISION=" + decimals](double value) {
        return through_json(value, precision);
      };
      grid_ = std::pow(10, -parse_number(decimals).value_or(0));
    }
  } else if (format.name == "GML" || format.name == "DXF" || format.name.ends_with("KML")) {
    rounding_ = [](double value) { return parse_number(with_digits(value, 15)).value_or(value); };
  }
}

void LayerWriter::set_geometry(const RowGeometry& geometry) {
  if (has_wkt_column_) feature_->SetField(wkt_index_, to_wkt(geometry, has_measures_).c_str());
  if (!takes_shapes_ && !std::holds_alternative<std::monostate>(geometry)) {
    warn(
        "a shapefile cannot mix points, lines and polygons, so its rows have no geometry; "
        "write .gpkg to keep them");
  }
  if (feature_->GetGeomFieldCount() == 0 || !takes_shapes_) return;
  const auto* polygons = std::get_if<MultiPolygon>(&geometry);
  std::unique_ptr<OGRGeometry> converted;
  if (polygons != nullptr && (rounding_ || target_.format.is_shapefile())) {
    MultiPolygon fitted = *polygons;
    if (rounding_) round_validly(fitted, rounding_, grid_);
    orient_rings(fitted, !target_.format.is_shapefile());
    converted = to_ogr(std::move(fitted), is_multi_, has_measures_);
  } else {
    converted = to_ogr(geometry, is_multi_, has_measures_);
  }
  if (GDAL_VERSION_NUM < GDAL_COMPUTE_VERSION(3, 7, 0) && target_.format.name == "FlatGeobuf" &&
      (!converted || converted->IsEmpty() != 0)) {
    warn(
        "rows with no geometry are left out, since this GDAL cannot write them "
        "to FlatGeobuf; write .gpkg to keep them");
  }
  if (converted && converted->IsEmpty() != 0 && target_.format.name == "MapInfo File") {
    converted.reset();  // It has rows with no geometry, but no empty geometries.
  }
  if (converted) {
    converted->assignSpatialReference(const_cast<OGRSpatialReference*>(layer_->GetSpatialRef()));
  }
  feature_->SetGeometryDirectly(converted.release());
}

void LayerWriter::keep_text_from_being_formulas() {
  for (int i = 0; i < feature_->GetFieldCount(); ++i) {
    if (feature_->GetFieldDefnRef(i)->GetType() == OFTString &&
        could_be_formula(feature_->GetFieldAsString(i))) {
      feature_->SetField(i, (std::string("'") + feature_->GetFieldAsString(i)).c_str());
      warn(
          "text that a spreadsheet would run as a formula got an apostrophe "
          "before it; {lco=ESCAPE_FORMULAS=NO} leaves it as it is"_msg);
    }
  }
}

// GDAL would put 0 for text, and drop a fraction without a word.
void LayerWriter::check_fits(int index, const Value& value) const {
  const OGRFieldDefn& field = *layer_->GetLayerDefn()->GetFieldDefn(index);
  const auto* text = std::get_if<std::string>(&value);
  const auto* real = std::get_if<double>(&value);
  if (text == nullptr && real == nullptr) return;
  const std::optional<double> number = text != nullptr ? parse_number(*text) : *real;
  if (!number || (field.GetType() != OFTReal && *number != std::trunc(*number))) {
    throw Error("cannot append to " + target_.name + ": its field '" + field.GetNameRef() +
                "' of type " + OGRFieldDefn::GetFieldTypeName(field.GetType()) + " cannot hold " +
                quote_excerpt(text != nullptr ? *text : number_text(*real)) +
                "; name a new layer with {nln}, or write another file"_msg);
  }
}

void LayerWriter::write(const Row& row) {
  if (geopackage_ && geopackage_->write(row)) return;
  for (std::size_t i = 0; !narrow_indices_.empty() && i < carried_indices_.size(); ++i) {
    if (narrow_indices_.contains(carried_indices_[i])) {
      check_fits(carried_indices_[i], value_of(row.carried, i));
    }
  }
  for (std::size_t i = 0; i < std::min(own_indices_.size(), row.own.size()); ++i) {
    if (narrow_indices_.contains(own_indices_[i])) check_fits(own_indices_[i], row.own[i]);
  }
  checked_write(target_, [&] {
    feature_->SetFID(OGRNullFID);
    unpack_record(row.carried, carried_indices_, *feature_);
    for (std::size_t i = 0; i < own_indices_.size(); ++i) {
      if (own_indices_[i] >= 0) {
        set_field(*feature_, own_indices_[i], i < row.own.size() ? row.own[i] : Value());
      }
    }
    if (escapes_formulas_) keep_text_from_being_formulas();
    set_geometry(row.geometry);
    return layer_->CreateFeature(feature_.get()) == OGRERR_NONE;
  });
}

void LayerWriter::finish() {
  if (geopackage_) geopackage_->finish();
  geopackage_.reset();
}

}  // namespace svd::detail
