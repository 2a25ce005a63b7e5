# The conda package, for rattler-build. tools/support/package-conda sets the variables and runs it.
package:
  name: libsvd
  version: ${{ env.get("SVD_VERSION") }}

source:
  - path: ../../..
    filter:
      exclude: [build/**]
  - path: ${{ env.get("SVD_OSMIUM") }}
    target_directory: osmium
    use_gitignore: false

build:
  python:
    version_independent: true  # The library is loaded by ctypes.
  dynamic_linking:
    # Relative paths would be made before site-packages/ has its place. Absolute ones are rewritten
    # at installation.
    binary_relocation: false
  script:
    env:
      CMAKE_BUILD_PARALLEL_LEVEL: ${{ env.get("SVD_JOBS") }}
      CMAKE_CXX_COMPILER_LAUNCHER: ${{ env.get("CMAKE_CXX_COMPILER_LAUNCHER", default="") }}
      CCACHE_DIR: ${{ env.get("CCACHE_DIR", default="") }}
    content:
      - >-
        cmake -S . -B build -G Ninja $CMAKE_ARGS
        -DCMAKE_BUILD_TYPE=Release "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG" -DCMAKE_UNITY_BUILD=ON
        -DSVD_BUILD_TESTS=OFF -DPython_EXECUTABLE="$PYTHON"
        -DSVD_INSTALL_PYTHON="${SP_DIR#$PREFIX/}"
        -DSVD_OSMIUM_INCLUDE_DIR="$PWD/osmium/include"
        -DSVD_PROTOZERO_INCLUDE_DIR="$PWD/osmium/include"
      - cmake --build build
      - cmake --install build --strip
      - cp qgis_plugin/svd_qgis/LICENSE qgis-plugin-licence

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake
    - ninja
    - pkg-config
  host:
    - libgdal-core ${{ env.get("SVD_CONDA_GDAL", default="*") }}
    - geos
    - proj
    - sqlite >=3.50  # PROJ takes any, and an old one overwrites the library that GDAL needs.
    - libsqlite
    - gmp
    - tbb-devel
    - epoxy
    - expat
    - libiconv
    - zlib
    - python
    - numpy
  run:
    - python >=3.9
    - numpy
  ignore_run_exports:
    from_package: [numpy, python, sqlite]

about:
  summary: "Exact Voronoi diagrams of lines and polygons: cells, centre lines and service areas"
  license: MIT AND GPL-2.0-or-later AND BSL-1.0 AND BSD-2-Clause
  license_file:
    - LICENSE
    - qgis-plugin-licence
    - osmium/libosmium-copyright
    - osmium/protozero-copyright
