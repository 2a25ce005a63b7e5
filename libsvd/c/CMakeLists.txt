# Makes a shared library export nothing but its svd_* functions.
function(svd_export_c_only target)
  set(exports ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map)
  set_target_properties(${target} PROPERTIES DEFINE_SYMBOL SVD_EXPORTS LINK_DEPENDS ${exports})
  if(APPLE)
    target_link_options(${target} PRIVATE "LINKER:-exported_symbol,_svd_*")
  elseif(MINGW)  # GCC drops dllexport from a C function that is defined inside a namespace.
    target_link_options(${target} PRIVATE LINKER:--export-all-symbols,--version-script=${exports})
  elseif(NOT WIN32)
    target_link_options(${target} PRIVATE LINKER:--version-script=${exports} LINKER:-Bsymbolic)
  endif()
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(svd_c SHARED ${sources})
add_library(svd::c ALIAS svd_c)
set_target_properties(svd_c PROPERTIES OUTPUT_NAME svd UNITY_BUILD_BATCH_SIZE 0
                                       LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_include_directories(svd_c PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/libsvd/include>
                                 PRIVATE ${PROJECT_SOURCE_DIR}/libsvd)
target_link_libraries(svd_c PRIVATE svd::shapes)
svd_export_c_only(svd_c)
