// A medial axis runs true where the banks are parallel, and swerves wherever the channel widens:
// at a junction, a merge or a bay. A *gate* is where it runs true again. The lines between gates
// are drawn afresh, by carrying on what arrives at them.
#pragma once

#include <optional>
#include <vector>

#include "shapes/medial_axis/boundary_index.hpp"
#include "shapes/medial_axis/path.hpp"

namespace svd::detail::axes {

// A path with the distance to each of its points.
struct MeasuredPath {
  explicit MeasuredPath(Path points) : path(std::move(points)), distances(distances_along(path)) {}

  [[nodiscard]] double size() const { return distances.back(); }
  [[nodiscard]] Circle at(double along) const { return point_along(path, distances, along); }
  [[nodiscard]] Path stretch(double from, double to) const {
    return stretch_of(path, distances, from, to);
  }

  Path path;
  std::vector<double> distances;
};

// A stretch that keeps its width.
struct Steady {
  double from = 0;
  double to = 0;
  double radius = 0;
};

// Those that are at least so many radii long, and start before a distance along the path.
std::vector<Steady> steady_stretches(const MeasuredPath& line, double least_radii, double before);

struct Gate {
  double along = 0;
  Point point;
  double radius = 0;
  Point heading;  // Away from what is redrawn.
  bool is_straight = false;
};

// `ahead` is a distance along the path, before or after the gate, up to which it shows its heading.
Gate gate_at(const MeasuredPath& line, double along, double ahead);

// Just inside the start of a steady stretch, or just inside its end.
Gate gate_into(const MeasuredPath& line, const Steady& steady);
Gate gate_out_of(const MeasuredPath& line, const Steady& steady);

// The cosine of the larger turn that a straight line between two gates would make at them.
double alignment(const Gate& a, const Gate& b);

// Whether two gates are those of one straight road.
bool are_in_line(const Gate& a, const Gate& b);

// Whether a road with this half-width has room along a path.
bool has_room(const Path& path, double radius, const BoundaryIndex& boundary);

// The path from one gate to another that keeps its distance from a bank, if just one of the two
// runs on evenly between them: nearly straight, or along an arc as round a roundabout.
std::optional<Path> along_even_bank(const Gate& from, const Gate& to,
                                    const BoundaryIndex& boundary);

}  // namespace svd::detail::axes
