# The package is plain Python, which loads the C library by ctypes. With svd::gis it gets a second,
# private library, for paths. The target svd_python makes it whole, in python/ of the build.

# A distribution's NumPy works only with its own interpreter, so that one is preferred, unless an
# environment is active.
if(NOT DEFINED Python_EXECUTABLE AND NOT DEFINED ENV{CONDA_PREFIX} AND NOT DEFINED ENV{VIRTUAL_ENV}
   AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter)

set(package ${PROJECT_BINARY_DIR}/python/svd)

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/svd
     svd/*.py svd/*.typed)
foreach(script IN LISTS scripts)
  configure_file(svd/${script} ${package}/${script} COPYONLY)
endforeach()
list(TRANSFORM scripts PREPEND ${package}/)

set(library ${package}/_native/libsvd${CMAKE_SHARED_LIBRARY_SUFFIX})
add_custom_command(OUTPUT ${library} DEPENDS svd_c
  COMMAND ${CMAKE_COMMAND} -E rm -f ${library}  # A running interpreter may have it mapped.
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:svd_c> ${library} VERBATIM)

# The operations' functions are made from their descriptions, and so are their stubs. A sanitized
# library, or one for another machine, cannot be loaded to ask for those.
if(NOT SVD_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  set(stub ${package}/__init__.pyi)
  add_custom_command(OUTPUT ${stub} DEPENDS ${library} ${scripts} write_stub.py
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py ${package} VERBATIM)
endif()
add_custom_target(svd_python ALL DEPENDS ${library} ${stub})

if(SVD_WITH_GIS)
  add_library(svd_python_gdal MODULE gdal_run.cpp gdal_layer.cpp ../c/arithmetic.cpp
                                     ../c/boundary.cpp)
  set_target_properties(svd_python_gdal PROPERTIES PREFIX lib OUTPUT_NAME svd_gdal
                        SUFFIX ${CMAKE_SHARED_LIBRARY_SUFFIX}
                        LIBRARY_OUTPUT_DIRECTORY ${package}/_native)
  target_include_directories(svd_python_gdal PRIVATE ${PROJECT_SOURCE_DIR}/libsvd)
  target_link_libraries(svd_python_gdal PRIVATE svd::gis)
  svd_export_c_only(svd_python_gdal)
  add_dependencies(svd_python svd_python_gdal)
  set(gdal_library svd_python_gdal)
endif()

# What pip adds to the package's source, for a wheel.
if(SKBUILD)
  set_target_properties(svd_c ${gdal_library} PROPERTIES PREFIX lib INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS svd_c ${gdal_library} LIBRARY DESTINATION svd/_native
                                        RUNTIME DESTINATION svd/_native)
  install(FILES ${stub} DESTINATION svd)
endif()
