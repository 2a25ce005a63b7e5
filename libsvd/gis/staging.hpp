// Replaces a destination all at once: files are written in a hidden folder beside it, and renamed
// into place when they are whole.
//
//   Staging staging("preview.tif");
//   write_and_close(staging.path());
//   staging.commit();
#pragma once

#include <string>
#include <vector>

namespace svd::detail {

class Staging {
 public:
  // Throws Error if the destination's folder cannot be written. Clears away what a killed run left.
  explicit Staging(const std::string& destination);
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging();  // Removes whatever was not committed.

  // Where to write. It has the destination's file name. For a stream such as /vsistdout/, which
  // cannot be taken back, it is the destination itself.
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_direct() const { return folder_.empty(); }

  // Copies one of the destination's existing files in, to be changed there.
  void copy_in(const std::string& file);

  // Moves everything written into the destination's folder, then removes those of `old_files` that
  // were not replaced, such as an index that would now be stale.
  void commit(const std::vector<std::string>& old_files = {});

 private:
  std::string destination_;
  std::string folder_;
  std::string path_;
  int lock_ = -1;
};

// Whether there is a file or folder at a path, which may be a /vsi one.
bool path_exists(const std::string& path);

}  // namespace svd::detail
