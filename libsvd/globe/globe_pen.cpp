#include "globe/globe_pen.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace svd::detail {

using coverage::Need;
using coverage::Zone;
using std::numbers::pi;

void add_detours(Polyline& line, const Ellipsoid& ellipsoid) {
  const Course course(ellipsoid.map(), ellipsoid.radius());
  for (auto point = line.begin(); point + 1 < line.end(); ++point) {
    if (const std::optional<Point> detour = course.detour(point[0], point[1])) {
      point = line.insert(point + 1, *detour);
    }
  }
}

GlobePen::GlobePen(const GlobeDrawing& drawing, coverage::Boundaries& boundaries)
    : drawing_(drawing),
      ellipsoid_(drawing.ellipsoid),
      bands_(drawing.bands),
      boundaries_(boundaries),
      tracer_(drawing),
      level_starts_(bands_.count()) {}

// The plane shrinks nothing by more than the ellipsoid differs from its sphere.
bool GlobePen::is_below_levels(VertexId vertex) const {
  return 1.01 * std::min(drawing_.site_faces.circle(vertex).radius, pi * ellipsoid_.radius()) <
         bands_.distance(0);
}

bool GlobePen::meets_a_level(SiteId site) const {
  const Diagram& diagram = drawing_.site_faces.diagram();
  if (diagram.edge_count() == 0) return true;
  const EdgeId first = diagram.first_edge(site);
  EdgeId edge = first;
  do {
    if (!is_below_levels(diagram.start(edge))) return true;
    edge = diagram.next(edge);
  } while (edge != first);
  return false;
}

coverage::Spoke GlobePen::spoke_at(double position) const {
  const Point left = turned_left(face_.axis);
  if (face_.is_side) return {face_.origin + face_.axis * position, face_.is_left ? left : -left};
  return {face_.origin, face_.axis * std::sin(position) - left * std::cos(position)};
}

CurvePoint GlobePen::walk(const Spoke& spoke, double metres, double parameter) const {
  const Vector3 at = ellipsoid_.walk(spoke.foot, spoke.direction, metres);
  return {parameter, at, ellipsoid_.flatten(at), metres};
}

GlobePen::Mark GlobePen::mark_on(const Spoke& spoke, std::uint32_t level) {
  const double metres = bands_.distance(level);
  CurvePoint end = walk(spoke, metres, 0);
  // On the ellipsoid, the spoke may just have left its cell. The mark then goes back to the corner.
  if (Equidistance& equidistance = tracer_.equidistance();
      !bands_.is_horizon(level) && equidistance.is_needed(metres)) {
    const Equidistance::Settled moved = equidistance.settle(
        end.at, metres, {.clearance = metres, .anchor = Segment{spoke.foot, spoke.foot}});
    if (moved.is_moved) end.point = moved.point;
  }
  return {end.point, face_.is_side ? face_.position(spoke.foot)
                                   : std::atan2(dot(spoke.direction, face_.axis),
                                                cross(spoke.direction, face_.axis))};
}

void GlobePen::begin(SiteId site, const Face& face, std::uint32_t strip, const Spoke& spoke,
                     VertexId tip, Point middle) {
  const Diagram& diagram = drawing_.site_faces.diagram();
  face_ = face;
  if (face.is_side) {
    const Segment input = diagram.input(face.source);
    face_.origin = input.from;
    face_.axis = unit_vector(input.to - input.from);
    positions_ = std::minmax(
        {face_.position(diagram.site(site).from), face_.position(diagram.site(site).to)});
  } else {
    face_.origin = spoke.foot;
    face_.axis = turned_left(middle);
    const double half =
        std::atan2(std::abs(cross(middle, spoke.direction)), dot(middle, spoke.direction));
    positions_ = {-half, half};
  }
  strip_ = strip;
  band_ = bands_.band_of(tracer_.vertex(tip).clearance);
  for (std::uint32_t level = 0; level < band_; ++level)
    level_starts_[level] = mark_on(spoke, level);
}

