/* libsvd for C, and for any language that can call C: the operations, the live diagram and the
 * renderer. Link svd::c (libsvd.so), which does not need GDAL.
 *
 * The caller is a *host*. It gives geometries as WKB, describes their CRS and evaluates filters.
 * It takes back layers of WKB, whose rows say which input rows they carry fields from.
 *
 * Guarantees
 *  - A function that can fail returns an svd_error, or NULL if all went well. No exception leaves
 *    the library. After a failure there is nothing to free but the error.
 *  - The library copies what it is given. Only the `data` of callbacks must outlive the call.
 *  - It computes with IEEE 754 defaults whatever the caller has set, such as flush to zero, and
 *    then puts the caller's settings back. Where arithmetic is faulty it refuses to work.
 *  - Callbacks are called on the calling thread, except svd_transform.
 *  - A job or a result serves one thread at a time; a diagram or a renderer serves any number.
 *  - Text is UTF-8. Every svd_*_free accepts NULL.
 *
 *   svd_job* job;
 *   svd_result* result;
 *   check(svd_job_new("cells", &job));
 *   check(svd_job_set_option(job, "maxdist", "200"));
 *   check(svd_job_add_dataset(job, "", &(svd_dataset){.name = "roads"}));
 *   check(svd_job_add_rows(job, "", &(svd_rows){.count = 2, .geometries = {wkb, offsets}}));
 *   check(svd_job_run(job, NULL, &result));
 *   const svd_layer* cells = svd_result_layer(result, 0);
 */
#ifndef SVD_SVD_H
#define SVD_SVD_H

#include <stddef.h>
#include <stdint.h>

#if defined(_WIN32) && defined(SVD_EXPORTS)
#define SVD_API __declspec(dllexport)
#else
#define SVD_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Such as "1.2.0". */
SVD_API const char* svd_version(void);

/* For the memory that a function says is the caller's. */
SVD_API void svd_free(void* memory);

/* ---- Errors and callbacks */

typedef struct svd_error svd_error;

typedef enum svd_cause {
  SVD_FAILURE,       /* None of the others. */
  SVD_USAGE,         /* The request is wrong whatever the data. */
  SVD_INPUT,         /* The data cannot be used. */
  SVD_CANCELLED,     /* A callback asked for that. */
  SVD_OUT_OF_MEMORY, /* An allocation failed. */
  SVD_OUT_OF_RANGE   /* A diagram has no such item. */
} svd_cause;

/* Words an option for a message, from its name and a value that may be empty. The text must last
 * until the next call. NULL leaves it as a flag, such as "-maxdist 200". */
typedef const char* (*svd_speller)(void* data, const char* name, const char* value);

SVD_API svd_cause svd_error_cause(const svd_error* error);
SVD_API const char* svd_error_message(const svd_error* error); /* Fit to show a user. */
SVD_API void svd_error_spell(svd_error* error, svd_speller spell, void* data); /* Rewords that. */
SVD_API void svd_error_free(svd_error* error);

/* A copy of the text with *** for each password, token or key of a connection string or URL, as
 * messages have. The caller frees it. NULL if there is no memory. */
SVD_API char* svd_without_secrets(const char* text);

/* Any member may be NULL, and so may a pointer to the whole. */
typedef struct svd_callbacks {
  int (*progress)(void* data, double done);        /* From 0 to 1. Returns 0 to cancel. */
  int (*warning)(void* data, const char* message); /* Likewise. */
  svd_speller spell;                               /* For warnings and notes. */
  void* data;
} svd_callbacks;

/* Fails if this machine rounds wrongly, as every function that computes then does. */
SVD_API svd_error* svd_check_arithmetic(void);

/* ---- Columns of values */

typedef enum svd_type { SVD_INTEGER, SVD_REAL, SVD_TEXT } svd_type;

