# What the scripts in tools/ share. Sourcing it moves to the top of the checkout.
# shellcheck shell=bash disable=SC2034

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

build_dir=$(realpath -m "${SVD_BUILD_DIR:-build}")
export SVD_BUILD_DIR=$build_dir
jobs=${SVD_JOBS:-$(nproc)}

# Debian's Python packages work only with Debian's interpreter, which may not be first on the path.
python=/usr/bin/python3

library_packages=(g++ cmake ninja-build pkg-config libgmp-dev libtbb-dev
  libgdal-dev libgeos-dev libproj-dev libepoxy-dev libosmium2-dev libsqlite3-dev)
opengl_packages=(libegl1 libegl-mesa0 libgl1 libgl1-mesa-dri)
python_packages=(python3 python3-numpy)
packaging_packages=(dpkg-dev file)

install_packages() { tools/support/install-packages "$@"; }

# Prints the comment that opens the calling script, and leaves with the given status.
show_usage() {
  sed -n '2,/^[^#]/s/^# \?//p' "tools/$(basename "$0")"
  exit "$1"
}

refuse_arguments() {
  case ${1-} in
    '') ;;
    -h | --help) show_usage 0 ;;
    *) show_usage 2 >&2 ;;
  esac
}

# Every tool shares one optimised build, so that nothing is compiled twice.
configure() {
  local first_time=() libdir
  libdir=lib/$(g++ -print-multiarch)
  [[ -f $build_dir/CMakeCache.txt ]] || first_time=(-G Ninja -DCMAKE_UNITY_BUILD=ON)
  cmake -S . -B "$build_dir" "${first_time[@]}" --log-level=WARNING --no-warn-unused-cli \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS_RELEASE='-O2 -DNDEBUG' \
    -DCMAKE_INSTALL_LIBDIR:PATH="$libdir" -DSVD_INSTALL_GDAL_PLUGINS="$libdir/gdalplugins" \
    -DPython_EXECUTABLE="$python" -DPython3_EXECUTABLE="$python" "$@" >/dev/null
}

build() { cmake --build "$build_dir" --parallel "$jobs" --target "$@"; }
