// Lets code that was given no Progress callback notice a cancel all the same.
//
//   const CancelScope scope([&] { return !is_stopped; });
//   for (const Item& item : items) { check_cancel(); ... }
#pragma once

#include <functional>

namespace svd::detail {

// While it lives, check_cancel() on this thread asks `may_go_on`. An empty one shields its scope.
class CancelScope {
 public:
  explicit CancelScope(std::function<bool()> may_go_on);
  CancelScope(const CancelScope&) = delete;
  CancelScope& operator=(const CancelScope&) = delete;
  ~CancelScope();

 private:
  std::function<bool()> may_go_on_;
  const std::function<bool()>* outer_;
};

// Throws Cancelled if this thread's scope says to stop. In a parallel loop, that thread takes part
// and its exception ends the loop. Every task of run_tasks() calls it, and so does each feature
// that is read and each row that is written. It costs about as much as reading the clock.
void check_cancel();

}  // namespace svd::detail
