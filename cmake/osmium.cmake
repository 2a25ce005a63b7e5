# libosmium reads the gates and turn restrictions of OpenStreetMap files. It is all headers. Where
# it is missing, GDAL's driver reads the ways, and a run with a profile says what it lacks.
function(svd_use_osmium target source)
  find_path(SVD_OSMIUM_INCLUDE_DIR osmium/version.hpp)
  find_path(SVD_PROTOZERO_INCLUDE_DIR protozero/version.hpp)
  find_package(ZLIB QUIET)
  find_package(EXPAT QUIET)
  if(NOT SVD_OSMIUM_INCLUDE_DIR OR NOT SVD_PROTOZERO_INCLUDE_DIR OR NOT ZLIB_FOUND OR NOT EXPAT_FOUND)
    message(WARNING "libsvd: gates and turn restrictions need libosmium, protozero, zlib and Expat")
    return()
  endif()
  set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS SVD_WITH_OSMIUM)
  target_include_directories(${target} SYSTEM PRIVATE ${SVD_OSMIUM_INCLUDE_DIR}
    ${SVD_PROTOZERO_INCLUDE_DIR} ${ZLIB_INCLUDE_DIRS} ${EXPAT_INCLUDE_DIRS})
  target_link_libraries(${target} PRIVATE ${ZLIB_LIBRARIES} ${EXPAT_LIBRARIES})
  set(svd_osmium_modules "zlib expat" CACHE INTERNAL "What svd::gis links for libosmium")
endfunction()
