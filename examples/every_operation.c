/* Runs every vector operation through the C interface, and prints each row of the results.
 *
 *   cc every_operation.c $(pkg-config --cflags --libs svd-c) -lm
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <svd/svd.h>

enum { wkb_point = 1, wkb_line = 2, wkb_polygon = 3 };

/* A few named features. A real host would get its WKB from a database or a geometry library. */
typedef struct table {
  const char* title;
  size_t count;
  const char* names[4];
  int64_t offsets[5];
  unsigned char wkb[512];
} table;

static void check(svd_error* error) {
  if (error == NULL) return;
  fprintf(stderr, "%s\n", svd_error_message(error));
  svd_error_free(error);
  exit(1);
}

static void put(table* to, const void* bytes, size_t size) {
  memcpy(to->wkb + to->offsets[to->count], bytes, size);
  to->offsets[to->count] += (int64_t)size;
}

static void add(table* to, const char* name, uint32_t type, uint32_t size, const double* points) {
  const uint32_t one = 1;
  to->names[to->count++] = name;
  to->offsets[to->count] = to->offsets[to->count - 1];
  put(to, &one, 1); /* Its first byte tells this machine's byte order. */
  put(to, &type, sizeof type);
  if (type == wkb_polygon) put(to, &one, sizeof one);
  if (type != wkb_point) put(to, &size, sizeof size);
  put(to, points, 2 * sizeof(double) * size);
}

/* No option here reads the names, so the library is told only that the field exists. */
static void give(svd_job* job, const char* option, const table* features) {
  const char* field = "name";
  const svd_crs site_grid = {.name = "Site grid", .kind = SVD_LOCAL, .unit = 1};
  const svd_dataset dataset = {
      .name = features->title, .crs = &site_grid, .field_names = &field, .field_count = 1};
  const svd_rows rows = {.count = features->count,
                         .geometries = {.data = features->wkb, .offsets = features->offsets}};
  check(svd_job_add_dataset(job, option, &dataset));
  check(svd_job_add_rows(job, option, &rows));
}

static uint32_t take_count(const unsigned char** wkb) {
  uint32_t count;
  memcpy(&count, *wkb, sizeof count);
  *wkb += sizeof count;
  return count;
}

static double take_run(const unsigned char** wkb, int is_ring) {
  const uint32_t count = take_count(wkb);
  double sum = 0;
  for (size_t i = 0; i + 1 < count; ++i) {
    double s[4];
    memcpy(s, *wkb + 16 * i, sizeof s);
    sum += is_ring ? (s[0] * s[3] - s[2] * s[1]) / 2 : hypot(s[2] - s[0], s[3] - s[1]);
  }
  *wkb += 16 * (size_t)count;
  return sum;
}

/* The area of polygons, or the length of lines, on a little-endian machine. */
static double take_size(const unsigned char** wkb) {
  double sum = 0;
  *wkb += 1;
  const uint32_t type = take_count(wkb);
  if (type == wkb_point) return 0;
  if (type == wkb_line) return take_run(wkb, 0);
  for (uint32_t parts = take_count(wkb); parts > 0; --parts) {
    sum += type == wkb_polygon ? take_run(wkb, 1) : take_size(wkb);
  }
  return sum;
}

static void print_value(const svd_column* column, size_t row, const table* source,
                        const table* other) {
  const svd_values* values = &column->values;
  printf("\t%s=", column->name);
  if (column->join != NULL) {
    const table* input = column->join->dataset[0] == '\0' ? source : other;
    if (column->join->rows[row] >= 0) printf("%s", input->names[column->join->rows[row]]);
  } else if (values->is_null[row]) {
    return;
  } else if (values->type == SVD_INTEGER) {
    printf("%lld", (long long)((const int64_t*)values->data)[row]);
  } else if (values->type == SVD_REAL) {
    printf("%g", ((const double*)values->data)[row]);
  } else {
    printf("%.*s", (int)(values->offsets[row + 1] - values->offsets[row]),
           (const char*)values->data + values->offsets[row]);
  }
}

/* `settings` holds names and values in turn, and then NULL. `other` is for the dataset `option`. */
static void run(const char* operation, const table* source, const char* option, const table* other,
                const char* const* settings) {
  svd_job* job;
  svd_result* result;
  check(svd_job_new(operation, &job));
  for (; settings != NULL && settings[0] != NULL; settings += 2) {
    check(svd_job_set_option(job, settings[0], settings[1]));
  }
  give(job, "", source);
  if (other != NULL) give(job, option, other);
  check(svd_job_run(job, NULL, &result));
  svd_job_free(job);

  for (size_t i = 0; svd_result_warning(result, i) != NULL; ++i) {
    fprintf(stderr, "%s\n", svd_result_warning(result, i));
  }
  const svd_layer* layer = svd_result_layer(result, 0);
  for (size_t row = 0; row < layer->row_count; ++row) {
    const unsigned char* wkb = layer->geometries.data;
    wkb += layer->geometries.offsets[row];
    printf("%s\tsize=%g", layer->name, layer->geometries.is_null[row] ? 0 : take_size(&wkb));
    for (size_t i = 0; i < layer->column_count; ++i) {
      print_value(&layer->columns[i], row, source, other);
    }
    printf("\n");
  }
  svd_result_free(result);
}

int main(void) {
  table roads = {.title = "roads"};
  add(&roads, "South Road", wkb_line, 2, (const double[]){0, 0, 100, 0});
  add(&roads, "North Road", wkb_line, 2, (const double[]){0, 40, 100, 40});
  table stations = {.title = "stations"};
  add(&stations, "Fire station", wkb_point, 1, (const double[]){50, 37});
  table canals = {.title = "canals"};
  add(&canals, "Canal", wkb_polygon, 5, (const double[]){0, 0, 100, 0, 100, 10, 0, 10, 0, 0});

  run("cells", &roads, NULL, NULL, NULL);
  run("edges", &roads, NULL, NULL, NULL);
  run("nearest", &roads, "points", &stations, NULL);
  run("medial-axis", &canals, NULL, NULL, NULL);
  run("centerline", &canals, NULL, NULL, NULL);
  run("service-area", &roads, "facilities", &stations, (const char*[]){"breaks", "23", NULL});
  return 0;
}
