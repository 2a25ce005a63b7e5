"""What pip installs, in fresh conda environments."""

import shutil

from packages import HERE, ROOT, SAMPLE, as_user, conda_environment, output_of, package

# The solver may otherwise pick an old sqlite, whose files replace those that Python needs.
GEOPANDAS = ("geopandas", "pyogrio", "pip", "sqlite>=3.50")
TO_BUILD = ("cxx-compiler", "cmake", "ninja", "pkg-config", "gmp", "tbb-devel", "geos", "proj",
            "scikit-build-core")


def pip_install(environment, *words):
    output_of("micromamba", "run", "--prefix", environment, "python", "-m", "pip", "install",
              "--no-index", *words)


def check_main_job(environment, home):
    for file in SAMPLE / "roads.gpkg", HERE / "programs/main_job.py":
        shutil.copy(file, home)
    output = as_user(home, "python", "main_job.py", environment=environment)
    assert output.startswith(f"2751 cells by {environment}/")


def test_the_wheel_with_geopandas(home):
    environment = conda_environment("--fresh", "wheel", *GEOPANDAS)
    pip_install(environment, f"{package('*manylinux*.whl')}[geopandas,paths]")
    check_main_job(environment, home)


def test_the_wheel_on_the_oldest_python_and_glibc(home):
    environment = conda_environment("--fresh", "oldest", "python=3.9", "numpy=1", "pip",
                                    "sysroot_linux-64=2.28")
    pip_install(environment, package("*manylinux*.whl"))
    shutil.copy(HERE / "programs/threads.py", home)
    glibc = environment / "x86_64-conda-linux-gnu/sysroot/lib64"
    python = [glibc / "ld-linux-x86-64.so.2", "--library-path", glibc, environment / "bin/python"]
    assert as_user(home, *python, "-c", "import os; print(os.confstr('CS_GNU_LIBC_VERSION'))",
                   environment=environment) == "glibc 2.28\n"
    assert "leaving" in as_user(home, *python, "threads.py", environment=environment)


def test_the_git_url(home):
    environment = conda_environment("--fresh", "git-url", *GEOPANDAS, *TO_BUILD)
    commit = output_of("git", "-C", ROOT, "rev-parse", "HEAD").strip()
    pip_install(environment, "--no-build-isolation", f"git+{ROOT.as_uri()}@{commit}")
    check_main_job(environment, home)
