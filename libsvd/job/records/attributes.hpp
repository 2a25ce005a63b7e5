// Fields and their values. A feature's values are packed into one string of bytes, so that
// millions of rows cost little memory and go from reader to writer with their types intact.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

namespace svd::detail {

// The same numbers as OGRFieldType, whose other values (dates, lists, bytes) are legal too.
enum class FieldType : std::uint8_t { integer = 0, real = 2, text = 4, integer64 = 12 };

inline bool is_whole_type(FieldType type) {
  return type == FieldType::integer || type == FieldType::integer64;
}

struct Field {
  std::string name;
  FieldType type = FieldType::text;
  int subtype = 0;  // An OGRFieldSubType.
  int width = 0;
  int precision = 0;
};

// The first alternative is null.
using Value = std::variant<std::monostate, std::int64_t, double, std::string>;

// The packed values of one feature, in the order of its fields. Values past its end are null.
using Record = std::string_view;

// Dates, lists and bytes come as text.
Value value_of(Record record, std::size_t field);

// Equal for equal values and only for those, whatever the type: a key to group by.
std::string_view value_key(Record record, std::size_t field);

// The first `first_fields` values of one record, then all those of another.
std::string join_records(Record first, std::size_t first_fields, Record second);

// The index of a field. An exact match goes before one in another letter case.
std::optional<std::size_t> find_field(std::span<const Field> fields, std::string_view name);

// The same, but throws InputError, naming the option and listing the fields, if there is none.
std::size_t require_field(std::span<const Field> fields, std::string_view name,
                          std::string_view option);

}  // namespace svd::detail
