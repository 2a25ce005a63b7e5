#include "shapes/coverage/site_faces.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_set>

#include "base/cancel.hpp"
#include "base/orientation.hpp"

namespace svd::detail::coverage {
namespace {

std::array<EdgeId, 3> edges_from(const Diagram& diagram, VertexId vertex) {
  const EdgeId first = diagram.first_edge(vertex);
  const EdgeId second = diagram.twin(diagram.previous(first));
  return {first, second, diagram.twin(diagram.previous(second))};
}

std::vector<VertexId> infinite_vertices(const Diagram& diagram) {
  std::vector<VertexId> vertices;
  const std::size_t count = diagram.vertex_count();
  for (std::uint32_t i = 0; i < count; ++i) {
    if (diagram.is_infinite(VertexId{i})) vertices.push_back(VertexId{i});
  }
  return vertices;
}

// Sets of polygons, each kept once and known by a number. Set 0 is empty.
class PolygonSets {
 public:
  PolygonSets(std::span<const PolygonInputs> polygons, std::size_t input_count)
      : polygon_of_(input_count, no_input) {
    std::vector<InputId> unbounded;
    for (const PolygonInputs& polygon : polygons) {
      if (polygon.is_inside_out) unbounded.push_back(polygon.begin);
      std::fill(polygon_of_.begin() + polygon.begin, polygon_of_.begin() + polygon.end,
                polygon.begin);
    }
    number_of({});
    at_infinity_ = number_of(std::move(unbounded));
  }

  [[nodiscard]] std::uint32_t at_infinity() const { return at_infinity_; }

  // The set on the other side of a segment that lies on these inputs.
  std::uint32_t across(std::uint32_t number, const std::vector<SiteInput>& inputs) {
    std::vector<InputId> set = *sets_[number];
    for (const SiteInput& input : inputs) {
      const InputId polygon = polygon_of_[input.input];
      if (polygon == no_input) continue;
      const auto place = std::lower_bound(set.begin(), set.end(), polygon);
      if (place != set.end() && *place == polygon) {
        set.erase(place);
      } else {
        set.insert(place, polygon);
      }
    }
    return number_of(std::move(set));
  }

  [[nodiscard]] InputId lowest(std::uint32_t number) const {
    return number == 0 ? no_input : sets_[number]->front();
  }

 private:
  std::uint32_t number_of(std::vector<InputId> set) {
    const auto [entry, is_new] =
        numbers_.try_emplace(std::move(set), static_cast<std::uint32_t>(sets_.size()));
    if (is_new) sets_.push_back(&entry->first);
    return entry->second;
  }