void GlobePen::end(std::uint32_t strip, const Spoke& spoke, VertexId tip) {
  while (strip_ != strip) {
    const EdgeTracer::Vertex vertex = tracer_.vertex(tip);
    cross_cut(coverage::step_towards(strip_, strip), vertex.point, vertex.clearance);
  }
  for (std::uint32_t level = 0; level < band_; ++level) draw_level(level, mark_on(spoke, level));
}

void GlobePen::begin_round(const Face& face, Point center) {
  face_ = face;
  face_.origin = center;
  face_.axis = {0, 1};
  positions_ = {-infinity, infinity};
  strip_ = 0;
  round_.emplace();
}

// From where the cell's boundary is in its lowest band. The levels below that are whole circles.
void GlobePen::end_round() {
  std::vector<Station> stations = std::exchange(round_, std::nullopt).value();
  if (stations.empty()) {
    const Vector3 center = ellipsoid_.lift(face_.origin);
    band_ = bands_.band_of(ellipsoid_.between(center, -center).metres);
  } else {
    const auto band_before = [](const Station& station) { return station.before[0]; };
    std::ranges::rotate(stations, std::ranges::min_element(stations, {}, band_before));
    band_ = band_before(stations.front());
  }
  for (std::uint32_t level = 0; level < band_; ++level) {
    Mark mark = level_starts_[level] = mark_on(spoke_at(0), level);
    mark.turns = 1;
    draw_level(level, mark);
  }
  int turns = 0;
  std::optional<double> last;
  for (const Station& station : stations) {
    // The angle rises, by less than half a turn at a time, but for rounding.
    const double position = position_in(face_, ellipsoid_, station.at);
    if (last) turns += static_cast<int>(std::ceil((*last - position - pi / 2) / (2 * pi)));
    last = position;
    follow(station, turns);
  }
}

void GlobePen::visit(EdgeId edge, const Face& face, const Face* other, Need need) {
  const Diagram& diagram = drawing_.site_faces.diagram();
  if (other == nullptr && need == Need::bands && is_below_levels(diagram.start(edge)) &&
      is_below_levels(diagram.end(edge))) {
    return;
  }
  const Circle start = drawing_.site_faces.circle(diagram.start(edge));
  if (start == drawing_.site_faces.circle(diagram.end(edge)) && !diagram.has_length(edge)) return;
  take(tracer_.trace(edge, face, other != nullptr ? *other : drawing_.faces.across(edge)), face,
       other, need);
}

void GlobePen::visit(const FarSide::Edge& edge, const Face& face, const Face* other, Need need) {
  take(tracer_.trace(edge, face, drawing_.faces.of_point(edge.right)), face, other, need);
}

void GlobePen::take(std::span<const Station> stations, const Face& face, const Face* other,
                    Need need) {
  line_.clear();
  for (std::size_t i = 0; other != nullptr && i < stations.size(); ++i) {
    const auto& [point, at, before, after] = stations[i];
    line_.push_back(point);
    if (before == after && i + 1 < stations.size()) continue;
    add_detours(line_, ellipsoid_);
    boundaries_.add(line_, bands_.zone(face.label(before[1]), before[0]),
                    bands_.zone(other->label(before[2]), before[0]), source_between(face, *other));
    line_.assign(1, point);
  }
  if (need == Need::nothing) return;
  if (round_) {
    round_->insert(round_->end(), stations.begin(), stations.end());
    return;
  }
  for (const Station& station : stations) follow(station, 0);
}

// Of a station on a level. Far out, the geodesic to it leaves the site otherwise than the sphere's
// arc.
double GlobePen::position_of(const Station& station, std::uint32_t level) {
  double position = position_in(face_, ellipsoid_, station.at);
  if (!bands_.is_horizon(level) && tracer_.equidistance().is_needed(bands_.distance(level))) {
    const Point foot = spoke_at(std::clamp(position, positions_.first, positions_.second)).foot;
    const Vector3 start = ellipsoid_.lift(foot);
    const Vector3 end = ellipsoid_.lift(station.point);
    const Vector3 seen =
        advanced(start, ellipsoid_.between(start, end).leaving, angle_between(start, end));
    const double change = position_in(face_, ellipsoid_, seen) - position;
    position += face_.is_side ? change : std::remainder(change, 2 * pi);
  }
  return std::clamp(position, positions_.first, positions_.second);
}

