// Draws the sites of a job, with geodesic distances if its plane is a projection of the globe.
#pragma once

#include "globe/geodesic_finder.hpp"
#include "operations/raster/raster.hpp"

namespace svd::detail {

class SiteRenderer {
 public:
  // `drawn` are the segments of the sites that can matter. The sites must outlive this.
  SiteRenderer(const Sites& sites, RasterSites drawn, const RasterOptions& options,
               const DiagramBuilder& builder, const Progress& progress);

  Raster draw(RasterWindow window, const Progress& progress = {});
  Picture paint(const RasterWindow& window, const Progress& progress);

  [[nodiscard]] std::string device() const { return renderer_.device(); }

  // Says what draws the raster, with a warning if OpenGL was wanted and cannot be used.
  void note_device(Job& job) const;

 private:
  void measure(Point center, std::uint32_t& feature, double& metres, double max_distance) const;

  const Sites& sites_;
  Box bounds_;
  Renderer renderer_;
  std::optional<FeatureFinder> finder_;  // These two, if the projection reprojects.
  std::optional<GeodesicFinder> geodesic_finder_;
  bool has_inside_out_polygon_;
};

}  // namespace svd::detail
