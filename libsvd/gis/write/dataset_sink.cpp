#include "gis/write/dataset_sink.hpp"

#include <ogrsf_frmts.h>

#include <utility>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/write/inputs.hpp"
#include "gis/write/old_destination.hpp"
#include "job/diagnostics.hpp"
#include "svd/error.hpp"

namespace svd::detail {

int index_of_layer(GDALDataset& dataset, const std::string& name) {
  for (int i = 0; i < dataset.GetLayerCount(); ++i) {
    if (equals_ignoring_case(dataset.GetLayer(i)->GetName(), name)) return i;
  }
  return -1;
}

void refuse_existing_layer(const std::string& destination, OGRLayer& layer) {
  throw Error(destination + " already has " + describe_layer(layer) +
              "; replace it with {overwrite}, add rows to it with {append}, or choose another name "
              "with {nln}"_msg +
              order_of_arguments);
}

void refuse_input_layer(const std::string& destination, const std::string& layer) {
  throw Error("writing '" + layer + "' to " + destination +
              " would replace the data that is being read; name another layer with {nln}"_msg);
}

DatasetSink::DatasetSink(WriteTarget target, WriteMode mode)
    : target_(std::move(target)), mode_(mode) {
  const GdalErrors quiet;
  is_in_transaction_ = target_.dataset->TestCapability(ODsCTransactions) != 0 &&
                       target_.dataset->StartTransaction() == OGRERR_NONE;
  if (is_in_transaction_ && target_.format.is_postgres()) limit_waiting(*target_.dataset);
  // With this, a driver would replace a layer that we have not looked at.
  std::erase_if(target_.layer_options, [](const std::string& option) {
    return to_lower(option).starts_with("overwrite=");
  });
}

DatasetSink::~DatasetSink() {
  writers_.clear();
  if (is_in_transaction_) {
    const GdalErrors quiet;
    target_.dataset->RollbackTransaction();
  }
}

OGRLayer* DatasetSink::make_room_for_table(const std::string& name) {
  GDALDataset& connection = *target_.dataset;
  const PostgresTable wanted = table_for_layer(
      connection, name, with_defaults(target_.layer_options, target_.format.layer_options));
  const std::optional<PostgresTable> old = find_table(connection, wanted);
  // GDAL names the table's key and index after it, and the server cuts names to 63 bytes.
  if (wanted.name.size() > 61 && (!old || mode_ != WriteMode::append)) {
    throw UsageError("the name '" + name +
                     "' is too long for a table; give {nln} at most 61 bytes"_msg);
  }
  if (!old) return nullptr;
  if (*old != wanted && mode_ != WriteMode::append) {
    throw Error(target_.name + " has a table '" + old->full_name() +
                "', which GDAL cannot tell from '" + wanted.full_name() +
                "'; give that very name, or another, with {nln}"_msg);
  }
  if (mode_ == WriteMode::overwrite && target_.inputs != nullptr &&
      target_.inputs->has_table(PostgresDatabase(connection), *old)) {
    refuse_input_layer(target_.name, name);
  }
  OGRLayer* layer = nullptr;
  try {
    if (mode_ == WriteMode::overwrite) {
      drop_table(connection, *old);
      return nullptr;
    }
    layer = &open_table(connection, *old);
  } catch (const Error& error) {
    throw Error("the table '" + old->full_name() + "' of " + target_.name +
                " is left as it is: " + error.what() + "; choose another name with {nln}"_msg);
  }
  if (mode_ != WriteMode::append) refuse_existing_layer(target_.name, *layer);
  return layer;
}

OGRLayer* DatasetSink::make_room_for(const std::string& name) {
  if (target_.format.is_postgres()) return make_room_for_table(name);
  GDALDataset& dataset = *target_.dataset;
  // The layer of such a file has the file's name, whatever it was called.
  const bool is_only_layer = has_one_layer_ && dataset.GetLayerCount() == 1;
  const int index = is_only_layer ? 0 : index_of_layer(dataset, name);
  if (index < 0) return nullptr;
  OGRLayer& old = *dataset.GetLayer(index);
  if (mode_ == WriteMode::append) return &old;
  if (mode_ != WriteMode::overwrite) refuse_existing_layer(target_.name, old);
  if (const Inputs* inputs = target_.inputs) {
    const std::string path = dataset.GetDescription();
    if (inputs->has_handle(old) || (!path.empty() && inputs->has_layer(path, old.GetName()))) {
      refuse_input_layer(target_.name, name);
    }
  }
  checked_write(target_, [&] { return dataset.DeleteLayer(index) == OGRERR_NONE; });
  return nullptr;
}

RowWriter& DatasetSink::add_layer(const LayerSpec& spec) {
  if (!added_names_.insert(to_lower(spec.name)).second) {
    throw UsageError("two layers of the result would be named '" + spec.name +
                     "'; choose another name with {nln}"_msg);
  }
  return writers_.emplace_back(target_, spec, make_room_for(spec.name));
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
                  options.layer_options, &diagnostics, false, options.inputs},
      options.mode);
}

}  // namespace svd::detail
