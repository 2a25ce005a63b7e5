"""-tile gives the rows of a whole run, in the same order and bit for bit."""

import math
import random
import resource
import sqlite3
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X, Y = 500_000, 5_000_000


def points_text(points):
    return ", ".join(f"{X + x!r} {Y + y!r}" for x, y in points)


def line(*points):
    return f"LINESTRING ({points_text(points)})"


def point(x, y):
    return f"POINT ({points_text([(x, y)])})"


def ring(x, y, side):
    return f"({points_text([(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)])})"


def town(seed, x=0, y=0, size=300, count=60, grid=None):
    """Roads that wander and cross. On a grid they also touch, overlap and tie."""
    rng = random.Random(seed)
    roads = []
    for _ in range(count):
        points = [(x + rng.uniform(0, size), y + rng.uniform(0, size))]
        for _ in range(rng.randint(1, 4)):
            points.append(tuple(value + rng.uniform(-30, 30) for value in points[-1]))
        roads.append(line(*[[round(v / grid) * grid if grid else v for v in p] for p in points]))
    return roads


SCENES = {
    "two towns far apart": town(1) + town(2, 40_000, 25_000),
    "empty tiles in a ring of roads": [
        line(*[(900 * math.cos(a / 10), 900 * math.sin(a / 10)) for a in (i, i + 1)])
        for i in range(62)
    ],
    "roads along seams": town(3) + [
        line((100, -50), (100, 350)), line((0, 200), (100, 200), (300, 200))
    ],
    "a road across many tiles": town(4) + town(5, 1500, 900) + [line((-900, -700), (2900, 1900))],
    "ties on a grid": town(6, count=120, grid=25) + [point(25 * i, 100) for i in range(12)],
    "polygons round and among roads": town(7) + [
        f"POLYGON ({ring(-300, -300, 520)}, {ring(50, 50, 100)})",
        f"POLYGON ({ring(180, 20, 90)})",
        f"MULTIPOLYGON (({ring(280, 280, 10)}), ({ring(900, 0, 10)}))",
        f"GEOMETRYCOLLECTION ({point(600, 600)}, POLYGON ({ring(0, 400, 30)}))",
    ],
    "points in line": [point(70 * i, 0) for i in range(9)],
    "one point": [point(0, 0)],
}


def named(features):
    return [(wkt, {"name": f"street {i % 7}"}) for i, wkt in enumerate(features)]


def contents(path):
    if Path(path).suffix == ".tif":
        pixels = gdal.Open(str(path)).ReadAsArray()
        return [str(pixels.dtype), pixels.shape, pixels.tobytes()]
    database = sqlite3.connect(path)
    [table] = database.execute("SELECT table_name FROM gpkg_contents").fetchone()
    return database.execute(f"SELECT * FROM {table}").fetchall()


@pytest.fixture
def compare(svd):
    """Assert that tiled and whole runs agree, and return the last tiled run's note on its tiles."""

    def run_both(operation, source, tiles, **options):
        suffix = ".tif" if operation == "raster" else ".gpkg"
        whole, tiled = Path("whole" + suffix), Path("tiled" + suffix)
        whole.unlink(missing_ok=True)
        warnings = svd.run(operation, whole, source, **options).warnings
        for tile in tiles:
            tiled.unlink(missing_ok=True)
            outcome = svd.run(operation, tiled, source, tile=tile, **options)
            assert contents(tiled) == contents(whole), (operation, tile, options)
            assert outcome.warnings == warnings
        assert not list(Path().glob(".*")), "working files are left"
        return outcome.notes[0]

    return run_both


@pytest.fixture
def queries(make_layer):
    rng = random.Random(0)
    places = [point(rng.gauss(150, spread), rng.gauss(150, spread))
              for spread in (100, 400, 20_000) for _ in range(25)]
    on_grid = [point(25 * i, 25 * j) for i in range(0, 12, 2) for j in range(0, 12, 3)]
    return make_layer("queries.gpkg", [*places, None, *on_grid])


@pytest.mark.parametrize("scene", SCENES)
def test_every_operation(compare, make_layer, queries, scene):
    source = make_layer("source.gpkg", named(SCENES[scene]))
    assert "through the source's index" in compare("cells", source, [40, 100, 1e6])
    compare("edges", source, [100])
    compare("nearest", source, [100], points=queries)
    compare("raster", source, [100], exact=True, ts=(70, 50))


