// Where the virtual functions of layers and datasets differ between versions of GDAL.
//
// Filters and extents, whose functions were renamed in 3.11, are left to OGRLayer.
#pragma once

#include <gdal_version.h>

// From 3.12, what only describes a layer or a dataset is const.
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
#define SVD_CONST_FROM_GDAL_3_12 const
#else
#define SVD_CONST_FROM_GDAL_3_12
#endif
