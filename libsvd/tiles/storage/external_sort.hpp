// Sorting on disk. A *run* is a file of entries, each a key and a value, in the order of their
// keys.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tiles/storage/bytes.hpp"

namespace svd::detail::tiles {

// Keys are compared as bytes. These add a number so that its bytes sort as it does.
void put_key(std::string& key, std::uint64_t number);
void put_key(std::string& key, std::int64_t number);
void put_key(std::string& key, double number);

struct Entry {
  std::string key;
  std::string value;
};

using EntryVisitor = std::function<void(std::string_view key, std::string_view value)>;

void write_entry(FileWriter& run, std::string_view key, std::string_view value);

// Sorts the entries first.
void write_run(const std::string& path, std::vector<Entry>& entries, bool is_durable);

void read_run(const std::string& path, const EntryVisitor& visit);

// Visits the entries of all the runs in order. If they are many, it merges some of them first, into
// files whose names begin with `scratch`.
void merge_runs(std::vector<std::string> paths, const std::string& scratch,
                const EntryVisitor& visit);

// Sorts any number of entries in a few megabytes.
class Sorter {
 public:
  explicit Sorter(std::string scratch) : scratch_(std::move(scratch)) {}

  void add(Entry entry);
  void finish(const EntryVisitor& visit);

 private:
  void spill();

  std::string scratch_;
  std::vector<Entry> entries_;
  std::size_t bytes_ = 0;
  std::vector<std::string> runs_;
};

}  // namespace svd::detail::tiles
