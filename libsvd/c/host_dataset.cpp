#include "c/host_dataset.hpp"

#include <algorithm>
#include <cmath>

#include "base/message.hpp"
#include "c/boundary.hpp"
#include "c/host_crs.hpp"
#include "c/wkb.hpp"
#include "job/records/input_checks.hpp"
#include "job/records/packed_value.hpp"
#include "shapes/polygon/rings.hpp"

namespace svd::detail::c {
namespace {

// No field here has a width or a precision, so those hold the origin, below zero.
Field stand_in(std::string name, FieldType type, const FieldOrigin& origin) {
  return {.name = std::move(name),
          .type = type,
          .width = -1 - static_cast<int>(origin.dataset),
          .precision = origin.field ? -1 - static_cast<int>(*origin.field) : 0};
}

FieldType field_type_of(svd_type type) {
  switch (type) {
    case SVD_INTEGER:
      return FieldType::integer64;
    case SVD_REAL:
      return FieldType::real;
    case SVD_TEXT:
      return FieldType::text;
  }
  throw UsageError("a field has values of an unknown type");
}

bool is_given(const svd_values& values) {
  return values.data != nullptr || values.offsets != nullptr;
}

}  // namespace

std::optional<FieldOrigin> origin_of(const Field& field) {
  if (field.width >= 0) return std::nullopt;
  FieldOrigin origin{static_cast<std::size_t>(-1 - field.width), std::nullopt};
  if (field.precision < 0) origin.field = static_cast<std::size_t>(-1 - field.precision);
  return origin;
}

class HostDataset::Reader final : public FeatureReader {
 public:
  Reader(const HostDataset& dataset, const ReadOptions& options, const RowChoice& choice,
         Diagnostics& diagnostics)
      : dataset_(dataset),
        passes_(dataset.rows_that_meet(choice.where, "where")),
        ordinate_(options.ordinate) {
    facts_.name = dataset.name_;
    facts_.layer_names = {dataset.name_};
    facts_.layer_crs = {believable_crs(options, diagnostics)};
    facts_.subject = "the layer";
    if (!choice.where.empty()) facts_.filter = "where";
    sampling_ = arc_sampling(options, facts_.layer_crs.front());
    choose_fields(options, choice);
    if (options.wanted == GeometryKind::points && options.target.is_known())
      move_points(options.target);
  }

  [[nodiscard]] const DatasetFacts& facts() const override { return facts_; }

  [[nodiscard]] std::optional<std::int64_t> feature_count() const override {
    return std::ssize(passes_) - std::ranges::count(passes_, 0);
  }

  Contents contents() override {
    Contents all;
    for (std::size_t row = 0; row < passes_.size(); ++row) {
      if (passes_[row] == 0) continue;
      const Shape shape = shape_at(row);
      all |= {!shape.points.empty(), !shape.lines.empty(), !shape.polygons.empty(),
              !vertex_values_of_wkb(dataset_.geometries_.bytes(row), Ordinate::m).empty()};
    }
    return all;
  }

  void start(std::uint32_t /*layer*/, const std::optional<Box>& /*window*/) override {
    next_ = 0;
    next_moved_ = 0;
  }

  bool next(Feature& feature, std::string& fault) override {
    while (next_ < passes_.size() && passes_[next_] == 0) ++next_;
    if (next_ == passes_.size()) return false;
    const std::size_t row = next_++;
    feature.fid = dataset_.ids_[row];
    feature.shape = shape_at(row);
    feature.ordinates = vertex_values_of_wkb(dataset_.geometries_.bytes(row), ordinate_);
    fault.clear();
    if (feature.shape.is_empty()) {
      fault = dataset_.geometries_.bytes(row).empty() ? "has no geometry" : "has an empty geometry";
    } else if (census_ && census_->has_strays()) {
      fault = census_->fault_of(bounds_of(feature.shape));
    }
    if (moved_ && !take_moved_points(feature.shape) && fault.empty()) {
      fault = "cannot be transformed to '" + facts_.layer_crs.front().name() + "'";
    }
    feature.record.clear();
    const auto position = static_cast<std::int64_t>(row);
    pack_bytes(feature.record, Packed::integer, &position, sizeof position);
    for (const ValueList* values : packed_) values->pack(feature.record, row);
    return true;
  }

