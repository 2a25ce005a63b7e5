#include "gis/ogr/staging.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <mutex>
#include <set>
#include <system_error>

#include "base/text.hpp"
#include "gis/ogr/gdal_support.hpp"
#include "svd/error.hpp"

namespace svd::detail {
namespace {

constexpr std::string_view staging_prefix = ".svd-staging-";

// Those that this process has on disk.
struct StagingFolders {
  std::mutex mutex;
  std::set<std::string> paths;
  bool has_commit = false;
};

// Never destroyed, since a dataset that a host closes at exit may still have a folder.
StagingFolders& staging_folders() {
  static auto* const folders = new StagingFolders;
  return *folders;
}

[[noreturn]] void throw_unwritable(const std::string& path, int error = errno) {
  throw Error("cannot write " + path + ": " +
              std::generic_category().message(error != 0 ? error : EIO));
}

bool is_virtual(const std::string& path) { return path.starts_with("/vsi"); }

bool is_folder(const std::string& path) {
  VSIStatBufL status;
  return VSIStatL(path.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode);
}

std::string folder_of(const std::string& path) { return CPLGetDirname(path.c_str()); }
std::string file_name_of(const std::string& path) { return CPLGetFilename(path.c_str()); }

std::vector<std::string> entries_of(const std::string& folder, bool is_deep = false) {
  std::vector<std::string> names =
      take_strings((is_deep ? VSIReadDirRecursive : VSIReadDir)(folder.c_str()));
  std::erase_if(names, [](const std::string& name) {
    return name == "." || name == ".." || name.ends_with('/');
  });
  return names;
}

// A run holds a lock on its folder, which the system lets go however the run ends.
int lock_folder(const std::string& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
    close(descriptor);
    return -1;
  }
  return descriptor;
}

void clear_abandoned(const std::string& parent) {
  for (const std::string& name : entries_of(parent)) {
    const std::string folder = parent + '/' + name;
    // An empty one may have just been made, and be about to be locked.
    if (name.starts_with(staging_prefix) && !entries_of(folder).empty()) {
      if (const int lock = lock_folder(folder); lock >= 0) {
        VSIRmdirRecursive(folder.c_str());
        close(lock);
      }
    }
  }
}

// `name` is the destination, for messages.
void copy_file(const std::string& from, const std::string& to, const std::string& name) {
  using File = std::unique_ptr<VSILFILE, int (*)(VSILFILE*)>;
  errno = 0;
  VSIStatBufL status;
  const File source(VSIStatL(from.c_str(), &status) == 0 ? VSIFOpenL(from.c_str(), "rb") : nullptr,
                    VSIFCloseL);
  File target(source ? VSIFOpenL(to.c_str(), "wb") : nullptr, VSIFCloseL);
  if (!target) throw_unwritable(name);
  std::size_t copied = 0;
  std::vector<char> block(std::size_t{1} << 20U);
  for (std::size_t count = block.size(); count == block.size(); copied += count) {
    count = VSIFReadL(block.data(), 1, block.size(), source.get());
    if (VSIFWriteL(block.data(), 1, count, target.get()) != count) throw_unwritable(name);
  }
  if (copied != static_cast<std::size_t>(status.st_size) || VSIFCloseL(target.release()) != 0 ||
      is_out_of_space(errno)) {
    throw_unwritable(name);
  }
}

// Some of GDAL's drivers ignore a failed write. A file that they cut short cannot grow by a byte.
void check_is_whole(const std::string& file, const std::string& name) {
  struct stat status {};
  const int descriptor = is_virtual(file) ? -1 : open(file.c_str(), O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  const bool can_grow = fstat(descriptor, &status) == 0 &&
                        pwrite(descriptor, "", 1, status.st_size) == 1 &&
                        ftruncate(descriptor, status.st_size) == 0;
  const int error = errno;
  close(descriptor);
  if (!can_grow) throw_unwritable(name, error);
}

// A file that replaces another takes its permissions, and is on the disk before the other goes.
void prepare_to_replace(const std::string& fresh, const std::string& old) {
  struct stat status {};
  if (stat(old.c_str(), &status) != 0) return;
  const int descriptor = open(fresh.c_str(), O_RDONLY | O_CLOEXEC);
  const bool is_lost = descriptor < 0 || (fsync(descriptor) != 0 && is_out_of_space(errno));
  const int error = errno;
  if (!is_lost) {
    [[maybe_unused]] const int owned = fchown(descriptor, status.st_uid, status.st_gid);
    fchmod(descriptor, status.st_mode & ALLPERMS);
  }
  close(descriptor);
  if (is_lost) throw_unwritable(old, error);
}

void move_over(const std::string& fresh, const std::string& old) {
  if (is_folder(fresh) && is_folder(old)) {
    for (const std::string& name : entries_of(fresh)) {
      move_over(fresh + '/' + name, old + '/' + name);
    }
  } else if (VSIRename(fresh.c_str(), old.c_str()) != 0) {
    throw_unwritable(old);
  }
}

// The file on disk that a /vsizip/ or /vsigzip/ path leads into, if any.
std::string archive_of(const std::string& path) {
  std::string archive;
  if (path.starts_with("/vsigzip/")) {
    archive = path.substr(std::string_view("/vsigzip/").size());
  } else if (const std::size_t end = to_lower(path).find(".zip/");
             path.starts_with("/vsizip/") && end != std::string::npos) {
    archive = path.substr(0, end + 4).substr(std::string_view("/vsizip/").size());
  }
  return is_virtual(archive) ? "" : archive;
}

}  // namespace

void note_commit() {
  const std::scoped_lock lock(staging_folders().mutex);
  staging_folders().has_commit = true;
}

void abandon_staging_folders(const std::function<void()>& end) {
  const std::scoped_lock lock(staging_folders().mutex);
  if (staging_folders().has_commit) return;
  for (const std::string& folder : staging_folders().paths) {
    // Under another name, it gets no new files from the threads that are still at work.
    const std::string moved = folder + "-stopped";
    std::error_code error;
    std::filesystem::rename(folder, moved, error);
    std::filesystem::remove_all(error ? folder : moved, error);
  }
  end();
}

std::string without_staging_folder(std::string message) {
  for (std::size_t at = 0; (at = message.find(staging_prefix, at)) != std::string::npos;) {
    const std::size_t slash = message.find('/', at);
    message.erase(at, slash == std::string::npos ? slash : slash + 1 - at);
  }
  return message;
}

bool is_out_of_space(int error) {
  return error == ENOSPC || error == EFBIG || error == EDQUOT || error == EIO;
}

bool is_stream(const std::string& path) {
  struct stat status {};
  return path.find("/vsistdout") != std::string::npos || path == "/dev/stdout" ||
         (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

bool is_connection(const std::string& path) {
  const std::size_t colon = path.find(':');
  if (colon == std::string::npos) return false;
  if (to_lower(path).starts_with("postgresql://")) return true;
  ensure_gdal_drivers();
  for (int i = 0; i < GDALGetDriverCount(); ++i) {
    const char* prefix = GDALGetMetadataItem(GDALGetDriver(i), GDAL_DMD_CONNECTION_PREFIX, nullptr);
    if (prefix != nullptr && equals_ignoring_case(path.substr(0, colon + 1), prefix)) return true;
  }
  return false;
}

bool path_exists(const std::string& path) {
  const GdalErrors quiet;
  VSIStatBufL status;
  return !is_stream(path) && VSIStatExL(path.c_str(), &status, VSI_STAT_EXISTS_FLAG) == 0;
}

std::string real_path(const std::string& path) {
  std::string plain = path;
  while (plain.size() > 1 && plain.ends_with('/') && !is_stream(plain)) plain.pop_back();
  struct stat status {};
  if (is_stream(plain) || lstat(plain.c_str(), &status) != 0 ||
      (!S_ISLNK(status.st_mode) && !S_ISDIR(status.st_mode))) {
    return plain;
  }
  const std::unique_ptr<char, void (*)(void*)> target(realpath(plain.c_str(), nullptr), std::free);
  return target ? target.get() : plain;
}

bool is_same_path(const std::string& a, const std::string& b) {
  const auto full = [](const std::string& path) {
    const std::string real = real_path(path);
    return real_path(folder_of(real)) + '/' + file_name_of(real);
  };
  return full(a) == full(b);
}

Staging::Staging(const std::string& destination)
    : destination_(real_path(destination)), path_(destination) {
  if (is_connection(destination)) return;
  const GdalErrors quiet;
  archive_ = archive_of(destination_);
  std::string parent = folder_of(archive_.empty() ? destination_ : archive_);
  if (!archive_.empty() && !is_stream(archive_)) {
    route_ = Route::pack;
  } else if (is_stream(destination_) ||
             (is_virtual(destination_) && !destination_.starts_with("/vsimem/"))) {
    route_ = Route::copy;
    parent = CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", "/tmp"));
  } else if (access(destination_.c_str(), W_OK) != 0 && errno != ENOENT) {
    throw_unwritable(destination);
  }
  std::string folder = parent + '/' + std::string(staging_prefix);
  if (is_virtual(parent)) {
    static std::atomic<unsigned> count = 0;
    folder += std::to_string(count++);
    VSIMkdir(folder.c_str(), S_IRWXU);
  } else {
    clear_abandoned(parent);
    folder += "XXXXXX";
    if (mkdtemp(folder.data()) == nullptr) {
      throw Error("cannot write " + destination + ": the folder '" + parent + "' " +
                  (errno == ENOENT
                       ? "does not exist"
                       : "cannot be written: " + std::generic_category().message(errno)));
    }
    lock_ = lock_folder(folder);
    const std::scoped_lock lock(staging_folders().mutex);
    staging_folders().paths.insert(folder);
  }
  folder_ = folder;
  std::string name = file_name_of(destination_);
  if (destination_.starts_with("/vsigzip/") && has_extension(name, "gz")) {
    name.resize(name.size() - 3);
  }
  path_ = folder_ + '/' + (is_stream(destination_) ? "result" : name);
}

Staging::~Staging() {
  if (!folder_.empty()) {
    const GdalErrors quiet;
    VSIRmdirRecursive(folder_.c_str());
    const std::scoped_lock lock(staging_folders().mutex);
    staging_folders().paths.erase(folder_);
  }
  if (lock_ >= 0) close(lock_);
}

void Staging::set_extension(const std::string& extension) {
  if (is_stream(destination_) && !extension.empty()) path_ += '.' + extension;
}

void Staging::copy_in(const std::string& file) {
  const bool is_inside = file.starts_with(destination_ + '/');
  const std::string copy =
      is_inside ? path_ + file.substr(destination_.size())
                : (file == destination_ ? path_ : folder_ + '/' + file_name_of(file));
  VSIMkdirRecursive(folder_of(copy).c_str(), ACCESSPERMS);
  if (!is_folder(file)) copy_file(file, copy, destination_);
}

std::vector<std::string> Staging::targets() const {
  std::vector<std::string> files =
      is_direct() ? std::vector<std::string>() : entries_of(folder_, true);
  for (std::string& file : files) {
    file = folder_of(destination_) + '/' + file;
  }
  return files;
}

void Staging::rename_into_place(const std::vector<std::string>& names) const {
  const std::string parent = folder_of(destination_) + '/';
  for (const std::string& name : names) {
    prepare_to_replace(folder_ + '/' + name, parent + name);
  }
  // The file that was asked for comes last, so that it is never there without the rest.
  std::vector<std::string> entries = entries_of(folder_);
  std::ranges::partition(entries,
                         [&](const std::string& name) { return name != file_name_of(path_); });
  for (const std::string& name : entries) {
    move_over(folder_ + '/' + name, parent + name);
  }
}

void Staging::copy_into_place(const std::vector<std::string>& names) const {
  if (is_stream(destination_)) {
    copy_file(path_, destination_ == "/dev/stdout" ? "/vsistdout/" : destination_, destination_);
    if (std::fflush(stdout) != 0) throw_unwritable(destination_);
    return;
  }
  for (const std::string& name : names) {
    copy_file(folder_ + '/' + name,
              name == file_name_of(path_) ? destination_ : folder_of(destination_) + '/' + name,
              destination_);
  }
}

void Staging::pack_into_place(const std::vector<std::string>& names) const {
  const std::string fresh = folder_ + "/.packed." + CPLGetExtension(archive_.c_str());
  if (destination_.starts_with("/vsigzip/")) {
    copy_file(path_, "/vsigzip/" + fresh, destination_);
  } else {
    const std::string root = "/vsizip/" + archive_ + '/';
    const std::string inner =
        destination_.substr(root.size(), destination_.rfind('/') + 1 - root.size());
    for (const std::string& member : entries_of("/vsizip/" + archive_, true)) {
      if (std::ranges::none_of(names,
                               [&](const std::string& name) { return inner + name == member; })) {
        copy_file(root + member, "/vsizip/" + fresh + '/' + member, destination_);
      }
    }
    for (const std::string& name : names) {
      copy_file(folder_ + '/' + name, "/vsizip/" + fresh + '/' + inner + name, destination_);
    }
  }
  check_is_whole(fresh, destination_);
  prepare_to_replace(fresh, archive_);
  move_over(fresh, archive_);
}

void Staging::commit(const std::vector<std::string>& old_files) {
  note_commit();
  if (is_direct()) return;
  const GdalErrors quiet;
  const std::vector<std::string> names = entries_of(folder_, true);
  for (const std::string& name : names) {
    check_is_whole(folder_ + '/' + name, destination_);
  }
  if (route_ == Route::pack) {
    pack_into_place(names);
    return;
  }
  if (route_ == Route::copy) {
    copy_into_place(names);
  } else {
    rename_into_place(names);
  }
  for (const std::string& file : old_files) {
    const auto is_same = [&](const std::string& name) {
      return file_name_of(name) == file_name_of(file);
    };
    if (std::ranges::none_of(names, is_same) &&
        (file != destination_ || (route_ == Route::rename && !is_folder(file)))) {
      VSIUnlink(file.c_str());
    }
  }
}

}  // namespace svd::detail
