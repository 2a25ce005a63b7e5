// A destination is never changed where it lies. A new version is made in a staging folder, from a
// copy if any of the old one is to stay, and renamed over it.
#include <ogrsf_frmts.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "base/message.hpp"
#include "base/text.hpp"
#include "gis/ogr/ogr_crs.hpp"
#include "gis/ogr/sql.hpp"
#include "gis/ogr/staging.hpp"
#include "gis/read/table/table.hpp"
#include "gis/write/dataset_sink.hpp"
#include "gis/write/inputs.hpp"
#include "gis/write/old_destination.hpp"
#include "job/diagnostics.hpp"
#include "job/records/sink.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

// Changes whenever the file does.
auto version_of_file(const std::string& path) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
  return exists ? std::tuple(status.st_ino, status.st_size, status.st_mtim.tv_sec,
                             status.st_mtim.tv_nsec)
                : std::tuple<ino_t, off_t, time_t, long>();
}

std::string with_extension(const std::string& path, const char* extension) {
  return CPLResetExtension(path.c_str(), extension);
}

class FileSink final : public Sink {
 public:
  FileSink(SinkOptions options, Diagnostics& diagnostics)
      : options_(std::move(options)),
        path_(real_path(options_.path)),
        target_{nullptr,        choose_format(options_.format, path_),
                options_.path,  options_.layer_options,
                &diagnostics,   true,
                options_.inputs} {
    Format& format = target_.format;
    const bool is_several_files = format.is_shapefile() || format.name == "MapInfo File";
    // Without an extension, these formats make a folder of files.
    const bool is_folder =
        is_several_files && std::string_view(CPLGetExtension(path_.c_str())).empty();
    format.has_one_layer = format.has_one_layer && !is_folder;
    if (has_extension(path_, "kmz")) format.is_updated_safely = false;  // Added rows are lost.
    if (has_extension(path_, "tsv")) format.layer_options.emplace_back("SEPARATOR=TAB");
    if (is_stream(path_) && is_several_files) {
      throw UsageError("{f}: "_msg + format.name + " is several files, which " + options_.path +
                       " cannot take; write a file, or choose GeoJSON, CSV or GPKG");
    }
    check_destination();
    staging_.emplace(path_);
    const char* extension = format.driver->GetMetadataItem(GDAL_DMD_EXTENSION);
    staging_->set_extension(extension != nullptr ? extension : "");
    if (!options_.layer_name.empty()) check_layer(options_.layer_name);
    if (format.is_postgres()) rehearse();
  }

  FileSink(const FileSink&) = delete;
  FileSink& operator=(const FileSink&) = delete;

  ~FileSink() override {
    const GdalErrors quiet;
    layers_.reset();
    dataset_.reset();
  }

  RowWriter& add_layer(const LayerSpec& spec) override {
    if (layers_ && target_.format.has_one_layer) return add_file_beside(spec);
    check_layer(spec.name);
    if (!layers_) {
      check_shared_system(spec.crs);
      check_workbook(spec.name);
      open(spec);
      first_name_ = spec.name;
      crs_ = spec.crs;
    }
    const ConfigDefault rings("SHAPE_REWIND_ON_WRITE", "NO");  // Ours are right; GDAL guesses.
    return layers_->add_layer(spec);
  }

  void close() override {
    close_own_file();
    for (const auto& sink : beside_) sink->close_own_file();
  }

  void commit() override {
    close();
    for (const auto& sink : beside_) sink->move_into_place();
    move_into_place();
  }

 private:
  [[nodiscard]] Diagnostics& diagnostics() const { return *target_.diagnostics; }
  [[nodiscard]] bool exists() const { return path_exists(path_); }

  [[nodiscard]] bool is_input(const std::string& file) const {
    return options_.inputs != nullptr && path_exists(file) && options_.inputs->has_file(file);
  }

  // A wrong password, or a table that must stay, is found before the long work. Nothing is
  // committed.
  void rehearse() const {
    const DatasetPtr connection = open_existing(path_, GDAL_OF_UPDATE);
    WriteTarget target = target_;
    target.dataset = connection.get();
    if (!options_.layer_name.empty()) {
      DatasetSink(target, options_.mode).make_room_for(options_.layer_name);
    }
  }

  // An empty file, as mktemp leaves, holds nothing to keep.
  [[nodiscard]] bool has_content() const {
    VSIStatBufL status;
    if (!exists() || VSIStatL(path_.c_str(), &status) != 0) return false;
    if (VSI_ISDIR(status.st_mode)) {
      return CPLStringList(VSIReadDirRecursive(path_.c_str())).size() > 0;
    }
    return status.st_size > 0;
  }

