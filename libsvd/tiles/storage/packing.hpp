// Features and rows as bytes.
#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "job/records/sink.hpp"
#include "job/source.hpp"
#include "shapes/polygon/rings.hpp"
#include "tiles/storage/bytes.hpp"

namespace svd::detail::tiles {

// Orders features as a whole run numbers them.
struct FeatureId {
  std::int64_t layer = 0;
  std::int64_t fid = 0;
  std::uint64_t serial = 0;  // In a spooled source, whose ids may repeat: its index in the file.

  friend auto operator<=>(const FeatureId&, const FeatureId&) = default;
};

void put_key(std::string& key, const FeatureId& id);

struct NumberedFeature {
  Feature feature;
  std::uint64_t serial = 0;

  [[nodiscard]] FeatureId id() const { return {feature.layer, feature.fid, serial}; }
};

void put_shape(std::string& bytes, const Shape& shape);
Shape take_shape(Unpacker& bytes);

void put_feature(std::string& bytes, const NumberedFeature& numbered);
NumberedFeature take_feature(Unpacker& bytes);

// Lines lose their measures.
void put_row(std::string& bytes, const Row& row);
Row take_row(Unpacker& bytes);  // Its `carried` points into the bytes.

}  // namespace svd::detail::tiles
