// Reads what each road costs, and which way it runs, from the fields that the options name.
#pragma once

#include <set>

#include "operations/service_area/profile/tag_meaning.hpp"
#include "operations/service_area/roads/named_field.hpp"
#include "operations/service_area/roads/road_options.hpp"
#include "shapes/network/road_layer.hpp"

namespace svd::detail {

enum class CostKind : std::uint8_t { length, time, field };

CostKind cost_kind(const RoadOptions& options, const Source& source);

// Minutes for a distance in the plane, at a speed in km/h.
network::Pace pace_at_speed(double speed, const WorkingProjection& projection);

class PaceReader {
 public:
  PaceReader(const Source& source, const Sites& sites, const RoadOptions& options);

  // Sets the paces of both directions. `use` is what a profile makes of the road, or null.
  void read(std::size_t feature, const WayUse* use, network::Passage& passage);
  void warn() const;

 private:
  std::optional<double> own_speed(std::size_t feature, bool has_fallback);

  const Sites& sites_;
  CostKind kind_;
  bool has_profile_;
  std::optional<NamedField> field_;
  std::optional<NamedField> reverse_field_;
  std::optional<double> default_speed_;
};

class DirectionReader {
 public:
  DirectionReader(const Source& source, const FeatureSet& features, const RoadOptions& options);

  Direction direction_of(std::size_t feature, const WayUse* use);
  void warn() const;

 private:
  void warn_of_unmatched(const std::string& option, const std::vector<std::string>& codes) const;

  Diagnostics& diagnostics_;
  bool is_directed_;
  bool has_own_values_;
  std::optional<NamedField> field_;
  std::set<std::string> seen_;
  std::vector<std::string> forward_{"yes", "true", "1", "FT"};
  std::vector<std::string> backward_{"-1", "reverse", "TF"};
  std::vector<std::string> both_{"", "no", "false", "0", "reversible", "alternating", "B"};
};

}  // namespace svd::detail
