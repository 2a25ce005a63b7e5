/* What only a C program can try: its own slips, batches of rows, and floating-point modes. */
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <svd/svd.h>

#define EXPECT(condition) expect(condition, __LINE__)
#define SUCCEEDS(call) expect((call) == NULL, __LINE__)
#define FAILS(call, cause, words) expect(is_error(call, cause, words), __LINE__)

static void expect(int holds, int line) {
  if (holds) return;
  fprintf(stderr, "line %d failed\n", line);
  exit(1);
}

static int is_error(svd_error* error, svd_cause cause, const char* words) {
  const int is = error != NULL && svd_error_cause(error) == cause &&
                 strstr(svd_error_message(error), words) != NULL;
  if (error != NULL && !is) fprintf(stderr, "%s\n", svd_error_message(error));
  svd_error_free(error);
  return is;
}

static svd_error* add_point(svd_job* job, double x, int64_t id, const svd_values* fields) {
  unsigned char wkb[24] = {9, 9, 9, 1, 1}; /* Offsets need not start at 0. */
  const int64_t offsets[] = {3, 24};
  memcpy(wkb + 8, &x, sizeof x);
  return svd_job_add_rows(job, "", &(svd_rows){1, {.data = wkb, .offsets = offsets}, &id, fields});
}

static void try_slips(void) {
  svd_job* job;
  svd_result* result;
  FAILS(svd_job_new(NULL, &job), SVD_USAGE, "operation must not be NULL");
  FAILS(svd_job_new("cels", &job), SVD_USAGE, "did you mean cells?");
  SUCCEEDS(svd_job_new("cells", &job));
  FAILS(svd_job_set_option(job, "maxdist", "0"), SVD_USAGE, "-maxdist needs a value above 0");
  FAILS(svd_job_set_option(job, "sql", "SELECT 1"), SVD_USAGE, "-sql is for files that GDAL");
  FAILS(svd_job_set_option(job, "clip", "a.shp"), SVD_USAGE, "not a path");
  FAILS(svd_job_run(job, NULL, &result), SVD_USAGE, "needs a source");
  const svd_crs inverse = {"WGS 84", SVD_GEOGRAPHIC, 1, 6378137, 298.257, NULL, NULL, NULL};
  FAILS(svd_job_set_output_crs(job, &inverse), SVD_USAGE, "not its inverse");
  const char* field = "zone";
  SUCCEEDS(svd_job_add_dataset(job, "", &(svd_dataset){"wells", NULL, &field, 1, NULL, NULL}));
  const svd_rows falling = {1, {.data = "", .offsets = (const int64_t[]){5, 0}}, NULL, NULL};
  FAILS(svd_job_add_rows(job, "", &falling), SVD_USAGE, "must not fall");
  SUCCEEDS(add_point(job, 1000, 7, NULL));
  SUCCEEDS(add_point(job, 2000, 7, NULL));
  FAILS(svd_job_run(job, NULL, &result), SVD_INPUT, "two features have the id 7");
  SUCCEEDS(svd_job_set_option(job, "by", "zone"));
  FAILS(svd_job_run(job, NULL, &result), SVD_USAGE, "the field zone are needed");
  svd_job_free(job);

  svd_diagram* diagram;
  const svd_items items = {2, 2, (const double[8]){0}, (const int64_t[]){1, 0}, 0, NULL};
  FAILS(svd_diagram_new(&items, NULL, NULL, &diagram), SVD_USAGE, "must not fall");
}

