// Moves points of the sphere's diagram to where the geodesic distances are equal.
//
// It goes by labels, not sites. Far from a coast, which of its many vertices is the nearest is not
// the same on the sphere and the ellipsoid; the distance to the whole coast hardly minds.
#pragma once

#include <functional>

#include "globe/curve_sampling.hpp"
#include "globe/geodesic_index.hpp"
#include "shapes/coverage/faces.hpp"

namespace svd::detail {

// A diagram's sites, ready for search by geodesic distance.
struct SiteIndex {
  SiteIndex(const coverage::SiteFaces& site_faces, const Ellipsoid& ellipsoid);

  std::vector<SiteId> sites;  // Those with a cell of some width.
  std::vector<Segment> shapes;
  std::optional<GeodesicIndex> index;
};

// Where a point is to lie: as far from each of the labels, which are then the nearest.
struct Goal {
  std::vector<Label> labels{};
  std::optional<double> clearance{};
  std::optional<Segment>
      anchor{};  // If it must move, it stays as far from this as from the nearest.
  std::optional<Vector3> across{};  // Or it moves at right angles to this.
};

// One thread's.
class Equidistance {
 public:
  // Hears of a point that stays farther than the tolerance from its goal, and by how much.
  using Complaint = std::function<void(Point point, double metres)>;

  // `index` gives what must outlive this, as must the rest. If it is empty, nothing is ever moved.
  Equidistance(const Ellipsoid& ellipsoid, const coverage::SiteFaces& site_faces,
               const coverage::Faces& faces, std::function<const SiteIndex&()> index,
               double tolerance, Complaint complain);

  // Whether the sphere may be too far out at this clearance.
  [[nodiscard]] bool is_needed(double clearance) const;

  // Of the site's face that the point lies in or beside. None for a site with no face.
  [[nodiscard]] std::optional<Label> label_of(SiteId site, Vector3 at) const;

  // A point where some labels meet.
  struct Junction {
    std::vector<Label> labels;
    Point point;
  };

  // Where four labels almost meet, the ellipsoid may join them otherwise than the sphere. The point
  // is then one of the true junctions, and the boundaries that end at another are to go by way of
  // that. A label that so gets a spike of no width loses it in the repair.
  struct Settled {
    Point point;
    double clearance = 0;
    bool is_moved = false;
    std::vector<Junction> junctions{};
  };

  // Where the boundary between the labels truly ends, if that is at one of the junctions.
  static std::optional<Point> end_of(std::span<const Label> labels,
                                     std::span<const Junction> junctions);

  // It stays where it is if it misses by no more than `leeway` of the tolerance.
  Settled settle(Vector3 at, double clearance, const Goal& goal, double leeway = 0.5);

  // Adds the points that the chord needs between its ends, which have been settled.
  void refine(Point from, Point to, double clearance, const Goal& goal, Polyline& line,
              int halvings = 24);

 private:
  struct Offer {
    Label label = 0;
    double metres = 0;
    Vector3 away;
    std::uint32_t item = 0;
  };
  struct Step {
    double miss = 0;
    Vector3 move;
  };

  struct Solution {
    Vector3 at;
    double clearance = 0;
    double miss = infinity;
    bool is_moved = false;
  };

  Solution solve(Vector3 at, double clearance, Goal& goal, double leeway, double precision);
  std::vector<Junction> find_junctions(const Solution& start, const Goal& goal);

  // Of the wanted labels that are nearly the nearest, and of any that is nearer than one of those.
  // The farther the point has `moved`, the farther behind a wanted label may have fallen.
  void find_offers(Vector3 at, double clearance, std::span<const Label> wanted, double moved);
  [[nodiscard]] std::optional<std::array<Label, 2>> labels_towards(SiteId site,
                                                                   Point direction) const;
  [[nodiscard]] Step step_towards(Goal& goal, const std::optional<Geodesic>& rival, Vector3 at,
                                  double precision) const;

  const Ellipsoid& ellipsoid_;
  const coverage::SiteFaces& site_faces_;
  const coverage::Faces& faces_;
  std::function<const SiteIndex&()> index_;
  Tolerance tolerance_;
  Complaint complain_;
  std::vector<Offer> offers_;  // The nearest first.
};

// Where a point lies across a face: along a side, or as an angle from the middle of a wedge. It is
// on the scale of Face::cut_position. The face's origin and axis must be set.
double position_in(const coverage::Face& face, const Ellipsoid& ellipsoid, Vector3 at);
std::uint32_t strip_in(const coverage::Face& face, const Ellipsoid& ellipsoid, Vector3 at);

}  // namespace svd::detail
