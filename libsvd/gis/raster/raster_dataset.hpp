// The result of `ogrsvd raster` as a GDAL dataset, whose blocks are drawn when they are read. The
// driver hands it out, and the command line copies it to a file.
#pragma once

#include <gdal_priv.h>

#include <cstdint>
#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gis/job/ogr_job.hpp"
#include "operations/raster/site_renderer.hpp"
#include "raster/gl_device.hpp"
#include "raster/painter.hpp"
#include "svd/raster.hpp"

namespace svd::detail {

enum class RasterStyle : std::uint8_t { values, picture, opaque_picture };

namespace tiles {
class RasterWork;
class Tiling;
struct Scheduler;
}  // namespace tiles

class RasterDataset final : public GDALDataset {
 public:
  // Reads the source, for its extent. A job that a shared_ptr owns is kept alive; any other must
  // outlive this.
  RasterDataset(OgrJob& job, const tiles::Scheduler* scheduler, RasterStyle style,
                const Progress& progress);
  ~RasterDataset() override;

  // Loads the renderer, and chooses a picture's colours. The first read does this if need be.
  void prepare(const Progress& progress);

  // GDAL gets a failed read as an error code. This throws what caused it, if anything did.
  void rethrow_failure() const;

  // The blocks, row by row, cut to the raster's size.
  [[nodiscard]] std::vector<PixelRange> blocks() const;

#if GDAL_VERSION_NUM >= 3120000
  CPLErr GetGeoTransform(GDALGeoTransform& transform) const override;
#else
  CPLErr GetGeoTransform(double* transform) override;
#endif
  [[nodiscard]] const OGRSpatialReference* GetSpatialRef() const override;

 private:
  class Band;
  enum class Content : std::uint8_t { id, distance, layer, colour };

  void add_value_bands();
  void add_picture_bands(int count);
  [[nodiscard]] GDALDataType value_type() const;
  [[nodiscard]] PixelRange block_range(int column, int row) const;

  void load_renderer(const Progress& progress);
  void choose_colours(const Progress& progress);
  Raster draw(const PixelRange& range);

  // Draws a block once, for `wanted`'s buffer and for the other bands' caches.
  void read_block(int column, int row, const Band& wanted, void* buffer);
  template <typename Value>
  void copy_values(const Raster& drawn, Content content, Value* block) const;
  void copy_colour(const Picture& picture, int channel, std::uint8_t* block) const;

  std::shared_ptr<OgrJob> kept_job_;
  OgrJob& job_;
  const RasterOptions& options_;
  RasterStyle style_;
  std::shared_ptr<raster::GlDevice> device_;  // Held so that it starts while the source is read.
  std::unique_ptr<tiles::Tiling> tiling_;     // With -tile, these two, and `sites_` only names the
  std::unique_ptr<tiles::RasterWork> tiles_;  // features of the block last drawn.
  Sites sites_;
  RasterWindow window_;
  std::vector<Content> contents_;
  int block_width_ = 0;
  int block_height_ = 0;

  std::optional<SiteRenderer> renderer_;
  std::optional<raster::Painter> painter_;
  std::map<std::pair<int, int>, Raster> drawn_;  // Blocks kept from choosing the colours.
  bool is_prepared_ = false;
  std::exception_ptr failure_;
};

// For the driver. It draws nothing yet.
DatasetPtr open_raster(Request request);

}  // namespace svd::detail
