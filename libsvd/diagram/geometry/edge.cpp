// Every formula here is odd or even in the parameter and the direction, so that a twin, which has
// both negated, gives the same bits.
#include "svd/edge.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "base/orientation.hpp"
#include "base/vector2.hpp"
#include "svd/error.hpp"

namespace svd {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

double root_of_product(double a, double b) {
  const double product = a * b;
  return product > 1e-280 && product < 1e280 ? std::sqrt(product) : std::sqrt(a) * std::sqrt(b);
}

// A piece may have rounded ends, and runs either way. Its lowest input has neither fault.
Segment carrier_of(const Diagram& diagram, SiteId piece) {
  return diagram.input(diagram.first_input_of(piece)->input);
}

// The unit vector from the left site of an edge, a segment, towards the edge.
Point normal_towards(const Diagram& diagram, EdgeId id) {
  const Point left = turned_left(diagram.site(diagram.left_site(id)).direction);
  return diagram.side(id) == Side::left ? left : -left;
}

Segment backwards(const Segment& segment) { return {segment.to, segment.from}; }

// Which arm of a steep parabola an edge starts on, for one so narrow that the vertex cannot tell.
// On the way out, the third site touches the circle's short arc, between focus and directrix.
bool starts_past_apex(const Diagram& diagram, EdgeId id) {
  const bool is_focus_on_left = !diagram.is_segment(diagram.left_site(id));
  const Point focus =
      diagram.site(is_focus_on_left ? diagram.left_site(id) : diagram.right_site(id)).from;
  Segment directrix =
      carrier_of(diagram, is_focus_on_left ? diagram.right_site(id) : diagram.left_site(id));
  if (detail::orientation(directrix.from, directrix.to, focus) < 0)
    directrix = backwards(directrix);
  const int onwards = is_focus_on_left ? 1 : -1;

  const EdgeId of_third = diagram.twin(diagram.previous(id));
  const SiteId third = diagram.left_site(of_third);
  if (!diagram.is_segment(third)) {
    const Point point = diagram.site(third).from;
    return detail::cross_sign(directrix, {focus, point}) < 0 &&
           detail::cross_sign(directrix, {turned_left(focus), turned_left(point)}) == onwards;
  }
  Segment tangent = carrier_of(diagram, third);
  if ((diagram.side(of_third) == Side::left) == diagram.first_input_of(third)->is_reversed) {
    tangent = backwards(tangent);
  }
  // It must slope down towards the directrix, and pass above the foot of the focus.
  const double cosine =
      dot(unit_vector(directrix.to - directrix.from), unit_vector(tangent.to - tangent.from));
  return detail::cross_sign(tangent, directrix) == onwards &&
         detail::signed_distance(tangent, focus) <
             detail::signed_distance(directrix, focus) * cosine;
}

}  // namespace

Edge::Edge(const Diagram& diagram, EdgeId id)
    : Edge(diagram, id, vertex_circle(diagram, diagram.start(id)),
           vertex_circle(diagram, diagram.end(id))) {}

Edge::Edge(const Diagram& diagram, EdgeId id, const Circle& start, const Circle& end)
    : start_(start),
      end_(end),
      id_(id),
      left_site_(diagram.left_site(id)),
      right_site_(diagram.right_site(id)),
      start_site_(diagram.right_site(diagram.previous(id))),
      end_site_(diagram.right_site(diagram.next(id))) {
  const bool is_left_segment = diagram.is_segment(left_site_);
  if (is_left_segment == diagram.is_segment(right_site_)) {
    if (is_left_segment) {
      set_between_segments(diagram);
    } else {
      set_between_points(diagram.site(left_site_).from, diagram.site(right_site_).from);
      measure_ends(diagram);
    }
    return;
  }
  const SiteId piece_id = is_left_segment ? left_site_ : right_site_;
  const SiteId point_id = is_left_segment ? right_site_ : left_site_;
  const Site piece = diagram.site(piece_id);
  const Segment carrier = carrier_of(diagram, piece_id);
  if (point_id != piece.from_site && point_id != piece.to_site) {
    set_parabola(diagram.site(point_id).from, carrier, !is_left_segment);
    measure_ends(diagram);
    return;
  }
  const bool is_at_to = point_id == piece.to_site;
  const Point left = turned_left(unit_vector(carrier.to - carrier.from));
  const bool is_reversed = diagram.first_input_of(piece_id)->is_reversed;
  const bool runs_left = (is_at_to != is_reversed) == is_left_segment;
  set_at_own_end(is_at_to ? piece.to : piece.from, runs_left ? left : -left);
}

void Edge::set_between_points(Point left, Point right) {
  origin_ = (left + right) * 0.5;
  direction_ = turned_left(unit_vector(right - left));
  least_ = distance(left, right) / 2;
}

void Edge::set_at_own_end(Point end, Point direction) {
  is_at_own_end_ = true;
  origin_ = end;
  direction_ = direction;
  start_parameter_ = -start_.radius;
  end_parameter_ = end_.radius;
}

