// Diagram's construction, sites and graph. Its look-ups are in look_up.cpp.
#include "svd/diagram.hpp"

#include <algorithm>

#include "diagram/build/other_algorithms.hpp"
#include "diagram/engine.hpp"
#include "diagram/verify/verifier.hpp"
#include "predicates/predicates.hpp"
#include "predicates/rounding.hpp"

namespace svd {

using detail::half_edge;
using detail::public_edge;
using detail::public_id;

CrossingError::CrossingError(InputId first, InputId second)
    : InputError("inputs " + std::to_string(std::min(first, second)) + " and " +
                 std::to_string(std::max(first, second)) +
                 " meet other than end to end; the default, Algorithm::incremental with "
                 "Crossings::resolve, splits them"),
      first_(std::min(first, second)),
      second_(std::max(first, second)) {}

Diagram::Diagram() : Diagram(DiagramOptions{}) {}
Diagram::Diagram(const DiagramOptions& options) : Diagram({}, options) {}
Diagram::Diagram(std::span<const Segment> inputs, const DiagramOptions& options)
    : engine_(std::make_unique<detail::Engine>(inputs, options)) {}
Diagram::Diagram(const Diagram& other)
    : engine_(std::make_unique<detail::Engine>(*other.engine_)) {}
Diagram::Diagram(Diagram&& other) noexcept = default;
Diagram& Diagram::operator=(Diagram&& other) noexcept = default;
Diagram::~Diagram() = default;

Diagram& Diagram::operator=(const Diagram& other) {
  if (this != &other) *this = Diagram(other);
  return *this;
}

InputId Diagram::insert(Point point) { return engine_->insert({point, point}); }
InputId Diagram::insert(const Segment& segment) { return engine_->insert(segment); }
void Diagram::remove(InputId id) { engine_->remove(id); }

std::size_t Diagram::input_count() const { return engine_->graph().sites.inputs.size(); }
Segment Diagram::input(InputId id) const { return engine_->graph().sites.inputs[id]; }
bool Diagram::is_removed(InputId id) const { return engine_->graph().is_removed(id); }
std::size_t Diagram::site_count() const { return engine_->graph().site_limit() - 1; }
std::size_t Diagram::point_site_count() const { return engine_->graph().counts.points; }
std::size_t Diagram::segment_site_count() const { return site_count() - point_site_count(); }
std::size_t Diagram::crossing_count() const { return engine_->graph().counts.crossings; }

Site Diagram::site(SiteId id) const {
  const detail::Graph& graph = engine_->graph();
  const detail::SiteRef site = graph.sites.ref(index(id) + 1);
  const detail::SiteRecord& record = graph.sites[site];
  if (site.is_segment()) {
    return {SiteKind::segment,      graph.sites[record.from].xy, graph.sites[record.to].xy,
            public_id(record.from), public_id(record.to),        record.xy};
  }
  const bool is_crossing = graph.site_inputs[site.index()].is_bare_crossing != 0;
  return {is_crossing ? SiteKind::crossing : SiteKind::point, record.xy, record.xy, id, id, {}};
}

bool Diagram::is_segment(SiteId id) const {
  return engine_->graph().sites.ref(index(id) + 1).is_segment();
}

std::vector<SiteInput> Diagram::inputs_of(SiteId id) const {
  std::vector<SiteInput> inputs;
  engine_->graph().for_each_input(index(id) + 1, [&](InputId own) {
    inputs.push_back({own, detail::runs_backwards(input(own))});
  });
  std::sort(inputs.begin(), inputs.end(),
            [](SiteInput a, SiteInput b) { return a.input < b.input; });
  return inputs;
}

std::optional<SiteInput> Diagram::first_input_of(SiteId id) const {
  const InputId lowest = engine_->graph().site_inputs[index(id) + 1].lowest;
  if (lowest == detail::none) return std::nullopt;
  return SiteInput{lowest, detail::runs_backwards(input(lowest))};
}

int Diagram::dimension() const {
  if (site_count() < 2) return static_cast<int>(site_count()) - 1;
  // Two sites on the hull have a finite vertex on their other side, unless all are on one line.
  const detail::Graph& graph = engine_->graph();
  const detail::HalfEdge outer = graph.sites.records[0].edge;
  const detail::HalfEdge hull =
      half_edge(detail::triangle_of(outer), detail::corner_before(detail::corner_of(outer)));
  return graph.opposite(graph.twin(hull)).is_infinity() ? 1 : 2;
}

std::size_t Diagram::vertex_count() const { return engine_->graph().triangles.size(); }
std::size_t Diagram::edge_count() const { return 3 * vertex_count(); }

EdgeId Diagram::first_edge(SiteId id) const {
  return public_edge(engine_->graph().sites.records[index(id) + 1].edge);
}
EdgeId Diagram::next(EdgeId id) const { return public_edge(engine_->graph().next(half_edge(id))); }
EdgeId Diagram::previous(EdgeId id) const {
  return public_edge(engine_->graph().previous(half_edge(id)));
}
EdgeId Diagram::twin(EdgeId id) const { return public_edge(engine_->graph().twin(half_edge(id))); }
SiteId Diagram::left_site(EdgeId id) const {
  return public_id(engine_->graph().left(half_edge(id)));
}
SiteId Diagram::right_site(EdgeId id) const {
  return public_id(engine_->graph().right(half_edge(id)));
}
// NOLINTBEGIN(readability-convert-member-functions-to-static): the numbering is not a promise.
VertexId Diagram::start(EdgeId id) const { return VertexId{index(id) / 3}; }
EdgeId Diagram::first_edge(VertexId id) const { return EdgeId{3 * index(id)}; }
// NOLINTEND(readability-convert-member-functions-to-static)
VertexId Diagram::end(EdgeId id) const { return start(twin(id)); }

Side Diagram::side(EdgeId id) const {
  return engine_->graph().left(half_edge(id)).is_reversed() ? Side::right : Side::left;
}

bool Diagram::has_length(EdgeId id) const {
  const detail::Graph& graph = engine_->graph();
  const detail::HalfEdge edge = half_edge(id);
  if (graph.left(edge).is_infinity() || graph.right(edge).is_infinity()) return false;
  const detail::Vertex first = graph.vertex(detail::triangle_of(edge));
  const detail::Vertex last = graph.vertex(detail::triangle_of(graph.twin(edge)));
  if (first.kind == detail::VertexKind::infinite || last.kind == detail::VertexKind::infinite) {
    return true;
  }
  if (first.kind == detail::VertexKind::corner || last.kind == detail::VertexKind::corner) {
    return first.kind != last.kind || first.origin != last.origin;
  }
  return !detail::Predicates(graph.sites).coincide(first, last);
}

bool Diagram::is_infinite(VertexId id) const {
  return detail::has_infinity(engine_->graph().triangles[index(id)].sites);
}

Circle Diagram::circle(VertexId id) const {
  const detail::Vertex vertex = engine_->graph().vertex(index(id));
  if (vertex.kind == detail::VertexKind::infinite) {
    throw UsageError("an infinite vertex has no circle; ask is_infinite() first");
  }
  if (engine_->options().algorithm == Algorithm::topological) {
    return detail::circle_in_any_order(engine_->graph().sites, vertex);
  }
  return detail::rounded_circle(engine_->graph().sites, vertex);
}

std::vector<SiteId> Diagram::neighbours(SiteId id) const {
  const detail::Graph& graph = engine_->graph();
  const detail::SiteRef site = graph.sites.ref(index(id) + 1);
  std::vector<SiteId> found;
  graph.for_each_edge(site, [&](detail::HalfEdge edge) {
    if (graph.sites.are_segment_and_end(site, graph.right(edge)) || has_length(public_edge(edge))) {
      found.push_back(public_id(graph.right(edge)));
    }
  });
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

std::optional<std::string> Diagram::find_fault() const {
  const auto claimed_circle = [this](detail::TriangleId id) { return circle(VertexId{id}); };
  return detail::find_fault(engine_->graph(), claimed_circle, engine_->options().threads);
}

DecisionCounts Diagram::decision_counts() const { return engine_->counts(); }

}  // namespace svd
