#include "raster/coarse_pass.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

namespace svd::detail::raster {
namespace {

// In pixel diagonals. Segments are drawn this much shorter at each end, which applies the rule for
// ties: the wedge nearest to a shared end is halved, or goes whole to a point that lies there.
constexpr double end_gap = 1.0 / 128;

// In pixel diagonals: how far a warped square's pixels may lie from a regular grid.
constexpr double greatest_warp = 1.0 / 256;

static_assert(2 * stretch_tolerance + end_gap + 2 * greatest_warp < max_preview_error);

// A stretch as it is drawn: its chord, less the gaps.
struct Rival {
  Point middle;  // From `origin_`, so that large coordinates cost no precision.
  Point direction;
  double half_length = 0;
  std::uint32_t segment = 0;

  [[nodiscard]] double foot_of(Point point) const {
    return std::max(-half_length, std::min(dot(point - middle, direction), half_length));
  }
  [[nodiscard]] Point offset_to(Point point) const {
    return point - middle - direction * foot_of(point);
  }
  [[nodiscard]] bool repeats(const Rival& other) const {
    return middle == other.middle && half_length == other.half_length &&
           cross(direction, other.direction) == 0;
  }
};

struct Square {
  int column = 0;
  int row = 0;
  int size = 0;

  [[nodiscard]] double half_span() const { return (size - 1) / 2.0; }
};

// The regular grid that fits a square's pixels.
struct Frame {
  Point centre;
  Point column_step;
  Point row_step;
  double warp = 0;  // The farthest that a pixel lies from the grid.

  // From the centre to the corner pixels; the other two are opposite these.
  Point falling;
  Point rising;

  [[nodiscard]] double radius() const { return std::max(length(falling), length(rising)); }
};

// Tells whether a convex shape is farther than a champion segment from every pixel of a square.
//
// The distance to a convex shape is a convex function. So the shape's is never below its tangent
// plane at the centre, and if the champion's is below that plane at the corners, it is throughout.
class Contest {
 public:
  Contest(const Frame& frame, const Rival& champion)
      : falling_(frame.falling), rising_(frame.rising) {
    const std::array corners{falling_, -falling_, rising_, -rising_};
    for (std::size_t i = 0; i < corners.size(); ++i) {
      limits_[i] = length(champion.offset_to(frame.centre + corners[i])) + 2 * frame.warp;
    }
  }

  // `offset` runs to the centre from the shape's point nearest to it.
  [[nodiscard]] bool is_lost(Point offset) const {
    const double square = dot(offset, offset);
    const double distance = std::sqrt(square);
    const double fall = dot(offset, falling_);
    const double rise = dot(offset, rising_);
    // A sum, since branches here cannot be predicted and would double the time.
    return static_cast<int>(square + fall > limits_[0] * distance) +
               static_cast<int>(square - fall > limits_[1] * distance) +
               static_cast<int>(square + rise > limits_[2] * distance) +
               static_cast<int>(square - rise > limits_[3] * distance) ==
           4;
  }

 private:
  Point falling_;
  Point rising_;
  std::array<double, 4> limits_{};
};

// The side of the largest square that is settled here, since making its patches would take longer.
constexpr int largest_settled = 4;

// Whether quartering costs less than the fragments that it saves. Measured on Mesa's llvmpipe.
bool is_crowded(int size, std::size_t rivals) { return rivals > (size == 8 ? 16 : 3); }

class PatchFinder {
 public:
  PatchFinder(const SegmentIndex& index, const Tile& tile, double pixel_diagonal,
              double max_distance, std::vector<Patch>& patches, std::span<std::uint32_t> settled)
      : index_(index),
        tile_(tile),
        tolerance_(stretch_tolerance * pixel_diagonal),
        gap_(end_gap * pixel_diagonal),
        allowed_warp_(greatest_warp * pixel_diagonal),
        max_distance_(max_distance),
        patches_(patches),
        settled_(settled) {}

  void coverage(const Square& square) {
    origin_ = tile_.centre(square.column, square.row);
    const std::optional<Frame> frame = fit_frame(square);
    // Where segments are dense, the index finds a quarter's rivals sooner than a list would.
    const std::size_t most = square.size > 16 ? 256 : std::numeric_limits<std::size_t>::max();
    if (frame && gather_rivals(*frame, most)) {
      refine(square, *frame, 0, found_.size());
    } else {
      for_each_quarter(square, [&](const Square& quarter) { coverage(quarter); });
    }
  }

