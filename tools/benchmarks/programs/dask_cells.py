"""Times svd.dask.cells on a cluster that is already up.

usage: dask_cells.py DESTINATION SOURCE TILE WORKERS
"""

import importlib
import json
import sys
import time

import distributed


def load_svd() -> None:
    importlib.import_module("svd.dask")


def main() -> None:
    destination, source, tile, workers = sys.argv[1:]
    svd_dask = importlib.import_module("svd.dask")
    with svd_dask.local_cluster(int(workers)) as cluster, distributed.Client(cluster) as client:
        client.run(load_svd)
        start, own_start = time.perf_counter(), time.thread_time()
        outcome = svd_dask.cells(destination, source, tile=tile, client=client)
        figures = {"seconds": time.perf_counter() - start,
                   "client_seconds": time.thread_time() - own_start,
                   "tiles": int(outcome.notes[0].split()[1].rstrip(",")),
                   "rows": outcome.rows}
    print(json.dumps(figures))


if __name__ == "__main__":
    main()
