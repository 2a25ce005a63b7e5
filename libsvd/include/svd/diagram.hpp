// The exact Voronoi diagram of points and segments.
//
// Inputs may cross, touch, overlap, repeat or have no length. They are split into *sites*: every
// end and crossing is a point site, and every piece of segment between two of those is a segment
// site. Each site has a cell, the area nearer to it than to any other site.
//
// Guarantees
//  - Every decision is exact. Crossings are never rounded before use.
//  - Every coordinate and radius of a site or vertex is the exact value rounded to the nearest
//    double. So, edges of no length apart, the geometry has the same bits whatever the order of
//    insertion or the number of threads. Ids do depend on the order.
//  - An insertion or removal that throws leaves the diagram as it was.
//  - Const functions may be called from many threads at once.
//
// Limits: coordinates up to `max_coordinate` in size, and 2^29 sites.
//
//   const std::vector<svd::Segment> roads{{{0, 0}, {10, 10}}, {{0, 10}, {10, 0}}};
//   svd::Diagram diagram(roads);            // 5 point sites and 4 segment sites
//   diagram.insert(svd::Point{20, 5});      // Input 2
//   const auto found = diagram.nearest({18, 4});  // found->input is 2
//   diagram.remove(0);                      // The crossing goes, and input 1 is whole again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "svd/error.hpp"
#include "svd/geometry.hpp"

namespace svd {

// Inputs are numbered from 0 in the order given. An id is never given again, even after a removal.
using InputId = std::uint32_t;

// Sites, vertices and edges are each numbered from 0 without gaps. An insertion keeps the ids of
// sites (a segment site that is split keeps one of its parts), but not those of the other two.
// A removal keeps none of the three.
enum class SiteId : std::uint32_t {};
enum class VertexId : std::uint32_t {};
enum class EdgeId : std::uint32_t {};

constexpr std::uint32_t index(SiteId id) { return static_cast<std::uint32_t>(id); }
constexpr std::uint32_t index(VertexId id) { return static_cast<std::uint32_t>(id); }
constexpr std::uint32_t index(EdgeId id) { return static_cast<std::uint32_t>(id); }

// The neighbour of every unbounded cell. It is not counted among the sites and has no geometry.
inline constexpr SiteId site_at_infinity{std::numeric_limits<std::uint32_t>::max()};

enum class SiteKind : std::uint8_t {
  point,     // An input point, or the end of an input segment.
  crossing,  // A point where input segments cross, and no input has an end.
  segment,   // A piece of one or more input segments, without its ends.
};

struct Site {
  SiteKind kind = SiteKind::point;
  Point from;  // For a point or a crossing, `from` and `to` are both its place,
  Point to;
  SiteId from_site{};  // and `from_site` and `to_site` are both itself.
  SiteId to_site{};
  Point direction;  // A segment's unit vector, accurate however short the piece is.
};

// An input that a site is part of.
struct SiteInput {
  InputId input = 0;
  bool is_reversed = false;  // The input runs against the site.
};

// The answer to a look-up.
struct Nearest {
  InputId input = 0;
  SiteId site{};  // The site on which `point` lies.
  Point point;    // The point of the input nearest to the query.
  double distance = 0;
};

// Thrown under Crossings::reject, and by Algorithm::sweep.
class CrossingError : public InputError {
 public:
  CrossingError(InputId first, InputId second);

  // The two inputs that meet other than end to end; first() < second().
  [[nodiscard]] InputId first() const { return first_; }
  [[nodiscard]] InputId second() const { return second_; }

 private:
  InputId first_;
  InputId second_;
};

// What to do when inputs meet other than end to end. An exact repeat is always accepted.
enum class Crossings : std::uint8_t { resolve, reject };

// What the sparser diagrams of the look-up hierarchy hold.
enum class UpperLevels : std::uint8_t { points, sites };

// How the bulk build works. The sweep refuses what Crossings::reject would. The last takes points
// only, and throws InputError for a segment. Changes afterwards are always incremental and exact.
enum class Algorithm : std::uint8_t {
  incremental,  // Karavelas's.
  sweep,        // Fortune's. It is exact too, and gives the same diagram.
  // Sugihara and Iri's, in plain doubles. It is NOT exact: the graph is always planar, but where
  // points are almost on one circle or line it can differ from the true one, and look-ups with it.
  // is_valid() tells. The first insertion or removal replaces it by the exact diagram.
  topological,
};

struct DiagramOptions {
  Crossings crossings = Crossings::resolve;
  UpperLevels upper_levels = UpperLevels::points;
  int threads = 0;      // For the bulk build and batches of look-ups; 0 means every core.
  Progress progress{};  // For the bulk build.

  // Memory grows with the crossings, which can be as many as the square of the inputs. Past this
  // number, building or inserting throws TooManyCrossings.
  std::size_t max_crossings = std::numeric_limits<std::size_t>::max();

  Algorithm algorithm = Algorithm::incremental;
};

class TooManyCrossings : public InputError {
 public:
  using InputError::InputError;
};

// How many decisions each stage of arithmetic made while building and inserting.
struct DecisionCounts {
  std::uint64_t structure = 0;       // From ids alone.
  std::uint64_t doubles = 0;         // Doubles with an error bound.
  std::uint64_t double_doubles = 0;  // 106 bits, which also know when nothing was rounded.
  std::uint64_t exact = 0;           // GMP.
};

namespace detail {
class Engine;
}

class Diagram {
 public:
  // An empty diagram.
  Diagram();
  explicit Diagram(const DiagramOptions& options);

  // Builds in bulk, which is several times faster than inserting one by one. Throws InputError
  // for a coordinate that is not finite or is past `max_coordinate`.
  explicit Diagram(std::span<const Segment> inputs, const DiagramOptions& options = {});

