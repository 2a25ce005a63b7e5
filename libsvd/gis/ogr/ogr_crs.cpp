#include "gis/ogr/ogr_crs.hpp"

#include <ogr_spatialref.h>

#include <array>
#include <mutex>
#include <numbers>

#include "base/message.hpp"
#include "base/text.hpp"
#include "base/vector2.hpp"
#include "gis/ogr/gdal_support.hpp"

namespace svd::detail {
namespace {

// OGRSpatialReference changes inside even when only asked a question.
std::recursive_mutex& crs_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

struct ReferenceReleaser {
  void operator()(OGRSpatialReference* reference) const { reference->Release(); }
};
using ReferencePtr = std::unique_ptr<OGRSpatialReference, ReferenceReleaser>;

bool is_placeholder(const OGRSpatialReference& reference) {
  const std::string name = to_lower(reference.GetName() != nullptr ? reference.GetName() : "");
  return reference.IsEmpty() || (name.starts_with("undefined") && name.ends_with("srs"));
}

// A transformation serves one thread at a time, so each call borrows one from a pool.
class TransformationPool {
 public:
  using Worker = std::unique_ptr<OGRCoordinateTransformation>;

  TransformationPool(Crs from, Crs to) : from_(std::move(from)), to_(std::move(to)) {}

  // Null if PROJ knows no way.
  Worker borrow() {
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      Worker worker = std::move(idle_.back());
      idle_.pop_back();
      return worker;
    }
    const std::lock_guard lock(crs_mutex());
    Worker worker(OGRCreateCoordinateTransformation(to_ogr(from_), to_ogr(to_)));
    if (worker) worker->SetEmitErrors(false);
    return worker;
  }

  void give_back(Worker worker) {
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(worker));
  }

  bool move(std::span<Point> points) {
    constexpr std::size_t batch = 256;
    std::array<double, batch> x;
    std::array<double, batch> y;
    std::array<int, batch> succeeded;
    bool is_whole = true;
    const GdalErrors quiet;
    Worker worker = borrow();
    if (!worker) throw Error("cannot transform from '" + from_.name() + "': " + quiet.cause());
    while (!points.empty()) {
      const std::size_t count = std::min(batch, points.size());
      for (std::size_t i = 0; i < count; ++i) {
        x[i] = points[i].x;
        y[i] = points[i].y;
        succeeded[i] = 0;
      }
      worker->Transform(static_cast<int>(count), x.data(), y.data(), nullptr, succeeded.data());
      for (std::size_t i = 0; i < count; ++i) {
        const bool has_image = succeeded[i] != 0 && std::isfinite(x[i]) && std::isfinite(y[i]);
        points[i] = has_image ? Point{x[i], y[i]} : Point{infinity, infinity};
        is_whole = is_whole && has_image;
      }
      points = points.subspan(count);
    }
    give_back(std::move(worker));
    return is_whole;
  }

 private:
  Crs from_;
  Crs to_;
  std::mutex mutex_;
  std::vector<Worker> idle_;
};

struct OgrCrs final : CrsDefinition, std::enable_shared_from_this<OgrCrs> {
  [[nodiscard]] bool is_same(const CrsDefinition& other) const override {
    const std::lock_guard lock(crs_mutex());
    const std::array<const char*, 3> options{"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                             "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS"};
    return reference->IsSame(dynamic_cast<const OgrCrs&>(other).reference.get(), options.data()) !=
           0;
  }

  [[nodiscard]] Crs geographic() const override {
    const std::lock_guard lock(crs_mutex());
    return crs_of(ReferencePtr(reference->CloneGeogCS()).get());
  }

  [[nodiscard]] PointMover mover_to(const Crs& other) const override {
    const GdalErrors quiet;
    const auto pool = std::make_shared<TransformationPool>(Crs(shared_from_this()), other);
    TransformationPool::Worker first = pool->borrow();
    if (!first) return {};
    pool->give_back(std::move(first));
    return [pool](std::span<Point> points) { return pool->move(points); };
  }

  ReferencePtr reference;
};

}  // namespace

Crs crs_of(const OGRSpatialReference* reference) {
  const std::lock_guard lock(crs_mutex());
  if (reference == nullptr || is_placeholder(*reference)) return {};
  const GdalErrors quiet;
  auto crs = std::make_shared<OgrCrs>();
  crs->reference.reset(reference->Clone());
  crs->reference->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  crs->name = reference->GetName() != nullptr ? reference->GetName() : "none";
  crs->is_geographic = reference->IsGeographic() != 0;
  crs->is_projected = reference->IsProjected() != 0;
  // Files give the degree in radians to fewer digits than a double has.
  crs->unit = crs->is_geographic
                  ? std::round(reference->GetAngularUnits() * 180 / std::numbers::pi * 1e9) / 1e9
                  : reference->GetLinearUnits();
  crs->semi_major_axis = reference->GetSemiMajor();
  const double inverse_flattening = reference->GetInvFlattening();
  crs->flattening = inverse_flattening > 0 ? 1 / inverse_flattening : 0;
  return Crs(std::move(crs));
}

bool has_swapped_axes(const OGRSpatialReference* reference) {
  const std::lock_guard lock(crs_mutex());
  if (reference == nullptr || reference->GetAxisMappingStrategy() == OAMS_TRADITIONAL_GIS_ORDER) {
    return false;
  }
  const Crs usual = crs_of(reference);
  if (!usual.is_known()) return false;
  const std::vector<int>& own = reference->GetDataAxisToSRSAxisMapping();
  const std::vector<int>& wanted = to_ogr(usual)->GetDataAxisToSRSAxisMapping();
  return own.size() >= 2 && wanted.size() >= 2 && own[0] == wanted[1] && own[1] == wanted[0];
}

Crs parse_crs(const std::string& text, const std::string& option) {
  const GdalErrors errors;
  OGRSpatialReference reference;
  if (reference.SetFromUserInput(text.c_str()) == OGRERR_NONE) return crs_of(&reference);
  throw UsageError((option.empty() ? "" : mention(option) + ": ") + quote_excerpt(text) +
                   " is not a CRS; give a code such as EPSG:32632, WKT, a PROJ "
                   "string or a .prj file");
}

const OGRSpatialReference* to_ogr(const Crs& crs) {
  return crs.is_known() ? dynamic_cast<const OgrCrs&>(*crs.definition()).reference.get() : nullptr;
}

std::string to_wkt(const Crs& crs) {
  const std::lock_guard lock(crs_mutex());
  const std::array<const char*, 2> options{"FORMAT=WKT2_2019"};
  char* text = nullptr;
  if (crs.is_known()) to_ogr(crs)->exportToWkt(&text, options.data());
  const GdalText owner(text);
  return text != nullptr ? text : "";
}

}  // namespace svd::detail
