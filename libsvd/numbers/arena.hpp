// Scratch memory for exact numbers: handed out in order, and taken back all at once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace svd::detail {

class Arena {
 public:
  // Uninitialised room for `count` objects, good until clear().
  template <class T>
  T* allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= sizeof(Word));
    const std::size_t words = (count * sizeof(T) + sizeof(Word) - 1) / sizeof(Word);
    if (blocks_.empty() || used_ + words > blocks_.back().size()) {
      blocks_.emplace_back(
          std::max(words, blocks_.empty() ? first_block : 2 * blocks_.back().size()));
      used_ = 0;
    }
    void* room = blocks_.back().data() + used_;
    used_ += words;
    return static_cast<T*>(room);
  }

  // Keeps the largest block, so that a thread soon stops allocating.
  void clear() noexcept {
    if (blocks_.size() > 1) blocks_.erase(blocks_.begin(), blocks_.end() - 1);
    used_ = 0;
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t first_block = 4096;

  std::vector<std::vector<Word>> blocks_;
  std::size_t used_ = 0;
};

}  // namespace svd::detail
