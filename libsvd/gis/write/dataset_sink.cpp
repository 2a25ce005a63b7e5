#include "gis/write/dataset_sink.hpp"

#include <ogrsf_frmts.h>

#include <utility>

#include "base/message.hpp"
#include "base/text.hpp"
#include "job/diagnostics.hpp"
#include "svd/error.hpp"

namespace svd::detail {

int index_of_layer(GDALDataset& dataset, const std::string& name) {
  for (int i = 0; i < dataset.GetLayerCount(); ++i) {
    if (equals_ignoring_case(dataset.GetLayer(i)->GetName(), name)) return i;
  }
  return -1;
}

void refuse_existing_layer(const std::string& destination, const std::string& layer) {
  throw Error(
      destination + " already has a layer '" + layer +
      "'; replace it with {overwrite}, add rows to it with {append}, or choose another name "
      "with {nln}"_msg);
}

DatasetSink::DatasetSink(WriteTarget target, WriteMode mode, std::string first_name)
    : target_(std::move(target)), mode_(mode), first_name_(std::move(first_name)) {
  const GdalErrors quiet;
  is_in_transaction_ = target_.dataset->TestCapability(ODsCTransactions) != 0 &&
                       target_.dataset->StartTransaction() == OGRERR_NONE;
}

DatasetSink::~DatasetSink() {
  writers_.clear();
  if (is_in_transaction_) {
    const GdalErrors quiet;
    target_.dataset->RollbackTransaction();
  }
}

RowWriter& DatasetSink::add_layer(const LayerSpec& spec) {
  LayerSpec named = spec;
  if (writers_.empty() && !first_name_.empty()) named.name = first_name_;
  GDALDataset& dataset = *target_.dataset;
  // The layer of such a file has the file's name, whatever it was called.
  const bool is_only_layer = has_one_layer_ && dataset.GetLayerCount() == 1;
  const int index = is_only_layer ? 0 : index_of_layer(dataset, named.name);
  OGRLayer* existing = nullptr;
  if (index >= 0 && mode_ == WriteMode::append) {
    existing = dataset.GetLayer(index);
  } else if (index >= 0 && mode_ == WriteMode::overwrite) {
    checked_write(target_, [&] { return dataset.DeleteLayer(index) == OGRERR_NONE; });
  } else if (index >= 0) {
    refuse_existing_layer(target_.name, named.name);
  }
  return writers_.emplace_back(target_, named, existing);
}

void DatasetSink::commit() {
  for (LayerWriter& writer : writers_) writer.finish();
  if (is_in_transaction_) {
    checked_write(target_, [&] { return target_.dataset->CommitTransaction() == OGRERR_NONE; });
    is_in_transaction_ = false;
  }
}

std::unique_ptr<Sink> open_dataset_sink(GDALDataset& dataset, const SinkOptions& options,
                                        Diagnostics& diagnostics) {
  const std::string name = dataset.GetDescription();
  return std::make_unique<DatasetSink>(
      WriteTarget{&dataset, format_of(dataset.GetDriver()), name.empty() ? "the result" : name,
                  options.layer_options, &diagnostics},
      options.mode, options.layer_name);
}

}  // namespace svd::detail
