// The engine's one use of oneTBB.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace svd::detail {

// Calls task(0) to task(count - 1) on up to `threads` threads; 0 means those of the caller's arena.
void run_tasks(std::size_t count, int threads, const std::function<void(std::size_t)>& task);

// The same for the numbers below `count`, in runs: work(first, last), `last` excluded.
template <class Work>
void run_in_chunks(std::size_t count, int threads, const Work& work, std::size_t chunk = 1 << 14) {
  run_tasks((count + chunk - 1) / chunk, threads,
            [&](std::size_t i) { work(i * chunk, std::min(count, (i + 1) * chunk)); });
}

// Calls `work` on this thread. Once a task group is cancelled, as when one of its tasks throws,
// oneTBB silently cuts short the loops nested in its other tasks. Those in `work` run to their end,
// as do the two above.
void run_to_the_end(const std::function<void()>& work);

// The same, and the loops in `work` use up to `threads` threads; 0 means those of the caller's
// arena.
void run_with_threads(int threads, const std::function<void()>& work);

}  // namespace svd::detail
