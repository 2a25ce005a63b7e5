#include "operations/axes/centerline_rows.hpp"

#include <algorithm>
#include <iterator>

#include "base/progress.hpp"
#include "base/vector2.hpp"
#include "operations/axes/on_ellipsoid.hpp"
#include "shapes/axis_network/main_line.hpp"

namespace svd::detail {
namespace {

// On its way to a CenterlineWriter, a row's last value says what it is.
enum class RowKind : std::uint8_t { lines, transect, node_count };

void add_row(RowKind kind, Row row, std::vector<Row>& rows) {
  row.own.emplace_back(static_cast<std::int64_t>(kind));
  rows.push_back(std::move(row));
}

// `stations` pairs each point's distance along the branch in the plane with its true one.
Drawing::Section section_of(const Transect& transect, std::span<const Point> stations,
                            const WorkingProjection& projection) {
  RowGeometry line = Line{{transect.line.from, transect.line.to}};
  projection.to_output(line);
  double station = transect.station;
  if (stations.size() > 1) {
    const auto next =
        std::ranges::lower_bound(stations.begin() + 1, stations.end() - 1, station, {}, &Point::x);
    const Point step = next[0] - next[-1];
    station = next[-1].y + (step.x > 0 ? (station - next[-1].x) * step.y / step.x : 0);
  }
  return {std::move(line), station, projection.length_of(transect.line)};
}

std::vector<Point> stations_of(const Path& path, AxisOnEllipsoid& ellipsoid) {
  const Path moved = ellipsoid.moved(path);
  std::vector<Point> stations(1);
  for (std::size_t i = 1; i < path.size(); ++i) {
    stations.push_back(stations.back() + Point{distance(path[i - 1].center, path[i].center),
                                               ellipsoid.length_of({moved[i - 1], moved[i]})});
  }
  return stations;
}

// For each stretch of a branch, its widths as they were before it was simplified.
std::vector<axes::Widths> widths_of(const std::vector<axes::Owners::Stretch>& stretches,
                                    const Path* detailed, const axes::Owners& owners,
                                    AxisOnEllipsoid& ellipsoid) {
  std::vector<axes::Owners::Stretch> full;
  if (detailed != nullptr) full = owners.share_out(*detailed);
  std::vector<axes::Widths> widths(stretches.size());
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const bool is_matched = full.size() == stretches.size();
    widths[i] = ellipsoid.widths_of(ellipsoid.moved((is_matched ? full : stretches)[i].path));
    if (is_matched) widths[i].set_length(ellipsoid.length_of(ellipsoid.moved(stretches[i].path)));
  }
  return widths;
}

}  // namespace

std::vector<LayerSpec> CenterlineLayout::layers(const Source& source) const {
  std::vector layers{
      axis_layer(source, has_branches ? GeometryType::line : GeometryType::multi_line)};
  layers[0].has_measures = has_measures;
  if (has_transects) {
    layers.push_back({.name = "transects",
                      .geometry = GeometryType::line,
                      .own_fields = {{"src_fid", FieldType::integer64},
                                     {"station", FieldType::real},
                                     {"width", FieldType::real}}});
  }
  for (LayerSpec& layer : layers) {
    if (!has_branches) break;
    layer.own_fields.push_back({"from_node", FieldType::integer64});
    layer.own_fields.push_back({"to_node", FieldType::integer64});
  }
  return layers;
}

std::vector<FieldHelp> centerline_field_help() {
  std::vector<FieldHelp> fields = axis_field_help();
  fields.insert(fields.end(),
                {{"from_node", "With -branches: the number of the node where the branch starts."},
                 {"to_node", "With -branches: the number of the node where it ends."},
                 {"station", "Of a transect: the distance along its branch."},
                 {"width", "Of a transect: its length from bank to bank."}});
  return fields;
}

