// The values of a Record, for the hosts that pack and unpack them. Each is a byte for its kind and
// then, unless it is null, a 32-bit size and the bytes.
#pragma once

#include <cstring>

#include "base/text.hpp"
#include "job/records/attributes.hpp"

namespace svd::detail {

// Dates and times are ISO 8601 text, which OGR parses; a list of texts has a zero after each.
enum class Packed : char { null, integer, real, text, bytes, integers, reals, texts };

struct PackedValue {
  Packed kind = Packed::null;
  std::string_view bytes;
  std::string_view whole;
};

void pack_bytes(std::string& record, Packed kind, const void* bytes, std::size_t size);
inline void pack_text(std::string& record, std::string_view text) {
  pack_bytes(record, Packed::text, text.data(), text.size());
}

// Removes the first value from a record.
PackedValue take_value(Record& record);

// A list comes as a JSON array, and bytes as hexadecimal text.
Value plain_value(const PackedValue& value);

template <typename Items, typename Text>
std::string json_array(const Items& items, const Text& text_of) {
  std::vector<std::string> texts;
  for (const auto& item : items) texts.push_back(text_of(item));
  return '[' + joined(texts, ",") + ']';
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

std::vector<std::string> texts_in(std::string_view bytes);

}  // namespace svd::detail
