#include "gis/ogr/temporary_folders.hpp"

#include <filesystem>
#include <mutex>
#include <set>

namespace svd::detail {
namespace {

struct TemporaryFolders {
  std::mutex mutex;
  std::set<std::string> paths;
  bool has_commit = false;
};

// Never destroyed, since a dataset that a host closes at exit may still have a folder.
TemporaryFolders& temporary_folders() {
  static auto* const folders = new TemporaryFolders;
  return *folders;
}

}  // namespace

void note_temporary_folder(const std::string& folder) {
  const std::scoped_lock lock(temporary_folders().mutex);
  temporary_folders().paths.insert(folder);
}

void forget_temporary_folder(const std::string& folder) {
  const std::scoped_lock lock(temporary_folders().mutex);
  temporary_folders().paths.erase(folder);
}

void note_commit() {
  const std::scoped_lock lock(temporary_folders().mutex);
  temporary_folders().has_commit = true;
}

void abandon_temporary_folders(const std::function<void()>& end) {
  const std::scoped_lock lock(temporary_folders().mutex);
  if (temporary_folders().has_commit) return;
  for (const std::string& folder : temporary_folders().paths) {
    // Under another name, it gets no new files from the threads that are still at work.
    const std::string moved = folder + "-stopped";
    std::error_code error;
    std::filesystem::rename(folder, moved, error);
    std::filesystem::remove_all(error ? folder : moved, error);
  }
  end();
}

}  // namespace svd::detail
