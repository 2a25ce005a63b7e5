#include "gis/crs.hpp"

#include <ogr_spatialref.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <mutex>
#include <numbers>
#include <vector>

#include "gis/gdal_support.hpp"
#include "gis/text.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

// OGRSpatialReference changes inside even when only asked a question.
std::recursive_mutex& crs_mutex() {
  static std::recursive_mutex mutex;
  return mutex;
}

struct SystemReleaser {
  void operator()(OGRSpatialReference* system) const { system->Release(); }
};
using SystemPtr = std::unique_ptr<OGRSpatialReference, SystemReleaser>;

bool is_placeholder(const OGRSpatialReference& system) {
  const std::string name = to_lower(system.GetName() != nullptr ? system.GetName() : "");
  return system.IsEmpty() || (name.starts_with("undefined") && name.ends_with("srs"));
}

}  // namespace

struct Crs::State {
  SystemPtr system;
  bool is_geographic = false;
  bool is_projected = false;
  double unit = 1;
  double semi_major_axis = 0;
  double flattening = 0;
};

Crs::Crs(const OGRSpatialReference* system) {
  const std::lock_guard lock(crs_mutex());
  if (system == nullptr || is_placeholder(*system)) {
    return;
  }
  const GdalErrors quiet;
  auto state = std::make_shared<State>();
  state->system.reset(system->Clone());
  state->system->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  state->is_geographic = system->IsGeographic() != 0;
  state->is_projected = system->IsProjected() != 0;
  if (state->is_geographic) {
    // Files give the degree in radians to fewer digits than a double has.
    const double degrees = system->GetAngularUnits() * 180 / std::numbers::pi;
    state->unit = std::round(degrees * 1e9) / 1e9;
  } else {
    state->unit = system->GetLinearUnits();
  }
  state->semi_major_axis = system->GetSemiMajor();
  const double inverse_flattening = system->GetInvFlattening();
  state->flattening = inverse_flattening > 0 ? 1 / inverse_flattening : 0;
  state_ = std::move(state);
}

Crs Crs::parse(const std::string& text, const std::string& flag) {
  const GdalErrors errors;
  OGRSpatialReference system;
  if (system.SetFromUserInput(text.c_str()) != OGRERR_NONE) {
    throw UsageError(flag + ": " + quote_excerpt(text) +
                     " is not a reference system; give a code such as EPSG:32632, WKT, a PROJ "
                     "string or a .prj file");
  }
  return Crs(&system);
}

Crs Crs::wgs84() { return parse("EPSG:4326", "WGS 84"); }

bool Crs::is_geographic() const { return state_ && state_->is_geographic; }
bool Crs::is_projected() const { return state_ && state_->is_projected; }
double Crs::unit() const { return state_ ? state_->unit : 1; }
double Crs::semi_major_axis() const {
  return state_ ? state_->semi_major_axis : SRS_WGS84_SEMIMAJOR;
}
double Crs::flattening() const { return state_ ? state_->flattening : 0; }
const OGRSpatialReference* Crs::get() const { return state_ ? state_->system.get() : nullptr; }

bool Crs::is_same(const Crs& other) const {
  if (!state_ || !other.state_ || state_ == other.state_) {
    return state_ == other.state_;
  }
  const std::lock_guard lock(crs_mutex());
  const std::array<const char*, 3> options{"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                           "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS"};
  return get()->IsSame(other.get(), options.data()) != 0;
}

std::string Crs::name() const {
  const std::lock_guard lock(crs_mutex());
  return state_ && get()->GetName() != nullptr ? get()->GetName() : "none";
}

std::string Crs::wkt() const {
  if (!state_) {
    return {};
  }
  const std::lock_guard lock(crs_mutex());
  const std::array<const char*, 2> options{"FORMAT=WKT2_2019"};
  char* text = nullptr;
  get()->exportToWkt(&text, options.data());
  const GdalText owner(text);
  return text != nullptr ? text : "";
}

Crs Crs::geographic() const {
  if (!is_projected()) {
    return is_geographic() ? *this : Crs();
  }
  const std::lock_guard lock(crs_mutex());
  return Crs(SystemPtr(get()->CloneGeogCS()).get());
}

// A transformation serves one thread at a time, so each call borrows one from a pool.
struct Transform::State {
  using Worker = std::unique_ptr<OGRCoordinateTransformation>;

  Crs from;
  Crs to;
  std::mutex mutex;
  std::vector<Worker> idle;

  Worker borrow() {
    if (const std::lock_guard lock(mutex); !idle.empty()) {
      Worker worker = std::move(idle.back());
      idle.pop_back();
      return worker;
    }
    const std::lock_guard lock(crs_mutex());
    const GdalErrors errors;
    Worker worker(OGRCreateCoordinateTransformation(from.get(), to.get()));
    if (!worker) {
      throw InputError("there is no transformation from '" + from.name() + "' to '" + to.name() +
                       "'; check -s_srs and -t_srs");
    }
    worker->SetEmitErrors(false);
    return worker;
  }

  void give_back(Worker worker) {
    const std::lock_guard lock(mutex);
    idle.push_back(std::move(worker));
  }
};

Transform::Transform(const Crs& from, const Crs& to) {
  if (from.is_known() && to.is_known() && !from.is_same(to)) {
    state_ = std::make_shared<State>();
    state_->from = from;
    state_->to = to;
    state_->give_back(state_->borrow());
  }
}

bool Transform::apply(std::span<Point> points) const {
  if (!state_ || points.empty()) {
    return true;
  }
  constexpr std::size_t batch = 256;
  constexpr double nowhere = std::numeric_limits<double>::infinity();
  std::array<double, batch> x;
  std::array<double, batch> y;
  std::array<int, batch> succeeded;
  bool is_whole = true;
  const GdalErrors quiet;
  State::Worker worker = state_->borrow();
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
      points[i] = has_image ? Point{x[i], y[i]} : Point{nowhere, nowhere};
      is_whole = is_whole && has_image;
    }
    points = points.subspan(count);
  }
  state_->give_back(std::move(worker));
  return is_whole;
}

}  // namespace svd::detail
