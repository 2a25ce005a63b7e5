// What a job gives back, held in memory.
#pragma once

#include <deque>

#include "c/host_dataset.hpp"
#include "job/records/sink.hpp"
#include "svd/operations.hpp"

namespace svd::detail::c {

class ResultLayer final : public RowWriter {
 public:
  ResultLayer(const LayerSpec& spec, const std::deque<HostDataset>& datasets);

  void write(const Row& row) override;

  void finish();  // After the last row, and before view().
  [[nodiscard]] const svd_layer& view() const { return view_; }

 private:
  struct Join {
    std::size_t dataset = 0;
    std::string option;
    std::vector<std::int64_t> rows{};
  };
  struct Column {
    std::string name;
    ValueList values;
    std::optional<std::size_t> join{};
    std::size_t field = 0;
  };

  // Where the value of a carried field goes.
  struct Target {
    bool is_row_field = false;
    std::size_t index = 0;  // Of a join if so, and otherwise of a column.
  };

  void add_carried_field(const Field& field, const std::deque<HostDataset>& datasets);
  void make_names_unique();

  LayerSpec spec_;
  ValueList geometries_{SVD_TEXT};
  std::vector<Join> joins_;
  std::vector<Column> columns_;  // The carried ones first.
  std::vector<Target> targets_;
  std::size_t first_own_ = 0;

  std::vector<svd_join> join_views_;
  std::vector<svd_column> column_views_;
  svd_layer view_{};
};

// Both arguments must outlive it.
std::unique_ptr<Sink> sink_into(std::deque<ResultLayer>& layers,
                                const std::deque<HostDataset>& datasets);

struct Pixels {
  Box extent;
  int width = 0;
  int height = 0;
  std::vector<std::int64_t> ids{};
  std::vector<double> distances{};
  std::vector<std::uint8_t> rgba{};
};

}  // namespace svd::detail::c

struct svd_result {
  void set_pixels(svd::detail::c::Pixels drawn);

  std::deque<svd::detail::c::ResultLayer> layers;
  std::deque<svd::detail::c::ResultLayer> rejects;  // One.
  svd::detail::c::Pixels pixels;
  std::optional<svd_raster> raster;
  svd::Outcome outcome;
};
