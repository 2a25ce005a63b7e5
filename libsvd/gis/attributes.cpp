// A packed value is a byte for its kind and then, unless it is null, a 32-bit size and the bytes.
#include "gis/attributes.hpp"

#include <cpl_json.h>
#include <cpl_string.h>
#include <ogr_feature.h>

#include <cstdlib>
#include <cstring>

#include "gis/gdal_support.hpp"
#include "gis/ogr_record.hpp"
#include "gis/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

// Dates and times are ISO 8601 text, which OGR parses; a list of texts has a zero after each.
enum class Packed : char { null, integer, real, text, bytes, integers, reals, texts };

struct PackedValue {
  Packed kind = Packed::null;
  std::string_view bytes;
  std::string_view whole;
};

constexpr std::size_t packed_header = 1 + sizeof(std::uint32_t);

void pack_bytes(std::string& record, Packed kind, const void* bytes, std::size_t size) {
  const auto size32 = static_cast<std::uint32_t>(size);
  record += static_cast<char>(kind);
  record.append(reinterpret_cast<const char*>(&size32), sizeof size32);
  if (size > 0) {
    record.append(static_cast<const char*>(bytes), size);
  }
}

template <typename Number>
Number number_in(std::string_view bytes) {
  Number number{};
  std::memcpy(&number, bytes.data(), sizeof number);
  return number;
}

template <typename Number>
std::vector<Number> numbers_in(std::string_view bytes) {
  std::vector<Number> numbers;
  for (; !bytes.empty(); bytes.remove_prefix(sizeof(Number))) {
    numbers.push_back(number_in<Number>(bytes));
  }
  return numbers;
}

std::vector<std::string> texts_in(std::string_view bytes) {
  std::vector<std::string> texts;
  for (; !bytes.empty(); bytes.remove_prefix(texts.back().size() + 1)) {
    texts.emplace_back(bytes.substr(0, bytes.find('\0')));
  }
  return texts;
}

PackedValue take_value(Record& record) {
  PackedValue value;
  if (record.empty()) {
    return value;
  }
  value.kind = static_cast<Packed>(record.front());
  if (value.kind == Packed::null) {
    record.remove_prefix(1);
    return value;
  }
  value.bytes = record.substr(packed_header, number_in<std::uint32_t>(record.substr(1)));
  value.whole = record.substr(0, packed_header + value.bytes.size());
  record.remove_prefix(value.whole.size());
  return value;
}

PackedValue packed_at(Record record, std::size_t field) {
  for (; field > 0; --field) {
    take_value(record);
  }
  return take_value(record);
}

template <typename Items>
std::string json_array(const Items& items) {
  CPLJSONArray array;
  for (const auto& item : items) {
    array.Add(item);
  }
  return array.Format(CPLJSONObject::PrettyFormat::Plain);
}

Value plain_value(const PackedValue& value) {
  switch (value.kind) {
    case Packed::null:
      return {};
    case Packed::integer:
      return number_in<std::int64_t>(value.bytes);
    case Packed::real:
      return number_in<double>(value.bytes);
    case Packed::text:
      return std::string(value.bytes);
    case Packed::bytes: {
      const GdalText hex(CPLBinaryToHex(static_cast<int>(value.bytes.size()),
                                        reinterpret_cast<const GByte*>(value.bytes.data())));
      return std::string(hex.get());
    }
    case Packed::integers:
      return json_array(numbers_in<GIntBig>(value.bytes));
    case Packed::reals:
      return json_array(numbers_in<double>(value.bytes));
    case Packed::texts:
      return json_array(texts_in(value.bytes));
  }
  return {};
}

std::string iso_text(const OGRField& field, OGRFieldType type) {
  const auto& at = field.Date;
  std::string text;
  if (type != OFTTime) {
    text = CPLSPrintf("%04d-%02d-%02d", at.Year, at.Month, at.Day);
  }
  if (type == OFTDate) {
    return text;
  }
  text += CPLSPrintf("%s%02d:%02d:%06.3f", type == OFTTime ? "" : "T", at.Hour, at.Minute,
                     static_cast<double>(at.Second));
  if (text.ends_with(".000")) {
    text.resize(text.size() - 4);
  }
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

Value value_of(Record record, std::size_t field) { return plain_value(packed_at(record, field)); }

std::string_view value_key(Record record, std::size_t field) {
  return packed_at(record, field).whole;
}

std::string join_records(Record first, std::size_t first_fields, Record second) {
  std::string joined;
  joined.reserve(first.size() + second.size());
  for (; first_fields > 0; --first_fields) {
    if (const PackedValue value = take_value(first); value.kind == Packed::null) {
      joined += static_cast<char>(Packed::null);
    } else {
      joined += value.whole;
    }
  }
  return joined.append(second);
}

std::optional<std::size_t> find_field(std::span<const Field> fields, std::string_view name) {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].name == name) {
      return i;
    }
    if (!found && equals_ignoring_case(fields[i].name, name)) {
      found = i;
    }
  }
  return found;
}

std::size_t require_field(std::span<const Field> fields, std::string_view name,
                          std::string_view flag) {
  if (const auto found = find_field(fields, name)) {
    return *found;
  }
  std::vector<std::string> names;
  for (const Field& field : fields) {
    names.push_back(field.name);
  }
  throw InputError(std::string(flag) + ": there is no field " + quote_excerpt(name) +
                   (names.empty() ? ", nor any other" : "; the fields are " + join_names(names)));
}

void pack_text(std::string& record, std::string_view text) {
  pack_bytes(record, Packed::text, text.data(), text.size());
}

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
