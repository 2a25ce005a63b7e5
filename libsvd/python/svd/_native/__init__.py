"""The C library through ctypes, so that one build serves every Python and NumPy.

structures   svd/svd.h's types
library      loads a library, declares its functions, and raises its errors
callbacks    progress, warnings and Ctrl-C, while a call runs without the GIL
values       NumPy arrays to and from columns of values
job          an operation on features in memory
gdal         the private library over svd::gis, for paths, OGR layers and tiles
"""
