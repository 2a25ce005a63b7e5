#include "tiles/storage/packing.hpp"

#include "tiles/storage/external_sort.hpp"

namespace svd::detail::tiles {
namespace {

// One overload for each thing that a shape or a row is made of.
struct Packer {
  std::string& bytes;

  void operator()(std::monostate /*null*/) const {}
  void operator()(std::int64_t number) const { put(bytes, number); }
  void operator()(double number) const { put(bytes, number); }
  void operator()(Point point) const { put(bytes, point); }
  void operator()(const std::string& text) const { put_text(bytes, text); }
  void operator()(const Polyline& points) const { put_list(bytes, points); }
  void operator()(const Line& line) const { put_list(bytes, line.points); }
  void operator()(const Polygon& polygon) const {
    (*this)(polygon.shell);
    (*this)(polygon.holes);
  }
  template <typename Item>
  void operator()(const std::vector<Item>& items) const {
    put(bytes, static_cast<std::uint32_t>(items.size()));
    for (const Item& item : items) (*this)(item);
  }
  template <typename... Kinds>
  void operator()(const std::variant<Kinds...>& choice) const {
    put(bytes, static_cast<std::uint8_t>(choice.index()));
    std::visit(*this, choice);
  }
};

struct Filler {
  Unpacker& bytes;

  void operator()(std::monostate& /*null*/) const {}
  void operator()(std::int64_t& number) const { number = bytes.take<std::int64_t>(); }
  void operator()(double& number) const { number = bytes.take<double>(); }
  void operator()(Point& point) const { point = bytes.take<Point>(); }
  void operator()(std::string& text) const { text = bytes.take_text(); }
  void operator()(Polyline& points) const { points = bytes.take_list<Point>(); }
  void operator()(Line& line) const { (*this)(line.points); }
  void operator()(Polygon& polygon) const {
    (*this)(polygon.shell);
    (*this)(polygon.holes);
  }
  template <typename Item>
  void operator()(std::vector<Item>& items) const {
    items.resize(bytes.take<std::uint32_t>());
    for (Item& item : items) (*this)(item);
  }
  template <typename... Kinds>
  void operator()(std::variant<Kinds...>& choice) const {
    const int wanted = bytes.take<std::uint8_t>();
    int kind = 0;
    ((kind++ == wanted ? (*this)(choice.template emplace<Kinds>()) : void()), ...);
  }
};

}  // namespace

void put_key(std::string& key, const FeatureId& id) {
  put_key(key, id.layer);
  put_key(key, id.fid);
  put_key(key, id.serial);
}

void put_shape(std::string& bytes, const Shape& shape) {
  const Packer pack{bytes};
  pack(shape.points);
  pack(shape.lines);
  pack(shape.polygons);
  put_list(bytes, shape.chords);
}

Shape take_shape(Unpacker& bytes) {
  const Filler fill{bytes};
  Shape shape;
  fill(shape.points);
  fill(shape.lines);
  fill(shape.polygons);
  shape.chords = bytes.take_list<Chord>();
  return shape;
}

void put_feature(std::string& bytes, const NumberedFeature& numbered) {
  put(bytes, numbered.id());
  put_text(bytes, numbered.feature.record);
  put_shape(bytes, numbered.feature.shape);
}

NumberedFeature take_feature(Unpacker& bytes) {
  const auto id = bytes.take<FeatureId>();
  return {{id.fid, static_cast<std::uint32_t>(id.layer), std::string(bytes.take_text()),
           take_shape(bytes)},
          id.serial};
}

void put_row(std::string& bytes, const Row& row) {
  const Packer pack{bytes};
  put_text(bytes, row.carried);
  pack(row.own);
  pack(row.geometry);
}

Row take_row(Unpacker& bytes) {
  const Filler fill{bytes};
  Row row{.carried = bytes.take_text()};
  fill(row.own);
  fill(row.geometry);
  return row;
}

}  // namespace svd::detail::tiles
