// Where rows go. Each host has sinks of its own.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "job/records/attributes.hpp"
#include "projection/crs.hpp"
#include "shapes/polygon/row_geometry.hpp"

namespace svd::detail {

inline Value side_value(std::optional<Side> side) {
  return side ? Value(*side == Side::left ? "left" : "right") : Value();
}

struct Row {
  RowGeometry geometry{};
  Record carried{};          // The values of LayerSpec::carried_fields. Any more are ignored.
  std::vector<Value> own{};  // The values of LayerSpec::own_fields.
};

enum class GeometryType : std::uint8_t { none, any, point, line, multi_line, multi_polygon };

struct LayerSpec {
  std::string name;
  GeometryType geometry = GeometryType::multi_polygon;  // A Line may go to a multi_line layer.
  bool has_measures = false;
  Crs crs{};
  std::vector<Field> carried_fields{};  // First. One named like an own field gets another name.
  std::vector<Field> own_fields{};
};

class RowWriter {
 public:
  virtual ~RowWriter() = default;

  // Coordinates are in LayerSpec::crs. Throws Error if the row cannot be written.
  virtual void write(const Row& row) = 0;
};

// For one thread at a time.
class Sink {
 public:
  virtual ~Sink() = default;

  // Write all the rows of one layer before adding the next. The writer lives as long as the sink.
  virtual RowWriter& add_layer(const LayerSpec& spec) = 0;

  // Ends the writing, which may take long (an index is built) and may fail. commit() is then quick.
  virtual void close() {}

  // Closes first, if need be. Until this returns, a file destination is as it was.
  virtual void commit() = 0;
};

}  // namespace svd::detail