  // A dataset that is locked or damaged is still recognised, and so is not thrown away.
  [[nodiscard]] bool has_layers_to_keep() const {
    const GdalErrors quiet;
    VSIStatBufL status;
    return VSIStatL(path_.c_str(), &status) != 0 || VSI_ISDIR(status.st_mode) || is_input(path_) ||
           (!path_.starts_with("/vsi") && access(path_.c_str(), R_OK) != 0) ||
           GDALIdentifyDriver(path_.c_str(), nullptr) != nullptr;
  }

  void check_destination() const {
    if (!exists()) return;
    const bool has_one_layer = target_.format.has_one_layer;
    if (options_.mode == WriteMode::append) return;
    if (has_one_layer && is_input(path_)) refuse_input();
    if (options_.mode == WriteMode::overwrite) {
      if (!has_one_layer || !holds_several(path_)) return;
      throw Error(already_exists(options_.path) + "; {overwrite} replaces one layer, but as "_msg +
                  target_.format.name +
                  " it would replace all that is in the file; write another file");
    }
    if (options_.mode == WriteMode::create || (has_one_layer && has_content())) {
      throw Error(
          already_exists(options_.path) + order_of_arguments + "; " +
          (has_one_layer
               ? "it can hold only one layer, so replace it with {overwrite}, or add rows with {append}"_msg
               : "add a layer with {update}, replace one with {overwrite}, or add "
                 "rows with {append}"_msg));
    }
  }

  void check_layer(const std::string& name) const {
    if (options_.mode != WriteMode::overwrite || options_.inputs == nullptr || !exists()) return;
    if (options_.inputs->has_layer(path_, name)) refuse_input_layer(options_.path, name);
  }

  // A CSV file and a shapefile of one name have one .prj between them.
  void check_shared_system(const Crs& crs) const {
    const bool is_table = target_.format.name == "CSV";
    const std::string other = with_extension(path_, is_table ? "shp" : "csv");
    if ((!is_table && !target_.format.is_shapefile()) || !path_exists(other)) return;
    const Crs shared = system_beside(other);
    if (!shared.is_known() || shared.is_same(crs)) return;
    if (is_table) {
      diagnostics().warn(options_.path + " would be read in '" + shared.name() +
                         "', from the .prj of " + other + "; give it another name");
    } else if (!exists()) {
      throw Error("writing " + options_.path + " would change the CRS of " + other +
                  ", whose .prj it shares; write another file");
    }
  }

  // GDAL writes a workbook anew from the values in its cells.
  void check_workbook(const std::string& sheet) const {
    if (!target_.format.is_workbook() || !is_saved_by_a_spreadsheet(path_)) return;
    const DatasetPtr old = open_existing(path_, GDAL_OF_READONLY);
    if (options_.mode != WriteMode::overwrite || old->GetLayerCount() > 1 ||
        index_of_layer(*old, sheet) < 0) {
      throw Error("changing " + options_.path +
                  " would drop its formulas and formatting; write another file");
    }
  }

  [[noreturn]] void refuse_input() const {
    throw Error("writing " + options_.path +
                " would replace the data that is being read; write another file");
  }

  [[nodiscard]] DatasetPtr open_existing(const std::string& path, unsigned mode) const {
    const GdalErrors errors;
    std::vector<std::string> drivers{target_.format.name};
    if (target_.format.name == "KML") {
      drivers.emplace_back("LIBKML");  // It alone reads the fields.
    }
    // A GeoPackage may hold only rasters so far.
    const unsigned kinds = GDAL_OF_VECTOR | (target_.format.name == "GPKG" ? GDAL_OF_RASTER : 0);
    // This keeps the ids and the members that GDAL has no field for.
    const std::vector<std::string> options(target_.format.name == "GeoJSON" ? 1 : 0,
                                           "NATIVE_DATA=YES");
    DatasetPtr dataset(GDALDataset::Open(path.c_str(), kinds | mode | GDAL_OF_INTERNAL,
                                         c_list(drivers).data(), c_list(options).data()));
    if (!dataset && is_connection(path)) {
      throw Error("cannot write " + options_.path + ": " + errors.cause("there is no connection"));
    }
    if (!dataset) {
      throw Error(
          "cannot change " + options_.path + ": " +
          errors.cause("it is not a " + target_.format.name + " dataset that GDAL can update") +
          "; remove it, or write another file");
    }
    return dataset;
  }

