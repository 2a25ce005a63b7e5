// The facilities of -facilities or -at, and what the user should hear of where they start.
#pragma once

#include "operations/service_area/options.hpp"
#include "shapes/network/starts.hpp"

namespace svd::detail {

// Nothing, and a reject, for a stray such as a failed geocode, which must not stop the rest.
std::optional<Shape> shape_in_plane(const Source& source, const FeatureSet& features,
                                    std::size_t feature, const WorkingProjection& projection);

class Facilities {
 public:
  // `source` is null for those of -at, whose ids count from 1.
  Facilities(Source* source, const ServiceAreaRequest& options, Diagnostics& diagnostics);

  [[nodiscard]] std::size_t size() const { return features_.size(); }
  [[nodiscard]] std::int64_t fid(std::size_t facility) const { return features_.fid(facility); }
  [[nodiscard]] Record record(std::size_t facility) const { return features_.record(facility); }

  // Rejects those that are too far from a road, and warns of doubtful starts and a broken network.
  // With a profile, it also takes access to land from the scraps of road.
  [[nodiscard]] network::Travel place(network::RoadMap& map, const Sites& sites,
                                      double off_road) const;

 private:
  [[nodiscard]] std::vector<network::Origin> origins(const Sites& sites) const;
  void warn_of_starts(const network::Travel& travel, double metre) const;

  const Source* source_;
  const ServiceAreaRequest& options_;
  Diagnostics& diagnostics_;
  FeatureSet features_;  // In the source's CRS.
  std::vector<double> delays_;
};

}  // namespace svd::detail
