file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(ogrsvd ${sources})
target_include_directories(ogrsvd PRIVATE ${PROJECT_SOURCE_DIR}/libsvd)
target_link_libraries(ogrsvd PRIVATE svd::gis PkgConfig::SVD_GEOS)

set(man_folder ${PROJECT_BINARY_DIR}/share/man/man1)
set(completion_folder ${PROJECT_BINARY_DIR}/share/bash-completion/completions)
add_custom_command(TARGET ogrsvd POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E make_directory ${man_folder} ${completion_folder}
  COMMAND ogrsvd --generate man > ${man_folder}/ogrsvd.1
  COMMAND ogrsvd --generate bash > ${completion_folder}/ogrsvd
  VERBATIM)
