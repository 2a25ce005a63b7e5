"""Work that would take the machine's memory, or hours, is refused before it starts."""

import os
import resource
import sys

import pytest

MANY_BREAKS = ",".join(str(metres) for metres in range(1, 10001))
SQUARE = "POLYGON ((0 0, {0} 0, {0} {0}, 0 {0}, 0 0))"


@pytest.fixture
def refusal(ogrsvd, sample):
    """Run with 2 GB of memory and a minute of processor time, which a runaway would overrun."""

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        if "ASAN_OPTIONS" not in os.environ:  # The sanitizer reserves terabytes.
            resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))

    def refused(operation, source, *flags):
        result = ogrsvd(operation, "out.gpkg", sample / source, *flags, status=2, preexec_fn=cap)
        assert os.listdir() == []
        return result.stderr

    return refused


@pytest.mark.parametrize("operation, source, flags", [
    ("cells", "roads.gpkg", []),
    ("cells", "roads.gpkg", ["-tile", "5km"]),
    ("cells", "places.gpkg", ["-maxdist", "500"]),
    ("edges", "roads.gpkg", ["-all"]),
    ("medial-axis", "buildings.gpkg", []),
    ("centerline", "river.gpkg", []),
])
def test_a_tolerance_of_a_nanometre(refusal, operation, source, flags):
    assert "-tolerance" in refusal(operation, source, "-tolerance", "1e-9", *flags)


def test_a_tolerance_of_a_nanometre_across_a_continent(svd, make_layer):
    towns = make_layer("in.gpkg", ["POINT (-9 39)", "POINT (37 56)"], srs="EPSG:4326")
    with pytest.raises(svd.UsageError, match="too small for so wide a source"):
        svd.cells("out.gpkg", towns, tolerance=1e-9)


def test_a_small_tolerance_is_harmless_where_no_curve_is_drawn(svd, sample):
    places = sample / "places.gpkg"
    assert svd.nearest("out.gpkg", sample / "river.gpkg", points=places, tolerance=1e-9).rows > 0


def test_too_many_breaks(refusal, sample):
    assert "-breaks takes at most 1000" in refusal("cells", "roads.gpkg", "-breaks", MANY_BREAKS)
    few_enough = ",".join(str(tenths / 10) for tenths in range(1, 1001))
    assert "fewer -breaks" in refusal("cells", "roads.gpkg", "-breaks", few_enough)


def test_gaps_as_wide_as_a_town(refusal, sample):
    assert "-connect-within is too large" in refusal(
        "service-area", "roads.gpkg", "-facilities", sample / "fire_stations.gpkg",
        "-connect-within", "5km")


def test_tiny_tiles_are_widened(svd, make_layer, read_layer):
    points = make_layer("in.gpkg", [f"POINT ({i % 23 * 100 + i % 7} {i * 4})" for i in range(510)])
    svd.edges("whole.gpkg", points)
    with pytest.warns(svd.DataWarning, match="`tile` is so small"):
        outcome = svd.edges("tiled.gpkg", points, tile=0.01)
    assert int(outcome.notes[0].split()[1].rstrip(",")) <= 100
    whole, tiled = ([row.wkb for row in read_layer(name)] for name in ("whole.gpkg", "tiled.gpkg"))
    assert tiled == whole


@pytest.mark.parametrize("operation", ["cells", "edges", "medial-axis", "centerline"])
def test_data_too_small_for_doubles(svd, make_layer, operation):
    with pytest.raises(svd.InputError, match="only 1e-160 across"):
        svd.run(operation, "out.gpkg", make_layer("in.gpkg", [SQUARE.format(1e-160)]))


def test_the_smallest_data_that_is_accepted(svd, make_layer, read_layer):
    side = 1e-140
    svd.medial_axis("out.gpkg", make_layer("in.gpkg", [SQUARE.format(side)]))
    half_diagonals = [row["length"] / side for row in read_layer("out.gpkg")]
    assert half_diagonals == pytest.approx([0.5 ** 0.5] * 4)


def test_a_cancel_is_heard_while_the_diagram_is_verified(svd, sample):
    heard = []
    svd.run("info", None, sample / "roads.gpkg", verify=True, progress=heard.append)
    # The diagram is built at 0.6, and checking it takes far longer than the callback's interval.
    assert heard.count(0.6) > 1


def test_a_raster_in_a_forked_child(run, build, make_layer):
    make_layer("in.gpkg", ["POINT (0 0)", "POINT (9 9)"])
    script = """if True:
        import multiprocessing, svd
        from osgeo import gdal
        def draw(name):
            svd.raster(name, "in.gpkg", ts=(2, 1), te=(0, 0, 9, 9), band="id")
            return gdal.Open(name).ReadAsArray().tolist()
        with_parent = [draw("parent.tif")]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(with_parent + pool.map_async(draw, ["child.tif"]).get(60) == [[[1, 2]]] * 2)
    """
    result = run(sys.executable, "-c", script, env={"PYTHONPATH": str(build / "python")})
    assert result.stdout == "True\n"
