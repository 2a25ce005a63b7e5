"""svd.dask gives what svd gives, whatever happens to the job or its workers on the way."""

import importlib
import os
import signal
from pathlib import Path

import psutil
import pytest
from osgeo import gdal

distributed = pytest.importorskip("distributed")

TILE = "5km"


@pytest.fixture(scope="module")
def dask(svd):
    return importlib.import_module("svd.dask")


@pytest.fixture(scope="module")
def client(dask):
    with dask.local_cluster(2) as cluster, distributed.Client(cluster) as connected:
        yield connected


@pytest.fixture
def roads(sample):
    gdal.VectorTranslate("roads.gpkg", str(sample / "roads.gpkg"), where="fid % 10 = 0")
    return Path("roads.gpkg")


@pytest.fixture
def rows(read_layer):
    return lambda path: [(row.wkb, *row.values()) for row in read_layer(path)]


def tasks_done_before(outcome):
    return sum(int(note.split()[4]) for note in outcome.notes if note.startswith("Stage"))


def test_the_local_cluster_listens_on_loopback_only(client):
    pids = [os.getpid(), *client.run(os.getpid).values()]
    addresses = {each.laddr.ip for pid in pids for each in psutil.Process(pid).connections()
                 if each.status == psutil.CONN_LISTEN}
    assert addresses == {"127.0.0.1"}


def test_without_a_client(svd, dask, roads, rows):
    svd.edges("whole.gpkg", roads, maxdist=50)
    dask.edges("shared.gpkg", roads, tile=TILE, maxdist=50, workers=1)
    assert rows("shared.gpkg") == rows("whole.gpkg")
    assert sorted(os.listdir()) == ["roads.gpkg", "shared.gpkg", "whole.gpkg"]


def test_nearest_and_raster(svd, dask, client, sample, roads, rows):
    svd.nearest("whole.gpkg", roads, points=sample / "places.gpkg", k=2)
    dask.nearest("shared.gpkg", roads, points=sample / "places.gpkg", k=2, tile=TILE, client=client)
    assert rows("shared.gpkg") == rows("whole.gpkg")
    svd.raster("whole.tif", roads, ts=(600, 40), exact=True)
    dask.raster("shared.tif", roads, ts=(600, 40), exact=True, tile=TILE, client=client)
    assert (gdal.Open("shared.tif").ReadAsArray() == gdal.Open("whole.tif").ReadAsArray()).all()


def test_workers_write_geopackages(svd, dask, client, roads, rows):
    count = svd.cells("whole.gpkg", roads).rows
    assert dask.cells("cells.vrt", roads, tile=TILE, client=client).rows == count
    assert sorted(rows("cells.vrt"), key=repr) == sorted(rows("whole.gpkg"), key=repr)
    assert {path.suffix for path in Path("cells.vrt.parts").glob("*/*")} == {".gpkg"}
    with pytest.raises(svd.Error, match="exists already"):
        dask.cells("cells.vrt", roads, tile=TILE, client=client)


def test_a_stopped_job_resumes_unless_something_changed(svd, dask, client, roads, rows):
    def stop_then_run(change=lambda: None, **options):
        with pytest.raises(svd.Cancelled):
            dask.cells("out.gpkg", roads, tile=TILE, client=client, overwrite=True,
                       progress=lambda done: done < 0.3)
        change()
        outcome = dask.cells("out.gpkg", roads, tile=TILE, client=client, overwrite=True, **options)
        svd.cells("whole.gpkg", roads, overwrite=True, **options)
        assert rows("out.gpkg") == rows("whole.gpkg")
        assert not Path("out.gpkg.parts").exists()
        return tasks_done_before(outcome)

    def rename_a_road():
        dataset = gdal.OpenEx(str(roads), gdal.OF_UPDATE)
        dataset.ExecuteSQL("UPDATE roads SET name = 'New' WHERE fid = 10")

    assert stop_then_run() > 0
    assert stop_then_run(maxdist=40) == 0
    assert stop_then_run(rename_a_road) == 0


def test_refusals(svd, dask, client, roads):
    with pytest.raises(svd.UsageError, match="not centerline"):
        dask.run("centerline", "out.gpkg", roads, tile=TILE)
    with pytest.raises(svd.UsageError, match="workers can open"):
        dask.cells("out.gpkg", "/vsimem/roads.gpkg", tile=TILE)
    with pytest.raises(svd.InputError, match="missing.gpkg"):
        dask.cells("out.gpkg", "missing.gpkg", tile=TILE, client=client)
    assert os.listdir() == ["roads.gpkg"]


def test_a_killed_worker_changes_nothing(svd, dask, client, roads, rows):
    victims = list(client.run(os.getpid).values())[:1]

    def kill_once(done):
        if done > 0.2 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    svd.cells("whole.gpkg", roads)
    dask.cells("shared.gpkg", roads, tile="2km", client=client, progress=kill_once)
    assert not victims
    assert rows("shared.gpkg") == rows("whole.gpkg")


def test_a_worker_paused_at_its_memory_limit_is_an_error(svd, dask, roads):
    limits = {"distributed.worker.memory.terminate": False}
    with importlib.import_module("dask").config.set(limits), distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, memory_limit="20MB", host="127.0.0.1",
        dashboard_address="127.0.0.1:0", worker_dashboard_address="127.0.0.1:0",
    ) as cluster, distributed.Client(cluster, set_as_default=False) as small:
        with pytest.raises(svd.Error, match="memory limit; give a smaller tile"):
            dask.cells("out.gpkg", roads, tile="2km", client=small)
    assert not Path("out.gpkg").exists()


def test_a_task_that_kills_every_worker_is_an_error(svd, dask, roads, monkeypatch):
    monkeypatch.setattr(dask, "_do_tasks", lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    with importlib.import_module("dask").config.set({"distributed.scheduler.allowed-failures": 0}):
        with pytest.raises(svd.Error, match="worker died.*smaller tile"):
            dask.cells("out.gpkg", roads, tile="100km", workers=1)