 private:
  template <typename Visit>
  void for_each_quarter(const Square& square, const Visit& visit) const {
    const int half = square.size / 2;
    if (half == 0) return;
    for (const int row : {square.row, square.row + half}) {
      for (const int column : {square.column, square.column + half}) {
        if (column < tile_.width && row < tile_.height) visit(Square{column, row, half});
      }
    }
  }

  // Empty if a pixel is outside the plane.
  [[nodiscard]] std::optional<Frame> fit_frame(const Square& square) const {
    const int columns = std::min(square.size, tile_.width - square.column);
    const int rows = std::min(square.size, tile_.height - square.row);
    const auto pixel = [&](int column, int row) {
      return tile_.centre(square.column + column, square.row + row);
    };
    const Point first = pixel(0, 0);
    Frame frame;
    if (columns > 1) frame.column_step = (pixel(columns - 1, 0) - first) * (1.0 / (columns - 1));
    if (rows > 1) frame.row_step = (pixel(0, rows - 1) - first) * (1.0 / (rows - 1));
    frame.falling = (frame.column_step + frame.row_step) * square.half_span();
    frame.rising = (frame.column_step - frame.row_step) * square.half_span();
    frame.centre = (first - origin_) + frame.falling;
    if (!tile_.is_warped) return frame;

    double worst = 0;
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        if (!is_in_plane(pixel(column, row))) return std::nullopt;
        const Point error =
            pixel(column, row) - first - frame.column_step * column - frame.row_step * row;
        worst = std::max(worst, dot(error, error));
      }
    }
    frame.warp = std::sqrt(worst);
    return frame;
  }

  [[nodiscard]] Rival rival_of(std::uint32_t id) const {
    const Segment segment{index_.segments()[id].from,
                          index_.segments()[index_.stretch_end(id, tolerance_) - 1].to};
    const Point step = segment.to - segment.from;
    const double size = length(step);
    return {((segment.from - origin_) + (segment.to - origin_)) * 0.5,
            size > gap_ ? step * (1 / size) : Point{1, 0}, std::max(size / 2 - gap_, 0.0), id};
  }

  // Returns false, early, if there are more than `most`.
  bool gather_rivals(const Frame& frame, std::size_t most) {
    std::uint32_t nearest = index_.nearest(origin_ + frame.centre);
    while (!index_.starts_stretch(nearest, tolerance_)) --nearest;
    const Rival champion = rival_of(nearest);
    const Contest contest(frame, champion);
    found_.assign(1, champion.segment);
    index_.search(
        [&](const Box& box) {
          return found_.size() <= most &&
                 !contest.is_lost(
                     offset_from({box.min - origin_, box.max - origin_}, frame.centre));
        },
        [&](std::uint32_t id) {
          if (index_.starts_stretch(id, tolerance_)) found_.push_back(id);
        });
    if (found_.size() > most) return false;
    if (rivals_.size() < found_.size()) rivals_.resize(found_.size());
    std::ranges::transform(found_, rivals_.begin(), [&](std::uint32_t id) { return rival_of(id); });
    return true;
  }

  // Covers a square whose nearest segments are among rivals_[first, last). Those that stay in the
  // contest are stacked after them.
  void refine(const Square& square, const Frame& frame, std::size_t first, std::size_t last) {
    const std::size_t count = last - first;
    if (offsets_.size() < count) offsets_.resize(count);
    if (rivals_.size() < last + count) rivals_.resize(last + count);

    std::size_t best = 0;
    double least_square = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < count; ++i) {
      offsets_[i] = rivals_[first + i].offset_to(frame.centre);
      const double away = dot(offsets_[i], offsets_[i]);
      if (away == least_square && rivals_[first + i].segment < rivals_[first + best].segment) {
        best = i;
      }
      best = away < least_square ? i : best;
      least_square = std::min(away, least_square);
    }
    const double least = std::sqrt(least_square);
    if (least - frame.radius() - frame.warp - gap_ - tolerance_ > max_distance_) return;

    const Rival champion = rivals_[first + best];
    const Contest contest(frame, champion);
    std::size_t end = last;
    for (std::size_t i = 0; i < count; ++i) {
      const Rival& rival = rivals_[first + i];
      const bool stays = rival.repeats(champion) ? i == best : !contest.is_lost(offsets_[i]);
      rivals_[end] = rival;
      end += stays ? 1 : 0;
    }

