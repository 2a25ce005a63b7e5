// Makes the cells of a layer of roads in memory, and adds up their areas. Links svd::gis.
#include <ogrsf_frmts.h>

#include <cmath>
#include <iostream>

#include "svd/operations.hpp"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: road_cells ROADS\n";
    return 2;
  }
  GDALAllRegister();
  const GDALDatasetUniquePtr roads(GDALDataset::Open(argv[1], GDAL_OF_VECTOR));
  if (!roads) {
    std::cerr << "cannot open " << argv[1] << '\n';
    return 1;
  }
  const bool has_mem_layers = GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 11, 0);
  GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(has_mem_layers ? "MEM" : "Memory");
  const GDALDatasetUniquePtr memory(driver->Create("", 0, 0, 0, GDT_Unknown, nullptr));

  try {
    const svd::Outcome cells = svd::run({.operation = "cells",
                                         .source_layer = roads->GetLayer(0),
                                         .destination_dataset = memory.get()});
    double area = 0;
    for (const auto& cell : *cells.layer) {
      const OGRGeometry* shape = cell->GetGeometryRef();
      if (shape != nullptr) area += shape->toMultiPolygon()->get_Area();
    }
    std::cout << cells.rows << " cells with an area of " << std::llround(area) << '\n';
  } catch (const svd::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
