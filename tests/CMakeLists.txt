find_package(GTest REQUIRED)
include(GoogleTest)

# One GoogleTest program, test_<part>, for each top folder of C++ tests.
function(svd_add_tests part label)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${part} ${sources})
  target_include_directories(test_${part} PRIVATE ${PROJECT_SOURCE_DIR}/libsvd
                                                  ${CMAKE_CURRENT_SOURCE_DIR})
  if(label STREQUAL "core" OR NOT SVD_SANITIZE)
    target_compile_options(test_${part} PRIVATE -O1)  # Halves the time to compile them.
  endif()
  target_link_libraries(test_${part} PRIVATE ${ARGN} TBB::tbb GTest::gtest_main)
  gtest_discover_tests(test_${part} TEST_PREFIX ${part}. NO_PRETTY_VALUES PROPERTIES LABELS ${label}
                       WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120)
endfunction()

find_package(TBB REQUIRED)
foreach(part numbers base predicates diagram)
  svd_add_tests(${part} core svd::core)
endforeach()
# planted_faults_test.cpp has the linker send the builder's calls of these through its own wrappers.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT BUILD_SHARED_LIBS AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
  target_compile_definitions(test_diagram PRIVATE SVD_CAN_PLANT_FAULTS)
  target_link_options(test_diagram PRIVATE
    LINKER:--wrap=_ZN3svd6detail14bounded_circleERKNS0_9SiteTableERKNS0_6VertexE
    LINKER:--wrap=_ZN3svd6detail14rounded_circleERKNS0_9SiteTableERKNS0_6VertexE
    LINKER:--wrap=_ZN3svd6detail10Predicates4cutsERKNS0_6VertexENS0_8DirectedE
    LINKER:--wrap=_ZN3svd6detail10Predicates12center_aheadERKNS0_6VertexENS0_8DirectedENS0_4SpotE)
endif()
if(SVD_WITH_GIS)
  foreach(part projection gis tiles)  # The tests of projections take their CRS from GDAL.
    svd_add_tests(${part} gis svd::gis)
  endforeach()
endif()
if(SVD_WITH_SHAPES)
  foreach(part shapes raster job operations)
    svd_add_tests(${part} shapes svd::shapes)
  endforeach()
  if(SVD_WITH_OPENGL)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(SVD_EPOXY REQUIRED IMPORTED_TARGET epoxy)
    target_link_libraries(test_raster PRIVATE PkgConfig::SVD_EPOXY)
    target_compile_definitions(test_raster PRIVATE SVD_WITH_OPENGL)
  endif()
endif()
