"""The manual's links, and the commands of the README and the tutorial, as the pages give them."""

import os
import re
from pathlib import Path

import geopandas
import pytest
from osgeo import ogr

ROOT = Path(__file__).resolve().parents[2]
TUTORIAL = ROOT / "docs/tutorial.md"
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "sample_data/README.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def code_of(page, language):
    code = "".join(text for kind, text in BLOCK.findall(page.read_text("utf-8"))
                   if kind == language)
    assert code
    return code


def prose_of(page):
    return BLOCK.sub("", page.read_text("utf-8"))


def links_of(page):
    """The file and the anchor of each link within the checkout."""
    text = re.sub(r"`[^`]*`", "", prose_of(page))
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text)
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in links]


def anchors_of(page):
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)]


def buildings_in_the_tutorial():
    counts = re.search(r"Of ([\d,]+) buildings, ([\d,]+) are reached", prose_of(TUTORIAL))
    return [int(count.replace(",", "")) for count in counts.groups()]


@pytest.fixture(autouse=True)
def sample_files(own_folder, sample):
    Path("sample_data").symlink_to(sample)
    Path("liechtenstein.osm.pbf").symlink_to(sample / "liechtenstein.osm.pbf")


@pytest.fixture
def run_commands(run, build):
    def run_lines(lines):
        run("bash", "-ec", lines, env={"PATH": f"{build / 'bin'}{os.pathsep}{os.environ['PATH']}"})
        written = re.findall(r"^(?:ogrsvd \S+|ogr2ogr) (\S+)", lines, re.MULTILINE)
        assert written
        for name in written:
            dataset = ogr.Open(name)
            assert dataset.GetLayer(0).GetFeatureCount() > 0, name

    return run_lines


def test_every_link_leads_somewhere():
    assert [(page.name, path.name, anchor) for page in PAGES for path, anchor in links_of(page)
            if not path.exists() or (anchor and anchor not in anchors_of(path))] == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(ROOT.glob("docs/*.md")) - {path for path, _ in links_of(ROOT / "README.md")} == set()
    assert set(ROOT.glob("docs/images/*")) - {
        path for page in PAGES for path, _ in links_of(page)} == set()


def test_the_plugin_and_the_changelog_have_the_librarys_version(svd):
    metadata = (ROOT / "qgis_plugin/svd_qgis/metadata.txt").read_text("utf-8")
    assert f"version={svd.__version__}" in metadata.splitlines()
    assert re.findall(r"^## ([\d.]+)$", prose_of(ROOT / "CHANGELOG.md"), re.MULTILINE)[0] == (
        svd.__version__)


def test_the_readmes_commands(run_commands):
    lines = code_of(ROOT / "README.md", "sh").splitlines()
    tools = [line for line in lines if line.startswith("tools/")]  # They run this very test.
    assert all(os.access(ROOT / line.split()[0], os.X_OK) for line in tools)
    run_commands("\n".join(line for line in lines if line not in tools))


def test_the_readmes_python(svd):
    names = {}
    exec(code_of(ROOT / "README.md", "python"), names)
    assert len(names["cells"]) == 2751  # As sample_data/README.md counts the roads.


def test_the_readmes_cpp_compiles(run):
    run(os.environ.get("CXX", "g++"), "-std=c++20", "-fsyntax-only", f"-I{ROOT}/libsvd/include",
        "-xc++", "-", input=code_of(ROOT / "README.md", "cpp"))


def test_the_tutorials_commands(run_commands, read_layer):
    run_commands(code_of(TUTORIAL, "sh"))
    costs = [row["cost"] for row in read_layer("areas.gpkg", "service_area_demand")]
    assert [len(costs), len(costs) - costs.count(None)] == buildings_in_the_tutorial()


@pytest.mark.filterwarnings("ignore:the nearest road of facility")
def test_the_tutorials_python(svd, monkeypatch, capsys):
    if geopandas.__version__.startswith("0."):  # It reads through Fiona, which hides this driver.
        import fiona
        monkeypatch.setitem(fiona.supported_drivers, "OSM", "r")
    names = {}
    exec(code_of(TUTORIAL, "python"), names)
    total, reached = buildings_in_the_tutorial()
    assert capsys.readouterr().out == f"{reached} of {total} buildings are reached\n"
    assert len(names["cells"]) == len(names["roads"])