void GlobePen::follow(const Station& station, int turns) {
  while (strip_ != station.after[1]) {
    const Spoke spoke =
        face_.cut_spoke(std::max(strip_, coverage::step_towards(strip_, station.after[1])));
    cross_cut(coverage::step_towards(strip_, station.after[1]), station.point,
              ellipsoid_.estimate(ellipsoid_.lift(spoke.foot), station.at));
  }
  const std::uint32_t band = station.after[0];
  if (band == band_) return;
  const Mark mark{station.point, position_of(station, std::min(band, band_)), turns};
  if (band > band_) level_starts_[band_] = mark;
  if (band < band_) draw_level(band, mark);
  band_ = band;
}

void GlobePen::cross_cut(std::uint32_t next, Point tip, double clearance) {
  const Spoke spoke = face_.cut_spoke(std::max(strip_, next));
  draw_spoke(spoke, tip, clearance, face_.label(next), face_.label(strip_));
  for (std::uint32_t level = 0; level < band_; ++level) {
    const Mark mark = mark_on(spoke, level);
    draw_level(level, mark);
    level_starts_[level] = mark;
  }
  strip_ = next;
}

void GlobePen::draw_spoke(const Spoke& spoke, VertexId tip, Label left, Label right) {
  const EdgeTracer::Vertex vertex = tracer_.vertex(tip);
  band_ = bands_.band_of(vertex.clearance);
  draw_spoke(spoke, vertex.point, vertex.clearance, left, right);
}

// The tip is in band_.
void GlobePen::draw_spoke(const Spoke& spoke, Point tip, double clearance, Label left,
                          Label right) {
  if (left == right) return;
  const Curve curve = [&](double metres) { return walk(spoke, metres, metres); };
  Point from = spoke.foot;
  for (std::uint32_t band = 0; band <= band_ && band < bands_.count(); ++band) {
    const Point to = band == band_ ? tip : mark_on(spoke, band).point;
    samples_.clear();
    sample_curve(ellipsoid_, curve, curve(band == 0 ? 0 : bands_.distance(band - 1)),
                 curve(band == band_ ? clearance : bands_.distance(band)),
                 {bands_.tolerance(), 0.25}, samples_);
    add(from, samples_, to, bands_.zone(left, band), bands_.zone(right, band));
    from = to;
  }
}

void GlobePen::draw_level(std::uint32_t level, const Mark& to) {
  const Label label = face_.label(strip_);
  if (label == no_label) return;
  const Mark& from = level_starts_[level];
  const double metres = bands_.distance(level);
  const Tolerance tolerance{bands_.is_horizon(level) ? metres / 50 : bands_.tolerance(),
                            face_.is_side ? 0.25 : 0.85};
  const double last = to.position + 2 * pi * (to.turns - from.turns);
  // An arc is divided evenly first. A chord over an angle a strays by a^2 / 8 of the radius.
  const double bend = std::abs(std::sin(metres / ellipsoid_.radius())) * ellipsoid_.radius();
  const double step = std::min(pi / 4, 0.95 * std::sqrt(8 * tolerance.at(metres) / bend));
  const double count =
      face_.is_side ? 1 : std::max(1.0, std::ceil(std::abs(last - from.position) / step));
  const Curve curve = [&](double position) { return walk(spoke_at(position), metres, position); };
  samples_.clear();
  CurvePoint previous = curve(from.position);
  for (std::size_t i = 1; i <= static_cast<std::size_t>(count); ++i) {
    if (i > 1) samples_.push_back(previous);
    const CurvePoint next = curve(std::lerp(from.position, last, static_cast<double>(i) / count));
    sample_curve(ellipsoid_, curve, previous, next, tolerance, samples_);
    previous = next;
  }
  add(from.point, samples_, to.point, bands_.zone(label, level), bands_.zone(label, level + 1));
}

void GlobePen::add(Point from, std::span<const CurvePoint> between, Point to, Zone left,
                   Zone right) {
  Polyline line{from};
  for (const CurvePoint& sample : between) line.push_back(sample.point);
  line.push_back(to);
  add_detours(line, ellipsoid_);
  boundaries_.add(line, left, right, face_.source);
}

}  // namespace svd::detail