static void try_batches(void) {
  svd_job* job;
  svd_result* result;
  uint8_t is_needed[2];
  const char* fields[] = {"name", "zone"};
  SUCCEEDS(svd_job_new("cells", &job));
  SUCCEEDS(svd_job_set_option(job, "by", "zone"));
  SUCCEEDS(svd_job_add_dataset(job, "", &(svd_dataset){"wells", NULL, fields, 2, NULL, NULL}));
  SUCCEEDS(svd_job_needed_fields(job, "", is_needed));
  EXPECT(!is_needed[0] && is_needed[1]);
  const int64_t ids[] = {30, 20, 10};
  const int64_t zones[] = {1, 2, 1};
  for (int i = 0; i < 3; ++i) {
    const svd_values values[2] = {{.data = NULL}, {.data = &zones[i], .type = SVD_INTEGER}};
    SUCCEEDS(add_point(job, 1000 * i, ids[i], values));
  }
  FAILS(add_point(job, 5000, 40, NULL), SVD_USAGE, "in every batch");
  SUCCEEDS(svd_job_run(job, NULL, &result));
  svd_job_free(job);

  /* A group stands for its lowest id, and groups come in the order of those. */
  const svd_layer* cells = svd_result_layer(result, 0);
  EXPECT(cells->row_count == 2 && cells->column_count == 3 && svd_result_layer(result, 1) == NULL);
  const int64_t* src_fid = cells->columns[2].values.data;
  EXPECT(src_fid[0] == 10 && src_fid[1] == 20);
  EXPECT(cells->joins[0].rows[0] == 2 && cells->joins[0].rows[1] == 1);
  EXPECT(cells->columns[1].join == cells->joins && cells->columns[1].field == 1);
  svd_result_free(result);
}

static int flushes_to_zero(void) {
  const volatile double least = DBL_MIN;
  const volatile double quarter = least / 4;
  return quarter * 4 != DBL_MIN;
}

static void try_removal(void) {
  /* Item 0 has two segments, and item 1 crosses both. Item 2 is a point. */
  const double segments[] = {0, 0, 4, 4, 4, 4, 8, 0, 0, 2, 8, 2, 4, 9, 4, 9};
  const svd_items items = {3, 4, segments, (const int64_t[]){0, 0, 1, 2}, 0, NULL};
  svd_diagram* diagram;
  svd_counts counts;
  svd_match match;
  SUCCEEDS(svd_diagram_new(&items, NULL, NULL, &diagram));
  FAILS(svd_diagram_remove(diagram, (const int64_t[]){1, 3}, 2), SVD_OUT_OF_RANGE, "no item 3");
  SUCCEEDS(svd_diagram_remove(diagram, (const int64_t[]){0}, 1));
  FAILS(svd_diagram_remove(diagram, (const int64_t[]){1, 0}, 2), SVD_OUT_OF_RANGE, "already");
  SUCCEEDS(svd_diagram_counts(diagram, &counts));
  EXPECT(counts.items == 2 && counts.segment_cells == 1 && counts.crossings == 0);
  SUCCEEDS(svd_diagram_nearest(diagram, (const double[]){4, 4}, 1, &match));
  EXPECT(match.item == 1 && match.distance == 2);
  svd_diagram_free(diagram);
}

static void try_modes(int flushes) {
  /* Two points that are one where the smallest numbers count as zero, and a third. */
  const double segments[] = {0, 0, 0, 0, 0x1p-1060, 0, 0x1p-1060, 0, 5, 5, 5, 5};
  const svd_items items = {3, 3, segments, NULL, 0, NULL};
  svd_diagram* diagram;
  svd_counts counts;
  svd_match match;
  EXPECT(flushes_to_zero() == flushes);
  fesetround(FE_DOWNWARD);
  SUCCEEDS(svd_diagram_new(&items, NULL, NULL, &diagram));
  SUCCEEDS(svd_diagram_counts(diagram, &counts));
  SUCCEEDS(svd_diagram_nearest(diagram, (const double[]){1, 1}, 1, &match));
  EXPECT(counts.point_cells == 3 && match.item == 1);
  EXPECT(match.distance == 0x1.6a09e667f3bcdp0); /* The root of 2 is nearer to the double above. */
  EXPECT(fegetround() == FE_DOWNWARD && flushes_to_zero() == flushes);
  svd_diagram_free(diagram);
}

int main(int count, char** words) {
  try_slips();
  try_removal();
  try_batches();
  try_modes(count > 1 && strcmp(words[1], "flushes") == 0);
  puts("ok");
  return 0;
}
