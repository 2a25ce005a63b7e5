# Compiles the files of profiles/ into a target, so that the library needs no path to them.
function(svd_embed_profiles target)
  set(entries "")
  foreach(name car bike foot)
    set(file ${PROJECT_SOURCE_DIR}/profiles/${name}.ini)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(READ ${file} text)
    string(APPEND entries "{\"${name}\", R\"profile(${text})profile\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/generated/built_in_profiles.inc
       CONTENT "@entries@" @ONLY)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
endfunction()