  std::vector<std::int64_t> matching(std::uint32_t /*layer*/, const std::string& filter,
                                     const std::string& option) override {
    const std::vector<std::uint8_t> meets = dataset_.rows_that_meet(filter, option);
    std::vector<std::int64_t> ids;
    for (std::size_t row = 0; row < meets.size(); ++row) {
      if (meets[row] != 0 && passes_[row] != 0) ids.push_back(dataset_.ids_[row]);
    }
    return ids;
  }

 private:
  [[nodiscard]] Shape shape_at(std::size_t row) const {
    const std::string_view wkb = dataset_.geometries_.bytes(row);
    Shape shape;
    try {
      if (!wkb.empty()) shape = shape_of_wkb(wkb, sampling_);
    } catch (const InputError& error) {
      throw InputError(dataset_.name_ + ": the geometry of feature " +
                       std::to_string(dataset_.ids_[row]) + " is " + error.what());
    }
    check_coordinates(shape, dataset_.name_, dataset_.ids_[row]);
    return shape;
  }

  Crs believable_crs(const ReadOptions& options, Diagnostics& diagnostics) {
    if (!dataset_.crs_.is_geographic()) return dataset_.crs_;
    census_.emplace(dataset_.crs_, options.target.is_known());
    for (std::size_t row = 0; row < passes_.size() && !census_->is_settled(); ++row) {
      if (passes_[row] != 0) census_->add(dataset_.ids_[row], bounds_of(shape_at(row)));
    }
    if (census_->is_lon_lat()) return dataset_.crs_;
    diagnostics.warn(census_->warning(dataset_.name_, options));
    census_.reset();
    return {};
  }

  // A Source would call the host's transformation for each feature, which is slow in an
  // interpreter.
  void move_points(const Crs& target) {
    const Transform transform(facts_.layer_crs.front(), target);
    if (transform.is_identity() || ordinate_ != Ordinate::none) return;
    std::vector<Point> points;
    for (std::size_t row = 0; row < passes_.size(); ++row) {
      if (passes_[row] == 0) continue;
      const Shape shape = shape_at(row);
      // An edge is more than its ends: it has to keep its course.
      if (!shape.lines.empty() || !shape.polygons.empty()) return;
      points.insert(points.end(), shape.points.begin(), shape.points.end());
    }
    static_cast<void>(transform.apply(points));
    moved_ = std::move(points);
    facts_.layer_crs = {target};
  }

  // Returns false if any has no image.
  bool take_moved_points(Shape& shape) {
    bool is_whole = true;
    for (Point& point : shape.points) {
      point = moved_.value()[next_moved_++];
      is_whole = is_whole && std::isfinite(point.x);
    }
    return is_whole;
  }

  void choose_fields(const ReadOptions& options, const RowChoice& choice) {
    const std::vector<Field>& all = dataset_.fields_;
    std::vector<std::size_t> chosen;
    const auto choose = [&](std::size_t field) {
      if (std::ranges::count(chosen, field) == 0) chosen.push_back(field);
    };
    if (choice.select) {
      for (const std::string& name : *choice.select) choose(require_field(all, name, "select"));
    } else {
      while (chosen.size() < all.size()) chosen.push_back(chosen.size());
    }
    facts_.carried_count = 1 + chosen.size();
    for (const std::string& name : options.needed_fields) {
      if (const auto field = find_field(all, name)) choose(*field);
    }
    facts_.fields = {dataset_.row_field_};
    for (const std::size_t field : chosen) {
      facts_.fields.push_back(all[field]);
      packed_.push_back(&dataset_.values_[field]);
    }
    while (!packed_.empty() && packed_.back()->size() == 0) packed_.pop_back();
  }

