// Adds layers to an open dataset, in one transaction where the format has those.
#pragma once

#include <deque>
#include <string>

#include "gis/write/layer_writer.hpp"
#include "gis/write/sinks.hpp"

namespace svd::detail {

class DatasetSink final : public Sink {
 public:
  DatasetSink(WriteTarget target, WriteMode mode);
  DatasetSink(const DatasetSink&) = delete;
  DatasetSink& operator=(const DatasetSink&) = delete;
  ~DatasetSink() override;

  // For a file of one layer: rows are appended to that, whatever its name.
  void take_only_layer() { has_one_layer_ = true; }

  // Returns the layer to append to, or else null, having removed any that is to be replaced. Throws
  // Error if a layer of that name must stay.
  OGRLayer* make_room_for(const std::string& name);

  RowWriter& add_layer(const LayerSpec& spec) override;
  void commit() override;

 private:
  OGRLayer* make_room_for_table(const std::string& name);

  WriteTarget target_;
  WriteMode mode_;
  bool has_one_layer_ = false;
  bool is_in_transaction_ = false;
  std::deque<LayerWriter> writers_;
  std::set<std::string> added_names_;  // In small letters.
};

// In any letter case; -1 if there is none.
int index_of_layer(GDALDataset& dataset, const std::string& name);

[[noreturn]] void refuse_existing_layer(const std::string& destination, OGRLayer& layer);
[[noreturn]] void refuse_input_layer(const std::string& destination, const std::string& layer);

}  // namespace svd::detail
