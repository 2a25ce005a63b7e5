#include "gis/read/table/table_crs.hpp"

#include <ogr_geometry.h>
#include <ogr_spatialref.h>

#include <algorithm>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/read/table/shape_text.hpp"

namespace svd::detail {
namespace {

std::string digits_at_start(std::string_view text) {
  return std::string(text.substr(0, leading_digits(text)));
}

Crs crs_with_code(const std::string& code) {
  if (code.empty() || code.size() > 6 || digits_at_start(code) != code) return {};
  const GdalErrors quiet;
  for (const char* authority : {"EPSG:", "ESRI:"}) {
    OGRSpatialReference reference;
    if (reference.SetFromUserInput((authority + code).c_str()) == OGRERR_NONE) {
      return crs_of(&reference);
    }
  }
  return {};
}

// The code of what a name such as "x_lv95", "X (EPSG:25832)" or "utm32n_e" mentions, if anything.
std::string code_in_name(const std::string& name) {
  static constexpr std::pair<std::string_view, const char*> known[] = {
      {"lv95", "2056"},       {"lv03", "21781"},   {"lambert93", "2154"},   {"l93", "2154"},
      {"lambert72", "31370"}, {"osgb", "27700"},   {"bng", "27700"},        {"rdnew", "28992"},
      {"sweref99tm", "3006"}, {"tm35fin", "3067"}, {"webmercator", "3857"}, {"wgs84", "4326"},
      {"etrs89", "4258"},     {"nad83", "4269"},   {"nad27", "4267"},       {"ed50", "4230"}};
  const std::vector<std::string> words = words_of_name(name);
  const std::string letters = joined(words, "");
  const auto digits_after = [&](std::string_view word) {
    const std::size_t at = letters.find(word);
    return at == std::string::npos ? "" : digits_at_start(letters.substr(at + word.size()));
  };
  for (const std::string& word : words) {
    // Other numbers of four digits may be years.
    if (digits_at_start(word) == word &&
        (word.size() == 5 || word == digits_after("epsg") || word == digits_after("srid") ||
         word == "4326" || word == "3857" || word == "2154" || word == "3035")) {
      return word;
    }
  }
  if (const std::string zone = digits_after("utm"); letters.find("utm") != std::string::npos) {
    const bool is_etrs = letters.find("etrs") != std::string::npos;
    const bool is_north = letters.find("utm" + zone + 'n') != std::string::npos &&
                          letters.find("nad") == std::string::npos &&
                          letters.find("ed50") == std::string::npos;
    if (zone.empty() || zone.size() > 2 || !(is_etrs || is_north)) return {};
    return std::to_string((is_etrs ? 25800 : 32600) + std::stoi(zone));
  }
  for (const auto& [word, code] : known) {
    if (letters.find(word) != std::string::npos) return code;
  }
  return {};
}

bool is_geojson_in_degrees(std::string_view cell, std::size_t line) {
  const GdalErrors quiet;
  const auto geometry = cell.starts_with('{') ? parse_shape(cell, line) : nullptr;
  if (!geometry) return false;
  OGREnvelope box;
  geometry->getEnvelope(&box);
  return std::max(-box.MinX, box.MaxX) <= 180 && std::max(-box.MinY, box.MaxY) <= 90;
}

}  // namespace

void TableCrs::Constant::note(const std::string& text, std::size_t line) {
  if (text.empty() || text == "0" || text == "-1") return;  // PostGIS's codes for none.
  if (value.empty()) value = text;
  if (text != value && conflict.empty()) {
    conflict = quote_excerpt(text) + " on line " + std::to_string(line) + ", and " +
               quote_excerpt(value) + " before it";
  }
}

TableCrs::TableCrs(const TableLayout& layout, const SourceOptions& options)
    : layout_(layout), options_(options) {
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const std::string name = bare_name(layout.names[column]);
    if (name == "epsg" || name == "epsgcode" || name == "srid" || name == "crs" || name == "srs") {
      code_column_ = column;
    }
    if (name == "utmzone" || name == "zoneutm") zone_column_ = column;
  }
}

void TableCrs::observe(const TableRow& row) {
  if (layout_.shape_column) {
    const std::string_view cell = row.trimmed(*layout_.shape_column);
    srid_.note(srid_in(cell), row.line);
    if (!means_missing(cell) && is_geojson_in_degrees_ != false) {
      is_geojson_in_degrees_ = is_geojson_in_degrees(cell, row.line);
    }
  }
  if (code_column_) {
    std::string_view text = row.trimmed(*code_column_);
    if (equals_ignoring_case(text.substr(0, 5), "epsg:")) text.remove_prefix(5);
    if (text.size() >= 4 && digits_at_start(text) == text) code_.note(std::string(text), row.line);
  }
  if (zone_column_) zone_.note(digits_at_start(row.trimmed(*zone_column_)), row.line);
}

Crs TableCrs::choose(const Crs& beside, const std::string& column, bool is_lon_lat,
                     const std::string& name, LayerNotes& notes) const {
  if (!srid_.conflict.empty()) {
    notes.error = name + ": it has the SRID " + srid_.conflict + "; a layer can have only one";
  }
  const bool is_overridden = !options_.s_srs.empty();
  if (Crs crs = crs_with_code(srid_.value); crs.is_known()) return crs;
  if (!srid_.value.empty() && !is_overridden) {
    notes.warnings.push_back(name + ": its SRID " + quote_excerpt(srid_.value) +
                             " is no known CRS, and is ignored; give the CRS with " +
                             mention(options_.read.srs_option()));
  }
  const auto fits = [&](const Crs& crs) {
    return is_lon_lat ? crs.is_geographic() : crs.is_known();
  };
  if (fits(beside)) return beside;
  // Beside x and y, a datum alone does not tell whether they are degrees.
  const std::string named = code_in_name(column);
  if (Crs crs = crs_with_code(named);
      fits(crs) && (is_lon_lat || crs.is_projected() || named == "4326")) {
    return crs;
  }
  if (!is_lon_lat && !is_overridden && !(code_.conflict + zone_.conflict).empty()) {
    notes.error =
        name + ": it has " +
        (code_.conflict.empty() ? "the UTM zone " + zone_.conflict : "the CRS " + code_.conflict) +
        "; a layer can have only one. If all rows do share one, give it with " +
        mention(options_.read.srs_option());
  }
  if (Crs crs = crs_with_code(code_.value); fits(crs) && code_.conflict.empty()) return crs;
  return is_lon_lat || is_geojson_in_degrees_ == true ? wgs84() : Crs();
}

}  // namespace svd::detail
