// Values as bytes, and the working files that hold them. docs/scale.md describes the format.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace svd::detail::tiles {

// Raise it whenever a working file changes in layout or meaning.
inline constexpr std::uint32_t format_version = 3;

template <typename Value>
void put(std::string& bytes, const Value& value) {
  static_assert(std::is_trivially_copyable_v<Value>);
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

inline void put_text(std::string& bytes, std::string_view text) {
  put<std::uint64_t>(bytes, text.size());
  bytes += text;
}

template <typename Value>
void put_list(std::string& bytes, const std::vector<Value>& values) {
  static_assert(std::is_trivially_copyable_v<Value>);
  put_text(bytes, {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)});
}

// Takes back what was put, in order. Throws Error if the bytes run out.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] bool is_done() const { return rest_.empty(); }

  template <typename Value>
  Value take() {
    Value value{};
    std::memcpy(static_cast<void*>(&value), take_bytes(sizeof value).data(), sizeof value);
    return value;
  }

  std::string_view take_text() { return take_bytes(take<std::uint64_t>()); }

  template <typename Value>
  std::vector<Value> take_list() {
    const std::string_view bytes = take_text();
    std::vector<Value> values(bytes.size() / sizeof(Value));
    if (!values.empty()) {
      std::memcpy(static_cast<void*>(values.data()), bytes.data(), values.size() * sizeof(Value));
    }
    return values;
  }

 private:
  std::string_view take_bytes(std::uint64_t size);

  std::string_view rest_;
};

// A stretch of a file.
struct Extent {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

// The file has its name only once it is whole, so a file that exists is a task that is done.
class FileWriter {
 public:
  // A durable file is on the disk before it has its name, so that it outlasts a crash.
  explicit FileWriter(std::string path, bool is_durable = false);
  FileWriter(const FileWriter&) = delete;
  FileWriter& operator=(const FileWriter&) = delete;
  ~FileWriter();

  Extent write(std::string_view bytes);
  void commit();

 private:
  void flush(std::string_view bytes);

  std::string path_;
  std::string draft_;
  bool is_durable_;
  int descriptor_;
  std::string buffer_;
  std::uint64_t size_ = 0;
};

// Many threads may read at once. Throws Error for a file of another version, or one cut short.
class FileReader {
 public:
  explicit FileReader(std::string path);
  FileReader(const FileReader&) = delete;
  FileReader& operator=(const FileReader&) = delete;
  ~FileReader();

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::string read(const Extent& extent) const;
  [[nodiscard]] std::string read_all() const { return read({0, size_}); }

 private:
  bool read_into(std::span<char> bytes, std::uint64_t offset) const;

  std::string path_;
  int descriptor_;
  std::uint64_t size_ = 0;
};

void write_file(const std::string& path, std::string_view bytes, bool is_durable);

// A list that ends a file, as a rule of what lies where in it.
template <typename Item>
void write_table(FileWriter& file, const std::vector<Item>& items) {
  std::string bytes;
  put_list(bytes, items);
  const Extent extent = file.write(bytes);
  file.write({reinterpret_cast<const char*>(&extent), sizeof extent});
}

template <typename Item>
Item read_item(const FileReader& file, std::uint64_t offset) {
  return Unpacker(file.read({offset, sizeof(Item)})).take<Item>();
}

template <typename Item>
std::vector<Item> read_table(const FileReader& file) {
  const auto table = read_item<Extent>(file, file.size() - sizeof(Extent));
  return Unpacker(file.read(table)).take_list<Item>();
}

template <typename Item>
Item read_table_item(const FileReader& file, std::uint64_t number) {
  const auto table = read_item<Extent>(file, file.size() - sizeof(Extent));
  return read_item<Item>(file, table.offset + sizeof(std::uint64_t) + number * sizeof(Item));
}

}  // namespace svd::detail::tiles
