"""Times the first batch of look-ups in a new svd.Diagram, on one thread.

usage: first_batch.py SEGMENTS.npy POINTS.npy
"""

import importlib
import json
import sys
import time

import numpy as np


def main(segments: str, points: str) -> None:
    svd = importlib.import_module("svd")
    sites, queries = np.load(segments), np.load(points)
    start = time.perf_counter()
    diagram = svd.Diagram(sites, threads=1)
    built = time.perf_counter()
    _, distances = diagram.nearest(queries)
    print(json.dumps({"seconds": time.perf_counter() - built, "build_seconds": built - start,
                      "distance_sum": distances.sum()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
