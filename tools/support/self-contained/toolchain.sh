# The compilers and folders of a self-contained build, for the platform in $1: linux or windows.
# conda-forge's compilers are used because they link against glibc 2.28 and against Windows' UCRT.
# Debian's MinGW has an fma that rounds wrongly.
# shellcheck shell=bash disable=SC2034
# shellcheck source=tools/support/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../common.sh"

platform=${1-}
inside=(gmp onetbb geos proj)
case $platform in
  linux) triplet=x86_64-conda-linux-gnu system=Linux suffix=.so ;;
  windows) triplet=x86_64-w64-mingw32 system=Windows suffix=.dll ;;
  *) echo "Name a platform: linux or windows." >&2 && exit 2 ;;
esac

install_packages gcc libc6-dev cmake ninja-build pkg-config make m4 dpkg-dev chrpath python3
compilers=$(tools/support/conda-env compilers \
  gxx_impl_linux-64=14 sysroot_linux-64=2.28 gxx_impl_win-64=14)
tool=$compilers/bin/$triplet

dependencies=$(realpath -m "${SVD_DEPENDENCIES_DIR:-$build_dir/dependencies}")
sources=$dependencies/sources
prefix=$dependencies/$platform
work=$build_dir/self-contained/$platform

# Nothing of this machine's own may get in.
unset CFLAGS CXXFLAGS CPPFLAGS LDFLAGS PKG_CONFIG_PATH CMAKE_PREFIX_PATH CPATH LIBRARY_PATH
export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig

# With a section for each function, the linker leaves out what is never called.
flags='-O2 -DNDEBUG -ffp-contract=off'
[[ $platform == windows ]] || flags+=' -fPIC -ffunction-sections -fdata-sections'

# usage: cross_configure SOURCE BUILD [SETTING...]
cross_configure() {
  cmake -S "$1" -B "$2" -G Ninja --log-level=ERROR --no-warn-unused-cli -Wno-deprecated \
    -DCMAKE_SYSTEM_NAME="$system" -DCMAKE_SYSTEM_PROCESSOR=x86_64 \
    -DCMAKE_C_COMPILER="$tool-gcc" -DCMAKE_CXX_COMPILER="$tool-g++" \
    -DCMAKE_RC_COMPILER="$tool-windres" \
    -DCMAKE_FIND_ROOT_PATH="$prefix" -DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY \
    -DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib -DBUILD_SHARED_LIBS=OFF \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_C_FLAGS_RELEASE="$flags" -DCMAKE_CXX_FLAGS_RELEASE="$flags" \
    "${@:3}" >/dev/null
}

# usage: configure_library BUILD [SETTING...]
configure_library() {
  cross_configure . "$@" -DCMAKE_UNITY_BUILD=ON -DSVD_SELF_CONTAINED=ON -DSVD_INSTALL=OFF \
    -DSVD_WITH_OPENGL=OFF -DSVD_WITH_GIS=OFF -DSVD_WITH_PYTHON=OFF
}
