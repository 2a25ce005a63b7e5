#include "c/value_list.hpp"

#include <algorithm>
#include <limits>

#include "base/text.hpp"
#include "c/boundary.hpp"
#include "job/records/packed_value.hpp"

namespace svd::detail::c {
namespace {

template <typename Number>
Number number_of(const Value& value, Number otherwise) {
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<Number>(*whole);
  if (const auto* real = std::get_if<double>(&value)) return static_cast<Number>(*real);
  return otherwise;
}

template <typename Number>
void append_numbers(std::vector<Number>& numbers, const void* data, std::size_t count) {
  const auto* first = static_cast<const Number*>(data);
  numbers.insert(numbers.end(), first, first + count);
}

}  // namespace

void ValueList::check(const svd_values& values, std::size_t count, const std::string& name) const {
  if (count == 0) return;
  if (type_ == SVD_TEXT) {
    const auto offsets = array_of(values.offsets, count + 1, ("the offsets of " + name).c_str());
    if (offsets.front() < 0 || !std::ranges::is_sorted(offsets)) {
      throw UsageError("the offsets of " + name + " must not be negative, and must not fall");
    }
    if (offsets.front() == offsets.back()) return;
  }
  required(values.data, ("the data of " + name).c_str());
}

void ValueList::append(const svd_values& values, std::size_t count) {
  if (count == 0) return;
  if (type_ == SVD_INTEGER) append_numbers(integers_, values.data, count);
  if (type_ == SVD_REAL) append_numbers(reals_, values.data, count);
  if (type_ == SVD_TEXT) {
    const std::int64_t shift = offsets_.back() - values.offsets[0];
    for (std::size_t i = 1; i <= count; ++i) offsets_.push_back(values.offsets[i] + shift);
    if (const auto* data = static_cast<const char*>(values.data)) {
      bytes_.append(data + values.offsets[0], data + values.offsets[count]);
    }
  }
  if (values.is_null != nullptr) {
    append_numbers(is_null_, values.is_null, count);
  } else {
    is_null_.resize(size() + count);
  }
}

void ValueList::push_back(const Value& value) {
  is_null_.push_back(std::holds_alternative<std::monostate>(value) ? 1 : 0);
  if (type_ == SVD_INTEGER) integers_.push_back(number_of<std::int64_t>(value, 0));
  if (type_ == SVD_REAL) {
    reals_.push_back(number_of(value, std::numeric_limits<double>::quiet_NaN()));
  }
  if (type_ != SVD_TEXT) return;
  if (const auto* text = std::get_if<std::string>(&value)) bytes_ += *text;
  if (const auto* whole = std::get_if<std::int64_t>(&value)) bytes_ += std::to_string(*whole);
  if (const auto* real = std::get_if<double>(&value)) append_number(bytes_, *real);
  offsets_.push_back(std::ssize(bytes_));
}

std::string_view ValueList::bytes(std::size_t row) const {
  if (is_null_[row] != 0) return {};
  return {bytes_.data() + offsets_[row], bytes_.data() + offsets_[row + 1]};
}

void ValueList::pack(std::string& record, std::size_t row) const {
  if (row >= size() || is_null_[row] != 0) {
    record += static_cast<char>(Packed::null);
  } else if (type_ == SVD_INTEGER) {
    pack_bytes(record, Packed::integer, &integers_[row], sizeof(std::int64_t));
  } else if (type_ == SVD_REAL) {
    pack_bytes(record, Packed::real, &reals_[row], sizeof(double));
  } else {
    pack_text(record, bytes(row));
  }
}

svd_values ValueList::view() const {
  if (type_ == SVD_INTEGER) return {integers_.data(), nullptr, is_null_.data(), type_};
  if (type_ == SVD_REAL) return {reals_.data(), nullptr, is_null_.data(), type_};
  return {bytes_.data(), offsets_.data(), is_null_.data(), type_};
}

}  // namespace svd::detail::c
