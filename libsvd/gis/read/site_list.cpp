#include "gis/read/site_list.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "gis/ogr/encoding.hpp"
#include "gis/ogr/ogr_shape.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

// Empty at the end of the line.
std::string_view take_word(std::string_view& line) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  const char* end = line.data() + line.size();
  const char* start = std::find_if_not(line.data(), end, is_blank);
  const char* stop = std::find_if(start, end, is_blank);
  line = {stop, end};
  return {start, stop};
}

ListedSite parse_site(std::string_view kind, std::string_view rest) {
  const bool is_point = equals_ignoring_case(kind, "p");
  if (!is_point && !equals_ignoring_case(kind, "s")) {
    throw InputError(quote_excerpt(kind) + " is not a site; write 'p x y' or 's x1 y1 x2 y2'");
  }
  const char* const wrong_count = is_point ? "a point takes two numbers: 'p x y'"
                                           : "a segment takes four numbers: 's x1 y1 x2 y2'";
  std::array<double, 4> numbers{};
  for (std::size_t i = 0; i < (is_point ? 2U : 4U); ++i) {
    const std::string_view word = take_word(rest);
    const std::optional<double> number = parse_number(word);
    if (!number) {
      throw InputError(word.empty() ? wrong_count : quote_excerpt(word) + " is not a number");
    }
    if (!(std::abs(*number) <= max_coordinate)) {
      throw InputError("the coordinate " + quote_excerpt(word) +
                       (std::isfinite(*number)
                            ? " is past the limit of " + number_text(max_coordinate)
                            : " is not finite"));
    }
    numbers[i] = *number;
  }
  if (!take_word(rest).empty()) throw InputError(wrong_count);
  const Point from{numbers[0], numbers[1]};
  return {{from, is_point ? from : Point{numbers[2], numbers[3]}}, is_point};
}

}  // namespace

std::vector<ListedSite> parse_site_list(std::string_view text) {
  std::vector<ListedSite> sites;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const auto is_break = [](char c) { return c == '\n' || c == '\r'; };
    std::string_view line(text.begin(), std::ranges::find_if(text, is_break));
    text.remove_prefix(line.size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    line = line.substr(0, line.find('#'));
    if (const std::string_view kind = take_word(line); !kind.empty()) {
      try {
        sites.push_back(parse_site(kind, line));
      } catch (const InputError& error) {
        throw InputError("line " + std::to_string(number) + ": " + error.what());
      }
    }
  }
  return sites;
}

bool is_site_list(const std::string& path) { return has_extension(path, "cin"); }

DatasetPtr open_site_list(const std::string& path) {
  std::vector<ListedSite> sites;
  try {
    sites = parse_site_list(decode_text(read_whole_file(path)).text);
  } catch (const InputError& error) {
    throw InputError("cannot read " + path + ": " + error.what());
  }
  const auto points = static_cast<std::size_t>(std::ranges::count_if(sites, &ListedSite::is_point));
  OGRwkbGeometryType type = wkbUnknown;
  if (points == 0 || points == sites.size()) type = points == 0 ? wkbLineString : wkbPoint;
  DatasetPtr dataset = create_memory_dataset();
  dataset->SetDescription(path.c_str());
  OGRLayer& layer =
      *dataset->CreateLayer(std::string(CPLGetBasename(path.c_str())).c_str(), nullptr, type);
  OGRFeature feature(layer.GetLayerDefn());
  GIntBig fid = 0;
  for (const auto& [segment, is_point] : sites) {
    const RowGeometry geometry =
        is_point ? RowGeometry(segment.from) : RowGeometry(Line{{segment.from, segment.to}});
    feature.SetFID(fid++);
    feature.SetGeometryDirectly(to_ogr(geometry, false, false).release());
    if (layer.CreateFeature(&feature) != OGRERR_NONE) {
      throw InputError("cannot read " + path + ": it does not fit in memory");
    }
  }
  return dataset;
}

}  // namespace svd::detail
