// The rows that a host has given for one dataset, and the reader of those.
//
// The operations carry fields from input to output without knowing of hosts. Here each carried
// field is only a stand-in that names its origin, and one more, the row field, holds the position
// of the row. So a result can say where its values are, whatever their type.
#pragma once

#include "c/value_list.hpp"
#include "job/diagnostics.hpp"
#include "job/records/feature_reader.hpp"

namespace svd::detail::c {

struct FieldOrigin {
  std::size_t dataset = 0;           // Its number in the job.
  std::optional<std::size_t> field;  // None for the row field.
};

// Nothing for a field that an operation made.
std::optional<FieldOrigin> origin_of(const Field& field);

struct RowChoice {
  std::string where{};
  std::optional<std::vector<std::string>> select{};
};

class HostDataset {
 public:
  HostDataset(std::size_t number, std::string option, const svd_dataset& description);

  void add(const svd_rows& rows);  // After a UsageError, nothing has been added.

  [[nodiscard]] const std::string& option() const { return option_; }
  [[nodiscard]] std::vector<std::uint8_t> needed_fields(const ReadOptions& options) const;

  // The dataset must outlive the reader.
  [[nodiscard]] std::unique_ptr<FeatureReader> open(const ReadOptions& options,
                                                    const RowChoice& choice,
                                                    Diagnostics& diagnostics) const;

 private:
  class Reader;

  void check_is_complete(const ReadOptions& options) const;
  [[nodiscard]] std::vector<std::uint8_t> rows_that_meet(const std::string& condition,
                                                         const std::string& option) const;

  std::string option_;
  std::string name_;
  Crs crs_;
  svd_filter filter_;
  void* filter_data_;
  Field row_field_;
  std::vector<Field> fields_;
  std::vector<ValueList> values_;  // For each field. Empty if they were not given.
  ValueList geometries_{SVD_TEXT};
  std::vector<std::int64_t> ids_;
};

}  // namespace svd::detail::c