  const HostDataset& dataset_;
  std::vector<std::uint8_t> passes_;
  Ordinate ordinate_;
  DatasetFacts facts_;
  std::vector<const ValueList*> packed_;  // What follows the row's position in a record.
  std::optional<LonLatCensus> census_;
  ArcSampling sampling_;
  std::size_t next_ = 0;
  std::optional<std::vector<Point>> moved_;  // Every point of every row, in the source's CRS.
  std::size_t next_moved_ = 0;
};

HostDataset::HostDataset(std::size_t number, std::string option, const svd_dataset& description)
    : option_(std::move(option)),
      name_(required(description.name, "the name of a dataset")),
      crs_(crs_of(description.crs)),
      filter_(description.filter),
      filter_data_(description.data),
      row_field_(stand_in("", FieldType::integer64, {number, std::nullopt})) {
  for (const char* name :
       array_of(description.field_names, description.field_count, "field_names")) {
    required(name, "the name of a field");
    fields_.push_back(stand_in(name, FieldType::text, {number, fields_.size()}));
    values_.emplace_back(SVD_TEXT);
  }
}

void HostDataset::add(const svd_rows& rows) {
  if (rows.count == 0) return;
  const std::vector<svd_values> none(fields_.size());
  const svd_values* given = rows.fields != nullptr ? rows.fields : none.data();
  geometries_.check(rows.geometries, rows.count, "the geometries");
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    const std::string name = "the field " + fields_[i].name;
    if (ids_.empty()) {
      fields_[i].type = is_given(given[i]) ? field_type_of(given[i].type) : FieldType::text;
      values_[i] = ValueList(given[i].type);
    } else if (is_given(given[i]) != (values_[i].size() > 0) ||
               (is_given(given[i]) && given[i].type != values_[i].type())) {
      throw UsageError(name_ + ": " + name +
                       " needs values of one type in every batch, or in none");
    }
    if (is_given(given[i])) values_[i].check(given[i], rows.count, name);
  }
  geometries_.append(rows.geometries, rows.count);
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    if (is_given(given[i])) values_[i].append(given[i], rows.count);
  }
  for (std::size_t i = 0; i < rows.count; ++i) {
    ids_.push_back(rows.ids != nullptr ? rows.ids[i] : std::ssize(ids_));
  }
}

std::vector<std::uint8_t> HostDataset::needed_fields(const ReadOptions& options) const {
  std::vector<std::uint8_t> is_needed(fields_.size());
  for (const std::string& name : options.needed_fields) {
    if (const auto field = find_field(fields_, name)) is_needed[*field] = 1;
  }
  return is_needed;
}

std::unique_ptr<FeatureReader> HostDataset::open(const ReadOptions& options,
                                                 const RowChoice& choice,
                                                 Diagnostics& diagnostics) const {
  check_is_complete(options);
  return std::make_unique<Reader>(*this, options, choice, diagnostics);
}

void HostDataset::check_is_complete(const ReadOptions& options) const {
  if (geometries_.size() != ids_.size()) throw Error(name_ + ": a batch of rows did not fit");
  const std::vector<std::uint8_t> is_needed = needed_fields(options);
  for (std::size_t i = 0; i < fields_.size(); ++i) {
    if (is_needed[i] == 0 || values_[i].size() == ids_.size()) continue;
    throw UsageError(name_ + ": the values of the field " + fields_[i].name +
                     " are needed, and were not given");
  }
  std::vector<std::int64_t> ids = ids_;
  std::ranges::sort(ids);
  if (const auto repeat = std::ranges::adjacent_find(ids); repeat != ids.end()) {
    throw InputError(name_ + ": two features have the id " + std::to_string(*repeat));
  }
}

std::vector<std::uint8_t> HostDataset::rows_that_meet(const std::string& condition,
                                                      const std::string& option) const {
  std::vector<std::uint8_t> passes(ids_.size(), condition.empty() ? 1 : 0);
  if (condition.empty()) return passes;
  if (filter_ == nullptr) {
    throw UsageError(mention(option) + " cannot be used, since " + name_ +
                     " was given with no function to evaluate conditions");
  }
  if (call_host(filter_, filter_data_, condition.c_str(), passes.data(), passes.size()) == 0) {
    throw InputError(mention(option) + " cannot be applied to " + name_);
  }
  return passes;
}

}  // namespace svd::detail::c
