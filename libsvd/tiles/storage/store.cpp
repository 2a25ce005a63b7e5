#include "tiles/storage/store.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "tiles/storage/layout.hpp"

namespace svd::detail::tiles {
namespace {

class IndexedStore final : public Store {
 public:
  IndexedStore(SourceOptions options, Diagnostics& diagnostics)
      : options_(std::move(options)), diagnostics_(diagnostics) {}

  void read(std::span<const Box> windows, const Visitor& visit) override {
    Source source = borrow();
    for (const Box& window : windows) {
      // A window of no width is no valid polygon.
      source.rewind(grown(window, slack_for(size_of(window))));
      for (Feature feature; source.next(feature); feature = {}) visit({std::move(feature)});
    }
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(source));
  }

 private:
  Source borrow() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return open_ogr_source(options_, diagnostics_);
    Source source = std::move(idle_.back());
    idle_.pop_back();
    return source;
  }

  SourceOptions options_;
  Diagnostics& diagnostics_;
  std::mutex mutex_;
  std::vector<Source> idle_;
};

struct Chunk {
  Box box;
  Extent extent;
};

class Spool final : public Store {
 public:
  explicit Spool(const std::string& path) : file_(path), chunks_(read_table<Chunk>(file_)) {
    std::vector<Box> boxes(chunks_.size());
    std::ranges::transform(chunks_, boxes.begin(), &Chunk::box);
    tree_ = BoxTree(boxes);
  }

  void read(std::span<const Box> windows, const Visitor& visit) override {
    const BoxSet wanted(windows);
    tree_.search([&](const Box& box) { return wanted.intersects(box); },
                 [&](std::uint32_t chunk) { read_chunk(chunks_[chunk], wanted, visit); });
  }

 private:
  void read_chunk(const Chunk& chunk, const BoxSet& wanted, const Visitor& visit) const {
    const std::string bytes = file_.read(chunk.extent);
    for (Unpacker all(bytes); !all.is_done();) {
      Unpacker one(all.take_text());
      if (wanted.intersects(one.take<Box>())) visit(take_feature(one));
    }
  }

  FileReader file_;
  std::vector<Chunk> chunks_;
  BoxTree tree_;
};

std::uint64_t interleaved(const Square& square) {
  std::uint64_t bits = 0;
  for (unsigned bit = 0; bit < 32; ++bit) {
    bits |= ((static_cast<std::uint64_t>(square.column) >> bit) & 1U) << (2 * bit);
    bits |= ((static_cast<std::uint64_t>(square.row) >> bit) & 1U) << (2 * bit + 1);
  }
  return bits;
}

}  // namespace

std::unique_ptr<Store> open_indexed(const SourceOptions& options, Diagnostics& diagnostics) {
  return std::make_unique<IndexedStore>(options, diagnostics);
}

std::unique_ptr<Store> open_spool(const std::string& path) { return std::make_unique<Spool>(path); }

void SpoolWriter::add(const NumberedFeature& numbered) {
  constexpr std::int64_t order_depth = 12;
  const Box box = bounds_of(numbered.feature.shape);
  // Large features go apart, or each would make a chunk of small ones be read far and wide.
  const double size = std::max({box.width() / tile_side_, box.height() / tile_side_, 0.125});
  Entry entry;
  entry.key += static_cast<char>((std::ilogb(std::min(size, 1e30)) + 3) / 2);
  put_key(entry.key, interleaved(square_at(box.min, tile_side_, order_depth)));
  put(entry.value, box);
  put_feature(entry.value, numbered);
  sorter_.add(std::move(entry));
}

void SpoolWriter::commit(bool is_durable) {
  constexpr std::size_t chunk_bytes = std::size_t{1} << 14U;
  FileWriter file(path_, is_durable);
  std::vector<Chunk> chunks;
  std::string bytes;
  Box box;
  const auto end_chunk = [&] {
    if (!bytes.empty()) chunks.push_back({box, file.write(bytes)});
    bytes.clear();
    box = {};
  };
  sorter_.finish([&](std::string_view /*key*/, std::string_view value) {
    if (bytes.size() + value.size() > chunk_bytes) end_chunk();
    include(box, Unpacker(value).take<Box>());
    put_text(bytes, value);
  });
  end_chunk();
  write_table(file, chunks);
  file.commit();
}

}  // namespace svd::detail::tiles
