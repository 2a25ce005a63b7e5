"""Progress, and running an operation so that Cancel is obeyed at once."""

import itertools
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..library import svd

_SECONDS_BETWEEN_LOOKS = 0.05
_ROWS_BETWEEN_LOOKS = 256


@dataclass(frozen=True)
class Stage:
    """A part of the progress bar, in per cent."""

    feedback: Any
    start: float = 0
    end: float = 100

    def part(self, start: float, end: float) -> "Stage":
        return Stage(self.feedback, self._per_cent(start), self._per_cent(end))

    def tell(self, done: float) -> None:
        self.feedback.setProgress(self._per_cent(done))

    def is_cancelled(self) -> bool:
        return bool(self.feedback.isCanceled())

    def check(self) -> None:
        if self.is_cancelled():
            raise svd.Cancelled()

    def batches(self, items: Iterable[Any], count: int) -> Iterator[list[Any]]:
        """A count that is not known is negative. Batches start small, since rows may be slow."""
        remaining, done = iter(items), 0
        while batch := list(itertools.islice(remaining, min(1 + done // 8, _ROWS_BETWEEN_LOOKS))):
            self.tell(done / count if done < count else float(count > 0))
            self.check()
            yield batch
            done += len(batch)

    def _per_cent(self, done: float) -> float:
        return self.start + done * (self.end - self.start)


def run_until_cancelled(run: Callable[..., svd.Result], stage: Stage) -> svd.Result:
    """Call `run(progress=, on_warning=)` on a thread that, once cancelled, winds down by itself.

    That thread may outlive the feedback, so it only queues its news.
    """
    news: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
    is_abandoned = threading.Event()

    def progress(done: float) -> bool:
        news.put(partial(stage.tell, done))
        return not is_abandoned.is_set()

    def warn(text: str) -> None:
        news.put(lambda: stage.feedback.pushWarning(text))

    thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="svd")
    try:
        work = thread.submit(run, progress=progress, on_warning=warn)
        work.add_done_callback(lambda _: news.put(lambda: None))  # Ends the wait below.
        while not (work.done() and news.empty()):
            stage.check()
            try:
                news.get(timeout=_SECONDS_BETWEEN_LOOKS)()
            except queue.Empty:
                pass
        return work.result()
    finally:
        is_abandoned.set()
        thread.shutdown(wait=False)
