"""The types of svd/svd.h, member for member. Pointers to arrays of numbers are plain addresses."""

from ctypes import (CFUNCTYPE, POINTER, Structure, c_char_p, c_double, c_int, c_int64, c_size_t,
                    c_void_p)

import numpy as np

INTEGER, REAL, TEXT = range(3)
CRS_KINDS = ("projected", "geographic", "local")
GEOMETRY_TYPES = (None, "Unknown", "Point", "LineString", "MultiLineString", "MultiPolygon")
MATCH = np.dtype([("item", np.int64), ("distance", np.float64), ("point", np.float64, (2,))])

ProgressFunction = CFUNCTYPE(c_int, c_void_p, c_double)
WarningFunction = CFUNCTYPE(c_int, c_void_p, c_char_p)
Speller = CFUNCTYPE(c_void_p, c_void_p, c_char_p, c_char_p)
Transform = CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t)
Filter = CFUNCTYPE(c_int, c_void_p, c_char_p, c_void_p, c_size_t)


class Callbacks(Structure):
    _fields_ = [("progress", ProgressFunction), ("warning", WarningFunction), ("spell", Speller),
                ("data", c_void_p)]


class Values(Structure):
    _fields_ = [("data", c_void_p), ("offsets", c_void_p), ("is_null", c_void_p), ("type", c_int)]


class Crs(Structure):
    _fields_ = [("name", c_char_p), ("kind", c_int), ("unit", c_double),
                ("semi_major_axis", c_double), ("flattening", c_double), ("to_lon_lat", Transform),
                ("from_lon_lat", Transform), ("data", c_void_p)]


class Dataset(Structure):
    _fields_ = [("name", c_char_p), ("crs", POINTER(Crs)), ("field_names", POINTER(c_char_p)),
                ("field_count", c_size_t), ("filter", Filter), ("data", c_void_p)]


class Rows(Structure):
    _fields_ = [("count", c_size_t), ("geometries", Values), ("ids", c_void_p),
                ("fields", POINTER(Values))]


class Join(Structure):
    _fields_ = [("dataset", c_char_p), ("rows", c_void_p)]


class Column(Structure):
    _fields_ = [("name", c_char_p), ("values", Values), ("join", POINTER(Join)),
                ("field", c_size_t)]


class Layer(Structure):
    _fields_ = [("name", c_char_p), ("geometry_type", c_int), ("has_measures", c_int),
                ("row_count", c_size_t), ("geometries", Values), ("columns", POINTER(Column)),
                ("column_count", c_size_t), ("joins", POINTER(Join)), ("join_count", c_size_t)]


class Box(Structure):
    _fields_ = [("xmin", c_double), ("ymin", c_double), ("xmax", c_double), ("ymax", c_double)]


class Raster(Structure):
    _fields_ = [("extent", Box), ("width", c_int), ("height", c_int), ("ids", c_void_p),
                ("distances", c_void_p), ("rgba", c_void_p)]


class Items(Structure):
    _fields_ = [("count", c_int64), ("segment_count", c_size_t), ("segments", c_void_p),
                ("owners", c_void_p), ("area_count", c_size_t), ("areas", c_void_p)]


class DiagramOptions(Structure):
    _fields_ = [("threads", c_int), ("rejects_crossings", c_int), ("max_crossings", c_int64)]


class Counts(Structure):
    _fields_ = [("items", c_int64), ("point_cells", c_int64), ("segment_cells", c_int64),
                ("crossings", c_int64)]


class Window(Structure):
    _fields_ = [("extent", Box), ("width", c_int), ("height", c_int), ("max_distance", c_double)]
