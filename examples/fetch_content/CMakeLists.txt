# A project of its own, which fetches and builds libsvd:
#   cmake -S examples/fetch_content -B /tmp/fetched -DLIBSVD_URL=file://$PWD && cmake --build /tmp/fetched
cmake_minimum_required(VERSION 3.22)
project(svd_fetch_example LANGUAGES CXX)

set(LIBSVD_URL "" CACHE STRING "The git URL of libsvd")
set(LIBSVD_TAG main CACHE STRING "Its tag, branch or commit")

include(FetchContent)
FetchContent_Declare(svd GIT_REPOSITORY ${LIBSVD_URL} GIT_TAG ${LIBSVD_TAG})
FetchContent_MakeAvailable(svd)

add_executable(nearest_road ../nearest_road.cpp)
target_link_libraries(nearest_road PRIVATE svd::core)

if(TARGET svd::gis)
  add_executable(road_cells ../road_cells.cpp)
  target_link_libraries(road_cells PRIVATE svd::gis)
endif()