  void create() {
    const std::vector<std::string> options =
        with_defaults(options_.dataset_options, target_.format.dataset_options);
    // Without this extension GDAL would make a folder of CSV files.
    is_renamed_ = target_.format.name == "CSV" && !has_extension(staging_->path(), "csv");
    const std::string path = staging_->path() + (is_renamed_ ? ".csv" : "");
    // Rows of polygons waste less of large pages, and the system is called a quarter as often.
    std::optional<ConfigDefault> large_pages;
    if (target_.format.name == "GPKG") large_pages.emplace("OGR_SQLITE_PRAGMA", "page_size=16384");
    checked_write(target_, [&] {
      dataset_.reset(target_.format.driver->Create(path.c_str(), 0, 0, 0, GDT_Unknown,
                                                   const_cast<char**>(c_list(options).data())));
      return dataset_ != nullptr;
    });
  }

  // For a format that GDAL cannot change in place without loss.
  void copy_layers(GDALDataset& old, const LayerSpec& spec) {
    std::vector<OGRLayer*> layers;
    for (OGRLayer* layer : old.GetLayers()) {
      const bool is_named =
          target_.format.has_one_layer || equals_ignoring_case(layer->GetName(), spec.name);
      if (is_named && options_.mode == WriteMode::update)
        refuse_existing_layer(options_.path, *layer);
      if (is_named && options_.mode == WriteMode::append && !target_.format.name.ends_with("KML")) {
        check_can_append(target_, *layer, spec);
      }
      if (!is_named || options_.mode == WriteMode::append) {
        layers.insert(is_named ? layers.end() : layers.begin(), layer);
      }
    }
    if (target_.format.name.ends_with("KML") || target_.format.name == "GML") {
      if (const std::string lost = elements_lost_in_copy(target_, old); !lost.empty()) {
        throw Error("changing " + options_.path + " would drop what GDAL cannot copy (" + lost +
                    "); write another file");
      }
    }
    for (OGRLayer* layer : layers) copy_layer(target_, *layer);
  }

  // Whether another program may have the database open. Renaming a file over it would make that
  // program's next write fail, or mix its log into ours.
  [[nodiscard]] bool is_in_use() const {
    if (!target_.format.is_sqlite || path_.starts_with("/vsi")) return false;
    if (is_open_for_writing(path_).value_or(true)) return true;
    const auto has_log = [&] {
      return path_exists(path_ + "-wal") || path_exists(path_ + "-journal");
    };
    if (!has_log()) return false;
    open_existing(path_, GDAL_OF_UPDATE).reset();  // Takes in a log that a crash left.
    return has_log();
  }

  void note_old_files() {
    const GdalErrors quiet;
    const std::vector<std::string> drivers{target_.format.name};
    if (const DatasetPtr old{
            GDALDataset::Open(path_.c_str(), GDAL_OF_VECTOR, c_list(drivers).data())}) {
      old_files_ = take_strings(old->GetFileList());
    }
    if (std::ranges::find(old_files_, path_) == old_files_.end()) old_files_.push_back(path_);
  }

  void open(const LayerSpec& spec) {
    check_destination();
    const Format& format = target_.format;
    const bool is_replaced =
        options_.mode == WriteMode::overwrite && (format.has_one_layer || !has_layers_to_keep());
    const bool keeps_some = has_content() && !is_replaced;
    is_in_place_ = staging_->is_direct() || (keeps_some && is_in_use());
    if (is_in_place_ && !staging_->is_direct()) note_commit();  // A kill would leave a journal.
    version_ = version_of_file(path_);
    if (!is_in_place_ && has_content()) note_old_files();
    // The staged copy is thrown away if anything fails, so SQLite need not guard it.
    std::optional<ConfigDefault> no_sync;
    std::optional<ConfigDefault> no_journal;
    if (!is_in_place_) {
      no_sync.emplace("OGR_SQLITE_SYNCHRONOUS", "OFF");
      no_journal.emplace("OGR_SQLITE_JOURNAL", "MEMORY");
    }
    // Points come in any order, so building their index jumps all over it.
    const ConfigDefault cache_megabytes("OGR_SQLITE_CACHE",
                                        spec.geometry == GeometryType::point ? "32" : "2");
    if (is_in_place_) {
      dataset_ = open_existing(path_, GDAL_OF_UPDATE);
      // Writing to the file before the commit would wait for our own reader.
      if (format.is_sqlite && is_input(path_)) query_rows(*dataset_, "PRAGMA cache_spill = OFF");
    } else if (!keeps_some) {
      create();
    } else if (format.is_updated_safely) {
      for (const std::string& file : old_files_) staging_->copy_in(file);
      dataset_ = open_existing(staging_->path(), GDAL_OF_UPDATE);
    } else {
      const DatasetPtr old = open_existing(path_, GDAL_OF_READONLY);
      create();
      target_.dataset = dataset_.get();
      copy_layers(*old, spec);
    }
    target_.dataset = dataset_.get();
    layers_.emplace(target_, options_.mode);
    if (format.has_one_layer && keeps_some) layers_->take_only_layer();
  }

