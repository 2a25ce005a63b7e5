#include "gis/ogr/ogr_record.hpp"

#include <ogr_feature.h>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/gdal_support.hpp"

namespace svd::detail {
namespace {

std::string iso_text(const OGRField& field, OGRFieldType type) {
  const auto& at = field.Date;
  std::string text;
  if (type != OFTTime) text = CPLSPrintf("%04d-%02d-%02d", at.Year, at.Month, at.Day);
  if (type == OFTDate) return text;
  text += CPLSPrintf("%s%02d:%02d:%06.3f", type == OFTTime ? "" : "T", at.Hour, at.Minute,
                     static_cast<double>(at.Second));
  if (text.ends_with(".000")) text.resize(text.size() - 4);
  if (type == OFTDateTime && at.TZFlag > 1) {  // 100 is UTC, and each step a quarter of an hour.
    const int minutes = std::abs(at.TZFlag - 100) * 15;
    text += CPLSPrintf("%c%02d:%02d", at.TZFlag < 100 ? '-' : '+', minutes / 60, minutes % 60);
  }
  return text;
}

// Returns false unless the value is a list or bytes, and the field is of its kind.
bool set_compound_field(OGRFeature& feature, int index, const PackedValue& value) {
  const OGRFieldType type = feature.GetFieldDefnRef(index)->GetType();
  if (value.kind == Packed::bytes && type == OFTBinary) {
    feature.SetField(index, static_cast<int>(value.bytes.size()),
                     static_cast<const void*>(value.bytes.data()));
  } else if (value.kind == Packed::integers &&
             (type == OFTIntegerList || type == OFTInteger64List)) {
    const auto numbers = numbers_in<GIntBig>(value.bytes);
    feature.SetField(index, static_cast<int>(numbers.size()), numbers.data());
  } else if (value.kind == Packed::reals && type == OFTRealList) {
    const auto numbers = numbers_in<double>(value.bytes);
    feature.SetField(index, static_cast<int>(numbers.size()), numbers.data());
  } else if (value.kind == Packed::texts && type == OFTStringList) {
    feature.SetField(index, c_list(texts_in(value.bytes)).data());
  } else {
    return false;
  }
  return true;
}

}  // namespace

bool pack_field(std::string& record, const OGRFeature& feature, int index) {
  if (index < 0 || !feature.IsFieldSetAndNotNull(index)) {
    record += static_cast<char>(Packed::null);
    return true;
  }
  const OGRField& raw = *feature.GetRawFieldRef(index);
  switch (const OGRFieldType type = feature.GetFieldDefnRef(index)->GetType()) {
    case OFTInteger:
    case OFTInteger64: {
      const std::int64_t number = type == OFTInteger ? raw.Integer : raw.Integer64;
      pack_bytes(record, Packed::integer, &number, sizeof number);
      break;
    }
    case OFTReal:
      pack_bytes(record, Packed::real, &raw.Real, sizeof raw.Real);
      break;
    case OFTDate:
    case OFTTime:
    case OFTDateTime:
      pack_text(record, iso_text(raw, type));
      break;
    case OFTBinary:
      pack_bytes(record, Packed::bytes, raw.Binary.paData, raw.Binary.nCount);
      break;
    case OFTIntegerList: {
      const std::vector<GIntBig> wide(raw.IntegerList.paList,
                                      raw.IntegerList.paList + raw.IntegerList.nCount);
      pack_bytes(record, Packed::integers, wide.data(), wide.size() * sizeof(GIntBig));
      break;
    }
    case OFTInteger64List:
      pack_bytes(record, Packed::integers, raw.Integer64List.paList,
                 raw.Integer64List.nCount * sizeof(GIntBig));
      break;
    case OFTRealList:
      pack_bytes(record, Packed::reals, raw.RealList.paList, raw.RealList.nCount * sizeof(double));
      break;
    case OFTStringList: {
      std::string texts;
      for (int i = 0; i < raw.StringList.nCount; ++i) {
        texts.append(raw.StringList.paList[i]).push_back('\0');
      }
      pack_bytes(record, Packed::texts, texts.data(), texts.size());
      break;
    }
    default: {
      const std::string_view text = feature.GetFieldAsString(index);
      if (!is_utf8(text)) {
        pack_text(record, from_windows_1252(text));
        return false;
      }
      pack_text(record, text);
    }
  }
  return true;
}

void set_field(OGRFeature& feature, int index, const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    feature.SetField(index, static_cast<GIntBig>(*integer));
  } else if (const auto* real = std::get_if<double>(&value)) {
    feature.SetField(index, *real);
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    feature.SetField(index, text->c_str());
  } else {
    feature.SetFieldNull(index);
  }
}

void unpack_record(Record record, std::span<const int> indices, OGRFeature& feature) {
  for (const int index : indices) {
    const PackedValue value = take_value(record);
    if (index >= 0 && (value.kind < Packed::bytes || !set_compound_field(feature, index, value))) {
      set_field(feature, index, plain_value(value));
    }
  }
}

}  // namespace svd::detail
