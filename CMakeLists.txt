cmake_minimum_required(VERSION 3.22)
project(libsvd VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Exact Voronoi diagrams of segments, for maps")

include(cmake/defaults.cmake)
option(SVD_WITH_GIS "Build svd::gis and everything else that needs GDAL" ${svd_default_with_gis})
option(SVD_WITH_SHAPES "Build svd::shapes and the C library, which need GEOS and PROJ"
       ${svd_default_with_shapes})
if(SVD_WITH_GIS)
  set(SVD_WITH_SHAPES ON)
endif()
option(SVD_WITH_OPENGL "Draw rasters with OpenGL; without it they come from the exact diagram" ON)
option(SVD_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SVD_BUILD_PROGRAMS "Build ogrsvd and the GDAL driver" ${PROJECT_IS_TOP_LEVEL})
option(SVD_WITH_PYTHON "Build the Python module" ${PROJECT_IS_TOP_LEVEL})
option(SVD_INSTALL "Add the rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(SVD_SELF_CONTAINED "Put the C++ runtime into the C library, as tools/package does" OFF)
set(SVD_SANITIZE "" CACHE STRING "Sanitizers to build with: address,undefined or thread")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Error bounds are proven for one rounding per operation, so nothing may be fused or reordered.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-fast-math -fno-math-errno
                    -fno-semantic-interposition)

if(SVD_SANITIZE)
  add_compile_options(-fsanitize=${SVD_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${SVD_SANITIZE})
endif()

include(cmake/platform.cmake)
include(cmake/unity.cmake)
add_subdirectory(libsvd)

if(SVD_SANITIZE)
  target_compile_options(svd_core PRIVATE -O1)  # Unoptimised, its tests would take many minutes.
endif()
if(SVD_SANITIZE STREQUAL "thread")
  target_include_directories(svd_core BEFORE PRIVATE tests/thread_sanitizer)
endif()

# A project that fetches libsvd compiles only what it links.
if(NOT PROJECT_IS_TOP_LEVEL AND NOT SVD_INSTALL AND NOT SVD_BUILD_PROGRAMS)
  set_property(DIRECTORY libsvd PROPERTY EXCLUDE_FROM_ALL TRUE)
endif()

if(SVD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(PROJECT_IS_TOP_LEVEL)
  add_subdirectory(tools/benchmarks/programs)
endif()

if(SVD_INSTALL)
  include(cmake/install.cmake)
  include(cmake/package.cmake)
endif()
