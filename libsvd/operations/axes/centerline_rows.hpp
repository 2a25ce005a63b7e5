// From the centre lines of polygons to the rows of the result.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "operations/axes/polygon_work.hpp"
#include "shapes/axis_network/dissolving.hpp"

namespace svd::detail {

struct CenterlineLayout {
  bool has_branches = false;  // A row for each branch, and not for each feature.
  bool has_measures = false;
  bool has_transects = false;

  [[nodiscard]] std::vector<LayerSpec> layers(const Source& source) const;
};

std::vector<FieldHelp> centerline_field_help();

// The lines of some polygons, in the output CRS.
struct Drawing {
  struct Section {
    RowGeometry line;
    double station = 0;
    double width = 0;
  };

  // Or the stretch of one that lies in one member of a dissolved area.
  struct Branch {
    std::size_t owner = 0;
    RowGeometry geometry;  // A Line if it is to be a row, and otherwise a MultiLine.
    axes::Widths widths;
    std::array<std::int64_t, 2> nodes{};  // From 0.
    std::vector<Section> sections{};
  };

  Drawing() = default;
  Drawing(const axes::Centerlines& lines, const axes::Owners& owners, const PlacedPolygon& placed,
          const CenterlineLayout& layout);

  void include(Drawing other);

  std::vector<Branch> branches;
  std::int64_t node_count = 0;

  // As the main line of a feature: how many starts and ends it took in, and then its prominence.
  std::pair<std::ptrdiff_t, double> merit{-1, 0};
};

// Takes the rows of add_rows(), in order. It numbers the nodes through the whole layer, and holds
// the transects back until the lines are done.
class CenterlineWriter : public RowWriter {
 public:
  CenterlineWriter(RowWriter& lines, const CenterlineLayout& layout)
      : lines_(lines), layout_(layout) {}

  // Any thread may use this one.
  void add_rows(const Feature& feature, Drawing drawing, std::vector<Row>& rows) const;

  void write(const Row& row) override;
  void write_feature(const Feature& feature, Drawing drawing);
  void write_transects(RowWriter& writer, const Progress& progress) const;

  // Of the job's progress.
  [[nodiscard]] double share_of_lines() const { return layout_.has_transects ? 0.9 : 1; }

 private:
  RowWriter& lines_;
  CenterlineLayout layout_;
  std::int64_t first_node_ = 1;  // Of the feature that is being written.
  std::vector<Row> transects_;
};

}  // namespace svd::detail