  std::vector<InputId> polygon_of_;
  std::map<std::vector<InputId>, std::uint32_t> numbers_;
  std::vector<const std::vector<InputId>*> sets_;
  std::uint32_t at_infinity_ = 0;
};

}  // namespace

SiteFaces::SiteFaces(const Diagram& diagram, std::span<const PolygonInputs> polygons)
    : diagram_(diagram), holdings_(diagram.site_count()) {
  const std::size_t input_count = diagram.input_count();
  for (InputId i = 0; i < input_count; ++i) {
    if (diagram.is_removed(i)) continue;
    const Segment input = diagram.input(i);
    bounds_.include(input.from);
    bounds_.include(input.to);
  }
  using Range = tbb::blocked_range<std::uint32_t>;
  const Range sites(0, static_cast<std::uint32_t>(holdings_.size()), 1024);
  tbb::parallel_for(sites, [&](const Range& range) {
    for (std::uint32_t i = range.begin(); i < range.end(); ++i) {
      Holding& holding = holdings_[i] = {};
      if (const auto first = diagram.first_input_of(SiteId{i})) {
        holding.input = first->input;
        holding.is_reversed = first->is_reversed;
      }
      if (!diagram.is_segment(SiteId{i})) continue;
      const Site site = diagram.site(SiteId{i});
      holding.holder = Holder::segment;
      holding.span.opening_site = site.to_site;
      holding.span.closing_site = site.from_site;
    }
  });
  tbb::parallel_for(sites, [&](const Range& range) {
    std::vector<Span> angles;
    for (std::uint32_t i = range.begin(); i < range.end(); ++i) {
      if (i % 1024 == 0) check_cancel();
      if (!diagram.is_segment(SiteId{i})) survey_point(SiteId{i}, angles);
    }
  });
  if (!polygons.empty() && diagram.edge_count() > 0) find_enclosers(polygons);
}

bool SiteFaces::is_at_own_end(EdgeId edge) const {
  SiteId segment = diagram_.left_site(edge);
  SiteId point = diagram_.right_site(edge);
  if (!diagram_.is_segment(segment)) std::swap(segment, point);
  if (!diagram_.is_segment(segment)) return false;
  const Span& span = holding(segment).span;
  return span.opening_site == point || span.closing_site == point;
}

void SiteFaces::find_angles(SiteId point, std::vector<Span>& angles) const {
  angles.clear();
  if (diagram_.edge_count() == 0) return;
  const EdgeId first = diagram_.first_edge(point);
  EdgeId edge = first;
  do {
    const SiteId other = diagram_.right_site(edge);
    if (diagram_.is_segment(other)) {
      const Span& ends = holding(other).span;
      if (ends.opening_site == point || ends.closing_site == point) {
        angles.push_back({.opening = edge, .opening_site = other});
      }
    }
    edge = diagram_.next(edge);
  } while (edge != first);
  for (std::size_t i = 0; i < angles.size(); ++i) {
    const Span& next = angles[i + 1 < angles.size() ? i + 1 : 0];
    angles[i].closing = next.opening;
    angles[i].closing_site = next.opening_site;
  }
}

bool SiteFaces::is_seam(const Span& angle) const {
  return angle.opening_site != angle.closing_site &&
         cross_sign(diagram_.input(holding(angle.opening_site).input),
                    diagram_.input(holding(angle.closing_site).input)) == 0;
}

// For an angle that is no seam. One under 180 degrees is a single vertex, with no edge between.
bool SiteFaces::has_width(const Span& angle) const {
  for (EdgeId edge = diagram_.next(angle.opening); edge != angle.closing;
       edge = diagram_.next(edge)) {
    if (diagram_.right_site(edge) == site_at_infinity || diagram_.has_length(edge)) return true;
  }
  return false;
}

void SiteFaces::survey_point(SiteId point, std::vector<Span>& angles) {
  Holding& own = holdings_[index(point)];
  find_angles(point, angles);
  if (angles.empty()) own.holder = Holder::lone_point;
  for (const Span& angle : angles) {
    Span& flank = holdings_[index(angle.opening_site)].span;
    (flank.opening_site == point ? flank.opening : flank.closing) = diagram_.twin(angle.opening);
    if (is_seam(angle)) {
      own.has_seam = true;
    } else if (has_width(angle)) {
      own.holder = Holder::wedge;
      own.span = angle;
    }
  }
}

// Floods the vertices from infinity. Only an own-end edge passes from one side of a site to the
// other, so only there can it enter or leave a polygon.
void SiteFaces::find_enclosers(std::span<const PolygonInputs> polygons) {
  constexpr std::uint32_t unreached = std::numeric_limits<std::uint32_t>::max();
  PolygonSets sets(polygons, diagram_.input_count());
  std::vector<std::uint32_t> set_at(diagram_.vertex_count(), unreached);
  std::vector<VertexId> pending = infinite_vertices(diagram_);
  for (const VertexId vertex : pending) set_at[index(vertex)] = sets.at_infinity();
  while (!pending.empty()) {
    const VertexId vertex = pending.back();
    pending.pop_back();
    for (const EdgeId edge : edges_from(diagram_, vertex)) {
      const VertexId next = diagram_.end(edge);
      if (set_at[index(next)] != unreached) continue;
      std::uint32_t set = set_at[index(vertex)];
      if (is_at_own_end(edge)) {
        const SiteId left = diagram_.left_site(edge);
        const SiteId segment = diagram_.is_segment(left) ? left : diagram_.right_site(edge);
        set = sets.across(set, diagram_.inputs_of(segment));
      }
      set_at[index(next)] = set;
      pending.push_back(next);
    }
  }
  const auto lowest_after = [&](EdgeId edge) {
    return sets.lowest(set_at[index(diagram_.end(edge))]);
  };
  enclosers_.assign(holdings_.size(), {no_input, no_input});
  for (std::uint32_t i = 0; i < holdings_.size(); ++i) {
    const Holding& own = holdings_[i];
    if (own.holder == Holder::segment) {
      enclosers_[i] = {lowest_after(own.span.opening), lowest_after(own.span.closing)};
    } else if (own.holder == Holder::wedge) {
      enclosers_[i][0] = lowest_after(own.span.opening);
    } else if (own.holder == Holder::lone_point) {
      enclosers_[i][0] = lowest_after(diagram_.first_edge(SiteId{i}));
    }
  }
}

void SiteFaces::index_sites() const {
  const auto visit_all = [this](const auto& visit) {
    for (std::uint32_t i = 0; i < holdings_.size(); ++i) {
      const SiteId site{i};
      const Holding& own = holdings_[i];
      for (const InputId input :
           {own.input, encloser(site, Side::left), encloser(site, Side::right)}) {
        if (input != no_input) visit(input, site);
      }
      if (own.holder != Holder::segment) continue;
      visit(own.input, own.span.opening_site);
      visit(own.input, own.span.closing_site);
    }
  };
  site_begins_.assign(diagram_.input_count() + 1, 0);
  visit_all([this](InputId input, SiteId) { ++site_begins_[input]; });
  std::partial_sum(site_begins_.begin(), site_begins_.end(), site_begins_.begin());
  sites_by_input_.resize(site_begins_.back());
  visit_all([this](InputId input, SiteId site) { sites_by_input_[--site_begins_[input]] = site; });
}

std::vector<SiteId> SiteFaces::sites_of(std::span<const InputId> inputs) const {
  std::call_once(is_indexed_, [this] { index_sites(); });
  std::vector<SiteId> sites;
  for (const InputId input : inputs) {
    sites.insert(sites.end(), sites_by_input_.begin() + site_begins_[input],
                 sites_by_input_.begin() + site_begins_[input + 1]);
  }
  std::sort(sites.begin(), sites.end());
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
  return sites;
}

// So far out, the clearance keeps rising along some edge, so such vertices hang on infinite ones.
std::vector<bool> SiteFaces::find_cells_beyond(double distance) const {
  std::vector<bool> is_beyond(holdings_.size(), diagram_.edge_count() == 0);
  std::vector<VertexId> pending = infinite_vertices(diagram_);
  std::unordered_set<VertexId> seen(pending.begin(), pending.end());
  while (!pending.empty()) {
    const VertexId vertex = pending.back();
    pending.pop_back();
    for (const EdgeId edge : edges_from(diagram_, vertex)) {
      const SiteId site = diagram_.left_site(edge);
      if (site != site_at_infinity) is_beyond[index(site)] = true;
      const VertexId next = diagram_.end(edge);
      if (seen.insert(next).second && diagram_.circle(next).radius > distance) {
        pending.push_back(next);
      }
    }
  }
  return is_beyond;
}

}  // namespace svd::detail::coverage
