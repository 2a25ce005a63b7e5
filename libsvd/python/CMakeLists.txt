# A distribution's NumPy and QGIS work only with its own interpreter, so that one is preferred.
if(NOT DEFINED Python_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/svd)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(svd_python NO_EXTRAS ${sources})
set_target_properties(svd_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package}
                                            UNITY_BUILD ON)  # pybind11 is slow to compile.
target_compile_options(svd_python PRIVATE -O1)
target_include_directories(svd_python PRIVATE ${PROJECT_SOURCE_DIR}/libsvd)
target_link_libraries(svd_python PRIVATE svd::gis)
target_link_options(svd_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/svd
     svd/*.py svd/*.pyi svd/*.typed)
foreach(script IN LISTS scripts)
  configure_file(svd/${script} ${package}/${script} COPYONLY)
endforeach()

# The operations' functions are made from their descriptions, and so are their stubs. A sanitized
# module cannot be loaded by a plain interpreter.
if(NOT SVD_SANITIZE)
  add_custom_command(TARGET svd_python POST_BUILD
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/write_stub.py ${package}
    VERBATIM)
endif()
