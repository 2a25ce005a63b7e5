"""PostGIS as a source and a destination, on a throw-away cluster that listens on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import traceback
from pathlib import Path

import pytest
from osgeo import ogr

CASES = Path(__file__).resolve().parents[1] / "cases" / "writing"
PASSWORD = "tr0ub4dor"
ROADS = """
    CREATE TABLE r (id serial PRIMARY KEY, name text, geom geometry(LineString, 32632));
    INSERT INTO r VALUES (7, 'Łódź', 'SRID=32632;LINESTRING (500000 0, 500100 0)'),
                         (9, 'It''s', 'SRID=32632;LINESTRING (500000 40, 500100 40)');"""


def programs():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if found[-1] is None:
        pytest.skip("needs PostgreSQL with PostGIS")
    return Path(found[-1]).parent


class Database:
    def __init__(self, port, name):
        self.port, self.name = port, name
        self.keys = f"host=127.0.0.1 port={port} dbname={name} user=gis password={PASSWORD}"
        self.path = f"PG:{self.keys}"
        self.url = f"postgresql://gis:{PASSWORD}@127.0.0.1:{port}/{name}"

    def __call__(self, sql):
        """Run statements, and return the lines that they print."""
        done = subprocess.run([programs() / "psql", "-XAtq", self.url, "-c", sql],
                              capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()

    def columns(self, table):
        return self(f"SELECT attname FROM pg_attribute WHERE attrelid = '{table}'::regclass "
                    "AND attnum > 0 AND attname NOT IN ('ogc_fid', 'wkb_geometry') ORDER BY attnum")


@pytest.fixture(scope="module")
def server():
    """The database `postgres` of a new cluster. It and `template1` have PostGIS."""
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        owner = {}
        if os.geteuid() == 0:  # The server refuses to run as root.
            owner = {"user": 65534, "group": 65534, "extra_groups": []}
            os.chown(folder, 65534, 65534)
        Path(folder, "password").write_text(PASSWORD)
        Path(folder, "password").chmod(0o644)
        subprocess.run([programs() / "initdb", "-D", "data", "-U", "gis", "--pwfile=password", "-A",
                        "md5", "-E", "UTF8", "--no-locale", "--no-sync"],
                       cwd=folder, check=True, stdout=subprocess.DEVNULL, **owner)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        command = [programs() / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k",
                   "", "-F", "--autovacuum=off", "--jit=off", "--search_path=public,postgis"]
        with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL, **owner) as process:
            try:
                ready = [programs() / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port)]
                while subprocess.run(ready).returncode != 0:
                    assert process.poll() is None
                    time.sleep(0.05)
                for name in ("postgres", "template1"):
                    Database(port, name)("CREATE SCHEMA postgis;"
                                         "CREATE EXTENSION postgis SCHEMA postgis")
                yield Database(port, "postgres")
            finally:
                process.send_signal(signal.SIGQUIT)


@pytest.fixture
def db(server):
    """The database, with the roads and nothing else."""
    server("DROP SCHEMA IF EXISTS public, results, other CASCADE; CREATE SCHEMA public;" + ROADS)
    return server


def test_reading_and_writing(svd, read_layer, db):
    svd.cells("cells.gpkg", db.path, maxdist=10)
    svd.cells(db.path, db.path, maxdist=10)
    rows = read_layer("cells.gpkg")
    assert [(row["src_fid"], row["name"]) for row in rows] == [(7, "Łódź"), (9, "It's")]
    assert rows[0].geometry.Area() == pytest.approx(100 * 20 + 314.16, rel=1e-3)
    assert db("SELECT src_fid, name, ST_SRID(wkb_geometry), "
              "encode(ST_AsBinary(wkb_geometry, 'XDR'), 'hex') FROM cells ORDER BY 1") == [
        f"{row['src_fid']}|{row['name']}|32632|{row.geometry.ExportToWkb(ogr.wkbXDR).hex()}"
        for row in rows]


@pytest.mark.parametrize("name, table, options", [
    ("c2", "c2", {}),
    ("public.c2", "c2", {}),
    ("results.r", "results.r", {}),
    ("r", "results.r", {"lco": {"SCHEMA": "results"}}),
    ("My-Cells", "my_cells", {"lco": {"LAUNDER": "YES"}}),
    ("Zellen Süd", '"Zellen Süd"', {}),
    ("results.cells (new)", 'results."cells (new)"', {}),
    ("a\"; DROP TABLE r; --'\\", "\"a\"\"; DROP TABLE r; --'\\\"", {}),
    ("v1.2", '"v1.2"', {"lco": {"EXTRACT_SCHEMA_FROM_LAYER_NAME": "NO"}}),
    ("x" * 61, "x" * 61, {}),
])
def test_each_mode_under_any_name(svd, db, name, table, options):
    def count_after(**flags):
        svd.cells(db.url, db.path, "r", nln=name, **options, **flags)
        return db(f"SELECT count(*) FROM {table}")

    db("CREATE SCHEMA results")
    assert count_after() == ["2"]
    with pytest.raises(svd.Error, match=r"already has the layer .* \(2 polygons\)"):
        count_after(update=True)
    assert count_after(append=True) == ["4"]
    assert count_after(overwrite=True, where="id = 7") == ["1"]
    assert db("SELECT count(*) FROM r") == ["2"]


def test_the_active_schema_and_a_second_layer(svd, db):
    db("CREATE SCHEMA results; CREATE TABLE stops AS SELECT ST_StartPoint(geom) FROM r")
    for _ in range(2):
        svd.service_area(db.path + " active_schema=results", db.path, "r", nln="r", breaks=30,
                         facilities=db.path, facilities_layer="stops", lines=True, overwrite=True)
    assert db("SELECT sum(ST_Length(wkb_geometry)) FROM results.r_lines") == ["60"]


@pytest.mark.filterwarnings("ignore")
def test_odd_fields(svd, db):
    long = "x" * 70
    Path("odd.csv").write_text(f'Lane-Count,{long}a,{long}b,WKT\n1,2,3,"LINESTRING (0 0, 900 0)"\n')
    for source, names, values in [
        (CASES / "pg_xmin.csv", ["name", "xmin_1", "xmax_1"], "A|3|4"),
        (CASES / "spaced_names.csv", ["street name", "Größe (m)", "2020 pop", "order"],
         "A|1.5|3|4"),
        ("odd.csv", ["Lane-Count", long[:63], long[:61] + "_1"], "1|2|3"),
    ]:
        for mode in ("overwrite", "append"):
            svd.cells(db.path, source, s_srs="EPSG:32632", maxdist=9, **{mode: True})
        assert db.columns("cells") == [*names, "src_fid"]
        assert db('SELECT "' + '", "'.join(names) + '" FROM cells') == [values] * 2


def test_the_source_is_not_replaced(svd, db):
    db("CREATE SCHEMA other; CREATE VIEW other.v AS SELECT * FROM r")
    Path("r.vrt").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="x"><SrcDataSource>{db.url}</SrcDataSource>'
        "<SrcLayer>r</SrcLayer></OGRVRTLayer></OGRVRTDataSource>")
    connection = ogr.Open(db.path, update=True)
    for source, options in [
        (db.path + " tables=r", {}),
        ("PG:" + " ".join(reversed(db.keys.split())), {"layer": "public.r"}),
        (db.url, {"sql": 'SELECT * FROM "public".R'}),
        ("r.vrt", {}),
        (connection.GetLayer("r"), {}),
    ]:
        for destination, name in [(db.path, "r"), (connection, "public.r")]:
            with pytest.raises(svd.Error, match="being read"):
                svd.cells(destination, source, nln=name, overwrite=True, **options)
    svd.cells(db.path, db.path, "r")
    with pytest.raises(svd.Error, match="being read"):
        svd.cells(db.path, "r.vrt", clip=db.url, clip_layer="cells", overwrite=True)
    with pytest.raises(svd.Error, match="view other.v depends"):
        svd.cells(db.path, db.path, "other.v", nln="r", overwrite=True)
    assert db("SELECT ST_Length(geom) FROM r") == ["100", "100"]
    elsewhere = Database(db.port, "template1")
    elsewhere(ROADS)
    svd.cells(elsewhere.path, db.path, "r", nln="r", overwrite=True)
    assert elsewhere.columns("r") == ["name", "src_fid"]


@pytest.mark.parametrize("setting, name, cause", [
    ('ALTER TABLE t RENAME TO "Cells2"', "cells2", "'public.Cells2'"),
    ("", "x" * 62, "too long"),
    ("CREATE VIEW v AS SELECT * FROM t", "t", "view v depends"),
    ("CREATE VIEW v AS SELECT * FROM t", "v", "not a table"),
    ("CREATE TABLE notes (id int REFERENCES t)", "t", "on table notes depends"),
    ("CREATE TABLE child () INHERITS (t)", "child", "shares its rows with the table t"),
])
def test_nothing_else_is_dropped(svd, db, setting, name, cause):
    db("CREATE TABLE t (LIKE r INCLUDING ALL);" + setting)
    everything = "SELECT oid FROM pg_class UNION SELECT oid FROM pg_constraint ORDER BY 1"
    before = db(everything)
    with pytest.raises(svd.Error, match=cause):
        svd.cells(db.path, db.path, "r", nln=name, overwrite=True, lco={"OVERWRITE": "YES"})
    assert db(everything) == before


def test_a_callers_connection(svd, db):
    connection = ogr.Open(db.path, update=True)
    for where in ("id > 0", "id = 7"):
        svd.cells(connection, connection.GetLayer("r"), where=where, overwrite=True)
    assert connection.GetLayer("cells").GetFeatureCount() == 1
    assert db("SELECT src_fid FROM cells") == ["7"]


def test_a_connection_that_lists_its_tables(svd, db):
    svd.cells(db.path, db.path)
    svd.cells(db.path + " tables=cells", db.path + " tables=r", where="id = 9", overwrite=True)
    assert db("SELECT src_fid FROM cells") == ["9"]


def test_a_row_that_is_refused_undoes_the_others(svd, db):
    svd.cells(db.path, db.path, where="id = 9")
    db("ALTER TABLE cells ADD UNIQUE (src_fid)")
    with pytest.raises(svd.Error, match="duplicate key"):
        svd.cells(db.path, db.path, "r", append=True)
    assert db("SELECT src_fid FROM cells") == ["9"]


@pytest.mark.parametrize("flag, blow", [
    ("-overwrite", signal.SIGKILL), ("-overwrite", signal.SIGTERM), ("-append", signal.SIGKILL)])
def test_stopped_in_mid_write(svd, build, db, flag, blow):
    Path("one.cin").write_text("p 0 0\n")
    Path("many.cin").write_text("".join(f"p {i % 300} {i // 300}\n" for i in range(90_000)))
    svd.nearest(db.path, db.path, points="one.cin", on_warning=len)
    before = db("SELECT * FROM nearest")
    command = [build / "bin/ogrsvd", "nearest", db.path, db.path, "r", "-points", "many.cin", flag]
    is_writing = ("SELECT 1 FROM pg_stat_progress_copy WHERE tuples_processed > 0 UNION "
                  "SELECT 1 FROM nearest_ogc_fid_seq WHERE last_value > 9")
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        # Only an append leaves the table unlocked.
        while not db(is_writing if flag == "-append" else is_writing.split("UNION")[0]):
            assert process.poll() is None
        process.send_signal(blow)
    assert process.returncode == -blow and db("SELECT * FROM nearest") == before


# ---- The password


def test_the_password_is_in_no_result(ogrsvd, read_layer, db):
    db("INSERT INTO r VALUES (11, 'nowhere', NULL)")
    for source in (db.path, db.url):
        done = ogrsvd("cells", db.url, source, "r", "-rejects", "rejects.csv", "-overwrite")
        [reject] = read_layer("rejects.csv")
        assert reject["dataset"] == source.replace(PASSWORD, "***")
        assert reject["dataset"] in done.stderr and PASSWORD not in done.stderr + done.stdout


@pytest.mark.parametrize("password", [
    "wr0ngword", "'wr0ng w0rd'", "wr0ng w0rd", "'wr0ng\\'w0rd'", "wr0ng;w0rd=1,w0rd"])
def test_a_wrong_password_is_in_no_error(svd, capfd, server, password):
    path = server.path.replace(PASSWORD, password)
    Path("one.cin").write_text("p 0 0\n")
    Path("r.vrt").write_text(
        f'<OGRVRTDataSource><OGRVRTLayer name="r"><SrcDataSource>{path}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>")
    for destination, source in [("o.gpkg", path), (path, "one.cin"), ("o.gpkg", "r.vrt")]:
        with pytest.raises(svd.Error) as caught:
            svd.cells(destination, source)
        text = "".join(traceback.format_exception(caught.value)) + "".join(capfd.readouterr())
        assert "wr0ng" not in text and "w0rd" not in text


def test_the_password_is_in_no_message_of_a_program(run, ogrsvd, server, db):
    missing = server.path.replace("dbname=postgres", "dbname=missing")
    from_gdal = run("ogrinfo", "-ro", f"SVD:{server.url}_missing", "cells", status=None).stderr
    for message in [
        ogrsvd("cells", "o.gpkg", missing, status=1).stderr,
        ogrsvd("cells", "o.gpkg", missing, "-maxdist", server.url, status=2).stderr,
        ogrsvd("cells", "o.gpkg", server.path, "-f", server.url, status=2).stderr,
        from_gdal.split("\n")[0],  # The rest is ogrinfo's own, which repeats its arguments.
    ]:
        assert "***" in message and PASSWORD not in message


def test_the_password_is_in_no_file_of_dask(svd, db):
    distributed = pytest.importorskip("distributed")
    from svd import dask

    with dask.local_cluster(1) as cluster, distributed.Client(cluster) as client:
        assert dask.cells("o.vrt", db.path, tile=60, maxdist=9, client=client).rows == 2
    files = [path for path in Path().rglob("*") if path.is_file()]
    assert len(files) > 1
    assert not any(PASSWORD.encode() in bytes(path) + path.read_bytes() for path in files)
