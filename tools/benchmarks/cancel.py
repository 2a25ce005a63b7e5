"""How soon each operation notices a cancel.

    tools/benchmarks/cancel.py BUILD ROADS POLYGONS POINTS

For each operation: the longest gap between progress callbacks, which is what Python and QGIS wait
for, and the longest time that ogrsvd outlives a SIGTERM sent at points spread over its run.
"""

import importlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any


def longest_gap(svd: Any, operation: str, paths: list[Any], options: dict[str, Any]) -> str:
    """Timed on the calling thread's processor clock, so that other load does not count."""
    calls = [(time.thread_time(), 0.0)]
    svd.run(operation, *paths, threads=1, on_warning=lambda _: None,
            progress=lambda done: calls.append((time.thread_time(), done)), **options)
    calls.append((time.thread_time(), 1.0))
    gap, done = max((b[0] - a[0], a[1]) for a, b in zip(calls, calls[1:]))
    return f"longest gap {gap:.2f} s at {done:.0%} of {calls[-1][0] - calls[0][0]:.1f} s"


def longest_stop(command: list[Any], seconds: float, shots: int) -> str:
    delays = []
    for shot in range(shots):
        with tempfile.TemporaryDirectory() as folder:
            process = subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
            time.sleep(seconds * (shot + 0.5) / shots)
            start = time.monotonic()
            process.terminate()
            if process.wait() == -signal.SIGTERM:
                delays.append(time.monotonic() - start)
                assert os.listdir(folder) == [], "files were left behind"
    return f"longest of {len(delays)} stops {max(delays, default=0):.2f} s"


def main(build: Path, roads: Path, polygons: Path, points: Path) -> None:
    sys.path.insert(0, str(build / "python"))
    svd = importlib.import_module("svd")
    cases: list[tuple[str, Path, dict[str, Any]]] = [
        ("cells", roads, {}),
        ("cells", roads, {"tile": "10km", "maxdist": 100}),
        ("edges", roads, {}),
        ("nearest", roads, {"points": points}),
        ("service-area", roads, {"facilities": points, "breaks": "500m,2km", "lines": True}),
        ("raster", roads, {}),
        ("info", roads, {"verify": True}),
        ("medial-axis", polygons, {}),
        ("centerline", polygons, {"dissolve": True}),
    ]
    for operation, source, options in cases:
        name = {"info": None, "raster": "out.tif"}.get(operation, "out.gpkg")
        start = time.monotonic()
        with tempfile.TemporaryDirectory() as folder:
            gap = longest_gap(svd, operation, [name and Path(folder, name), source], options)
        flags = [f"--{key}={value}" for key, value in {**options, "threads": 1}.items()]
        command = [build / "bin" / "ogrsvd", operation, *filter(None, [name, source]), *flags]
        stop = longest_stop(command, time.monotonic() - start, int(os.environ.get("SHOTS", 5)))
        print(f"{operation} {' '.join(options)}: {gap}; {stop}", flush=True)


if __name__ == "__main__":
    main(*(Path(word).resolve() for word in sys.argv[1:]))
