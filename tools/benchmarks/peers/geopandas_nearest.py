"""Times geopandas.sjoin_nearest on two layers that it already holds in memory.

usage: geopandas_nearest.py SOURCE QUERIES
"""

import json
import sys
import time

import geopandas


def main(source_path: str, queries_path: str) -> None:
    source, queries = geopandas.read_file(source_path), geopandas.read_file(queries_path)
    start = time.perf_counter()
    joined = geopandas.sjoin_nearest(queries, source, distance_col="near_dist")
    seconds = time.perf_counter() - start
    distances = joined["near_dist"].groupby(level=0).first()  # It gives a row for each tie.
    print(json.dumps({"seconds": seconds, "distance_sum": distances.sum()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