  RowWriter& add_file_beside(const LayerSpec& spec) {
    if (is_stream(path_)) {
      throw UsageError(target_.format.name +
                       " on a stream holds one layer, which leaves no place for '" + spec.name +
                       "'; write a file");
    }
    SinkOptions options = options_;
    const std::size_t name_start = path_.rfind('/') + 1;
    const std::size_t dot = has_extension(path_, "shp.zip") ? path_.size() - 8 : path_.rfind('.');
    // The file's own name stands for the first layer's, with which a further layer's begins.
    const std::string prefix = first_name_ + '_';
    const std::string suffix = spec.name.substr(spec.name.starts_with(prefix) ? prefix.size() : 0);
    options.path = path_;
    options.path.insert(dot == std::string::npos || dot < name_start ? path_.size() : dot,
                        '_' + suffix);
    options.format = target_.format.name;
    options.layer_name.clear();
    return beside_.emplace_back(std::make_unique<FileSink>(options, diagnostics()))
        ->add_layer(spec);
  }

  // A CSV file has no place for a CRS, so GDAL looks for it in a .prj beside it.
  void write_csv_system() const {
    const bool is_shapefiles = path_exists(with_extension(path_, "shp"));
    if (target_.format.name != "CSV" || !crs_.is_known() || is_shapefiles) return;
    const std::string wkt = to_wkt(crs_);
    checked_write(target_, [&] {
      VSILFILE* file = VSIFOpenL(with_extension(staging_->path(), "prj").c_str(), "wb");
      const bool is_written = file != nullptr && VSIFWriteL(wkt.data(), wkt.size(), 1, file) == 1;
      return file != nullptr && VSIFCloseL(file) == 0 && is_written;
    });
  }

  void close_own_file() {
    if (!layers_) return;
    layers_->commit();
    layers_.reset();
    checked_write(target_, [&] {
      dataset_.reset();
      const std::string& path = staging_->path();
      if (is_renamed_) VSIRename((path + ".csvt").c_str(), with_extension(path, "csvt").c_str());
      return !is_renamed_ || VSIRename((path + ".csv").c_str(), path.c_str()) == 0;
    });
    write_csv_system();
    is_whole_ = true;
    if (is_in_place_) return;
    if (version_of_file(path_) != version_) {
      throw Error(
          options_.path +
          " was changed by another program meanwhile, and is left as that wrote it; run again");
    }
    if (options_.mode != WriteMode::append && target_.format.has_one_layer &&
        std::ranges::any_of(staging_->targets(),
                            [&](const auto& file) { return is_input(file); })) {
      refuse_input();
    }
    // A driver may spell the name its own way: O.SHP becomes O.shp.
    if (options_.mode != WriteMode::overwrite && !path_exists(staging_->path())) {
      for (const std::string& file : staging_->targets()) {
        if (path_exists(file) && std::ranges::find(old_files_, file) == old_files_.end()) {
          throw Error(file + " already exists; name it so, or replace it with {overwrite}"_msg);
        }
      }
    }
  }

  void move_into_place() {
    if (!is_whole_ || is_in_place_) return;
    if (target_.format.name == "CSV") {  // A shapefile of the same name owns the .prj.
      std::erase_if(old_files_, [&](const std::string& file) {
        return has_extension(file, "prj") && path_exists(with_extension(file, "shp"));
      });
    }
    staging_->commit(old_files_);
  }

  SinkOptions options_;
  std::string path_;
  WriteTarget target_;
  std::optional<Staging> staging_;
  DatasetPtr dataset_;
  std::optional<DatasetSink> layers_;
  std::vector<std::unique_ptr<FileSink>> beside_;

  std::string first_name_;
  Crs crs_;
  std::vector<std::string> old_files_;
  decltype(version_of_file({})) version_;
  bool is_in_place_ = false;
  bool is_renamed_ = false;
  bool is_whole_ = false;
};

}  // namespace

std::unique_ptr<Sink> open_file_sink(const SinkOptions& options, Diagnostics& diagnostics) {
  return std::make_unique<FileSink>(options, diagnostics);
}

}  // namespace svd::detail
