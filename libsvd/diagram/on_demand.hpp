// A part that is made by the first thread to need it.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <utility>

namespace svd::detail {

template <class Part>
class OnDemand {
 public:
  [[nodiscard]] Part* get() const { return ready_.load(std::memory_order_acquire); }

  template <class... Arguments>
  Part& make(Arguments&&... arguments) {
    if (Part* part = get()) return *part;
    const std::lock_guard lock(making_);
    if (!part_) part_ = std::make_unique<Part>(std::forward<Arguments>(arguments)...);
    ready_.store(part_.get(), std::memory_order_release);
    return *part_;
  }

  // Not while others may be reading.
  void drop() {
    ready_ = nullptr;
    part_.reset();
  }

 private:
  std::mutex making_;
  std::unique_ptr<Part> part_;
  std::atomic<Part*> ready_ = nullptr;
};

}  // namespace svd::detail
