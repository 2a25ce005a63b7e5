"""The tiles of cells, edges, nearest and raster as tasks of Dask distributed.

    import svd.dask

    if __name__ == "__main__":
        svd.dask.cells("cells.gpkg", "roads.gpkg", tile="10km")

The result is that of the function of the same name in `svd`. Workers read the source and write
their files themselves, so they must see the inputs and the parts' folder under the same paths.
"""

import contextlib
import dataclasses
import functools
import os
import queue
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, Optional, Union

try:
    import dask.config
    import distributed
except ImportError as error:
    raise ImportError("svd.dask needs Dask distributed: install python3-distributed") from error

from . import _parts
from ._descriptions import find_operation, operations
from ._errors import Error, UsageError
from ._native.callbacks import OnWarning, Progress
from ._native.gdal import Request, Scheduler, TileWorker
from ._native.library import library
from ._run import Layers, Outcome, execute, make_request

__all__ = ["cells", "edges", "local_cluster", "nearest", "raster", "run"]

_PathLike = Union[str, "os.PathLike[str]"]
_OPERATIONS = [operation.name for operation in operations() if operation.can_be_tiled]

# A job may be resumed with other values of these.
_OPTIONS_THAT_CHANGE_NO_PART = {
    "append", "co", "f", "insert", "max-crossings", "overwrite", "rejects", "threads", "update",
}


def local_cluster(workers: Optional[int] = None) -> Any:
    """Start single-threaded workers, by default one for each core, that listen on loopback only."""
    if workers is not None and workers < 1:
        raise UsageError("workers must be at least 1")
    # Dask's profiler and its clock would wake each process 150 times a second, and no core is idle.
    with dask.config.set({"distributed.worker.profile.enabled": False,
                          "distributed.admin.tick.interval": "500ms"}):
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        )


def run(
    operation: str,
    destination: _PathLike,
    source: _PathLike,
    layer: Layers = None,
    *,
    tile: Union[float, str],
    client: Any = None,
    workers: Optional[int] = None,
    folder: Optional[_PathLike] = None,
    progress: Progress = None,
    on_warning: OnWarning = None,
    **options: Any,
) -> Outcome:
    """Run an operation on `client`, or else on a local cluster of so many `workers`.

    Finished tasks are kept in DESTINATION.parts, or inside `folder`. If a job stops, the same call
    goes on from them, unless the inputs or the options have changed.

    If a vector destination ends in .vrt, the workers write a GeoPackage for each tile, and it
    lists those. Any other is written by this process, and the parts are then removed.

    The other arguments are those of svd.run, except that datasets must be paths.
    """
    description = find_operation(operation)
    if description.name not in _OPERATIONS:
        raise UsageError(f"svd.dask runs {', '.join(_OPERATIONS)}, and not {description.name}")
    if client is not None and workers is not None:
        raise UsageError("workers is the size of a local cluster, so it cannot go with client")
    if tile is None:
        raise UsageError('svd.dask needs a tile size, such as tile="10km"')
    for keyword, value in options.items():
        if description.option(keyword).kind == "dataset" and value is not None:
            options[keyword] = _path_for_workers(value, keyword)
    target = os.fsdecode(destination)
    request = make_request(
        description, target, _path_for_workers(source, "source"), layer, {**options, "tile": tile}
    )
    lists_parts = description.output == "vector" and target.lower().endswith(".vrt")
    if lists_parts:
        _parts.check_listing(target, options)

    with contextlib.ExitStack() as stack:
        parts = stack.enter_context(_parts.folder_for(target, folder))
        host = _Host(request, client, workers, stack)
        settings = [(name, library.without_secrets(value)) for name, value in request.options
                    if name not in _OPTIONS_THAT_CHANGE_NO_PART]
        scheduler = Scheduler(os.fsencode(parts), ascii([request.operation, sorted(settings)]),
                              lists_parts, host.run_stage)
        outcome = execute(request, progress, on_warning, scheduler=scheduler)
        if lists_parts:
            rows = _parts.write_listing(target, host.subfolder)
            outcome = dataclasses.replace(outcome, rows=rows)
        _parts.tidy(parts, keep=host.subfolder if lists_parts else None)
    return dataclasses.replace(outcome, notes=(*outcome.notes, *host.notes))


def _function_for(operation: str) -> Callable[..., Outcome]:
    function = functools.partial(run, operation)
    function.__doc__ = f"svd.{operation} in tiles, on Dask. See svd.dask.run."
    return function


