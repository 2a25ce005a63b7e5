#include "tiles/storage/external_sort.hpp"

#include <algorithm>
#include <bit>
#include <deque>
#include <filesystem>
#include <queue>

namespace svd::detail::tiles {
namespace {

constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;
constexpr std::size_t most_open_runs = 256;

struct EntrySizes {
  std::uint64_t key = 0;
  std::uint64_t value = 0;
};

class RunCursor {
 public:
  explicit RunCursor(const std::string& path) : file_(path) {}

  bool next() {
    if (position_ == file_.size()) return false;
    const auto sizes = Unpacker(take(sizeof(EntrySizes))).take<EntrySizes>();
    const std::string_view both = take(sizes.key + sizes.value);
    key_ = both.substr(0, sizes.key);
    value_ = both.substr(sizes.key);
    return true;
  }

  [[nodiscard]] std::string_view key() const { return key_; }
  [[nodiscard]] std::string_view value() const { return value_; }

 private:
  std::string_view take(std::uint64_t size) {
    constexpr std::uint64_t read_ahead = 1U << 14U;
    if (position_ + size > buffer_start_ + buffer_.size()) {
      buffer_ =
          file_.read({position_, std::max(size, std::min(read_ahead, file_.size() - position_))});
      buffer_start_ = position_;
    }
    position_ += size;
    return std::string_view(buffer_).substr(position_ - size - buffer_start_, size);
  }

  FileReader file_;
  std::string buffer_;
  std::uint64_t buffer_start_ = 0;
  std::uint64_t position_ = 0;
  std::string_view key_;
  std::string_view value_;
};

void merge_at_once(std::span<const std::string> paths, const EntryVisitor& visit) {
  const auto is_later = [](const RunCursor* a, const RunCursor* b) { return a->key() > b->key(); };
  std::deque<RunCursor> cursors;
  std::priority_queue<RunCursor*, std::vector<RunCursor*>, decltype(is_later)> queue(is_later);
  for (const std::string& path : paths) {
    if (cursors.emplace_back(path).next()) queue.push(&cursors.back());
  }
  while (!queue.empty()) {
    RunCursor* const first = queue.top();
    queue.pop();
    visit(first->key(), first->value());
    if (first->next()) queue.push(first);
  }
}

}  // namespace

void put_key(std::string& key, std::uint64_t number) {
  for (unsigned shift = 64; shift > 0; shift -= 8) key += static_cast<char>(number >> (shift - 8));
}

void put_key(std::string& key, std::int64_t number) {
  put_key(key, static_cast<std::uint64_t>(number) ^ sign_bit);
}

void put_key(std::string& key, double number) {
  const auto bits = std::bit_cast<std::uint64_t>(number + 0.0);  // No -0.
  put_key(key, (bits & sign_bit) != 0 ? ~bits : bits | sign_bit);
}

void write_entry(FileWriter& run, std::string_view key, std::string_view value) {
  const EntrySizes sizes{key.size(), value.size()};
  run.write({reinterpret_cast<const char*>(&sizes), sizeof sizes});
  run.write(key);
  run.write(value);
}

void write_run(const std::string& path, std::vector<Entry>& entries, bool is_durable) {
  if (!std::ranges::is_sorted(entries, {}, &Entry::key))
    std::ranges::sort(entries, {}, &Entry::key);
  FileWriter run(path, is_durable);
  for (const Entry& entry : entries) write_entry(run, entry.key, entry.value);
  run.commit();
}

void read_run(const std::string& path, const EntryVisitor& visit) {
  for (RunCursor cursor(path); cursor.next();) visit(cursor.key(), cursor.value());
}

void merge_runs(std::vector<std::string> paths, const std::string& scratch,
                const EntryVisitor& visit) {
  const std::size_t given = paths.size();
  std::size_t begin = 0;
  const auto merge_up_to = [&](std::size_t end, const EntryVisitor& take) {
    merge_at_once(std::span(paths).subspan(begin, end - begin), take);
    for (; begin < end; ++begin) {
      if (begin >= given) std::filesystem::remove(paths[begin]);
    }
  };
  while (paths.size() - begin > most_open_runs) {
    const std::string path = scratch + "-merged-" + std::to_string(paths.size());
    FileWriter merged(path);
    merge_up_to(std::min(begin + most_open_runs, paths.size() - most_open_runs + 1),
                [&](auto key, auto value) { write_entry(merged, key, value); });
    merged.commit();
    paths.push_back(path);
  }
  merge_up_to(paths.size(), visit);
}

void Sorter::add(Entry entry) {
  constexpr std::size_t most_bytes = std::size_t{8} << 20U;
  bytes_ += sizeof entry + entry.key.capacity() + entry.value.capacity();
  entries_.push_back(std::move(entry));
  if (bytes_ > most_bytes) spill();
}

void Sorter::spill() {
  runs_.push_back(scratch_ + "-" + std::to_string(runs_.size()));
  write_run(runs_.back(), entries_, false);
  entries_.clear();
  bytes_ = 0;
}

void Sorter::finish(const EntryVisitor& visit) {
  spill();
  entries_.shrink_to_fit();
  merge_runs(runs_, scratch_, visit);
  for (const std::string& run : runs_) std::filesystem::remove(run);
}

}  // namespace svd::detail::tiles
