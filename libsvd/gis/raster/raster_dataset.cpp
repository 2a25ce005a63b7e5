#include "gis/raster/raster_dataset.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/vector2.hpp"

#include "base/message.hpp"
#include "base/progress.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "raster/segment_index.hpp"
#include "tiles/raster_work.hpp"

namespace svd::detail {
namespace {

constexpr double raster_no_data = -1;  // OGR's "no id", so no feature has it.

std::unique_ptr<tiles::Tiling> tiling_for(OgrJob& job, const tiles::Scheduler* scheduler,
                                          RasterStyle style, const Progress& progress) {
  if (!job.work().tile) return nullptr;
  if (style != RasterStyle::values) {
    throw UsageError(
        "{tile} writes ids and distances, since a picture's colours depend on all the features at "
        "once. Write a .tif without {picture}, or leave out {tile}"_msg);
  }
  return std::make_unique<tiles::Tiling>(job, scheduler, std::nullopt, progress);
}

// Formats that are written line by line need a whole row of blocks in GDAL's cache.
int raster_block_height(int width) {
  constexpr std::int64_t most_pixels_in_a_row = 1 << 22;
  int height = raster::tile_size;
  while (height > raster::largest_patch && std::int64_t{width} * height > most_pixels_in_a_row) {
    height /= 2;
  }
  return height;
}

// Two lines of pixels that lie side by side.
Raster seam_between(std::vector<std::uint32_t> one, const std::vector<std::uint32_t>& other) {
  one.insert(one.end(), other.begin(), other.end());
  return {static_cast<int>(other.size()), 2, std::move(one), {}};
}

std::vector<std::uint32_t> line_of_pixels(const Raster& raster, std::ptrdiff_t first,
                                          std::ptrdiff_t step, int count) {
  std::vector<std::uint32_t> line;
  for (int i = 0; i < count; ++i) line.push_back(raster.features.begin()[first + i * step]);
  return line;
}

}  // namespace

class RasterDataset::Band final : public GDALRasterBand {
 public:
  Band(RasterDataset& owner, GDALDataType type, const char* name, const char* unit = "")
      : owner_(owner), unit_(unit) {
    eDataType = type;
    nBlockXSize = owner.block_width_;
    nBlockYSize = owner.block_height_;
    GDALRasterBand::SetDescription(name);
  }

  double GetNoDataValue(int* has_value) override {
    if (has_value != nullptr) *has_value = static_cast<int>(eDataType != GDT_Byte);
    return raster_no_data;
  }

  GDALColorInterp GetColorInterpretation() override {
    return eDataType == GDT_Byte ? static_cast<GDALColorInterp>(GCI_RedBand + nBand - 1)
                                 : GCI_Undefined;
  }

  const char* GetUnitType() override { return unit_.c_str(); }

 protected:
  CPLErr IReadBlock(int column, int row, void* buffer) override {
    try {
      owner_.read_block(column, row, *this, buffer);
      return CE_None;
    } catch (const std::exception& error) {
      owner_.failure_ = std::current_exception();
      CPLError(CE_Failure, CPLE_AppDefined, "%s", error.what());
      return CE_Failure;
    }
  }