    const std::span<Rival> left = std::span(rivals_).subspan(last, end - last);
    const bool is_too_warped = left.size() > 1 && frame.warp > allowed_warp_;
    if (square.size <= largest_settled) {
      settle(square, left);
    } else if (!is_too_warped && !is_crowded(square.size, left.size())) {
      std::ranges::sort(left, {}, &Rival::segment);
      add_patches(square, frame, left, least);
    } else {
      for_each_quarter(square, [&](const Square& quarter) {
        if (const auto part = fit_frame(quarter)) refine(quarter, *part, last, end);
      });
    }
  }

  // Tries each rival at each pixel. The inner loop has a fixed length and no branch, so that the
  // compiler does several pixels at once.
  void settle(const Square& square, std::span<const Rival> rivals) {
    constexpr std::size_t count = std::size_t{largest_settled} * largest_settled;
    const int last_column = std::min(square.column + square.size, tile_.width) - 1;
    const int last_row = std::min(square.row + square.size, tile_.height) - 1;
    std::array<std::size_t, count> pixels{};
    std::array<double, count> x{};
    std::array<double, count> y{};
    for (std::size_t i = 0; i < count; ++i) {
      const int column = static_cast<int>(i) % largest_settled;
      const int row = static_cast<int>(i) / largest_settled;
      pixels[i] = tile_.offset(std::min(square.column + column, last_column),
                               std::min(square.row + row, last_row));
      x[i] = tile_.centres[pixels[i]].x - origin_.x;
      y[i] = tile_.centres[pixels[i]].y - origin_.y;
    }
    std::array<double, count> nearest{};
    std::array<double, count> least{};
    least.fill(infinity);
    for (const Rival rival : rivals) {
      const double segment = rival.segment;
      for (std::size_t i = 0; i < count; ++i) {
        const Point offset = rival.offset_to({x[i], y[i]});
        const double away = dot(offset, offset);
        const double lower = away == least[i] ? std::min(segment, nearest[i]) : nearest[i];
        nearest[i] = away < least[i] ? segment : lower;
        least[i] = std::min(away, least[i]);
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      settled_[pixels[i]] = static_cast<std::uint32_t>(nearest[i]);
    }
  }

  void add_patches(const Square& square, const Frame& frame, std::span<const Rival> rivals,
                   double least) {
    // Past this many radii, a distance function is a plane to a float's precision.
    constexpr double far = 1e8;
    const double radius = frame.radius();
    const double scale = radius > 0 ? 1 / radius : 0;
    const auto size = static_cast<float>(square.size);
    for (const Rival& rival : rivals) {
      const auto in_axes = [&](Point vector, double factor) {
        return std::array{static_cast<float>(dot(rival.direction, vector) * factor),
                          static_cast<float>(cross(rival.direction, vector) * factor)};
      };
      const double foot = rival.foot_of(frame.centre);
      const Point offset = rival.offset_to(frame.centre);
      const double distance = length(offset);
      patches_.push_back(
          {.column = static_cast<float>(square.column) + size / 2,
           .row = static_cast<float>(square.row) + size / 2,
           .size = size,
           .lead = static_cast<float>((distance - least) * scale),
           .column_step = in_axes(frame.column_step, scale),
           .row_step = in_axes(frame.row_step, scale),
           .offset = in_axes(offset, distance * scale > far ? far / distance : scale),
           .ends = {static_cast<float>(std::max((-rival.half_length - foot) * scale, -far)),
                    static_cast<float>(std::min((rival.half_length - foot) * scale, far))},
           .segment = rival.segment});
    }
  }

  const SegmentIndex& index_;
  const Tile& tile_;
  double tolerance_;
  double gap_;
  double allowed_warp_;
  double max_distance_;
  std::vector<Patch>& patches_;
  std::span<std::uint32_t> settled_;

  Point origin_;
  std::vector<std::uint32_t> found_;
  std::vector<Rival> rivals_;
  std::vector<Point> offsets_;
};

}  // namespace

void find_patches(const SegmentIndex& index, const Tile& tile, double pixel_diagonal,
                  double max_distance, PatchStrips& strips, std::vector<std::uint32_t>& settled) {
  settled.assign(tile.centres.size(), no_feature);
  tbb::parallel_for(std::size_t{0}, strips.size(), [&](std::size_t strip) {
    strips[strip].clear();
    const int row = static_cast<int>(strip) * largest_patch;
    if (row >= tile.height || index.segments().empty()) return;
    PatchFinder finder(index, tile, pixel_diagonal, max_distance, strips[strip], settled);
    for (int column = 0; column < tile.width; column += largest_patch) {
      finder.coverage({column, row, largest_patch});
    }
  });
}

}  // namespace svd::detail::raster
