# The Debian package, which `cpack` makes from the install rules. tools/package runs it.
if(NOT TARGET svd_python_gdal)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The libsvd contributors")
set(CPACK_PACKAGE_DESCRIPTION
    "Cells of roads, nearest-road look-ups, centre lines and service areas, from any
vector data that GDAL reads. This package holds the ogrsvd command, the GDAL
driver, the Python module, the QGIS plugin, the C and C++ libraries and
headers, and the manual.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE
    GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/debian/finish_documents.cmake)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_RELEASE 1)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
file(WRITE ${PROJECT_BINARY_DIR}/debian/shlibs
     "libsvd 0 libsvd (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/prerm
    ${CMAKE_CURRENT_LIST_DIR}/debian/triggers ${PROJECT_BINARY_DIR}/debian/shlibs)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# The shared libraries are read off the binaries.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.9), python3-numpy")

# OpenGL is loaded at run time, and the rest is needed only to link against the static libraries.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS gdal-bin libegl1 libegl-mesa0 libgl1 libgl1-mesa-dri
       python3-distributed pkg-config libgmp-dev libtbb-dev libgdal-dev libgeos-dev libproj-dev libepoxy-dev
       zlib1g-dev libexpat1-dev)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "qgis, python3-qgis, python3-geopandas, bash-completion")
set(CPACK_DEBIAN_PACKAGE_ENHANCES "gdal-bin, qgis")

include(CPack)