/* A value for each row: an array of int64_t or of double; or for text and WKB, bytes, of which row
 * i has those from offsets[i] up to offsets[i + 1], with no terminating zero. */
typedef struct svd_values {
  const void* data;
  const int64_t* offsets;
  const uint8_t* is_null; /* A byte for each row. In input, NULL means that no row is null. */
  svd_type type;          /* Ignored for WKB. */
} svd_values;

/* ---- Coordinate reference systems (CRS). x is east and y north, whatever the authority says. */

typedef enum svd_crs_kind {
  SVD_PROJECTED,
  SVD_GEOGRAPHIC,
  SVD_LOCAL /* It has a unit, but no place on the earth. */
} svd_crs_kind;

/* Moves `count` points, stored as x, y, x, y, ..., in place, and sets any that has no image to
 * infinity. Returns 0 only to fail the whole job. Several threads may call it at once. */
typedef int (*svd_transform)(void* data, double* points, size_t count);

/* "Lon/lat" is in degrees on the source's datum, for every CRS of a job. A geographic CRS on that
 * datum needs no callbacks. A projected one without them is worked on as it is. Two descriptions
 * stand for the same CRS if all their members are equal. */
typedef struct svd_crs {
  const char* name;
  svd_crs_kind kind;
  double unit;            /* Metres in a unit; for a geographic CRS, degrees in a unit. */
  double semi_major_axis; /* In metres. */
  double flattening;
  svd_transform to_lon_lat;
  svd_transform from_lon_lat;
  void* data;
} svd_crs;

/* ---- Operations */

/* Gives a JSON array that describes every operation and option. The text is never freed. */
SVD_API svd_error* svd_operations(const char** json);

/* These give the proper name for one in any letter case, with - and _ alike. For an unknown name,
 * the error suggests the closest. */
SVD_API svd_error* svd_operation_find(const char* operation, const char** name);
SVD_API svd_error* svd_option_find(const char* operation, const char* option, const char** name);

/* Sets passes[i] to 1 for each of the dataset's `count` rows that meets a condition, which is an
 * option's value, in the host's own language. Returns 0 if it cannot. */
typedef int (*svd_filter)(void* data, const char* condition, uint8_t* passes, size_t count);

typedef struct svd_dataset {
  const char* name; /* For messages. */
  const svd_crs*
      crs; /* NULL if unknown. An option's dataset is then taken to be in the source's. */
  const char* const* field_names;
  size_t field_count;
  svd_filter filter; /* If NULL, options that give a condition are refused. */
  void* data;
} svd_dataset;

typedef struct svd_rows {
  size_t count;
  svd_values geometries; /* ISO or extended WKB of any type. No bytes means null. */
  const int64_t* ids;    /* Each different. If NULL, a row's id is its position, from 0. */

  /* NULL, or one for each field of the dataset. Leave all zero those that are not needed. */
  const svd_values* fields;
} svd_rows;

typedef struct svd_job svd_job;
typedef struct svd_result svd_result;

SVD_API svd_error* svd_job_new(const char* operation, svd_job** job);
SVD_API void svd_job_free(svd_job* job);

/* The value is as on the command line, with commas between numbers; NULL turns a flag on. Options
 * that are described with "needs_gdal" are refused. "tile" is ignored, with a note. */
SVD_API svd_error* svd_job_set_option(svd_job* job, const char* option, const char* value);

/* By default the result is in the source's CRS. */
SVD_API svd_error* svd_job_set_output_crs(svd_job* job, const svd_crs* crs);

/* `option` is one that takes a dataset, such as "points", or "" for the source. */
SVD_API svd_error* svd_job_add_dataset(svd_job* job, const char* option,
                                       const svd_dataset* dataset);

/* Once every option and dataset is set: checks them, and sets a byte for each field of one dataset
 * to whether the operation reads its values. */
SVD_API svd_error* svd_job_needed_fields(const svd_job* job, const char* option,
                                         uint8_t* is_needed);

