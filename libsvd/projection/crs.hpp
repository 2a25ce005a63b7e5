// A coordinate CRS (CRS), with x east and y north whatever its authority says.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "svd/geometry.hpp"

namespace svd::detail {

class Crs;

// Moves points in place, on any thread. Returns false if any has no image; those become infinite.
using PointMover = std::function<bool(std::span<Point>)>;

// What a host knows of one CRS. It is only ever paired with others of the same host.
struct CrsDefinition {
  virtual ~CrsDefinition() = default;
  [[nodiscard]] virtual bool is_same(const CrsDefinition& other) const = 0;
  [[nodiscard]] virtual Crs geographic() const = 0;  // The one that a projected CRS is based on.
  [[nodiscard]] virtual PointMover mover_to(
      const Crs& other) const = 0;  // Empty if there is no way.

  std::string name;
  bool is_geographic = false;
  bool is_projected = false;
  double unit = 1;  // Metres in a unit, or for lon/lat, degrees in a unit.
  double semi_major_axis = 0;
  double flattening = 0;
};

// Cheap to copy, and safe to share between threads.
class Crs {
 public:
  Crs() = default;  // None.
  explicit Crs(std::shared_ptr<const CrsDefinition> definition) : own_(std::move(definition)) {}

  [[nodiscard]] bool is_known() const { return own_ != nullptr; }
  [[nodiscard]] bool is_geographic() const { return own_ && own_->is_geographic; }
  [[nodiscard]] bool is_projected() const { return own_ && own_->is_projected; }
  [[nodiscard]] bool is_same(const Crs& other) const {
    return own_ == other.own_ || (own_ && other.own_ && own_->is_same(*other.own_));
  }
  [[nodiscard]] std::string name() const { return own_ ? own_->name : "none"; }
  [[nodiscard]] double unit() const { return own_ ? own_->unit : 1; }
  [[nodiscard]] double semi_major_axis() const { return own_ ? own_->semi_major_axis : 6378137; }
  [[nodiscard]] double flattening() const { return own_ ? own_->flattening : 0; }
  [[nodiscard]] Crs geographic() const {
    if (is_projected()) return own_->geographic();
    return is_geographic() ? *this : Crs();
  }
  [[nodiscard]] const CrsDefinition* definition() const { return own_.get(); }

 private:
  std::shared_ptr<const CrsDefinition> own_;
};

// From one CRS to another. Cheap to copy, and safe to use from many threads at once.
class Transform {
 public:
  Transform() = default;

  // Changes nothing if the two are the same or either is none. Throws InputError if the host knows
  // no way between them.
  Transform(const Crs& from, const Crs& to);

  [[nodiscard]] bool is_identity() const { return !move_; }
  [[nodiscard]] bool apply(std::span<Point> points) const {
    return !move_ || points.empty() || move_(points);
  }

 private:
  PointMover move_;
};

}  // namespace svd::detail
