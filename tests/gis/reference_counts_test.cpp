// Real data gives the same diagram whether it is built in bulk or online. As an extra, on the large
// data sets of ../shared, it also has the numbers of cells that CGAL finds.
#include <gtest/gtest.h>
#include <ogrsf_frmts.h>

#include <bit>
#include <fstream>
#include <functional>
#include <sstream>
#include <string_view>

#include "diagram/canonical.hpp"
#include "diagram/hard_inputs.hpp"
#include "svd/diagram.hpp"

namespace svd {
namespace {

const std::string shared_data = "../shared/data/";

hard::Inputs site_list_inputs(const std::string& path) {
  hard::Inputs inputs;
  std::ifstream file(path);
  for (char kind = 0; file >> kind;) {
    Segment& input = inputs.emplace_back();
    file >> input.from.x >> input.from.y;
    input.to = input.from;
    if (kind == 's') file >> input.to.x >> input.to.y;
  }
  return inputs;
}

hard::Inputs first_layer_inputs(const std::string& path) {
  struct Collector : OGRDefaultConstGeometryVisitor {
    using OGRDefaultConstGeometryVisitor::visit;
    void visit(const OGRLineString* line) override {
      for (int i = 1; i < line->getNumPoints(); ++i) {
        inputs.push_back({{line->getX(i - 1), line->getY(i - 1)}, {line->getX(i), line->getY(i)}});
      }
    }
    hard::Inputs inputs;
  } collector;
  GDALAllRegister();
  const GDALDatasetUniquePtr dataset(GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR));
  for (const auto& feature : dataset->GetLayer(0)) feature->GetGeometryRef()->accept(&collector);
  return collector.inputs;
}

// A sum over the canonical edges, as Porto's four million would take long to sort.
std::size_t edge_digest(const Diagram& diagram) {
  std::size_t sum = 0;
  canonical::for_each_edge(diagram, [&](const auto& row) {
    const auto bytes = std::bit_cast<std::array<char, sizeof(row)>>(row);
    sum += std::hash<std::string_view>()({bytes.data(), bytes.size()});
  });
  return sum;
}

TEST(SampleData, BulkAndOnlineGiveOneDiagram) {
  for (const std::string name : {"roads", "city"}) {
    hard::Inputs inputs = first_layer_inputs("sample_data/" + name + ".gpkg");
    ASSERT_GT(inputs.size(), 10000U);
    const Diagram bulk(inputs);
    hard::Dice(1).shuffle(inputs);
    const Diagram online = canonical::inserted_one_by_one(inputs, inputs.size() / 4);
    EXPECT_EQ(edge_digest(online), edge_digest(bulk)) << name;
  }
}

TEST(ReferenceCounts, BulkAndOnlineGiveOneDiagramWithCgalsCounts) {
  std::ifstream table(shared_data + "counts.tsv");
  std::string line;
  if (!std::getline(table, line)) GTEST_SKIP() << "an extra, on the large data of ../shared";
  int rows = 0;
  for (; std::getline(table, line); ++rows) {
    SCOPED_TRACE(line);
    std::string name;
    std::array<std::size_t, 3> counts{};
    std::istringstream(line) >> name >> counts[0] >> counts[1] >> counts[2];
    hard::Inputs inputs = name.ends_with(".cin") ? site_list_inputs(shared_data + name)
                                                 : first_layer_inputs(shared_data + name);
    const Diagram bulk(inputs);
    if (rows % 2 == 1) hard::Dice(rows).shuffle(inputs);
    const Diagram online = canonical::inserted_one_by_one(inputs, inputs.size() * (rows % 3) / 4);
    for (const Diagram* diagram : {&bulk, &online}) {
      EXPECT_EQ((std::array{diagram->point_site_count(), diagram->segment_site_count(),
                            diagram->crossing_count()}),
                counts);
    }
    EXPECT_EQ(edge_digest(online), edge_digest(bulk));
  }
  EXPECT_GT(rows, 0);
}

}  // namespace
}  // namespace svd