/* Adds a batch of rows after those that a dataset has. */
SVD_API svd_error* svd_job_add_rows(svd_job* job, const char* option, const svd_rows* rows);

SVD_API svd_error* svd_job_run(const svd_job* job, const svd_callbacks* callbacks,
                               svd_result** result);

/* ---- Results. All that these point to lives as long as the result. */

typedef enum svd_geometry_type {
  SVD_NO_GEOMETRY,
  SVD_ANY_GEOMETRY,
  SVD_POINT,
  SVD_LINE_STRING,
  SVD_MULTI_LINE_STRING,
  SVD_MULTI_POLYGON
} svd_geometry_type;

/* Which row of an input each row of a layer carries fields from. */
typedef struct svd_join {
  const char* dataset; /* Its option, or "" for the source. */
  const int64_t* rows; /* Positions from 0, not ids; -1 for none. */
} svd_join;

/* With no `join`, it has `values`. Otherwise the host fills it from `field` of the joined rows. */
typedef struct svd_column {
  const char* name;
  svd_values values;
  const svd_join* join;
  size_t field;
} svd_column;

typedef struct svd_layer {
  const char* name;
  svd_geometry_type geometry_type;
  int has_measures;
  size_t row_count;
  svd_values geometries; /* Little-endian ISO WKB. */
  const svd_column* columns;
  size_t column_count;
  const svd_join* joins;
  size_t join_count;
} svd_layer;

typedef struct svd_box {
  double xmin, ymin, xmax, ymax;
} svd_box;

/* Pixels run row by row from the top left. An array that the options do not ask for is NULL. */
typedef struct svd_raster {
  svd_box extent;
  int width, height;
  const int64_t* ids;      /* Of the nearest feature; -1 where none is within reach. */
  const double* distances; /* Infinite there. */
  const uint8_t* rgba;     /* With the option "picture", in place of those two. */
} svd_raster;

/* These three return NULL past the last. */
SVD_API const svd_layer* svd_result_layer(const svd_result* result, size_t index);
SVD_API const char* svd_result_warning(const svd_result* result, size_t index);
SVD_API const char* svd_result_note(const svd_result* result, size_t index);

/* The features that could not be used, in the source's CRS: src_fid, dataset and reason. */
SVD_API const svd_layer* svd_result_rejects(const svd_result* result);

SVD_API const svd_raster* svd_result_raster(const svd_result* result); /* NULL if it has none. */
SVD_API const char* svd_result_report(const svd_result* result);       /* Empty if it has none. */
SVD_API int svd_result_is_sound(const svd_result* result); /* 0 if the report names a fault. */
SVD_API void svd_result_free(svd_result* result);

/* ---- Items: points, segments or whole geometries, in a plane */

typedef struct svd_items {
  int64_t count;
  size_t segment_count;
  const double* segments; /* x1, y1, x2, y2 of each. One of no length is a point. */
  const int64_t* owners;  /* The item of each segment. If NULL, each segment is an item. */
  size_t area_count;
  const int64_t* areas; /* The items made of closed rings, whose inside a renderer gives them. */
} svd_items;

/* An item for each geometry. Arcs are sampled to within `tolerance`; 0 means a thousandth of their
 * radius. */
SVD_API svd_error* svd_items_from_wkb(const svd_values* geometries, size_t count, double tolerance,
                                      svd_items** items);
SVD_API void svd_items_free(svd_items* items); /* Only for those that the above made. */

/* ---- The live diagram. Items are numbered from 0 as given, so `owners` must never fall. */

typedef struct svd_diagram svd_diagram;

typedef struct svd_diagram_options {
  int threads;           /* 0 means every core. */
  int rejects_crossings; /* Fail if items intersect other than end to end. */
  int64_t max_crossings; /* Fail past this many; negative for no limit. */
} svd_diagram_options;

