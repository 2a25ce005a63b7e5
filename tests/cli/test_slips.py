"""A slip in the options gets the right spelling: as a warning if it can run, else as an error."""

import pytest

STREETS = [("LINESTRING (0 0, 4000 0)", {"dir": "F"}), ("LINESTRING (0 0, 0 4000)", {"dir": "B"})]


@pytest.fixture
def roads(make_layer):
    return make_layer("roads.gpkg", STREETS)


@pytest.fixture
def stations(make_layer):
    return make_layer("stations.gpkg", ["POINT (0 0)"])


@pytest.fixture
def warnings_of(svd, roads):
    def run(operation, destination="out.gpkg", **options):
        heard = []
        svd.run(operation, destination, roads, on_warning=heard.append, **options)
        return heard

    return run


@pytest.mark.parametrize("text, breaks, said", [
    ("1,500m", [1, 500], "2 values (1 and 500m)"),
    ("1,500", [1, 500], "2 values (1 and 500)"),
    ("2,5,7,5", [2, 5, 7], "4 values (2 and 5 and 7 and 5)"),
    ("1,2km", [1, 2000], "2 values (1 and 2km)"),
    ("1,500; 2,500", [1500, 2500], "2 values (1500 and 2500)"),
    ("2,5; 7,5", [2.5, 7.5], None),
    ("0,125km;1.500,5", [125, 1500.5], None),
    ("25;50;", [25, 50], None),
    ("25,50,100", [25, 50, 100], None),
    ("500m,1km", [500, 1000], None),
    ("1, 500", [1, 500], None),
    ([1, 500], [1, 500], None),
])
def test_commas_in_a_list(warnings_of, read_layer, text, breaks, said):
    heard = warnings_of("cells", breaks=text, maxdist=3000)
    assert sorted({row["dist_from"] for row in read_layer("out.gpkg")}) == [0, *breaks]
    assert [said in warning for warning in heard] == ([True] if said else [])


def test_a_thousands_separator_before_zeros(svd, warnings_of):
    with pytest.raises(svd.UsageError, match="no thousands separator"):
        warnings_of("cells", breaks="1,000")


@pytest.mark.parametrize("options", [{}, {"cost": "time"}])
def test_a_number_for_the_speed_field(svd, warnings_of, stations, options):
    with pytest.raises(svd.UsageError, match="names a field.*default.speed.{1,2}30"):
        warnings_of("service-area", facilities=stations, speed="30", **options)


def test_breaks_without_facilities(warnings_of):
    [warning] = warnings_of("service-area", breaks=[25, 50])
    assert "not along the roads" in warning and "facilities" in warning


def test_a_one_way_code_that_matches_no_road(warnings_of, stations):
    [warning] = warnings_of("service-area", facilities=stations, oneway="dir",
                            oneway_forward="f", oneway_backward="T")
    assert "backward" in warning and "no road has the value 'T'" in warning
    assert "'B', 'F'" in warning


@pytest.mark.parametrize("operation, destination, options", [
    ("edges", "out.gpkg", {"select": "dir"}),
    ("cells", "out.gpkg", {"dialect": "SQLITE"}),
    ("raster", "out.tif", {"insert": "online", "exact": True, "ts": (8, 8)}),
    ("service-area", "out.gpkg", {"toward": True, "facilities": "stations.gpkg"}),
    ("service-area", "out.gpkg", {"discs": True, "facilities": "stations.gpkg"}),
])
def test_an_ignored_option(warnings_of, stations, operation, destination, options):
    [warning] = warnings_of(operation, destination, **options)
    assert "is ignored" in warning and next(iter(options)) in warning


def test_a_default_that_a_dialog_passes_on_is_no_slip(warnings_of):
    assert warnings_of("raster", "out.tif", insert="bulk", exact=True, ts=(8, 8)) == []
