// Carries progress and warnings from any thread to the user's callbacks, on the user's thread.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "svd/operations.hpp"

namespace svd::detail {

// The user's thread is the one that made it. What a callback throws must not unwind through GDAL,
// so it cancels the work, and is kept for rethrow_failure().
class CallbackDispatcher {
 public:
  explicit CallbackDispatcher(const Request& request);

  // Returns false once the work is cancelled. Cheap enough to call for every feature.
  bool advance(double done);
  void warn(const std::string& message);  // Its options are spelt on the user's thread too.

  // On the user's thread: passes on the warnings that came from others.
  void flush();
  void rethrow_failure() const;
  [[nodiscard]] std::vector<std::string> warnings() const;  // Those passed on.

 private:
  void guarded(const std::function<void()>& callback);

  Progress progress_;
  std::function<void(const std::string&)> on_warning_;
  OptionSpelling spell_option_;
  std::thread::id home_ = std::this_thread::get_id();
  std::atomic<bool> is_cancelled_ = false;
  std::atomic<double> done_ = 0;
  double told_done_ = -1;
  std::chrono::steady_clock::time_point told_at_;
  std::exception_ptr failure_;

  mutable std::mutex mutex_;
  std::vector<std::string> warnings_;
  std::size_t told_warnings_ = 0;
};

}  // namespace svd::detail
