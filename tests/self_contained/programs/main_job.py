"""The README's first steps, with an installed svd and GeoPandas, checked against Shapely."""

import warnings

import geopandas
import shapely
import svd

warnings.simplefilter("error", DeprecationWarning)

roads = geopandas.read_file("roads.gpkg")
cells = svd.geopandas.cells(roads, maxdist=200)
assert cells.crs == roads.crs and cells.is_valid[cells.area > 0].all()
within_reach = shapely.union_all(roads.buffer(200, 32))
assert abs(cells.area.sum() / within_reach.area - 1) < 1e-3

inside = cells[cells.area > 100].representative_point()
to_own_road = inside.distance(roads.geometry[inside.index])
_, to_any_road = roads.sindex.nearest(inside, return_all=False, return_distance=True)
assert abs(to_own_road - to_any_road).max() < 0.1

lon_lat = svd.geopandas.cells(roads.to_crs(4326), maxdist=200)
assert abs(lon_lat.to_crs(roads.crs).area.sum() / within_reach.area - 1) < 2e-3

svd.cells("cells.gpkg", "roads.gpkg", maxdist=200, overwrite=True)
assert geopandas.read_file("cells.gpkg").geometry.to_wkb().equals(cells.geometry.to_wkb())
print(f"{len(cells)} cells by {svd.__file__}")
