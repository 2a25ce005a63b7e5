// Prepares segments for Boost.Polygon: scales them to 32-bit integers, and has GEOS split and
// snap-round them so that they meet only at their ends.
#include <geos_c.h>

#include <cmath>

#include "../programs/site_list.hpp"

namespace svd::bench {
namespace {

// Millimetres for a map in metres, or as fine as fits.
double scale_for(const Box& box) {
  double scale = 1000;
  while (std::max(box.width(), box.height()) * scale > 1e9) scale /= 2;
  return scale;
}

void write_pieces(const GEOSGeometry* line, std::ostream& file) {
  const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq(line);
  unsigned count = 0;
  GEOSCoordSeq_getSize(sequence, &count);
  for (unsigned first = 0; first + 1 < count; ++first) {
    file << 's';
    for (const unsigned index : {first, first + 1}) {
      Point point;
      GEOSCoordSeq_getXY(sequence, index, &point.x, &point.y);
      file << ' ' << std::lround(point.x) << ' ' << std::lround(point.y);
    }
    file << '\n';
  }
}

void snap_round(const Arguments& arguments, Figures& /*figures*/) {
  const std::vector<Segment> sites = read_sites(arguments[0]);
  const Box box = bounds(sites);
  const double scale = scale_for(box);

  initGEOS(nullptr, nullptr);
  std::vector<GEOSGeometry*> lines;
  for (const auto& [from, to] : sites) {
    GEOSCoordSequence* ends = GEOSCoordSeq_create(2, 2);
    GEOSCoordSeq_setXY(ends, 0, (from.x - box.min.x) * scale, (from.y - box.min.y) * scale);
    GEOSCoordSeq_setXY(ends, 1, (to.x - box.min.x) * scale, (to.y - box.min.y) * scale);
    lines.push_back(GEOSGeom_createLineString(ends));
  }
  GEOSGeometry* all = GEOSGeom_createCollection(GEOS_MULTILINESTRING, lines.data(),
                                                static_cast<unsigned>(lines.size()));
  GEOSGeometry* noded = GEOSUnaryUnionPrec(all, 1);
  GEOSGeom_destroy(all);
  if (noded == nullptr) throw std::runtime_error("GEOS could not snap-round " + arguments[0]);

  std::ofstream file(arguments[1]);
  for (int i = 0; i < GEOSGetNumGeometries(noded); ++i) {
    write_pieces(GEOSGetGeometryN(noded, i), file);
  }
  GEOSGeom_destroy(noded);
  if (!file.flush()) throw std::runtime_error("cannot write " + arguments[1]);
}

}  // namespace
}  // namespace svd::bench

int main(int argc, char** argv) {
  return svd::bench::run(argc, argv, 2, "snap_round SITES.cin NODED.cin", svd::bench::snap_round);
}
