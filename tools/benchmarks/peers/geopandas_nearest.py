"""geopandas.sjoin_nearest from file to file.

usage: geopandas_nearest.py DESTINATION.gpkg SOURCE QUERIES
"""

import json
import sys

import geopandas


def main(destination: str, source: str, queries: str) -> None:
    joined = geopandas.sjoin_nearest(geopandas.read_file(queries), geopandas.read_file(source),
                                     distance_col="near_dist")
    joined = joined[~joined.index.duplicated()]  # It gives a row for each tie.
    joined.to_file(destination)
    print(json.dumps({"distance_sum": joined["near_dist"].sum()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
