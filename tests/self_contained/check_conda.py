"""The conda package, installed as the manual says in a fresh environment with GeoPandas."""

import re
import shutil

import pytest

from check_pip import check_main_job
from packages import SAMPLE, as_user, conda_environment, output_of, package


@pytest.fixture(scope="module")
def environment():
    needs = package("conda-requirements.txt").read_text().splitlines()
    prefix = conda_environment("--fresh", "conda-package", "geopandas", *needs)
    output_of("micromamba", "install", "--yes", "--prefix", prefix, package("*.conda"))
    return prefix


def test_the_main_job_in_python(environment, home):
    check_main_job(environment, home)


@pytest.mark.parametrize("command", [
    "ogrsvd cells -q command.gpkg roads.gpkg -maxdist 200 && ogrinfo -so -al command.gpkg",
    "ogrinfo -so SVD:roads.gpkg cells -oo MAXDIST=200",
])
def test_the_command_and_the_driver_give_no_warning(environment, home, command):
    shutil.copy(SAMPLE / "roads.gpkg", home)
    output = as_user(home, "bash", "-c", f"exec 2>&1; {command}", environment=environment)
    assert "Feature Count: 2751" in output
    assert not re.search("warning|error", output, re.IGNORECASE)
