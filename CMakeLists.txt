cmake_minimum_required(VERSION 3.22)
project(libsvd VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Exact Voronoi diagrams of segments, for maps")

option(SVD_WITH_GIS "Build svd::gis and everything else that needs GDAL" ON)
option(SVD_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Error bounds are proven for one rounding per operation, so nothing may be fused or reordered.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off -fno-fast-math -fno-math-errno
                    -fno-semantic-interposition)

add_subdirectory(libsvd)

if(SVD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
