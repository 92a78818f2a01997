/* Look-ups in a table built by airtables. C99 or C++11; link with -lnetcdf -lm.
 *
 *     char message[256];
 *     airtables_table *table = airtables_open(
 *         "air11_rhoe.nc", "p T a_eq", AIRTABLES_CUBIC, message, sizeof message);
 *     double values[3];
 *     if (table) status = airtables_lookup(table, rho, e, values);
 *     airtables_close(table);
 *
 * Everything is in SI units. Any number of threads may look up in one table at once, but
 * open tables from one thread at a time: netCDF is not thread-safe.
 */
#ifndef AIRTABLES_H
#define AIRTABLES_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct airtables_table airtables_table;

/* The method. AIRTABLES_AS_BUILT is the one that the table's configuration chose, or else linear.
 * A query off the table gets NaN, unless one of the other two is added to the method. */
enum {
    AIRTABLES_LINEAR = 0,
    AIRTABLES_CUBIC = 1,
    AIRTABLES_AS_BUILT = 16,
    AIRTABLES_CLIP = 2,       /* it gets the nearest edge */
    AIRTABLES_EXTRAPOLATE = 4 /* it gets a perfect gas that is matched there */
};

/* Bits of a look-up's status. */
enum {
    AIRTABLES_OUTSIDE_DATA = 1, /* the cell reaches beyond the species data's temperatures */
    AIRTABLES_OUTSIDE_TABLE = 2,
    AIRTABLES_OUTSIDE_MODEL = 4,    /* it reaches beyond the range of the real-gas model */
    AIRTABLES_NEAR_PHASE_CHANGE = 8 /* it is interpolated across a condensed phase's edge */
};

/* Read the fields, named with spaces or commas between, into memory, and close the file.
 * "dp/de" is the slope of the interpolated p along the table's axis e, and so on.
 * On failure, return NULL and put the reason in `message`, unless that is NULL. */
airtables_table *airtables_open(const char *path, const char *fields, int options,
                                char *message, size_t message_size);

/* The same, for look-ups from another state pair, such as "p T", "rho p" or "rho T". The table
 * inverts its own interpolation, with no starting guess. The fields may name its axes. */
airtables_table *airtables_open_given(const char *path, const char *given, const char *fields,
                                      int options, char *message, size_t message_size);

/* Interpolate at values of the two axes, or of the pair given, and return the status. `values`
 * takes airtables_count() numbers: the fields in the order asked for, with X and Y giving one
 * per species and spectra one per stored frequency. */
int airtables_lookup(const airtables_table *table, double first, double second, double *values);

/* For a table opened with a given pair: the same, and much faster from a nearby answer, such as
 * this cell's in the last time step. `guess` holds values of the table's first two axes, and is
 * replaced by those of the answer. Any guess gives the same answer; start with zeros. */
int airtables_lookup_near(const airtables_table *table, double first, double second,
                          double guess[2], double *values);

/* As airtables_lookup for `size` queries, and much faster. With a given pair, each starts from the
 * answer to the one before. `values` takes airtables_count() numbers for each in turn, and must not
 * overlap the queries. `status` takes one each, unless it is NULL. The result has every bit that
 * any of them has. */
int airtables_lookup_array(const airtables_table *table, size_t size, const double *first,
                           const double *second, double *values, int *status);

/* The same three calls for a table with a third axis, such as the mixture fraction. A call with
 * the wrong number of axes is outside the table, and gets NaN with any options. */
int airtables_lookup_mixed(const airtables_table *table, double first, double second, double third,
                           double *values);
int airtables_lookup_mixed_near(const airtables_table *table, double first, double second,
                                double third, double guess[2], double *values);
int airtables_lookup_mixed_array(const airtables_table *table, size_t size, const double *first,
                                 const double *second, const double *third, double *values,
                                 int *status);

int airtables_count(const airtables_table *table);

/* 2, or 3 for a table of mixtures. */
int airtables_axis_count(const airtables_table *table);

/* Axis 0 or 1 of the state pair, or 2 of the mixture: its name, such as "rho", and its ends. */
const char *airtables_axis_name(const airtables_table *table, int axis);
double airtables_axis_min(const airtables_table *table, int axis);
double airtables_axis_max(const airtables_table *table, int axis);

/* The name of a species, counted from 0; NULL past the last, or if the table has no X or Y. */
const char *airtables_species(const airtables_table *table, int index);

/* Free a table. NULL is allowed. */
void airtables_close(airtables_table *table);

#ifdef __cplusplus
}
#endif

#endif
