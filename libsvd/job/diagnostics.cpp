#include "job/diagnostics.hpp"

#include <algorithm>
#include <vector>

#include "base/message.hpp"
#include "base/secrets.hpp"
#include "base/text.hpp"
#include "job/records/sink.hpp"

namespace svd::detail {
namespace {

GeometryType reject_type(const Shape& shape) {
  if (!shape.polygons.empty()) return GeometryType::multi_polygon;
  return shape.lines.empty() ? GeometryType::point : GeometryType::multi_line;
}

std::string reject_summary(const std::vector<const Reject*>& group, bool is_written) {
  std::vector<std::int64_t> ids;
  for (const Reject* reject : group) ids.push_back(reject->fid);
  const bool is_one = group.size() == 1;
  return group.front()->dataset + ": " + std::to_string(group.size()) +
         (is_one ? " feature was left out, as it " : " features were left out, as each ") +
         group.front()->reason + (is_one ? " (id " : " (ids ") + first_few(ids) + ")" +
         (is_written ? "" : "; {rejects=FILE} lists what is left out"_msg);
}

}  // namespace

void Diagnostics::write_rejects(Sink& sink) const {
  Crs crs;
  std::set<GeometryType> types;
  for (const auto& [key, reject] : rejects_) {
    if (!reject.shape.is_empty()) {
      crs = crs.is_known() ? crs : reject.crs;
      types.insert(reject_type(reject.shape));
    }
  }
  RowWriter& writer = sink.add_layer(
      {.name = "rejects",
       .geometry = types.size() == 1 ? *types.begin() : GeometryType::any,
       .crs = crs,
       .own_fields = {{"src_fid", FieldType::integer64}, {"src_layer"}, {"dataset"}, {"reason"}}});
  for (const auto& [key, reject] : rejects_) {
    writer.write(
        {.geometry = reject.crs.is_same(crs) ? row_geometry_of(reject.shape) : RowGeometry(),
         .own = {reject.fid, without_secrets(reject.layer), without_secrets(reject.dataset),
                 reject.reason}});
  }
}

void Diagnostics::warn(const std::string& message) {
  const std::lock_guard lock(mutex_);
  if (warnings_.insert(message).second && on_warning_) on_warning_(message);
}

void Diagnostics::warn_of_worst(const std::string& topic, double size, const std::string& message) {
  const std::lock_guard lock(mutex_);
  auto& worst = worst_[topic];
  worst = std::max(worst, std::pair(size, message));
}

void Diagnostics::warn_of_driver(const std::string& dataset, const std::string& message) {
  const std::size_t topic_size = std::min<std::size_t>(24, message.find_first_of("'0123456789"));
  warn_of_worst(dataset + message.substr(0, topic_size), 0, dataset + ": " + message);
}

void Diagnostics::reject(Reject reject) {
  const std::lock_guard lock(mutex_);
  auto key = std::tuple(reject.dataset, reject.layer, reject.fid);
  rejects_.insert({std::move(key), std::move(reject)});
}

void Diagnostics::finish(Sink* rejects) {
  const std::lock_guard lock(mutex_);
  for (const auto& [topic, worst] : worst_) warn(worst.second);
  std::map<std::pair<std::string, std::string>, std::vector<const Reject*>> groups;
  for (const auto& [key, reject] : rejects_) {
    groups[{reject.dataset, reject.reason}].push_back(&reject);
  }
  for (const auto& [key, group] : groups) warn(reject_summary(group, rejects != nullptr));
  if (rejects != nullptr) write_rejects(*rejects);
}

}  // namespace svd::detail
