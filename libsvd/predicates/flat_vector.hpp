// A std::vector for the engine's large arrays: growing it touches no memory, so that pages are
// first written by the thread that fills them, and large ones ask for huge pages.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace svd::detail {

inline constexpr std::size_t huge_page = std::size_t{1} << 21;

// For memory that is not yet touched, which then takes far fewer page faults.
inline void ask_for_huge_pages([[maybe_unused]] void* room, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes >= 2 * huge_page && std::align(huge_page, huge_page, room, bytes) != nullptr) {
    madvise(room, bytes, MADV_HUGEPAGE);
  }
#endif
}

template <class T>
struct FlatAllocator {
  using value_type = T;

  FlatAllocator() = default;
  template <class Other>
  explicit FlatAllocator(const FlatAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* room = ::operator new(count * sizeof(T), alignment(count));
    ask_for_huge_pages(room, count * sizeof(T));
    return static_cast<T*>(room);
  }

  void deallocate(T* room, std::size_t count) { ::operator delete(room, alignment(count)); }

  // Elements are plain data, and are always written before they are read.
  void construct(T* /*place*/) {}
  void construct(T* place, const T& value) { new (place) T(value); }

  friend bool operator==(const FlatAllocator&, const FlatAllocator&) = default;

 private:
  static constexpr std::size_t cache_line = 64;

  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{count * sizeof(T) >= 2 * huge_page ? huge_page : cache_line};
  }
};

template <class T>
using FlatVector = std::vector<T, FlatAllocator<T>>;

}  // namespace svd::detail
