"""Runs an operation so that Cancel is obeyed at once, even in a step that cannot be broken off."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import svd

_SECONDS_BETWEEN_LOOKS = 0.05


def run_until_cancelled(run: Callable[..., svd.Outcome], feedback: Any,
                        warn: Callable[[str], None]) -> svd.Outcome:
    """Call `run(progress=, on_warning=)` on a thread that, once cancelled, winds down by itself.

    That thread may outlive `feedback`, so it only queues its news.
    """
    news: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
    is_abandoned = threading.Event()

    def progress(done: float) -> bool:
        news.put(lambda: feedback.setProgress(100 * done))
        return not is_abandoned.is_set()

    thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="svd")
    try:
        work = thread.submit(
            run, progress=progress, on_warning=lambda text: news.put(partial(warn, text)))
        work.add_done_callback(lambda _: news.put(lambda: None))  # Ends the wait below.
        while not (work.done() and news.empty()):
            if feedback.isCanceled():
                raise svd.Cancelled()
            try:
                news.get(timeout=_SECONDS_BETWEEN_LOOKS)()
            except queue.Empty:
                pass
        return work.result()
    finally:
        is_abandoned.set()
        thread.shutdown(wait=False)
