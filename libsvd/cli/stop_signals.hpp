// Ends the program promptly on Ctrl-C, SIGTERM or SIGHUP, and leaves nothing behind.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

namespace svd::detail::cli {

// The first signal asks the work to stop, which then clears up after itself. If it is deep in GEOS
// or GDAL and has not done so in a moment, a thread of this class removes the temporary files and
// ends the program. A second signal ends it at once.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  // For the progress callback. Work that may go on at `done` 1 is committed, and never cut short.
  bool may_go_on(double done);

  [[nodiscard]] static bool has_come();

  // Says so, and dies of the signal: only then does a shell end its loop or script.
  [[noreturn]] static void end_program();

 private:
  void watch();

  std::mutex mutex_;
  std::condition_variable wake_;
  bool is_over_ = false;
  std::thread watcher_;
};

}  // namespace svd::detail::cli
