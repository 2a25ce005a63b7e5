"""Starts the QGIS desktop once, under Xvfb, and reports each step in desktop_steps/ as a test.

To keep the screenshots, name a folder for them in SVD_SCREENSHOTS.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
SCRIPT = HERE / "desktop_steps" / "run.py"
STEPS = [step for path in sorted(SCRIPT.parent.glob("*.py"))
         for step in re.findall(r"^def step_(\w+)", path.read_text(), re.MULTILINE)]

SETTINGS = r"""[PythonPlugins]
processing=true
svd_qgis=true

[core]
NewsFeed\httpsfeedqgisorg\disabled=true

[qgis]
checkVersion=false
"""


def without_network():
    for words in ["unshare", "-n"], ["unshare", "-rn"]:
        if subprocess.run([*words, "true"], capture_output=True).returncode == 0:
            return words
    return []  # The settings above keep it quiet.


@pytest.fixture(scope="module")
def outcomes(qgis_environment, sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    settings = folder / "profiles/default/QGIS/QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(SETTINGS)
    report = folder / "outcomes.json"
    environment = {**os.environ, **qgis_environment, "QT_QPA_PLATFORM": "xcb",
                   "SVD_SAMPLE": str(sample), "SVD_OUTCOMES": str(report),
                   "SVD_OLD_MODEL": str(HERE / "saved_by_0.1.model3")}
    environment["PYTHONPATH"] += os.pathsep + str(HERE)
    del environment["QGIS_CUSTOM_CONFIG_PATH"]
    process = subprocess.run(
        [*without_network(), "xvfb-run", "-a", "-s", "-screen 0 1280x900x24 -dpi 96",
         "timeout", "240", "qgis", "--nologo", "--noversioncheck", "--profiles-path", folder,
         "--code", SCRIPT],
        env=environment, cwd=folder, capture_output=True, text=True)
    assert report.exists(), process.stdout + process.stderr
    return json.loads(report.read_text())


@pytest.mark.parametrize("step", STEPS)
def test_desktop(outcomes, step):
    outcome = outcomes.get(step, "QGIS ended before this step did")
    if outcome != "passed":
        pytest.fail(outcome, pytrace=False)
