// Where warnings and unusable features go during one run.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <tuple>
#include <utility>

#include "projection/crs.hpp"
#include "svd/polygon.hpp"

namespace svd::detail {

class Sink;

struct Reject {
  std::string dataset;
  std::string layer;
  std::int64_t fid = 0;
  std::string reason;  // Rejects are counted by this, so keep figures out of it: "has no area".
  Shape shape{};       // May be empty.
  Crs crs{};           // Of `shape`.
};

// Safe to use from many threads, though `on_warning` is then called on those, one at a time.
class Diagnostics {
 public:
  explicit Diagnostics(std::function<void(const std::string&)> on_warning = {})
      : on_warning_(std::move(on_warning)) {}

  void warn(const std::string& message);  // A repeat is dropped.
  void reject(Reject reject);             // Of one feature, the first reason is kept.

  // Of the messages on one topic, only that with the greatest size is given, by finish().
  void warn_of_worst(const std::string& topic, double size, const std::string& message);

  // GDAL's drivers repeat a warning for each row, with other figures in it; finish() gives one.
  void warn_of_driver(const std::string& dataset, const std::string& message);

  // Gives one warning for each dataset and reason, with the count and the first ids. With a sink,
  // also adds the layer `rejects` to it, even if empty. The caller commits the sink.
  void finish(Sink* rejects);

 private:
  void write_rejects(Sink& sink) const;

  std::function<void(const std::string&)> on_warning_;
  std::recursive_mutex mutex_;
  std::set<std::string> warnings_;
  std::map<std::string, std::pair<double, std::string>> worst_;
  std::map<std::tuple<std::string, std::string, std::int64_t>, Reject> rejects_;
};

}  // namespace svd::detail
