// Treating polygons that touch as one, and handing the lines of the whole back to them.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/path.hpp"
#include "shapes/polygon/polygon_finder.hpp"
#include "svd/polygon.hpp"

namespace svd::detail::axes {

// One connected area, and the polygons that it is made of.
struct Dissolved {
  Polygon whole;
  std::vector<std::size_t> members;  // In rising order.
};

// The polygons must each be valid. Those that share an edge or overlap are joined. Gaps
// narrower than `gap` are filled, so a whole may be more than its members.
std::vector<Dissolved> dissolve(const MultiPolygon& polygons, double gap);

// The members of a dissolved area.
class Owners {
 public:
  struct Stretch {
    std::size_t owner = 0;
    Path path;
  };

  explicit Owners(const MultiPolygon& polygons = {});

  // The stretches of a line, in order, that lie in one polygon each. Neighbours get identical
  // points where the line passes between them. A stretch in several goes to the first, and one in
  // none goes with its neighbour.
  [[nodiscard]] std::vector<Stretch> share_out(const Path& line) const;

 private:
  std::optional<BoundaryIndex> boundaries_;  // Unless there is just one.
  PolygonFinder finder_;
};

}  // namespace svd::detail::axes
