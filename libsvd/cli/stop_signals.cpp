#include "cli/stop_signals.hpp"

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <iostream>

#include "gis/ogr/staging.hpp"

namespace svd::detail::cli {
namespace {

std::atomic<int> stop_signal = 0;

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int number) { stop_signal = number; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
  // A limit on file size is then a failed write like any other.
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace

StopSignals::StopSignals() : watcher_([this] { watch(); }) { catch_stop_signals(); }

StopSignals::~StopSignals() {
  {
    const std::scoped_lock lock(mutex_);
    is_over_ = true;
  }
  wake_.notify_one();
  watcher_.join();
}

bool StopSignals::may_go_on(double done) {
  const std::scoped_lock lock(mutex_);
  if (has_come()) return false;
  is_over_ = is_over_ || done >= 1;
  return true;
}

bool StopSignals::has_come() { return stop_signal != 0; }

void StopSignals::end_program() {
  std::cerr << "ogrsvd: stopped; nothing was changed\n";
  std::raise(stop_signal);
  std::_Exit(EXIT_FAILURE);
}

void StopSignals::watch() {
  constexpr std::chrono::milliseconds interval{50};  // A signal handler cannot wake a thread.
  constexpr std::chrono::milliseconds patience{300};
  const auto is_over = [&] { return is_over_; };
  std::unique_lock lock(mutex_);
  while (!has_come()) {
    if (wake_.wait_for(lock, interval, is_over)) return;
  }
  if (wake_.wait_for(lock, patience, is_over)) return;
  abandon_staging_folders([] { end_program(); });
}

}  // namespace svd::detail::cli
