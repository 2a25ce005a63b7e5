find_package(GTest REQUIRED)
include(GoogleTest)

# One GoogleTest program, test_<part>, for each folder of C++ tests.
function(svd_add_tests part label)
  file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${part}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${part} ${sources})
  target_include_directories(test_${part} PRIVATE ${PROJECT_SOURCE_DIR}/libsvd
                                                  ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(test_${part} PRIVATE SVD_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(test_${part} PRIVATE -O1)  # Halves the time to compile them.
  target_link_libraries(test_${part} PRIVATE ${ARGN} TBB::tbb GTest::gtest_main)
  gtest_discover_tests(test_${part} TEST_PREFIX ${part}. NO_PRETTY_VALUES PROPERTIES LABELS ${label}
                       DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120)
endfunction()

find_package(TBB REQUIRED)
foreach(part numbers diagram algorithms)
  svd_add_tests(${part} core svd::core)
endforeach()
if(SVD_WITH_GIS)
  foreach(part shapes axes network raster gis operations)
    svd_add_tests(${part} gis svd::gis)
  endforeach()
  if(SVD_WITH_OPENGL)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(SVD_EPOXY REQUIRED IMPORTED_TARGET epoxy)
    target_link_libraries(test_raster PRIVATE PkgConfig::SVD_EPOXY)
    target_compile_definitions(test_raster PRIVATE SVD_WITH_OPENGL)
  endif()
endif()
