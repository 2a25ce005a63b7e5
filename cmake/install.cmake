# What `cmake --install` puts where. Programs depend on these names: add to them, rename none.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(SVD_INSTALL_GDAL_PLUGINS ${CMAKE_INSTALL_LIBDIR}/gdalplugins
    CACHE STRING "Where the GDAL driver goes, under the prefix")
set(SVD_INSTALL_PYTHON lib/python3/dist-packages
    CACHE STRING "Where the Python module goes, under the prefix")
set(SVD_INSTALL_QGIS_PLUGINS ${CMAKE_INSTALL_DATADIR}/qgis/python/plugins
    CACHE STRING "Where the QGIS plugin goes, under the prefix")
set(svd_cmake_dir ${CMAKE_INSTALL_LIBDIR}/cmake/svd)

# Installs svd::<part> for CMake, and as svd-<part> for pkg-config, which also needs `requires`
# and any linker flag that follows.
function(svd_install_library part description requires)
  set_target_properties(svd_${part} PROPERTIES EXPORT_NAME ${part} VERSION ${PROJECT_VERSION}
                        SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  install(TARGETS svd_${part} EXPORT svd-${part}-targets
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT svd-${part}-targets NAMESPACE svd:: DESTINATION ${svd_cmake_dir})

  # Relative paths, so that the prefix can be chosen at installation, and moved afterwards.
  file(RELATIVE_PATH prefix_from_pkgconfig
       ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH libdir_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
  file(RELATIVE_PATH includedir_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  string(REGEX REPLACE "/$" "" prefix_from_pkgconfig ${prefix_from_pkgconfig})
  get_target_property(file_name svd_${part} OUTPUT_NAME)
  if(NOT file_name)
    set(file_name svd_${part})
    string(APPEND description " (needs C++20)")
  endif()
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/svd.pc.in svd-${part}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/svd-${part}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

install(DIRECTORY libsvd/include/svd TYPE INCLUDE)
svd_install_library(core "${PROJECT_DESCRIPTION}" "tbb gmp")

list(JOIN svd_shapes_modules " " svd_shapes_modules_text)
if(SVD_WITH_SHAPES)
  svd_install_library(shapes "Voronoi polygons, centre lines and service areas of plain geometry"
                      "svd-core ${svd_shapes_modules_text}")
  svd_install_library(c "The C interface of libsvd" "")
  # A program that is linked to it goes on working in later releases.
  set_target_properties(svd_c PROPERTIES SOVERSION 0)
endif()
if(SVD_WITH_GIS)
  find_package(Iconv REQUIRED)
  if(NOT Iconv_IS_BUILT_IN)
    set(svd_iconv_flag -liconv)
  endif()
  svd_install_library(gis "Voronoi polygons, centre lines and service areas of OGR layers"
                      "svd-shapes gdal sqlite3 ${svd_osmium_modules}" ${svd_iconv_flag})
endif()

configure_package_config_file(cmake/svd-config.cmake.in svd-config.cmake
                              INSTALL_DESTINATION ${svd_cmake_dir} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(svd-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/svd-config.cmake ${PROJECT_BINARY_DIR}/svd-config-version.cmake
        DESTINATION ${svd_cmake_dir})

if(TARGET ogrsvd)
  install(TARGETS ogrsvd)
  install(FILES ${PROJECT_BINARY_DIR}/share/man/man1/ogrsvd.1
          DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/share/bash-completion/completions/ogrsvd
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

if(TARGET gdal_SVD)
  install(TARGETS gdal_SVD DESTINATION ${SVD_INSTALL_GDAL_PLUGINS})
endif()

if(TARGET svd_python)
  set(svd_c_file libsvd${CMAKE_SHARED_LIBRARY_SUFFIX})
  set(svd_native_dir ${SVD_INSTALL_PYTHON}/svd/_native)
  install(DIRECTORY libsvd/python/svd DESTINATION ${SVD_INSTALL_PYTHON} PATTERN __pycache__ EXCLUDE)
  install(FILES ${PROJECT_BINARY_DIR}/python/svd/__init__.pyi
                DESTINATION ${SVD_INSTALL_PYTHON}/svd OPTIONAL)
  if(TARGET svd_python_gdal)
    install(TARGETS svd_python_gdal DESTINATION ${svd_native_dir})
  endif()

  # The package finds the C library by a relative link, so that the prefix can be moved.
  cmake_path(ABSOLUTE_PATH svd_native_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
             OUTPUT_VARIABLE svd_full_native_dir)
  file(RELATIVE_PATH svd_libdir_from_native ${svd_full_native_dir} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(svd_link ${PROJECT_BINARY_DIR}/python/to_install/${svd_c_file})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python/to_install)
  file(CREATE_LINK ${svd_libdir_from_native}/${svd_c_file} ${svd_link} SYMBOLIC)
  install(FILES ${svd_link} DESTINATION ${svd_native_dir})

  install(DIRECTORY qgis_plugin/svd_qgis DESTINATION ${SVD_INSTALL_QGIS_PLUGINS}
          PATTERN __pycache__ EXCLUDE)
endif()

file(READ LICENSE svd_licence)
file(WRITE ${PROJECT_BINARY_DIR}/copyright "${svd_licence}
The QGIS plugin, svd_qgis, is instead under the GNU General Public License,
version 2 or later. Its folder holds that licence.
")
install(FILES ${PROJECT_BINARY_DIR}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY profiles DESTINATION ${CMAKE_INSTALL_DATADIR}/svd)
install(FILES README.md CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR})