typedef struct svd_match {
  int64_t item;
  double distance;
  double x, y; /* The item's nearest point. */
} svd_match;

typedef struct svd_counts {
  int64_t items, point_cells, segment_cells, crossings; /* Removed items are not counted. */
} svd_counts;

/* With NULL for `options`, it uses every core and resolves any number of crossings. */
SVD_API svd_error* svd_diagram_new(const svd_items* items, const svd_diagram_options* options,
                                   const svd_callbacks* callbacks, svd_diagram** diagram);
SVD_API void svd_diagram_free(svd_diagram* diagram);

/* Gives the number of the first new item. After a bad coordinate, nothing has been added; after any
 * other failure, the segments before it have. Its callbacks must not use the diagram. */
SVD_API svd_error* svd_diagram_insert(svd_diagram* diagram, const svd_items* items,
                                      const svd_callbacks* callbacks, int64_t* first);

/* Removes items; the others keep their numbers, and `svd_counts.items` falls. If one is unknown or
 * already removed, none is removed. After any other failure, give the same items again. */
SVD_API svd_error* svd_diagram_remove(svd_diagram* diagram, const int64_t* items, size_t count);

/* Fills a match for each point; those are stored as x, y, x, y, ... */
SVD_API svd_error* svd_diagram_nearest(const svd_diagram* diagram, const double* points,
                                       size_t count, svd_match* matches);

/* The `most` nearest items within `max_distance`, nearest first. The caller frees the array. */
SVD_API svd_error* svd_diagram_ranked(const svd_diagram* diagram, double x, double y, size_t most,
                                      double max_distance, svd_match** matches, size_t* count);

/* The area nearest to any of some items, as a WKB multipolygon that the caller frees. It is cut to
 * `extent`, which may be NULL, and to `max_distance`, which may be infinite; with neither, to the
 * bounds of all items, grown by 5%. A `tolerance` of 0 means a thousandth of the local distance. */
SVD_API svd_error* svd_diagram_cell(svd_diagram* diagram, const int64_t* items, size_t count,
                                    const svd_box* extent, double max_distance, double tolerance,
                                    uint8_t** wkb, size_t* size);

SVD_API svd_error* svd_diagram_counts(const svd_diagram* diagram, svd_counts* counts);

/* Checks it with exact numbers. Gives NULL, or the first fault, which the caller frees. */
SVD_API svd_error* svd_diagram_find_fault(const svd_diagram* diagram, char** fault);

/* ---- The renderer: any window of the diagram as pixels. See svd/raster.hpp for its accuracy. */

typedef struct svd_renderer svd_renderer;

typedef struct svd_window {
  svd_box extent;
  int width, height;
  double max_distance; /* May be infinite. */
} svd_window;

/* It draws with OpenGL, unless `is_exact` or there is none. `owners` may be any numbers from 0 to
 * 2^32 - 2, in any order. */
SVD_API svd_error* svd_renderer_new(const svd_items* items, int is_exact, int threads,
                                    const svd_callbacks* callbacks, svd_renderer** renderer);
SVD_API void svd_renderer_free(svd_renderer* renderer);

/* These fill arrays of width x height pixels, as in svd_raster. */
SVD_API svd_error* svd_renderer_draw(svd_renderer* renderer, const svd_window* window,
                                     const svd_callbacks* callbacks, int64_t* items,
                                     double* distances);
SVD_API svd_error* svd_renderer_paint(svd_renderer* renderer, const svd_window* window,
                                      const svd_callbacks* callbacks, uint8_t* rgba);

/* OpenGL's name for the device, or "exact diagram"; and why OpenGL could not be used, or "". The
 * caller frees the text. */
SVD_API svd_error* svd_renderer_device(const svd_renderer* renderer, char** name);
SVD_API svd_error* svd_renderer_fallback_reason(const svd_renderer* renderer, char** reason);

#ifdef __cplusplus
}
#endif

#endif /* SVD_SVD_H */
