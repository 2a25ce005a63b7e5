"""Work in the background, where only the latest request matters."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal

from ..library import svd

# Returns False once the work is no longer wanted. It also serves as svd's progress function.
IsWanted = Callable[..., bool]


class Worker(QObject):
    """One thread. Its methods, and the callbacks, run on the main thread."""

    failed = pyqtSignal(str)
    _finished = pyqtSignal(int, object)

    def __init__(self) -> None:
        super().__init__()
        self._thread = ThreadPoolExecutor(max_workers=1, thread_name_prefix="svd")
        self._latest = 0
        self._is_busy = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def is_busy(self) -> bool:
        return self._is_busy

    def start(self, work: Callable[[IsWanted], Any], then: Callable[[Any], None]) -> None:
        """Cancel any earlier work, do this, and call `then` with its result."""
        self.cancel()
        self._is_busy = True
        self._thread.submit(self._run, self._latest, work, then)

    def cancel(self) -> None:
        self._latest += 1
        self._is_busy = False

    def close(self) -> None:
        self.cancel()
        self._thread.shutdown()

    def _run(self, ticket: int, work: Callable[[IsWanted], Any],
             then: Callable[[Any], None]) -> None:
        def is_wanted(_done: float = 0) -> bool:
            return ticket == self._latest

        try:
            if is_wanted():
                result = work(is_wanted)
                self._finished.emit(ticket, lambda: then(result))
        except svd.Cancelled:
            pass
        except Exception as error:  # The executor would hide it.
            message = str(error) or type(error).__name__
            self._finished.emit(ticket, lambda: self.failed.emit(message))

    def _deliver(self, ticket: int, callback: Callable[[], None]) -> None:
        if ticket == self._latest:
            self._is_busy = False
            callback()
