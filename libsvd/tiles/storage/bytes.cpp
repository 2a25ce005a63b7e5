#include "tiles/storage/bytes.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <random>
#include <system_error>
#include <utility>

#include "svd/error.hpp"

namespace svd::detail::tiles {
namespace {

constexpr std::size_t buffer_size = std::size_t{1} << 18U;
constexpr std::array<char, 8> signature{'S', 'V', 'D', 'T', 'I', 'L', 'E', 'S'};

// Ends every file.
struct Trailer {
  std::uint64_t size = 0;
  std::uint64_t version = format_version;
  std::array<char, 8> mark = signature;
};

[[noreturn]] void throw_failure(const char* verb, const std::string& path) {
  throw Error(std::string("cannot ") + verb + " the working file " + path + ": " +
              std::generic_category().message(errno) +
              (errno == ENOSPC ? "; set CPL_TMPDIR to a folder with more room" : ""));
}

[[noreturn]] void throw_damaged(const std::string& path) {
  throw Error("the working file " + path + " is damaged; remove it, and run again");
}

}  // namespace

std::string_view Unpacker::take_bytes(std::uint64_t size) {
  if (size > rest_.size()) throw Error("a working file is damaged; remove them, and run again");
  const std::string_view taken = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return taken;
}

// Two machines may do one task at once, so each draft has a name of its own.
FileWriter::FileWriter(std::string path, bool is_durable)
    : path_(std::move(path)),
      draft_(path_ + ".draft-" + std::to_string(std::random_device()())),
      is_durable_(is_durable),
      descriptor_(open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE)) {
  if (descriptor_ < 0) throw_failure("write", path_);
}

FileWriter::~FileWriter() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

Extent FileWriter::write(std::string_view bytes) {
  if (buffer_.size() + bytes.size() > buffer_size) {
    flush(buffer_);
    buffer_.clear();
  }
  if (bytes.size() > buffer_size) {
    flush(bytes);
  } else {
    buffer_ += bytes;
  }
  size_ += bytes.size();
  return {size_ - bytes.size(), bytes.size()};
}

void FileWriter::flush(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw_failure("write", path_);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void FileWriter::commit() {
  put(buffer_, Trailer{.size = size_});
  flush(buffer_);
  if ((is_durable_ && fdatasync(descriptor_) != 0) || close(std::exchange(descriptor_, -1)) != 0 ||
      std::rename(draft_.c_str(), path_.c_str()) != 0) {
    throw_failure("write", path_);
  }
  draft_.clear();
}

FileReader::FileReader(std::string path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) throw_failure("read", path_);
  const off_t end = lseek(descriptor_, 0, SEEK_END) - static_cast<off_t>(sizeof(Trailer));
  size_ = static_cast<std::uint64_t>(end);
  Trailer trailer;
  if (end < 0 || !read_into({reinterpret_cast<char*>(&trailer), sizeof trailer}, size_) ||
      trailer.size != size_ || trailer.version != format_version || trailer.mark != signature) {
    close(descriptor_);
    throw_damaged(path_);
  }
}

FileReader::~FileReader() { close(descriptor_); }

bool FileReader::read_into(std::span<char> bytes, std::uint64_t offset) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
  return true;
}

std::string FileReader::read(const Extent& extent) const {
  if (extent.offset > size_ || extent.size > size_ - extent.offset) throw_damaged(path_);
  std::string bytes(extent.size, '\0');
  if (!read_into(bytes, extent.offset)) throw_failure("read", path_);
  return bytes;
}

void write_file(const std::string& path, std::string_view bytes, bool is_durable) {
  FileWriter file(path, is_durable);
  file.write(bytes);
  file.commit();
}

}  // namespace svd::detail::tiles
