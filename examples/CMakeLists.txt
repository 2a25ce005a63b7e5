# A project of its own, which uses an installed libsvd:
#   cmake -S examples -B /tmp/examples && cmake --build /tmp/examples
cmake_minimum_required(VERSION 3.22)
project(svd_examples LANGUAGES C CXX)

find_package(svd 0.2 REQUIRED)

foreach(name nearest_road widest_gap)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE svd::core)
endforeach()

if(TARGET svd::shapes)
  foreach(name voronoi_polygons river_centerline nearest_feature service_areas)
    add_executable(${name} ${name}.cpp)
    target_link_libraries(${name} PRIVATE svd::shapes)
  endforeach()
endif()

if(TARGET svd::gis)
  add_executable(road_cells road_cells.cpp)
  target_link_libraries(road_cells PRIVATE svd::gis)
endif()

if(TARGET svd::c)
  add_executable(every_operation every_operation.c)
  target_link_libraries(every_operation PRIVATE svd::c m)
endif()