@pytest.mark.parametrize("scene", ["ties on a grid", "polygons round and among roads"])
def test_the_other_options(compare, make_layer, queries, scene):
    source = make_layer("source.gpkg", named(SCENES[scene]))
    clip = make_layer("clip.gpkg", [f"POLYGON ({ring(-20, 0, 275)}, {ring(100, 100, 50)})"])
    compare("cells", source, [100], maxdist=12.5, breaks=[3, 6], sides=True)
    compare("cells", source, [100], by="name", clip=clip, t_srs="EPSG:4326", tolerance=0.05)
    compare("cells", source, [100], where="name <> 'street 3'", spat=(X, Y, X + 200, Y + 200))
    compare("service-area", source, [100], maxdist=20)
    compare("edges", source, [100], by="name", maxdist=15)
    compare("edges", source, [100], all=True, clip=clip)
    compare("nearest", source, [100], points=queries, k=4, geometry="line")
    compare("nearest", source, [100], points=queries, k=0, maxdist=40)
    compare("raster", source, [50], exact=True, ts=(90, 0), maxdist=20)


@pytest.mark.parametrize("name", ["source.shp", "source.geojson"])
def test_a_source_without_an_index_is_spooled(compare, make_layer, name):
    source = make_layer(name, named(SCENES["two towns far apart"] + [None]))
    assert "spool" in compare("cells", source, [100])


def test_ids_that_repeat_or_fall_and_several_layers(compare, make_layer):
    source = make_layer("source.gpkg", named(town(8)), name="roads")
    make_layer(source, [point(20 * i, 17 * i) for i in range(15)], name="wells")
    compare("cells", source, [100], layer=["roads", "wells"])
    compare("edges", source, [100], layer=["wells", "roads"])
    assert "spool" in compare("cells", source, [100], sql="SELECT * FROM roads ORDER BY fid DESC")
    twice = "SELECT fid, geom FROM roads UNION ALL SELECT fid, geom FROM wells"
    compare("cells", source, [100], sql=twice)


def test_lon_lat_across_the_antimeridian(compare, make_layer):
    rng = random.Random(9)

    def place():
        return f"{(rng.uniform(179, 181) + 180) % 360 - 180} {rng.uniform(-17, -16)}"

    roads = [f"LINESTRING ({place()}, {place()})" for _ in range(12)]
    source = make_layer("roads.gpkg", roads, "EPSG:4326")
    points = make_layer("points.gpkg", [f"POINT ({place()})" for _ in range(50)], "EPSG:4326")
    compare("cells", source, ["20km"])
    compare("nearest", source, ["20km"], points=points, k=2, maxdist="4km")
    compare("raster", source, ["20km"], exact=True, ts=(80, 40))


def test_a_dense_tile_splits(compare, make_layer):
    rng = random.Random(10)
    roads = [line(*[(x, 3 * y + rng.random()) for x in range(250)]) for y in range(210)]
    note = compare("cells", make_layer("source.gpkg", roads), ["10000km"])
    assert int(note.split()[1].rstrip(",")) > 1


def test_a_drawn_raster_keeps_its_bound(svd, make_layer):
    source = make_layer("source.gpkg", SCENES["a road across many tiles"])
    svd.raster("exact.tif", source, tr=(20, 20), exact=True)
    svd.raster("drawn.tif", source, tr=(20, 20), tile=1000)
    excess = gdal.Open("drawn.tif").ReadAsArray()[1] - gdal.Open("exact.tif").ReadAsArray()[1]
    assert np.all((excess > -1e-3) & (excess <= 0.25 * math.hypot(20, 20)))


def test_real_roads(compare, shared):
    compare("cells", shared / "data" / "roads" / "andorra.gpkg", ["10km"])


def test_refusals(ogrsvd, make_layer):
    source = make_layer("source.gpkg", SCENES["a road across many tiles"])
    assert "too small" in ogrsvd("cells", "a.gpkg", source, "-tile", "1e-9", status=2).stderr
    assert "-tile" in ogrsvd("raster", "a.png", source, "-tile", "100", status=2).stderr
    assert "-tile is ignored" in ogrsvd("info", source, "-tile", "100").stderr
    assert [path.name for path in Path().iterdir()] == ["source.gpkg"]


def test_an_index_that_is_out_of_date(ogrsvd, make_layer):
    source = make_layer("source.gpkg", town(1))
    with sqlite3.connect(source) as database:
        database.execute("DELETE FROM rtree_source_geom WHERE id = 5")
    assert "index" in ogrsvd("cells", "a.gpkg", source, "-tile", "100", status=1).stderr


def test_a_run_that_would_not_fit_names_the_flag(ogrsvd, make_layer):
    # A source of 10 million segments, that takes no time to make.
    source = make_layer("source.gpkg", [line(*[(i, i % 2) for i in range(1001)])])
    copies = ("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000) "
              "SELECT geom FROM source, n")

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    result = ogrsvd("cells", "a.gpkg", source, "-sql", f"SELECT * FROM ({copies})", status=1,
                    preexec_fn=limit_memory)
    assert "would not fit in memory" in result.stderr and "-tile" in result.stderr
