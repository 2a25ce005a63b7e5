#include "job/callback_dispatcher.hpp"

#include <algorithm>

#include "base/cancel.hpp"
#include "base/message.hpp"

namespace svd::detail {

CallbackDispatcher::CallbackDispatcher(const Request& request)
    : progress_(request.progress), on_warning_(request.warn), spell_option_(request.spell_option) {}

bool CallbackDispatcher::advance(double done) {
  constexpr double least_step = 0.005;
  constexpr std::chrono::milliseconds longest_silence{50};

  done = std::min(done, 1.0);
  for (double known = done_; known < done && !done_.compare_exchange_weak(known, done);) {
  }
  if (is_cancelled_ || std::this_thread::get_id() != home_) return !is_cancelled_;

  const auto now = std::chrono::steady_clock::now();
  done = done_;
  const bool has_just_ended = done == 1 && told_done_ < 1;
  if (has_just_ended || done >= told_done_ + least_step || now - told_at_ >= longest_silence) {
    told_done_ = done;
    told_at_ = now;
    flush();
    guarded([&] {
      if (progress_ && !progress_(done)) is_cancelled_ = true;
    });
  }
  return !is_cancelled_;
}

void CallbackDispatcher::warn(const std::string& message) {
  {
    const std::lock_guard lock(mutex_);
    warnings_.push_back(message);
  }
  if (std::this_thread::get_id() == home_) flush();
}

void CallbackDispatcher::flush() {
  std::unique_lock lock(mutex_);
  while (told_warnings_ < warnings_.size()) {
    const std::size_t number = told_warnings_++;
    std::string message = warnings_[number];
    lock.unlock();
    guarded([&] {
      message = spelled(message, spell_option_);
      if (on_warning_) on_warning_(message);
    });
    lock.lock();
    warnings_[number] = message;
  }
}

void CallbackDispatcher::guarded(const std::function<void()>& callback) {
  if (failure_) return;
  const CancelScope shield({});  // The callback may use the library itself.
  try {
    callback();
  } catch (...) {
    failure_ = std::current_exception();
    is_cancelled_ = true;
  }
}

void CallbackDispatcher::rethrow_failure() const {
  if (failure_) std::rethrow_exception(failure_);
}

std::vector<std::string> CallbackDispatcher::warnings() const {
  const std::lock_guard lock(mutex_);
  return warnings_;
}

}  // namespace svd::detail
