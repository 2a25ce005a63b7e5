file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(gdal_SVD MODULE ${sources})
# GDAL ignores a plugin whose name starts with "lib".
set_target_properties(gdal_SVD PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gdalplugins)
target_include_directories(gdal_SVD PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/libsvd)
target_link_libraries(gdal_SVD PRIVATE svd::gis)
target_link_options(gdal_SVD PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)
