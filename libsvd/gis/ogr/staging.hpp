// Replaces a destination all at once: files are written in a hidden folder beside it, and renamed
// into place when they are whole.
//
//   Staging staging("preview.tif");
//   write_and_close(staging.path());
//   staging.commit();
#pragma once

#include <cstdint>
#include <functional>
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

  // Where to write. It has the destination's file name. For a database, which is no file, it is the
  // destination itself.
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_direct() const { return folder_.empty(); }

  // For a stream, which has no name to take an extension from.
  void set_extension(const std::string& extension);

  // The files that commit() would write.
  [[nodiscard]] std::vector<std::string> targets() const;

  // Copies one of the destination's existing files in, to be changed there.
  void copy_in(const std::string& file);

  // Moves everything written into the destination's folder, then removes those of `old_files` that
  // were not replaced, such as an index that would now be stale.
  void commit(const std::vector<std::string>& old_files = {});

 private:
  void rename_into_place(const std::vector<std::string>& names) const;
  void copy_into_place(const std::vector<std::string>& names) const;
  void pack_into_place(const std::vector<std::string>& names) const;

  enum class Route : std::uint8_t {
    rename,  // A folder on disk or in /vsimem/.
    pack,    // A .zip or .gz file on disk: packed beside it, then renamed.
    copy,    // A stream, a device or a server: copied from the temporary folder.
  };

  Route route_ = Route::rename;
  std::string destination_;
  std::string archive_;
  std::string folder_;
  std::string path_;
  int lock_ = -1;
};

// For a program that must end before the work has cleared its staging folders away. Unless a commit
// has begun, removes them and calls `end`, during which none can begin.
void abandon_staging_folders(const std::function<void()>& end);

// A destination is about to change, so from now on the work must be left to finish.
void note_commit();

// Whether there is a file or folder at a path, which may be a /vsi one. A stream is neither.
bool path_exists(const std::string& path);

// Follows a symbolic link, so that its target is replaced rather than the link.
std::string real_path(const std::string& path);

// Whether two paths lead to one file, which need not exist yet.
bool is_same_path(const std::string& a, const std::string& b);

// A message of GDAL's, with the paths in it as they will be after commit().
std::string without_staging_folder(std::string message);

// Whether a value of errno tells of a full or failing disk.
bool is_out_of_space(int error);

// Whether it is a connection string such as "PG:dbname=roads".
bool is_connection(const std::string& path);

// Whether it is standard output, a pipe or a device.
bool is_stream(const std::string& path);

}  // namespace svd::detail