// Measured from the end of less clearance, which keeps its accuracy however far the other is.
void Edge::set_between_segments(const Diagram& diagram) {
  law_ = Law::linear;
  const bool is_start_near = start_.radius < end_.radius || (start_.radius == end_.radius &&
                                                             is_before(start_.center, end_.center));
  const Circle& near = is_start_near ? start_ : end_;
  const Circle& far = is_start_near ? end_ : start_;
  origin_ = near.center;
  least_ = near.radius;
  double size = distance(near.center, far.center);
  if (std::isfinite(size) && std::isfinite(far.radius)) {
    direction_ = unit_vector(end_.center - start_.center);
    slope_ = size > 0 ? (far.radius - near.radius) / size : 0;
  } else {
    const Point outwards =
        unit_vector(normal_towards(diagram, id_) + normal_towards(diagram, diagram.twin(id_)));
    direction_ = is_start_near ? outwards : -outwards;
    slope_ = 1;
    size = endless;
  }
  start_parameter_ = is_start_near ? 0 : -size;
  end_parameter_ = is_start_near ? size : 0;
}

// The focus is exact: a crossing's cell is a single point, so it has no edge with length.
void Edge::set_parabola(Point focus, const Segment& directrix, bool is_focus_on_left) {
  law_ = Law::parabolic;
  const double height = detail::signed_distance(directrix, focus);
  const Point along = unit_vector(directrix.to - directrix.from) * (height > 0 ? 1 : -1);
  origin_ = focus;
  opening_ = turned_left(along);
  direction_ = is_focus_on_left ? along : -along;
  least_ = std::max(std::abs(height) / 2, std::numeric_limits<double>::denorm_min());
}

void Edge::measure_ends(const Diagram& diagram) {
  const auto parameter_of = [&](const Circle& circle, bool is_start) {
    constexpr double most = 1e300;
    const Point center{std::clamp(circle.center.x, -most, most),
                       std::clamp(circle.center.y, -most, most)};
    const double projected = dot(center - origin_, direction_);
    if (law_ != Law::parabolic || circle.radius <= 2 * least_) return projected;
    // Where a parabola is steep, the radius says better than the rounded centre how far up it is.
    const double size = reach(circle.radius);
    if (size > 0x1p-45 * (std::abs(center.x) + std::abs(center.y) + circle.radius)) {
      return std::copysign(size, projected);
    }
    return starts_past_apex(diagram, is_start ? id_ : diagram.twin(id_)) == is_start ? size : -size;
  };
  start_parameter_ = start_site_ == site_at_infinity ? -endless : parameter_of(start_, true);
  end_parameter_ = end_site_ == site_at_infinity ? endless : parameter_of(end_, false);
  if (start_parameter_ > end_parameter_) {
    start_parameter_ = end_parameter_ = start_parameter_ / 2 + end_parameter_ / 2;
  }
}

EdgeShape Edge::shape() const {
  if (law_ == Law::parabolic) return EdgeShape::parabola;
  if (start_site_ != site_at_infinity && end_site_ != site_at_infinity) return EdgeShape::segment;
  return start_site_ == end_site_ ? EdgeShape::line : EdgeShape::ray;
}

double Edge::min_clearance() const {
  const double at_ends = std::min(start_.radius, end_.radius);
  return start_parameter_ < 0 && end_parameter_ > 0 ? std::min(least_, at_ends) : at_ends;
}

double Edge::max_clearance() const { return std::max(start_.radius, end_.radius); }

Circle Edge::at(double parameter) const {
  const Point step = direction_ * parameter;
  if (law_ == Law::hyperbolic) return {origin_ + step, length({least_, parameter})};
  if (law_ == Law::linear) return {origin_ + step, least_ + slope_ * std::abs(parameter)};
  const double rise = parameter * (parameter / least_) / 4;
  return {origin_ + (step + opening_ * (rise - least_)), least_ + rise};
}

double Edge::reach(double clearance) const {
  if (clearance <= least_) return 0;
  if (law_ == Law::linear) return slope_ > 0 ? (clearance - least_) / slope_ : endless;
  if (law_ == Law::parabolic) return 2 * root_of_product(least_, clearance - least_);
  return least_ == 0 ? clearance : root_of_product(clearance - least_, clearance + least_);
}

Circle vertex_circle(const Diagram& diagram, VertexId id) {
  return diagram.is_infinite(id) ? Circle{{}, endless} : diagram.circle(id);
}

std::vector<Edge> edges_of(const Diagram& diagram) {
  std::vector<Circle> circles(diagram.vertex_count());
  for (std::uint32_t i = 0; i < circles.size(); ++i) {
    circles[i] = vertex_circle(diagram, VertexId{i});
  }
  std::vector<Edge> edges;
  for (std::uint32_t i = 0; i < diagram.edge_count(); ++i) {
    const EdgeId id{i};
    if (diagram.left_site(id) < diagram.right_site(id) && diagram.has_length(id)) {
      edges.emplace_back(diagram, id, circles[index(diagram.start(id))],
                         circles[index(diagram.end(id))]);
    }
  }
  return edges;
}

std::vector<Edge> border_of(const Diagram& diagram, SiteId site) {
  std::vector<Edge> edges;
  if (diagram.edge_count() == 0) return edges;
  if (site != site_at_infinity && index(site) >= diagram.site_count()) {
    throw UsageError("the diagram has no site " + std::to_string(index(site)));
  }
  const EdgeId first = diagram.first_edge(site);
  EdgeId id = first;
  do {
    if (diagram.has_length(id)) edges.emplace_back(diagram, id);
    id = diagram.next(id);
  } while (id != first);
  const auto from_infinity = std::find_if(edges.begin(), edges.end(), [](const Edge& edge) {
    return edge.start_site() == site_at_infinity;
  });
  std::rotate(edges.begin(), from_infinity, edges.end());
  return edges;
}

}  // namespace svd
