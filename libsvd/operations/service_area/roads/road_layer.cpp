#include "operations/service_area/roads/road_layer.hpp"

#include <cmath>

#include "base/message.hpp"
#include "job/ordinates.hpp"
#include "operations/service_area/profile/tag_fields.hpp"
#include "operations/service_area/roads/junction_rules.hpp"
#include "operations/service_area/roads/road_fields.hpp"

namespace svd::detail {
namespace {

// By feature. Empty if there is no filter.
std::vector<bool> read_access(Source& source, const FeatureSet& features,
                              const std::string& filter) {
  if (filter.empty()) return {};
  std::vector<bool> gives_access(features.size());
  const auto matching = source.matching(filter, "access");
  for (std::size_t feature = 0; feature < features.size(); ++feature) {
    gives_access[feature] = std::ranges::binary_search(
        matching, std::pair(features.layer(feature), features.fid(feature)));
  }
  return gives_access;
}

class RoadReader {
 public:
  RoadReader(Source& source, const Sites& sites, const RoadOptions& options)
      : source_(source),
        sites_(sites),
        features_(sites.features),
        options_(options),
        paces_(source, sites, options),
        directions_(source, features_, options),
        gives_access_(read_access(source, features_, options.access)) {
    if (!options.level.empty()) levels_.emplace(source, features_, options.level, "level");
    if (options.profile && !tags_.emplace(*options.profile, source.fields()).has_classes()) {
      throw InputError(
          "{profile} reads OpenStreetMap's tags, but "_msg + source.name() +
          " has no field highway or fclass; for other roads, use {cost}, {speed} and {oneway}"_msg);
    }
  }

  SourceRoads read() {
    roads_.layer.roads.reserve(features_.segments().size());
    roads_.layer.parts.reserve(features_.segments().size());
    for (std::size_t feature = 0; feature < features_.size(); ++feature) read_feature(feature);
    check();
    paces_.warn();
    directions_.warn();
    if (levels_) levels_->warn("that is taken as level 0");
    if (options_.profile) {
      roads_.gates =
          find_gates(*options_.profile, source_, sites_, roads_.layer, std::move(gate_points_));
      roads_.turns = find_turns(*options_.profile, source_, sites_, roads_.layer);
    }
    return std::move(roads_);
  }

 private:
  void read_feature(std::size_t feature) {
    const std::span<const Part> parts = features_.parts_of(feature);
    if (std::ranges::all_of(parts, [](const Part& part) { return part.kind == PartKind::point; }))
      return read_point(feature);
    has_lines_ = true;
    std::optional<WayUse> found;
    if (tags_) {
      found = use_of_way(*options_.profile, tags_->read(features_.record(feature)),
                         options_.default_speed);
      if (!found) return;
    }
    const WayUse* use = found ? &*found : nullptr;
    const network::Passage passage = passage_of(feature, use);
    if (passage.is_closed()) return;

    const auto first = static_cast<network::RoadId>(roads_.layer.roads.size());
    bool is_ring = true;
    for (const Part& part : parts) {
      if (part.kind == PartKind::point) continue;
      roads_.layer.add(features_, part, passage,
                       [&](const Segment& line) { return sites_.projection.length_of(line); });
      if (options_.has_heights) read_heights(part);
      is_ring =
          is_ring && features_.segments()[part.begin].from == features_.segments()[part.end - 1].to;
    }
    if (use != nullptr && use->is_square && is_ring && passage.forward && passage.backward) {
      roads_.squares.push_back(
          {first, static_cast<network::RoadId>(roads_.layer.roads.size()), *passage.forward});
    }
  }

  void read_point(std::size_t feature) {
    Shape shape = features_.shape(feature);
    if (tags_) {
      if (is_blocking(*options_.profile, tags_->read(features_.record(feature))))
        gate_points_.insert(gate_points_.end(), shape.points.begin(), shape.points.end());
      return;
    }
    sites_.projection.to_source(shape.points);
    source_.reject(features_.layer(feature), features_.fid(feature), "is a point, not a road",
                   std::move(shape));
  }

  network::Passage passage_of(std::size_t feature, const WayUse* use) {
    network::Passage passage;
    paces_.read(feature, use, passage);
    passage.restrict_to(directions_.direction_of(feature, use));
    if (use != nullptr) {
      if (!use->is_open[0]) passage.forward.reset();
      if (!use->is_open[1]) passage.backward.reset();
      passage.gives_access = use->gives_access;
    }
    if (!gives_access_.empty()) passage.gives_access = gives_access_[feature];
    if (levels_) {
      const std::string text = levels_->text(feature);
      passage.level = parse_amount(text);
      if (!passage.level && !text.empty()) levels_->pass_over(feature);
      passage.level = passage.level.value_or(0);
    }
    return passage;
  }

  // For the part that was added last.
  void read_heights(const Part& part) {
    auto road = roads_.layer.roads.end() - (part.end - part.begin);
    for (std::uint32_t segment = part.begin; segment < part.end; ++segment, ++road) {
      road->levels = ordinates_of(features_, source_.fields().size(), segment);
      for (double& height : road->levels) {
        has_heights_ = has_heights_ || std::isfinite(height);
        if (!std::isfinite(height)) height = 0;
      }
    }
  }

  void check() const {
    const std::string& name = source_.name();
    if (!has_lines_) {
      throw InputError(
          name +
          " has no lines to travel on; the roads are the source, and the facilities go with {facilities}"_msg);
    }
    if (roads_.layer.roads.empty()) {
      throw InputError(options_.profile
                           ? "{profile}: no line of "_msg + name + " is open to " +
                                 options_.profile->name
                           : "{reverse-cost}: every road of "_msg + name + " is closed both ways");
    }
    if (std::ranges::none_of(roads_.layer.roads, &network::Road::gives_access)) {
      throw InputError(options_.access.empty()
                           ? "{profile}: no road of "_msg + name +
                                 " gives access to land; choose those that do with {access}"_msg
                           : "{access}: no road of "_msg + name +
                                 " meets the condition, so none gives access to land");
    }
    if (options_.has_heights && !has_heights_) {
      throw InputError("{connect=z}: the roads of "_msg + name +
                       " have no Z; if a field holds their level, use {level=FIELD}"_msg);
    }
  }

  Source& source_;
  const Sites& sites_;
  const FeatureSet& features_;
  const RoadOptions& options_;
  PaceReader paces_;
  DirectionReader directions_;
  std::vector<bool> gives_access_;
  std::optional<NamedField> levels_;
  std::optional<TagFields> tags_;

  SourceRoads roads_;
  std::vector<Point> gate_points_;
  bool has_lines_ = false;
  bool has_heights_ = false;
};

}  // namespace

SourceRoads read_roads(Source& source, const Sites& sites, const RoadOptions& options) {
  return RoadReader(source, sites, options).read();
}

}  // namespace svd::detail
