#include "job/records/attributes.hpp"

#include "base/message.hpp"
#include "base/text.hpp"
#include "job/records/packed_value.hpp"

namespace svd::detail {
namespace {

PackedValue packed_at(Record record, std::size_t field) {
  for (; field > 0; --field) take_value(record);
  return take_value(record);
}

}  // namespace

Value value_of(Record record, std::size_t field) { return plain_value(packed_at(record, field)); }

std::string_view value_key(Record record, std::size_t field) {
  return packed_at(record, field).whole;
}

std::string join_records(Record first, std::size_t first_fields, Record second) {
  std::string record;
  record.reserve(first.size() + second.size());
  for (; first_fields > 0; --first_fields) {
    if (const PackedValue value = take_value(first); value.kind == Packed::null) {
      record += static_cast<char>(Packed::null);
    } else {
      record += value.whole;
    }
  }
  return record.append(second);
}

std::optional<std::size_t> find_field(std::span<const Field> fields, std::string_view name) {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].name == name) return i;
    if (!found && equals_ignoring_case(fields[i].name, name)) found = i;
  }
  return found;
}

std::size_t require_field(std::span<const Field> fields, std::string_view name,
                          std::string_view option) {
  if (const auto found = find_field(fields, name)) return *found;
  std::vector<std::string> names;
  for (const Field& field : fields) names.push_back(field.name);
  std::erase(names, "");  // A host may keep something of its own in a field with no name.
  throw InputError(mention(option) + ": there is no field " + quote_excerpt(name) +
                   (names.empty() ? ", nor any other" : "; the fields are " + joined(names)));
}

}  // namespace svd::detail