 private:
  RasterDataset& owner_;
  std::string unit_;
};

RasterDataset::RasterDataset(OgrJob& job, const tiles::Scheduler* scheduler, RasterStyle style,
                             const Progress& progress)
    : kept_job_(job.weak_from_this().lock()),
      job_(job),
      options_(job.options<RasterOptions>()),
      style_(style),
      device_(options_.is_exact ? nullptr : raster::GlDevice::shared()),
      tiling_(tiling_for(job, scheduler, style, progress)),
      tiles_(tiling_ ? std::make_unique<tiles::RasterWork>(*tiling_) : nullptr),
      sites_(tiling_ ? Sites{{}, tiling_->projection()} : job.load_sites(progress)),
      window_(tiles_ ? tiles_->window()
                     : raster_window(options_, job.source(), sites_.projection,
                                     sites_.features.footprint(), sites_.features.bounds())),
      block_width_(std::min(window_.width, raster::tile_size)),
      block_height_(std::min(window_.height, raster_block_height(window_.width))) {
  nRasterXSize = window_.width;
  nRasterYSize = window_.height;
  if (style == RasterStyle::values) {
    add_value_bands();
  } else {
    add_picture_bands(style == RasterStyle::picture ? 4 : 3);
  }
  GDALDataset::SetMetadataItem("INTERLEAVE", "PIXEL", "IMAGE_STRUCTURE");
}

RasterDataset::~RasterDataset() = default;

void RasterDataset::add_value_bands() {
  const std::vector<std::string>& layers = job_.source().layer_names();
  if (options_.has_ids) contents_.push_back(Content::id);
  if (options_.has_distances) contents_.push_back(Content::distance);
  if (contents_.size() == 2 && layers.size() > 1) contents_.push_back(Content::layer);

  const Crs& crs = job_.source().crs();
  const char* unit = "";
  if (sites_.projection.reprojects()) {
    unit = "metre";
  } else if (crs.is_projected()) {
    to_ogr(crs)->GetLinearUnits(&unit);
  }
  const GDALDataType type = value_type();
  for (const Content content : contents_) {
    const int number = nBands + 1;
    if (content == Content::distance) {
      SetBand(number, new Band(*this, type, "near_dist", unit));
    } else {
      SetBand(number, new Band(*this, type, content == Content::id ? "near_fid" : "src_layer"));
    }
  }
  for (std::size_t layer = 0; layers.size() > 1 && layer < layers.size(); ++layer) {
    SetMetadataItem(("SRC_LAYER_" + std::to_string(layer)).c_str(), layers[layer].c_str());
  }
}

void RasterDataset::add_picture_bands(int count) {
  contents_.assign(static_cast<std::size_t>(count), Content::colour);
  for (int number = 1; number <= count; ++number) SetBand(number, new Band(*this, GDT_Byte, ""));
}

// Most formats give every band one type. It is Float32 only if that holds each id exactly, and
// each distance to a thousandth of a pixel.
GDALDataType RasterDataset::value_type() const {
  constexpr std::int64_t whole_in_float = std::int64_t{1} << 24;
  constexpr std::int64_t whole_in_double = std::int64_t{1} << 53;
  constexpr double most_pixels_in_float = 1 << 14;
  GDALDataType type = GDT_Float32;
  std::vector<std::int64_t> fids;
  if (tiling_) fids = {tiling_->least_fid(), tiling_->greatest_fid()};
  for (std::size_t i = 0; i < sites_.features.size(); ++i) fids.push_back(sites_.features.fid(i));
  if (contents_[0] != Content::id) fids.clear();
  for (const std::int64_t fid : fids) {
    if (fid > whole_in_float || fid < -whole_in_float) type = GDT_Float64;
    if (fid > whole_in_double || fid < -whole_in_double) {
      throw InputError("the id of feature " + std::to_string(fid) + " in " + job_.source().name() +
                       " is too large for a raster band. Renumber the features (ogr2ogr -unsetFid)"
                       ", or use {band=distance}"_msg);
    }
  }
  std::vector<Point> middle{(window_.extent.min + window_.extent.max) * 0.5};
  if (window_.to_plane) window_.to_plane(middle);
  const double pixel = raster::pixel_diagonal(window_).median;
  double to_sites =
      tiles_ ? tiles_->distance_to_sites(middle[0]) : std::numeric_limits<double>::infinity();
  for (const Segment& segment : sites_.features.segments()) {
    to_sites = std::min(to_sites, raster::distance_to(middle[0], segment));
  }
  const double farthest = std::min(window_.max_distance,
                                   to_sites + pixel * std::max(window_.width, window_.height) / 2);
  const bool fits = farthest <= most_pixels_in_float * pixel && pixel > 1e-30 && pixel < 1e30;
  return fits ? type : GDT_Float64;
}

#if GDAL_VERSION_NUM >= 3120000
CPLErr RasterDataset::GetGeoTransform(GDALGeoTransform& transform) const {
#else
CPLErr RasterDataset::GetGeoTransform(double* transform) {
#endif
  transform[0] = window_.extent.min.x;
  transform[1] = window_.extent.width() / window_.width;
  transform[2] = 0;
  transform[3] = window_.extent.max.y;
  transform[4] = 0;
  transform[5] = -window_.extent.height() / window_.height;
  return CE_None;
}

const OGRSpatialReference* RasterDataset::GetSpatialRef() const {
  return to_ogr(sites_.projection.output_crs());
}

void RasterDataset::rethrow_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

PixelRange RasterDataset::block_range(int column, int row) const {
  const int left = column * block_width_;
  const int top = row * block_height_;
  return {left, top, std::min(block_width_, window_.width - left),
          std::min(block_height_, window_.height - top)};
}

std::vector<PixelRange> RasterDataset::blocks() const {
  std::vector<PixelRange> ranges;
  for (int row = 0; row * block_height_ < window_.height; ++row) {
    for (int column = 0; column * block_width_ < window_.width; ++column) {
      ranges.push_back(block_range(column, row));
    }
  }
  return ranges;
}

void RasterDataset::prepare(const Progress& progress) {
  if (is_prepared_) return;
  const double fraction = style_ == RasterStyle::values ? 1 : 0.2;
  load_renderer(part_of(progress, 0, fraction));
  if (style_ != RasterStyle::values) choose_colours(part_of(progress, fraction, 1));
  if (tiles_) tiles_->share_out(blocks(), progress);
  is_prepared_ = true;
}

void RasterDataset::load_renderer(const Progress& progress) {
  RasterSites sites = raster_sites_of(sites_.features);
  if (style_ != RasterStyle::values) painter_.emplace(sites);
  renderer_.emplace(sites_, std::move(sites), options_, job_.builder(), progress).note_device(job_);
  SetMetadataItem("SVD_DEVICE", renderer_->device().c_str());
}

// A cell's colour depends on its neighbours in every block, so all are drawn once beforehand.
void RasterDataset::choose_colours(const Progress& progress) {
  constexpr std::size_t most_blocks_kept = 16;
  const std::vector<PixelRange> ranges = blocks();
  std::map<int, std::vector<std::uint32_t>> above;
  std::vector<std::uint32_t> left;
  double done = 0;
  for (const PixelRange& range : ranges) {
    tell_progress(progress, done++ / static_cast<double>(ranges.size()));
    Raster drawn = draw(range);
    const auto row = [&](std::ptrdiff_t number) {
      return line_of_pixels(drawn, number * range.width, 1, range.width);
    };
    const auto column = [&](int number) {
      return line_of_pixels(drawn, number, range.width, range.height);
    };
    painter_->note_neighbours(drawn);
    if (range.row > 0) painter_->note_neighbours(seam_between(above[range.column], row(0)));
    if (range.column > 0) painter_->note_neighbours(seam_between(left, column(0)));
    above[range.column] = row(range.height - 1);
    left = column(range.width - 1);
    if (drawn_.size() < most_blocks_kept) drawn_[{range.column, range.row}] = std::move(drawn);
  }
  painter_->choose_colours();
}

Raster RasterDataset::draw(const PixelRange& range) {
  if (auto kept = drawn_.extract({range.column, range.row})) return std::move(kept.mapped());
  if (tiles_) return tiles_->draw(range, sites_.features);
  RasterWindow window = window_;
  window.part = range;
  return renderer_->draw(window);
}

void RasterDataset::read_block(int column, int row, const Band& wanted, void* buffer) {
  prepare({});
  const Raster drawn = draw(block_range(column, row));
  const Picture picture =
      painter_ ? painter_->paint(drawn, pixel_metres(window_, sites_.projection)) : Picture{};
  for (int index = 0; index < nBands; ++index) {
    GDALRasterBand* band = GetRasterBand(index + 1);
    GDALRasterBlock* cached =
        band == &wanted ? nullptr : band->GetLockedBlockRef(column, row, TRUE);
    if (band != &wanted && cached == nullptr) continue;
    void* block = cached == nullptr ? buffer : cached->GetDataRef();
    const Content content = contents_[static_cast<std::size_t>(index)];
    if (content == Content::colour) {
      copy_colour(picture, index, static_cast<std::uint8_t*>(block));
    } else if (band->GetRasterDataType() == GDT_Float32) {
      copy_values(drawn, content, static_cast<float*>(block));
    } else {
      copy_values(drawn, content, static_cast<double*>(block));
    }
    if (cached != nullptr) cached->DropLock();
  }
}

template <typename Value>
void RasterDataset::copy_values(const Raster& drawn, Content content, Value* block) const {
  const auto value_of = [&](std::size_t pixel) {
    std::size_t feature = drawn.features[pixel];
    if (feature == no_feature) return raster_no_data;
    if (content == Content::distance) return drawn.distances[pixel];
    if (feature >= sites_.features.size()) feature -= sites_.features.size();
    if (content == Content::id) return static_cast<double>(sites_.features.fid(feature));
    return static_cast<double>(sites_.features.layer(feature));
  };
  std::size_t pixel = 0;
  for (int row = 0; row < drawn.height; ++row, block += block_width_) {
    for (int i = 0; i < drawn.width; ++i) block[i] = static_cast<Value>(value_of(pixel++));
  }
}

void RasterDataset::copy_colour(const Picture& picture, int channel, std::uint8_t* block) const {
  constexpr std::uint8_t white = 255;
  const bool is_opaque = style_ == RasterStyle::opaque_picture;
  const std::uint8_t* pixel = picture.rgba.data();
  for (int row = 0; row < picture.height; ++row, block += block_width_) {
    for (int i = 0; i < picture.width; ++i, pixel += 4) {
      block[i] = is_opaque && pixel[3] == 0 ? white : pixel[channel];
    }
  }
}

DatasetPtr open_raster(Request request) {
  const auto job = std::make_shared<OgrJob>(std::move(request));
  const bool is_picture = job->options<RasterOptions>().is_picture;
  DatasetPtr raster;
  job->prepare([&] {
    raster.reset(new RasterDataset(*job, nullptr,
                                   is_picture ? RasterStyle::picture : RasterStyle::values, {}));
  });
  return raster;
}

}  // namespace svd::detail
