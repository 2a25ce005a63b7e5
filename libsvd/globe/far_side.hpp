// The part of the sphere's diagram that the plane's leaves out: round the antipode of its centre.
//
// An empty cap that holds that point has the outside of a circle as its image, so it can touch only
// corners of the convex hull. Those caps make the corners' farthest-point diagram, which is a tree.
// It joins the rest at the *gates*: the caps whose images are the half-planes beyond the hull's
// sides.
#pragma once

#include <array>
#include <unordered_map>
#include <vector>

#include "globe/ellipsoid.hpp"
#include "svd/diagram.hpp"

namespace svd::detail {

class FarSide {
 public:
  struct Vertex {
    Vector3 at;
    Point foot;                 // Of any of its sites.
    std::vector<SiteId> sites;  // All that its cap touches.
  };

  // The centres of the circles through two corners lie along their bisector in the plane. An end's
  // parameter is how far to the left of the line from `left` to `right` its circle's centre is.
  struct Edge {
    SiteId left{};
    SiteId right{};
    std::array<std::uint32_t, 2> ends{};
    std::array<double, 2> parameters{};

    [[nodiscard]] Edge twin() const {
      return {right, left, {ends[1], ends[0]}, {-parameters[1], -parameters[0]}};
    }
  };

  FarSide(const Diagram& diagram, const Ellipsoid& ellipsoid);

  [[nodiscard]] const Vertex& vertex(std::uint32_t number) const { return vertices_[number]; }
  [[nodiscard]] std::uint32_t gate_at(VertexId infinite) const { return gates_.at(infinite); }

  // What takes the place of an edge shared with the site at infinity: anticlockwise round its cell.
  [[nodiscard]] std::span<const Edge> edges_for(EdgeId edge) const;

  [[nodiscard]] const std::vector<SiteId>& corners() const { return corners_; }

 private:
  void find_gates(const Diagram& diagram, const Ellipsoid& ellipsoid);
  void grow_tree(const Ellipsoid& ellipsoid);

  std::vector<SiteId> corners_;  // Anticlockwise. Gate i follows corner i.
  Polyline points_;
  std::vector<Vertex> vertices_;          // The gates come first.
  std::vector<std::vector<Edge>> edges_;  // By corner.
  std::unordered_map<VertexId, std::uint32_t> gates_;
  std::unordered_map<EdgeId, std::uint32_t> corner_at_;
};

}  // namespace svd::detail
