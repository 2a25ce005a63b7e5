#include "base/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include "base/cancel.hpp"

namespace svd::detail {
namespace {

void run_in_own_group(std::size_t count, const std::function<void(std::size_t)>& task) {
  // Workers take this thread's floating-point modes, not those with which its arena began.
  tbb::task_group_context group(tbb::task_group_context::isolated,
                                tbb::task_group_context::fp_settings);
  tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner(), group);
}

void within_threads(int threads, const std::function<void()>& run) {
  if (threads > 0 && threads < tbb::this_task_arena::max_concurrency()) {
    tbb::task_arena(threads).execute(run);
  } else {
    // While it waits, this thread must not take up a caller's task, which may need a lock it holds.
    tbb::this_task_arena::isolate(run);
  }
}

}  // namespace

void run_tasks(std::size_t count, int threads, const std::function<void(std::size_t)>& task) {
  const auto run_one = [&](std::size_t i) {
    check_cancel();
    task(i);
  };
  if (count <= 1 || threads == 1) {
    for (std::size_t i = 0; i < count; ++i) run_one(i);
    return;
  }
  within_threads(threads, [&] { run_in_own_group(count, run_one); });
}

void run_with_threads(int threads, const std::function<void()>& work) {
  within_threads(threads, [&] { run_to_the_end(work); });
}

void run_to_the_end(const std::function<void()>& work) {
  run_in_own_group(1, [&](std::size_t /*only*/) { work(); });
}

}  // namespace svd::detail
