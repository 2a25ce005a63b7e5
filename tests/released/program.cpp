// A program written against release 0.1. It must compile and exit 0 against every later release.
#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <cmath>
#include <cstdio>
#include <svd/cells.hpp>
#include <svd/diagram.hpp>
#include <svd/edge.hpp>
#include <svd/empty_circle.hpp>
#include <svd/error.hpp>
#include <svd/geometry.hpp>
#include <svd/operations.hpp>
#include <svd/raster.hpp>

static int failures = 0;
#define EXPECT(holds) ((holds) ? 0 : (std::printf("line %d: %s\n", __LINE__, #holds), ++failures))

template <class Error, class Work>
bool throws(Work work) {
  try {
    work();
  } catch (const Error&) {
    return true;
  }
  return false;
}

static void diagram_and_graph(const std::vector<svd::Segment>& roads) {
  svd::Diagram diagram(roads, {.crossings = svd::Crossings::resolve,
                               .upper_levels = svd::UpperLevels::sites,
                               .threads = 1,
                               .progress = [](double) { return true; },
                               .max_crossings = 9,
                               .algorithm = svd::Algorithm::incremental});
  EXPECT(diagram.point_site_count() == 5 && diagram.segment_site_count() == 4);
  EXPECT(diagram.site_count() == 9 && diagram.crossing_count() == 1 && diagram.dimension() == 2);
  EXPECT(diagram.insert(svd::Segment{{0, 25}, {100, 25}}) == 2);
  EXPECT(diagram.insert(svd::Point{200, 0}) == 3 && diagram.input_count() == 4);
  EXPECT(diagram.input(0) == roads[0] && diagram.is_valid() && !diagram.find_fault());

  const svd::Nearest found = *diagram.nearest({80, 20});
  EXPECT(found.input == 2 && found.distance == 5 && (found.point == svd::Point{80, 25}));
  EXPECT(diagram.nearest(std::vector<svd::Point>{{199, 0}, {10, 1}})[0].input == 3);
  EXPECT(diagram.k_nearest({80, 20}, 3).size() == 3 && diagram.within({80, 20}, 20).size() == 2);
  int visits = 0;
  diagram.visit_by_distance({0, 0}, [&](const svd::Nearest&) { return ++visits < 9; });
  EXPECT(visits == 4);

  const svd::Site site = diagram.site(found.site);
  EXPECT(site.kind == svd::SiteKind::segment && diagram.is_segment(found.site));
  EXPECT(diagram.site(site.from_site).from == site.from && std::abs(site.direction.x) == 1);
  EXPECT(diagram.inputs_of(found.site)[0].input == diagram.first_input_of(found.site)->input);
  EXPECT(!diagram.neighbours(found.site).empty() && diagram.decision_counts().doubles > 0);
  const svd::EdgeId edge = diagram.first_edge(found.site);
  EXPECT(diagram.previous(diagram.next(edge)) == edge && svd::index(edge) < diagram.edge_count());
  EXPECT(diagram.right_site(diagram.twin(edge)) == diagram.left_site(edge));
  EXPECT(diagram.start(diagram.twin(edge)) == diagram.end(edge));
  for (std::uint32_t i = 0; i < diagram.vertex_count(); ++i) {
    const svd::VertexId vertex{i};
    EXPECT(diagram.start(diagram.first_edge(vertex)) == vertex);
    if (!diagram.is_infinite(vertex))
      EXPECT(diagram.circle(vertex) == svd::vertex_circle(diagram, vertex));
  }

  int parabolas = 0;
  for (const svd::Edge& each : svd::edges_of(diagram)) {
    parabolas += each.shape() == svd::EdgeShape::parabola;
    EXPECT(each.min_clearance() <= each.max_clearance() && diagram.has_length(each.id()));
    for (const svd::Path& path : each.sample({.tolerance = 0.01, .max_clearance = 200}))
      for (const svd::Circle& circle : path)
        EXPECT(std::abs(diagram.nearest(circle.center)->distance - circle.radius) < 1e-9);
  }
  EXPECT(parabolas > 0 && !svd::border_of(diagram, found.site).empty());

  const svd::Cells cells(diagram);
  const std::vector<svd::CellPart> parts =
      cells.of(std::vector<svd::InputId>{3}, {.max_distance = 10, .tolerance = 0.01});
  EXPECT(parts.size() == 1 && parts[0].shell.size() > 8 && parts[0].holes.empty());
  const std::vector<std::vector<svd::Point>> rings{{{0, 0}, {50, 0}, {50, 25}, {0, 25}, {0, 0}}};
  EXPECT(svd::largest_empty_circle(diagram, rings).radius == 12.5);

  EXPECT(throws<svd::CrossingError>(
      [&] { (void)svd::Diagram(roads, {.crossings = svd::Crossings::reject}); }));
  EXPECT(throws<svd::TooManyCrossings>([&] { (void)svd::Diagram(roads, {.max_crossings = 0}); }));
  EXPECT(throws<svd::InputError>([&] { diagram.insert(svd::Point{2 * svd::max_coordinate, 0}); }));
}

static void raster(const std::vector<svd::Segment>& roads) {
  svd::Renderer renderer({.segments = roads}, {.method = svd::RasterMethod::exact});
  const svd::RasterWindow window{.extent = {{0, -1}, {20, 3}}, .width = 10, .height = 2};
  const svd::Raster drawn = renderer.draw(window);
  EXPECT(drawn.features[0] == 0 && drawn.distances[0] == 2);
  EXPECT(renderer.paint(window).rgba.size() == 80 && renderer.method() == svd::RasterMethod::exact);
}

static void operations() {
  GDALAllRegister();
  const GDALDatasetUniquePtr source(GDALDataset::Open("sample_data/city.gpkg", GDAL_OF_VECTOR));
  const GDALDatasetUniquePtr memory(GetGDALDriverManager()->GetDriverByName("GPKG")->Create(
      "/vsimem/result.gpkg", 0, 0, 0, GDT_Unknown, nullptr));
  const svd::Outcome outcome = svd::run({.operation = "cells",
                                         .options = {{"maxdist", "20m"}},
                                         .source_layer = source->GetLayer(0),
                                         .destination_dataset = memory.get(),
                                         .warn = [](const std::string&) {}});
  EXPECT(outcome.rows == source->GetLayer(0)->GetFeatureCount() && outcome.layer &&
         outcome.is_sound);
  const svd::Option& option = svd::find_option(svd::find_operation("Medial_Axis"), "prune");
  EXPECT(option.kind == svd::OptionKind::distance && option.group == svd::OptionGroup::own);
  EXPECT(svd::operations().size() >= 8 && !svd::version().empty());
  EXPECT(throws<svd::UsageError>([] { svd::run({.operation = "no such thing"}); }));
}

int main() {
  const std::vector<svd::Segment> roads{{{0, 0}, {100, 0}}, {{50, -40}, {50, 60}}};
  diagram_and_graph(roads);
  raster(roads);
  operations();
  return failures != 0;
}
