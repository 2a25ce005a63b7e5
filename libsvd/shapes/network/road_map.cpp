#include "shapes/network/road_map.hpp"

#include "base/progress.hpp"
#include "shapes/coverage/cost_slopes.hpp"
#include "shapes/coverage/surface.hpp"
#include "shapes/network/joins.hpp"
#include "shapes/network/runs.hpp"
#include "shapes/network/vicinity.hpp"

namespace svd::detail::network {

RoadMap::RoadMap(FlatVector<Road> roads, DiagramMaker make_diagram)
    : roads_(std::move(roads)), make_diagram_(std::move(make_diagram)) {}

std::vector<RoadId> RoadMap::access_roads() const {
  std::vector<RoadId> found;
  for (RoadId road = 0; road < roads_.size(); ++road) {
    if (roads_[road].gives_access) found.push_back(road);
  }
  return found;
}

std::vector<Segment> RoadMap::lines_of(std::span<const RoadId> chosen) const {
  std::vector<Segment> lines;
  lines.reserve(chosen.size());
  for (const RoadId road : chosen) lines.push_back(roads_[road].line);
  return lines;
}

void RoadMap::index(std::vector<RoadId> chosen) {
  index_.reset();
  const std::vector<Segment> lines = lines_of(chosen);
  index_ = std::make_unique<Index>(make_diagram_(lines));
  index_->is_complete = std::ranges::count_if(roads_, &Road::gives_access) == std::ssize(chosen);
  index_->inputs.resize(roads_.size());
  for (InputId input = 0; input < chosen.size(); ++input) index_->inputs[chosen[input]] = input;
  index_->roads = std::move(chosen);
  if (partition_)
    index_->regions.emplace(*partition_, lines, make_region_diagram_, region_progress_);
}

void RoadMap::index_all() {
  if (!is_fully_indexed()) index(access_roads());
}

void RoadMap::index_round(std::span<const Point> points, double detour) {
  if (is_fully_indexed()) return;
  std::vector<RoadId> chosen = roads_round(roads_, points, detour);
  // With so many, it is better to build one diagram that will also do for the areas.
  if (2 * chosen.size() > roads_.size()) return index_all();
  index(std::move(chosen));
}

void RoadMap::index_reached(std::span<const Run> runs, double max_distance) {
  if (is_fully_indexed()) return;
  std::vector<Box> boxes;
  boxes.reserve(runs.size());
  for (const Run& run : runs) {
    if (roads_[run.road].gives_access) boxes.push_back(box_of(roads_[run.road].line));
  }
  // A road can take land only from one that is less than twice as far away as that land is.
  index(roads_near(roads_, boxes, 2 * max_distance));
}

void RoadMap::withdraw(std::span<const RoadId> roads) {
  for (const RoadId road : roads) roads_[road].gives_access = false;
  if (!roads.empty()) index_.reset();
}

// Of every road, whether it gives access or not.
const Diagram& RoadMap::whole_diagram() {
  if (std::ranges::all_of(roads_, &Road::gives_access)) {
    index_all();
    return index_->diagram;
  }
  if (!whole_diagram_) {
    std::vector<Segment> lines;
    for (const Road& road : roads_) lines.push_back(road.line);
    whole_diagram_ = make_diagram_(lines);
  }
  return *whole_diagram_;
}

void RoadMap::add_gates_and_turns(std::vector<RoadPlace> gates, std::vector<Turn> turns) {
  places_.blocks = std::move(gates);
  places_.turns = std::move(turns);
}

bool RoadMap::block_nearest_road(Point barrier, double reach) {
  const Nearest nearest = whole_diagram().nearest(barrier).value();
  if (nearest.distance > reach) return false;
  std::ranges::copy(blocks_at(roads_, whole_diagram(), nearest),
                    std::back_inserter(barrier_blocks_));
  return true;
}

void RoadMap::add_barriers(const Shape& shape) {
  barriers_.emplace(shape.lines, shape.polygons);
  std::ranges::copy(barriers_->blocks_on(roads_), std::back_inserter(barrier_blocks_));
}

void RoadMap::join_at_crossings(std::span<const RoadPlace> ends, double slack) {
  places_.joins = join_crossings(roads_, whole_diagram());
  // A point that was snapped to a slanted line, and then written with 15 digits, is this near it.
  for (const Road& road : roads_)
    slack = std::max(slack, 1e-14 * (std::abs(road.line.from.x) + std::abs(road.line.from.y)));
  for (const Join& gap : network::join_gaps(roads_, whole_diagram(), ends, slack))
    places_.joins.push_back({gap.first, gap.second, 0});
}

void RoadMap::join_gaps(std::span<const RoadPlace> ends, double reach) {
  add_joins(network::join_gaps(roads_, whole_diagram(), ends, reach));
}

void RoadMap::add_joins(std::span<const Join> joins) {
  for (const Join& join : joins) {
    if (barriers_ && barriers_->intersects({point_at(join.first), point_at(join.second)})) continue;
    places_.joins.push_back(join);
  }
}

bool RoadMap::confine(Partition partition, DiagramMaker make_diagram, Progress progress) {
  index_all();
  partition_ = std::move(partition);
  make_region_diagram_ = std::move(make_diagram);
  region_progress_ = std::move(progress);
  return !index_->regions
              .emplace(*partition_, lines_of(index_->roads), make_region_diagram_, region_progress_)
              .is_empty();
}

Access RoadMap::access_of(const Nearest& nearest) const {
  const RoadId road = index_->roads[nearest.input];
  return {{road, distance_along(roads_[road], nearest.point)}, nearest.distance};
}

Access RoadMap::nearest(Point point) const {
  const std::optional<Nearest> own =
      index_->regions ? index_->regions->nearest(point) : std::nullopt;
  return access_of(own ? *own : index_->diagram.nearest(point).value());
}

Access RoadMap::owner_of(Point point) const {
  Access best = nearest(point);
  if (best.place.along > 0 && best.place.along < roads_[best.place.road].length()) return best;
  const Point vertex = point_at(best.place);
  const auto leaning = [&](RoadId road) {
    const Segment& line = roads_[road].line;
    return dot(unit_vector((line.from == vertex ? line.to : line.from) - vertex), point - vertex);
  };
  for (const Nearest& other : index_->diagram.within(vertex, 0)) {
    const RoadPlace place = access_of(other).place;
    if (leaning(place.road) > leaning(best.place.road)) best.place = place;
  }
  return best;
}

std::vector<Access> RoadMap::within(Point point, double reach) const {
  std::vector<std::uint32_t> own;
  if (index_->regions && index_->regions->nearest(point)) own = partition_->regions_at(point);
  std::vector<Access> found;
  for (const Nearest& nearest : index_->diagram.within(point, reach)) {
    if (own.empty() ||
        std::ranges::find_first_of(own, partition_->regions_at(nearest.point)) != own.end()) {
      found.push_back(access_of(nearest));
    }
  }
  return found;
}

std::vector<Area> RoadMap::rings(std::span<const Run> runs, const AreaPlan& plan,
                                 CoverageOptions options) const {
  const auto first_label = [&](const Run& run) {
    return static_cast<Label>(plan.owners == 1 ? 0 : run.facility * plan.bands());
  };
  options.label_bands = static_cast<std::uint32_t>(plan.bands());
  CostSlopes costs{plan.off_road,
                   {plan.breaks.begin(), plan.breaks.end()},
                   static_cast<Label>(plan.owners * plan.bands())};
  Labelling labelling;
  if (plan.off_road == 0 || plan.breaks.empty()) {
    labelling = labelling_of(in_bands(runs, plan.breaks), roads_, index_->inputs,
                             [&](const Run& run) { return first_label(run) + run.band; });
  } else {
    options.max_distance = std::min(options.max_distance, 2 * plan.limit() / plan.off_road);
    options.slopes = &costs;
    const double limit = plan.limit();
    labelling =
        labelling_of(in_bands(runs, {&limit, 1}), roads_, index_->inputs, [&](const Run& run) {
          // Most cells lie in one band as far as they reach, and need no cutting.
          const auto [low, high] = std::minmax(run.start_cost, run.end_cost);
          const auto band = std::ranges::upper_bound(plan.breaks, low);
          if (band == plan.breaks.end()) return no_label;
          if (high + plan.off_road * options.max_distance <= *band)
            return first_label(run) + static_cast<Label>(band - plan.breaks.begin());
          const Segment line{point_at({run.road, run.start}), point_at({run.road, run.end})};
          costs.slopes.push_back(
              {line, run.start_cost, run.end_cost, first_label(run),
               options.surface != nullptr ? options.surface->scale_at(line.from) : 1});
          return costs.first_label + static_cast<Label>(costs.slopes.size() - 1);
        });
  }
  return index_->regions ? index_->regions->areas(labelling, options)
                         : index_->coverage.areas(labelling, options);
}

std::vector<Area> RoadMap::areas(std::span<const Run> runs, const AreaPlan& plan,
                                 const CoverageOptions& options) const {
  if (!plan.has_discs || plan.breaks.empty()) return rings(runs, plan, options);
  // Discs overlap, so each band takes a pass of its own.
  const auto bands = static_cast<Label>(plan.bands());
  std::vector<Area> discs;
  for (Label band = 0; band < bands; ++band) {
    CoverageOptions own = options;
    own.progress = part_of(options.progress, 1.0 * band / bands, (band + 1.0) / bands);
    for (Area& area :
         rings(runs, {plan.breaks.subspan(band, 1), plan.owners, false, plan.off_road}, own)) {
      area.label = area.label * bands + band;
      discs.push_back(std::move(area));
    }
  }
  std::ranges::stable_sort(discs, {}, &Area::label);
  return discs;
}

}  // namespace svd::detail::network