Drawing::Drawing(const axes::Centerlines& lines, const axes::Owners& owners,
                 const PlacedPolygon& placed, const CenterlineLayout& layout)
    : merit(std::count(lines.is_pinned.begin(), lines.is_pinned.end(), true), 0) {
  const WorkingProjection& projection = placed.projection;
  AxisOnEllipsoid ellipsoid(projection, placed.polygon);
  std::vector<std::int64_t> numbers(lines.axis.node_count, -1);
  const auto number_of = [&](axes::Node node) {
    if (numbers[node] < 0) numbers[node] = node_count++;
    return numbers[node];
  };
  auto transect = lines.transects.begin();
  for (std::size_t number = 0; number < lines.axis.branches.size(); ++number) {
    const auto& [nodes, path] = lines.axis.branches[number];
    merit.second += axes::prominence(path);
    const std::vector<axes::Owners::Stretch> stretches = owners.share_out(path);
    const bool is_simplified = !lines.detailed.branches.empty();
    const std::vector<axes::Widths> widths =
        widths_of(stretches, is_simplified ? &lines.detailed.branches[number].path : nullptr,
                  owners, ellipsoid);
    std::vector<Point> stations;
    if (layout.has_transects && projection.reprojects()) stations = stations_of(path, ellipsoid);
    std::int64_t from = number_of(nodes[0]);
    double station = 0;
    for (std::size_t i = 0; i < stretches.size(); ++i) {
      const bool is_last = i + 1 == stretches.size();
      const std::int64_t to = is_last ? number_of(nodes[1]) : node_count++;
      Branch branch{stretches[i].owner, {}, widths[i], {std::exchange(from, to), to}};
      Line line = line_of(ellipsoid.moved(stretches[i].path), layout.has_measures);
      if (layout.has_branches) {
        branch.geometry = std::move(line);
      } else {
        branch.geometry.emplace<MultiLine>().push_back(std::move(line));
      }
      projection.to_output(branch.geometry);
      station += axes::length_of(stretches[i].path);
      for (; transect != lines.transects.end() && transect->branch == number &&
             (is_last || transect->station < station);
           ++transect) {
        branch.sections.push_back(section_of(*transect, stations, projection));
      }
      branches.push_back(std::move(branch));
    }
  }
}

void Drawing::include(Drawing other) {
  for (Branch& branch : other.branches) {
    for (std::int64_t& node : branch.nodes) node += node_count;
    branches.push_back(std::move(branch));
  }
  node_count += other.node_count;
}

void CenterlineWriter::add_rows(const Feature& feature, Drawing drawing,
                                std::vector<Row>& rows) const {
  const bool is_plain = !layout_.has_branches && !layout_.has_transects;
  MultiLine all_lines;
  axes::Widths all_widths;
  for (Drawing::Branch& branch : drawing.branches) {
    const auto add = [&](RowKind kind, Row row) {
      if (layout_.has_branches) row.own.insert(row.own.end(), {branch.nodes[0], branch.nodes[1]});
      // A line that leaves a projected map comes in pieces.
      auto* pieces = std::get_if<MultiLine>(&row.geometry);
      if (pieces == nullptr) return add_row(kind, std::move(row), rows);
      for (Line& piece : *pieces) add_row(kind, {std::move(piece), row.carried, row.own}, rows);
    };
    for (auto& [line, station, width] : branch.sections) {
      add(RowKind::transect, {.geometry = std::move(line), .own = {feature.fid, station, width}});
    }
    if (layout_.has_branches) {
      add(RowKind::lines,
          {std::move(branch.geometry), feature.record, axis_values(feature.fid, branch.widths)});
    } else {
      std::ranges::move(std::get<MultiLine>(branch.geometry), std::back_inserter(all_lines));
      all_widths.include(branch.widths);
    }
  }
  if (layout_.has_branches) {
    return add_row(RowKind::node_count, {.own = {drawing.node_count}}, rows);
  }
  Row row{std::move(all_lines), feature.record, axis_values(feature.fid, all_widths)};
  if (is_plain) return rows.push_back(std::move(row));
  add_row(RowKind::lines, std::move(row), rows);
}

void CenterlineWriter::write(const Row& row) {
  if (!layout_.has_branches && !layout_.has_transects) return lines_.write(row);
  const auto kind = static_cast<RowKind>(std::get<std::int64_t>(row.own.back()));
  if (kind == RowKind::node_count) {
    first_node_ += std::get<std::int64_t>(row.own.front());
    return;
  }
  Row numbered = row;
  numbered.own.pop_back();
  for (Value& node : std::span(numbered.own).last(layout_.has_branches ? 2 : 0)) {
    std::get<std::int64_t>(node) += first_node_;
  }
  if (kind == RowKind::lines) return lines_.write(numbered);
  transects_.push_back(std::move(numbered));
}

void CenterlineWriter::write_feature(const Feature& feature, Drawing drawing) {
  std::vector<Row> rows;
  add_rows(feature, std::move(drawing), rows);
  for (const Row& row : rows) write(row);
}

void CenterlineWriter::write_transects(RowWriter& writer, const Progress& progress) const {
  for (std::size_t i = 0; i < transects_.size(); ++i) {
    writer.write(transects_[i]);
    tell_progress(progress, static_cast<double>(i) / static_cast<double>(transects_.size()));
  }
}

}  // namespace svd::detail