cells, edges, nearest, raster = map(_function_for, ("cells", "edges", "nearest", "raster"))


def _path_for_workers(value: Any, name: str) -> str:
    if not isinstance(value, (str, bytes, os.PathLike)) or "/vsimem/" in os.fsdecode(value):
        raise UsageError(f"{name} must be a path that the workers can open")
    path = os.fsdecode(value)
    return os.path.abspath(path) if os.path.exists(path) else path


@dataclasses.dataclass(frozen=True)
class _Job:
    """All that a worker is sent, besides the numbers of its tasks."""

    token: str
    request: Request
    subfolder: bytes


class _Host:
    """Hands each stage's tasks to Dask. A local cluster starts only once there is work for it."""

    def __init__(self, request: Request, client: Any, workers: Optional[int],
                 stack: contextlib.ExitStack) -> None:
        self.subfolder = Path()
        self.notes: list[str] = []
        self._token = uuid.uuid4().hex
        self._request, self._client, self._workers, self._stack = request, client, workers, stack
        if client is not None:
            stack.callback(self._release_workers)

    def run_stage(self, subfolder: bytes, stage: str, tasks: Sequence[int], count: int,
                  progress: Callable[[float], None]) -> None:
        self.subfolder = Path(os.fsdecode(subfolder))
        self.notes.append(f"Stage {stage}: {count} tasks, {count - len(tasks)} done before")
        if not tasks:
            return
        if self._client is None:
            cluster = self._stack.enter_context(local_cluster(self._workers))
            self._client = self._stack.enter_context(
                distributed.Client(cluster, set_as_default=False)
            )
        work = functools.partial(_do_tasks, _Job(self._token, self._request, subfolder), stage)
        batches = _batches_of(tasks, sum(self._client.nthreads().values()))
        futures = self._client.map(work, batches, key=f"svd-{stage}", pure=False)
        done = count - len(tasks)
        try:
            for finished in _results_of(self._client, futures):
                done += finished
                progress(done / count)  # Raises if cancelled.
        except BaseException:
            self._client.cancel(futures)
            raise

    def _release_workers(self) -> None:
        with contextlib.suppress(OSError):
            self._client.run(_close_job, self._token, on_error="ignore")


def _results_of(client: Any, futures: Sequence[Any]) -> Iterator[int]:
    """Yield each result as it comes, and 0 now and then while none does."""
    advice = "give a smaller tile, or give each worker more memory"
    interval, patience = 0.25, 3.0  # Seconds.
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    left, last_sign_of_life = len(futures), time.monotonic()
    while left > 0:
        try:
            future = finished.get(timeout=interval)
            result = future.result()
        except queue.Empty:
            if not _is_paused(client):
                last_sign_of_life = time.monotonic()
            elif time.monotonic() - last_sign_of_life > patience:
                raise Error(f"Dask paused a worker at its memory limit; {advice}") from None
            yield 0
        except (distributed.KilledWorker, MemoryError) as error:
            raise Error(f"a worker died, most likely for lack of memory; {advice}") from error
        else:
            future.release()  # Or Dask would do it again if its worker were lost.
            left, last_sign_of_life = left - 1, time.monotonic()
            yield result


def _is_paused(client: Any) -> bool:
    """Whether a worker waits for memory, which no running task is going to free."""
    workers = client.scheduler_info()["workers"].values()
    if all(worker.get("status") != "paused" for worker in workers):
        return False
    return not any(client.call_stack().values())


def _batches_of(tasks: Sequence[int], threads: int) -> list[Sequence[int]]:
    """Dask takes as long over a task as a sparse tile does, so it gets several as one.

    They shrink toward the end, so that the workers finish together.
    """
    batches_per_thread, most_tasks = 4, 16
    batches, start = [], 0
    while start < len(tasks):
        size = min((len(tasks) - start) // (batches_per_thread * max(threads, 1)) + 1, most_tasks)
        batches.append(tasks[start:start + size])
        start += size
    return batches


# On a worker: the jobs whose plans and sources are open.
_open_jobs: dict[str, TileWorker] = {}
_lock = threading.Lock()


def _do_tasks(job: _Job, stage: str, tasks: Sequence[int]) -> int:
    with _lock:
        if job.token not in _open_jobs:
            _open_jobs[job.token] = TileWorker(job.request, job.subfolder)
        worker = _open_jobs[job.token]
    for task in tasks:
        worker.run(stage, task)
    return len(tasks)


def _close_job(token: str) -> None:
    _open_jobs.pop(token, None)
