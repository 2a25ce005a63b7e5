// Stands in for oneTBB's parallel_for in svd::core under ThreadSanitizer.
//
// The system's oneTBB is not instrumented, so the sanitizer cannot see it start and join tasks, and
// takes every hand-over for a race. Suppressing those would hide real races too. Plain threads run
// the same tasks where it sees everything, and always several at once.
#pragma once

#include <tbb/partitioner.h>
#include <tbb/task_group.h>

#include <atomic>
#include <future>
#include <vector>

namespace tbb {

template <class Index, class Task>
void parallel_for(Index first, Index last, const Task& task, const simple_partitioner& /*unused*/,
                  task_group_context& /*unused*/) {
  constexpr int thread_count = 4;
  std::atomic<Index> next = first;
  // Relaxed, so that taking a task does not order it after those of other threads.
  const auto take = [&] { return next.fetch_add(1, std::memory_order_relaxed); };
  const auto work = [&] {
    for (Index index = take(); index < last; index = take()) task(index);
  };

  std::vector<std::future<void>> helpers;
  for (int i = 1; i < thread_count; ++i) helpers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace tbb
