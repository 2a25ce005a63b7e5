# Adds every source file of the named parts to a target.
function(svd_add_parts target)
  foreach(part IN LISTS ARGN)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/*.cpp)
    if(part STREQUAL "raster")  # Its two subfolders are alternatives.
      list(FILTER sources EXCLUDE REGEX "opengl/[^/]*$")
    endif()
    target_sources(${target} PRIVATE ${sources})
  endforeach()
  svd_group_by_folder(${target})
endfunction()

find_package(TBB REQUIRED)
find_package(Threads REQUIRED)  # Before glibc 2.34, they are a library of their own.
find_package(PkgConfig REQUIRED)
pkg_check_modules(SVD_GMP REQUIRED IMPORTED_TARGET gmp)

add_library(svd_core)
add_library(svd::core ALIAS svd_core)
svd_add_parts(svd_core numbers base predicates diagram)
target_compile_features(svd_core PUBLIC cxx_std_20)
target_include_directories(svd_core
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(svd_core PRIVATE TBB::tbb PkgConfig::SVD_GMP ${CMAKE_THREAD_LIBS_INIT})

if(SVD_WITH_SHAPES)
  pkg_check_modules(SVD_GEOS REQUIRED IMPORTED_TARGET geos)
  pkg_check_modules(SVD_PROJ REQUIRED IMPORTED_TARGET proj)

  add_library(svd_shapes)
  add_library(svd::shapes ALIAS svd_shapes)
  svd_add_parts(svd_shapes shapes raster projection globe job operations)
  target_include_directories(svd_shapes PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(svd_shapes
    PUBLIC svd::core
    PRIVATE TBB::tbb PkgConfig::SVD_GEOS PkgConfig::SVD_PROJ)
  # The hosts use its inner headers, which need PROJ's.
  target_include_directories(svd_shapes SYSTEM INTERFACE "$<BUILD_INTERFACE:${SVD_PROJ_INCLUDE_DIRS}>")
  include(${PROJECT_SOURCE_DIR}/cmake/profiles.cmake)
  svd_embed_profiles(svd_shapes)
  set_source_files_properties(operations/registry.cpp PROPERTIES
    COMPILE_DEFINITIONS SVD_VERSION="${PROJECT_VERSION}")

  if(SVD_WITH_OPENGL)
    pkg_check_modules(SVD_EPOXY REQUIRED IMPORTED_TARGET epoxy)
    svd_add_parts(svd_shapes raster/opengl)
    target_link_libraries(svd_shapes PRIVATE PkgConfig::SVD_EPOXY ${CMAKE_DL_LIBS})
  else()
    svd_add_parts(svd_shapes raster/no_opengl)
  endif()

  add_subdirectory(c)
endif()

if(SVD_WITH_GIS)
  find_package(GDAL CONFIG QUIET)  # FindGDAL may pair one GDAL's headers with another's library.
  if(NOT GDAL_FOUND)
    find_package(GDAL REQUIRED)
  endif()
  find_package(Iconv REQUIRED)
  pkg_check_modules(SVD_SQLITE3 REQUIRED IMPORTED_TARGET sqlite3)

  add_library(svd_gis)
  add_library(svd::gis ALIAS svd_gis)
  svd_add_parts(svd_gis gis tiles)
  target_include_directories(svd_gis PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(svd_gis
    PUBLIC svd::shapes GDAL::GDAL
    PRIVATE TBB::tbb PkgConfig::SVD_GEOS PkgConfig::SVD_SQLITE3)
  if(NOT Iconv_IS_BUILT_IN)
    target_include_directories(svd_gis SYSTEM PRIVATE ${Iconv_INCLUDE_DIRS})
    target_link_libraries(svd_gis PRIVATE ${Iconv_LIBRARIES})
  endif()
  include(${PROJECT_SOURCE_DIR}/cmake/osmium.cmake)
  svd_use_osmium(svd_gis gis/read/osm/osm_file.cpp)

  if(SVD_BUILD_PROGRAMS)
    add_subdirectory(cli)
    add_subdirectory(${PROJECT_SOURCE_DIR}/gdal_driver ${PROJECT_BINARY_DIR}/gdal_driver)
  endif()
endif()

if(SVD_WITH_SHAPES AND SVD_WITH_PYTHON)
  add_subdirectory(python)
endif()
