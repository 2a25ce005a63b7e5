#include "operations/raster/raster.hpp"

#include "base/message.hpp"
#include "job/common_options.hpp"
#include "job/job.hpp"

namespace svd::detail {
namespace {

std::vector<Option> raster_options() {
  return {
      {.name = "ts",
       .kind = OptionKind::integer,
       .value_name = "W H",
       .label = "Width and height in pixels",
       .help = "The raster's size. If one number is 0, it follows from the other, with square "
               "pixels. By default the longer side has 1,024 square pixels.",
       .count = 2,
       .minimum = 0},
      {.name = "tr",
       .kind = OptionKind::number,
       .value_name = "X Y",
       .label = "Pixel width and height",
       .help = "A pixel's size, in the units of the result's CRS, instead of a size "
               "in pixels. The extent grows to the right and down to hold whole pixels.",
       .count = 2,
       .minimum = 0,
       .is_positive = true},
      {.name = "te",
       .kind = OptionKind::extent,
       .label = "Extent",
       .help = "The area to cover, in the result's CRS. Features outside it still "
               "count. By default it is the area that the cells would fill."},
      maxdist_option("Pixels farther than this from every feature have no data."),
      {.name = "exact",
       .label = "Use the exact diagram",
       .help = "Fill the raster from the exact diagram instead of drawing it with OpenGL, so that "
               "each pixel names exactly the nearest feature."},
      {.name = "picture",
       .label = "Draw a picture instead of values",
       .help = "Write colours instead of ids and distances, as is always done for PNG and JPEG."},
      {.name = "band",
       .kind = OptionKind::choice,
       .value_name = "both|id|distance",
       .label = "Bands",
       .help = "Which values to write. Some formats hold only one band.",
       .default_value = "both",
       .choices = {"both", "id", "distance"},
       .is_advanced = true},
      {.name = "tap",
       .label = "Align pixels to their size",
       .help = "Grow the extent until its edges are multiples of the pixel's size.",
       .is_advanced = true},
      {.name = "max-pixels",
       .kind = OptionKind::integer,
       .label = "Maximum number of pixels",
       .help =
           "Refuse a raster with more pixels than this, which is usually a mistake in the units.",
       .default_value = "2000000000",
       .minimum = 1,
       .is_advanced = true},
      {.name = "co",
       .kind = OptionKind::setting,
       .label = "Creation option",
       .help = "A creation option of the format, such as COMPRESS=DEFLATE.",
       .is_advanced = true,
       .group = OptionGroup::writing},
  };
}

std::any parse_raster(const Arguments& given) {
  given.forbid_together("ts", "tr");
  given.require_with("tap", "tr");
  const std::string band = given.text("band");
  if (band != "both") given.forbid_together("band", "picture");
  const RasterOptions options{.size = given.numbers("ts"),
                              .pixel = given.numbers("tr"),
                              .extent = given.extent("te"),
                              .is_aligned = given.flag("tap"),
                              .max_pixels = given.integer("max-pixels").value(),
                              .maxdist = given.distance("maxdist"),
                              .is_exact = given.flag("exact"),
                              .is_picture = given.flag("picture"),
                              .has_ids = band != "distance",
                              .has_distances = band != "id"};
  check_raster_grid(options);
  return options;
}

}  // namespace

RasterSites raster_sites_of(const FeatureSet& features) {
  RasterSites sites;
  sites.segments.assign(features.segments().begin(), features.segments().end());
  sites.features.resize(sites.segments.size());
  const auto count = static_cast<std::uint32_t>(features.size());

  for (std::uint32_t feature = 0; feature < count; ++feature) {
    const bool is_area = std::ranges::any_of(features.parts_of(feature), &Part::is_ring);
    if (is_area) sites.areas.push_back(feature);
    for (const Part& part : features.parts_of(feature)) {
      std::fill(sites.features.begin() + part.begin, sites.features.begin() + part.end,
                is_area && !part.is_ring() ? feature + count : feature);
    }
  }
  return sites;
}

Definition define_raster() {
  return {
      .description =
          {.name = "raster",
           .title = "Distance raster",
           .summary = "Give each pixel its nearest feature, and the distance to it",
           .help = "Draws the diagram with OpenGL, without computing it first. This is also known "
                   "as Euclidean allocation and distance. The feature named is at most a quarter "
                   "of a pixel's diagonal farther than the nearest, and the distance is the true "
                   "one to that feature. A polygon owns its inside, at distance 0.\n\n"
                   "A PNG or JPEG file gets a picture: neighbouring cells in different colours, "
                   "paler with distance, and the features on top.",
           .examples = {{"A picture of the roads' cells", "preview.png roads.shp"},
                        {"The nearest road within 500 m, in 10 m pixels",
                         "nearest.tif roads.shp -tr 10 10 -maxdist 500m"}},
           .output = OutputKind::raster,
           .options = raster_options(),
           .fields = {{"near_fid", "Band 1: the nearest feature's id, or -1 for no data."},
                      {"near_dist", "Band 2: its distance from the pixel's centre, or -1."},
                      {"src_layer", "Band 3, with several layers: the feature's, from 0."}},
           .can_be_tiled = true},
      .parse = parse_raster,
      .bytes_per_segment =
          [](const Job& job) { return job.options<RasterOptions>().is_exact ? 400.0 : 150.0; },
      .unused_options = {"select", "insert", "algorithm"}};
}

}  // namespace svd::detail
