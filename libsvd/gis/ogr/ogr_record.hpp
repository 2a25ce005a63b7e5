// Records to and from the fields of an OGR feature.
#pragma once

#include <span>
#include <string>

#include "job/records/packed_value.hpp"

class OGRFeature;

namespace svd::detail {

// Appends one field of a feature, or null for an index below 0. Returns false if it was text that
// is not UTF-8, which is then taken as Windows-1252.
bool pack_field(std::string& record, const OGRFeature& feature, int index);

// Sets the field `indices[i]` to the record's value i, converting it to that field's type. An index
// below 0 is skipped.
void unpack_record(Record record, std::span<const int> indices, OGRFeature& feature);
void set_field(OGRFeature& feature, int index, const Value& value);

}  // namespace svd::detail