  Diagram(const Diagram& other);
  Diagram(Diagram&& other) noexcept;  // Afterwards `other` may only be assigned or destroyed.
  Diagram& operator=(const Diagram& other);
  Diagram& operator=(Diagram&& other) noexcept;
  ~Diagram();

  InputId insert(Point point);
  InputId insert(const Segment& segment);

  // Leaves the diagram that the other inputs alone would give; they keep their ids. The time
  // depends only on the cells that change. Throws UsageError if the id is unknown or removed.
  void remove(InputId id);

  // ---- Inputs and sites. An id out of range is undefined behaviour, as for std::vector.

  // A removed input is still counted and keeps its coordinates, but is part of no site.
  [[nodiscard]] std::size_t input_count() const;
  [[nodiscard]] Segment input(InputId id) const;
  [[nodiscard]] bool is_removed(InputId id) const;

  [[nodiscard]] std::size_t site_count() const;
  [[nodiscard]] std::size_t point_site_count() const;  // Crossings included.
  [[nodiscard]] std::size_t segment_site_count() const;
  [[nodiscard]] std::size_t crossing_count() const;
  [[nodiscard]] Site site(SiteId id) const;
  [[nodiscard]] bool is_segment(SiteId id) const;  // False for `site_at_infinity` too.

  // For a segment site, every input that it lies on. For a point site, the input *points* at that
  // place; the segments that reach it are among its neighbours. In rising order.
  [[nodiscard]] std::vector<SiteInput> inputs_of(SiteId id) const;
  // The first of those, without allocating.
  [[nodiscard]] std::optional<SiteInput> first_input_of(SiteId id) const;

  // -1 with no sites, 0 with one, 1 when all lie on one line, and otherwise 2.
  [[nodiscard]] int dimension() const;

  // ---- The graph. With fewer than two sites it is empty.
  //
  // An edge is directed, and has its cell on its left; its twin runs the other way, for the cell
  // on the other side. Exactly three edges leave each vertex, so where more than three sites
  // touch one circle, several vertices coincide and are joined by edges of no length.
  //
  // A segment site and each of its ends share exactly one edge, on the perpendicular through that
  // end. Where segments meet, each angle under 180 degrees has a vertex of radius 0; an angle over
  // 180 degrees leaves a wedge, the point's cell; one of just 180 degrees leaves it a cell of no
  // width. A cell's boundary is closed, if need be, by edges shared with `site_at_infinity`.

  [[nodiscard]] std::size_t vertex_count() const;
  [[nodiscard]] std::size_t edge_count() const;  // Twins are counted apart.

  [[nodiscard]] EdgeId first_edge(SiteId id) const;  // Any edge of its cell.
  [[nodiscard]] EdgeId next(EdgeId id) const;        // Anticlockwise round the cell.
  [[nodiscard]] EdgeId previous(EdgeId id) const;
  [[nodiscard]] EdgeId twin(EdgeId id) const;
  [[nodiscard]] SiteId left_site(EdgeId id) const;
  [[nodiscard]] SiteId right_site(EdgeId id) const;
  [[nodiscard]] VertexId start(EdgeId id) const;
  [[nodiscard]] VertexId end(EdgeId id) const;
  [[nodiscard]] EdgeId first_edge(VertexId id) const;  // Leaves it; twin(previous(e)) is another.

  // The side of left_site(id), a segment site, on which the edge starts. Only the edge shared with
  // one of the segment's own ends changes side.
  [[nodiscard]] Side side(EdgeId id) const;

  // False for an edge of exactly no length, and for one shared with `site_at_infinity`.
  [[nodiscard]] bool has_length(EdgeId id) const;

  // Whether one of the vertex's three sites is `site_at_infinity`.
  [[nodiscard]] bool is_infinite(VertexId id) const;

  // The empty circle of a finite vertex. It is computed on each call, in about 0.2 microseconds.
  // Between almost parallel sites it can be so far away that it rounds to infinity.
  [[nodiscard]] Circle circle(VertexId id) const;

  // The sites that share an edge of some length with this one, and a segment site and its own
  // ends; each once, in rising order.
  [[nodiscard]] std::vector<SiteId> neighbours(SiteId id) const;

  // ---- Look-up. The first one builds the Voronoi hierarchy, which changes then keep current.
  //
  // The wedge nearest to a vertex that segments share is halved between the two that flank it,
  // unless an input point lies on that vertex and takes it whole. Any other tie goes to the lowest
  // input. A query must be a legal coordinate, or InputError is thrown.

  // Empty only if the diagram is.
  [[nodiscard]] std::optional<Nearest> nearest(Point query) const;

  // The same for many queries, several times faster. Throws InputError if the diagram is empty.
  [[nodiscard]] std::vector<Nearest> nearest(std::span<const Point> queries) const;

  // Calls `visit` for each input once, nearest first, until it returns false or none is left.
  // The first is nearest(query); other ties come in rising order of input.
  void visit_by_distance(Point query, const std::function<bool(const Nearest&)>& visit) const;

  [[nodiscard]] std::vector<Nearest> k_nearest(Point query, std::size_t k) const;
  [[nodiscard]] std::vector<Nearest> within(Point query, double distance) const;

  // ---- Checks

  // Checks the topology, the splitting of the inputs, and that every circle() is the rounding of an
  // empty circle that touches its three sites. It is exact, and shares no formula or predicate with
  // the builder. Returns the first fault found, or nothing.
  [[nodiscard]] std::optional<std::string> find_fault() const;
  [[nodiscard]] bool is_valid() const { return !find_fault(); }

  [[nodiscard]] DecisionCounts decision_counts() const;

 private:
  std::unique_ptr<detail::Engine> engine_;
};

}  // namespace svd
