#include "job/records/packed_value.hpp"

#include "base/text.hpp"

namespace svd::detail {
namespace {

constexpr std::size_t packed_header = 1 + sizeof(std::uint32_t);

// With a point, so that it is read back as a real number.
std::string json_real(double number) {
  const std::string text = number_text(number);
  if (text.ends_with("nan")) return "NaN";
  if (text.ends_with("inf")) return number < 0 ? "-Infinity" : "Infinity";
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

}  // namespace

void pack_bytes(std::string& record, Packed kind, const void* bytes, std::size_t size) {
  const auto size32 = static_cast<std::uint32_t>(size);
  record += static_cast<char>(kind);
  record.append(reinterpret_cast<const char*>(&size32), sizeof size32);
  if (size > 0) record.append(static_cast<const char*>(bytes), size);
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
  if (record.empty()) return value;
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
    case Packed::bytes:
      return hexadecimal(value.bytes);
    case Packed::integers:
      return json_array(numbers_in<std::int64_t>(value.bytes),
                        [](auto n) { return std::to_string(n); });
    case Packed::reals:
      return json_array(numbers_in<double>(value.bytes), json_real);
    case Packed::texts:
      return json_array(texts_in(value.bytes), json_string);
  }
  return {};
}

}  // namespace svd::detail
