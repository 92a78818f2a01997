/* The interpolation scheme is the Python package's, and gives the same numbers. */

/* NaN marks missing values and queries off the table, so -ffast-math must not assume it away. */
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#if defined(__clang__)
#pragma float_control(precise, on)
#else
#pragma GCC optimize("no-fast-math")
#endif
#endif

#include "airtables.h"

#include <float.h>
#include <math.h>
#include <netcdf.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- A table in memory ---- */

#define NEWEST_FORMAT 3
#define EDGE_SLACK 1e-14    /* relative: a query this far past an end is still inside */
#define SINGLE_SLACK 2.5e-7 /* how far single precision may move an end */
#define SPLINE_REACH 7      /* nodes, past which a spline's ringing around a jump is under 1e-4 */
#define TEXT_SIZE 64
#define SEPARATORS " ,\t"
#define STORED_FLAGS (AIRTABLES_OUTSIDE_DATA | AIRTABLES_OUTSIDE_MODEL)
#define MOST_VALUES_PER_BYTE 1100 /* zlib shrinks nothing by more than 1032 times */

#if defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

/* Zeroed memory. C++ needs the cast. */
#define ALLOCATE(type, count) ((type *)calloc(count, sizeof(type)))

typedef double Quad[4];
typedef Quad Basis[4]; /* four B-splines, by power of the fraction across a cell */

/* Interpolation runs in ln(value - origin) if logarithmic, and in the value if not. */
typedef struct {
    int logarithmic;
    double origin;
} Scale;

typedef struct {
    char name[NC_MAX_NAME + 1];
    int dimension;
    size_t nodes;
    double low, high;
    double single_low, single_high; /* the ends in single precision, which are inside too */
    int changed;                    /* since the build, with no unit to say how */
    int is_single;                  /* stored in single precision */
    Scale scale;
    int even_in_u; /* or rather in the value: the scale on which the cell is guessed */
    double guess_from, guess_scale;
    double *u;
    Basis *basis; /* per cell */
} Axis;

typedef struct {
    Scale scale;
    double zero_below; /* as a logarithm */
    int is_amount;     /* it can be zero in one plane, so its planes blend as values */
    size_t shares;     /* on the last of a set of fractions: how many add up to 1 */
    int axis;          /* the one whose value this column repeats, or NO_AXIS */
} Column;

/* The first two axes are the state pair. Without the third, a table is a single plane. */
enum { NO_AXIS = -1, MIXTURE = 2, AXES = 3 };

/* One of the two given values of an inverse look-up. */
typedef struct {
    int argument;  /* 0 or 1 */
    int axis;      /* that it is, or NO_AXIS */
    size_t column; /* of the searched table, if it is no axis */
} Target;

struct airtables_table {
    int options;
    Axis axes[AXES];
    size_t kink; /* the node of the stoichiometric mixture, or 0 */
    size_t count;
    Column *columns;
    double *values; /* plane by first by second by column; spline coefficients if cubic */
    unsigned char *status;
    size_t species, name_size;
    char *names;
    /* If the queries are not the axes: the fields to search, and what is met along each axis. */
    airtables_table *searched;
    Target targets[2];
};

INLINE int is_mixed(const Axis *axes) { return axes[MIXTURE].nodes > 1; }

INLINE size_t nodes_in_plane(const Axis *axes) { return axes[0].nodes * axes[1].nodes; }

static size_t nodes_in_all(const Axis *axes) { return nodes_in_plane(axes) * axes[MIXTURE].nodes; }

/* ---- Splines: not-a-knot cubics in B-spline form, one coefficient per node ---- */

static size_t stencil_width(const Axis *axis) { return axis->nodes < 4 ? axis->nodes : 4; }

INLINE size_t stencil_start(const Axis *axis, size_t cell) {
    size_t start = cell ? cell - 1 : 0, last = axis->nodes - stencil_width(axis);
    return start < last ? start : last;
}

/* The ends repeat, and the second and the second-last node are no knots. */
static double knot(const Axis *axis, size_t index) {
    if (index < stencil_width(axis)) return axis->u[0];
    return axis->u[index < axis->nodes ? index - 2 : axis->nodes - 1];
}

/* The recurrence of Cox and de Boor, on polynomials. `basis` starts zeroed. */
static void find_basis(const Axis *axis, size_t cell, Basis basis) {
    size_t degree = stencil_width(axis) - 1, span = stencil_start(axis, cell) + degree;
    double left = axis->u[cell], width = axis->u[cell + 1] - left;
    basis[0][0] = 1;
    for (size_t order = 1; order <= degree; order++) {
        Basis lower;
        memcpy(lower, basis, sizeof lower);
        memset(basis, 0, sizeof lower);
        for (size_t k = 0; k < order; k++) {
            double start = knot(axis, span + k + 1 - order), end = knot(axis, span + k + 1);
            for (size_t power = 0; power < 4; power++) {
                double times_t = power ? lower[k][power - 1] : 0;
                double rising =
                    ((left - start) * lower[k][power] + width * times_t) / (end - start);
                basis[k][power] += lower[k][power] - rising;
                basis[k + 1][power] += rising;
            }
        }
    }
}

INLINE void cubic_weights(const Axis *axis, size_t cell, double t, double weights[4]) {
    for (size_t k = 0; k < 4; k++) {
        const double *c = axis->basis[cell][k];
        weights[k] = c[0] + t * (c[1] + t * (c[2] + t * c[3]));
    }
}

/* Subtract factor times row k from row i, in each of the sheets of nodes by width values. */
static void subtract_rows(double *values, size_t sheets, size_t nodes, size_t width, size_t i,
                          size_t k, double factor) {
    for (size_t sheet = 0; sheet < sheets; sheet++, values += nodes * width)
        for (size_t m = 0; m < width; m++) values[i * width + m] -= factor * values[k * width + m];
}

/* Turn node values into coefficients by banded elimination, which needs no pivoting. */
static int fit_spline(const Axis *axis, double *values, size_t sheets, size_t width) {
    size_t n = axis->nodes, reach = stencil_width(axis);
    Quad *band = ALLOCATE(Quad, n);
    if (!band) return 0;
    for (size_t i = 0; i < n; i++) {
        size_t start = stencil_start(axis, i);
        cubic_weights(axis, i < n - 1 ? i : n - 2, i < n - 1 ? 0 : 1, band[i]);
        for (size_t k = start; k < i; k++) {
            size_t from = stencil_start(axis, k);
            double factor = band[i][k - start] / band[k][k - from];
            for (size_t j = k + 1; j < from + reach; j++)
                band[i][j - start] -= factor * band[k][j - from];
            subtract_rows(values, sheets, n, width, i, k, factor);
        }
    }
    for (size_t i = n; i-- > 0;) {
        size_t start = stencil_start(axis, i);
        for (size_t k = i + 1; k < start + reach; k++)
            subtract_rows(values, sheets, n, width, i, k, band[i][k - start]);
        for (size_t sheet = 0; sheet < sheets; sheet++)
            for (size_t m = 0; m < width; m++)
                values[(sheet * n + i) * width + m] /= band[i][i - start];
    }
    free(band);
    return 1;
}

/* ---- The variables of a table ---- */

/* An AMOUNT is logarithmic, but can be zero. */
typedef enum { LINEAR, LOGARITHMIC, IF_POSITIVE, AMOUNT } ScaleRule;

typedef struct {
    const char *name, *units;
    ScaleRule scale;
    const char *dimension; /* its last, if it has one besides the axes */
} Known;

static const Known KNOWN[] = {
    {"p", "Pa", LOGARITHMIC, NULL},
    {"T", "K", LOGARITHMIC, NULL},
    {"rho", "kg m-3", LOGARITHMIC, NULL},
    {"e", "J kg-1", IF_POSITIVE, NULL},
    {"h", "J kg-1", IF_POSITIVE, NULL},
    {"s", "J kg-1 K-1", LINEAR, NULL},
    {"X", "1", AMOUNT, "species"},
    {"Y", "1", AMOUNT, "species"},
    {"mixture_fraction", "1", LINEAR, NULL},
    {"molar_mass", "kg mol-1", LOGARITHMIC, NULL},
    {"Z", "1", LOGARITHMIC, NULL},
    {"compressibility", "1", LOGARITHMIC, NULL},
    {"g", "J kg-1", LINEAR, NULL},
    {"chemical_potential", "J mol-1", LINEAR, "species"},
    {"concentration", "mol m-3", AMOUNT, "species"},
    {"electron_density", "m-3", AMOUNT, NULL},
    {"condensed_fraction", "1", AMOUNT, NULL},
    {"phase_set", "1", LINEAR, NULL},
    {"cp_eq", "J kg-1 K-1", LOGARITHMIC, NULL},
    {"cv_eq", "J kg-1 K-1", LOGARITHMIC, NULL},
    {"gamma_eq", "1", LOGARITHMIC, NULL},
    {"gamma_s", "1", LOGARITHMIC, NULL},
    {"a_eq", "m s-1", LOGARITHMIC, NULL},
    {"cp_frozen", "J kg-1 K-1", LOGARITHMIC, NULL},
    {"cv_frozen", "J kg-1 K-1", LOGARITHMIC, NULL},
    {"gamma_frozen", "1", LOGARITHMIC, NULL},
    {"a_frozen", "m s-1", LOGARITHMIC, NULL},
    {"a_inf", "m s-1", LOGARITHMIC, NULL},
    {"dp_drho_e", "J kg-1", IF_POSITIVE, NULL},
    {"dp_de_rho", "kg m-3", IF_POSITIVE, NULL},
    {"dT_drho_e", "K m3 kg-1", LINEAR, NULL},
    {"dT_de_rho", "K kg J-1", LOGARITHMIC, NULL},
    {"a_phase", "m s-1", LOGARITHMIC, "frequency"},
    {"absorption", "1", AMOUNT, "frequency"},
    {"mu", "Pa s", LOGARITHMIC, NULL},
    {"k_frozen", "W m-1 K-1", LOGARITHMIC, NULL},
    {"k_eq", "W m-1 K-1", LOGARITHMIC, NULL},
    {"sigma", "S m-1", AMOUNT, NULL},
    {"Pr_frozen", "1", LOGARITHMIC, NULL},
    {"Pr_eq", "1", LOGARITHMIC, NULL},
    {"diffusivity", "m2 s-1", AMOUNT, "species"},
    {"absorption_classical", "1", AMOUNT, "frequency"},
    {"absorption_total", "1", AMOUNT, "frequency"},
    {"model_error", "1", AMOUNT, NULL},
};

/* ---- Reading attributes and values. Each step returns 1, or 0 after leaving a message. ---- */

typedef struct {
    int file;
    const char *path;
    char *message;
    size_t message_size;
    double most_values; /* that a file of this size can hold */
} Reader;

static int refuse(const Reader *reader, const char *format, ...) {
    char reason[2 * NC_MAX_NAME];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    if (reader->message)
        snprintf(reader->message, reader->message_size, "%s: %s", reader->path, reason);
    return 0;
}

static int succeeded(const Reader *reader, int code, const char *name) {
    return code == NC_NOERR || refuse(reader, "cannot read %s: %s", name, nc_strerror(code));
}

static int allocated(const Reader *reader, const void *memory) {
    return memory || refuse(reader, "out of memory");
}

static int read_number(const Reader *reader, int variable, const char *name, double *number) {
    size_t length;
    return nc_inq_attlen(reader->file, variable, name, &length) == NC_NOERR && length == 1 &&
           nc_get_att_double(reader->file, variable, name, number) == NC_NOERR;
}

/* Text of either kind: characters, as the build writes it, or a string, as h5netcdf does. */
static int read_text(const Reader *reader, int variable, const char *name, char text[TEXT_SIZE]) {
    nc_type type;
    size_t length;
    char *string;
    memset(text, 0, TEXT_SIZE);
    if (nc_inq_att(reader->file, variable, name, &type, &length)) return 0;
    if (type == NC_CHAR)
        return length < TEXT_SIZE && !nc_get_att_text(reader->file, variable, name, text);
    if (type != NC_STRING || length != 1 ||
        nc_get_att_string(reader->file, variable, name, &string))
        return 0;
    snprintf(text, TEXT_SIZE, "%s", string ? string : "");
    nc_free_string(1, &string);
    return 1;
}

static const Known *known_as(const char *name) {
    for (size_t i = 0; i < sizeof KNOWN / sizeof *KNOWN; i++)
        if (!strcmp(KNOWN[i].name, name)) return &KNOWN[i];
    return NULL;
}

/* Read a variable whole and unpack it. A missing value becomes NaN. */
static int read_values(const Reader *reader, int variable, const char *name, double *values,
                       size_t count) {
    char units[TEXT_SIZE];
    const Known *known = known_as(name);
    if (known && read_text(reader, variable, "units", units) && strcmp(units, known->units))
        return refuse(reader, "%s is in '%s'; save it in '%s'", name, units, known->units);
    if (!succeeded(reader, nc_get_var_double(reader->file, variable, values), name)) return 0;

    double fill = NAN, missing = NAN, factor = 1, offset = 0, wrap = 0;
    nc_type type;
    read_number(reader, variable, "_FillValue", &fill);
    read_number(reader, variable, "missing_value", &missing);
    read_number(reader, variable, "scale_factor", &factor);
    read_number(reader, variable, "add_offset", &offset);
    if (read_text(reader, variable, "_Unsigned", units) && !strcmp(units, "true") &&
        !nc_inq_vartype(reader->file, variable, &type))
        wrap = type == NC_BYTE ? 256.0 : type == NC_SHORT ? 65536.0 : 4294967296.0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        int absent = value == fill || value == missing || value == NC_FILL_DOUBLE;
        values[i] = absent ? NAN : (value < 0 ? value + wrap : value) * factor + offset;
    }
    return 1;
}

/* The file's word if it has one; for a variable that lost its attributes, the build's rule. */
static Scale read_scale(const Reader *reader, int variable, const char *name, const double *values,
                        size_t count) {
    char text[TEXT_SIZE];
    Scale scale = {0, 0.0};
    const Known *known = known_as(name);
    scale.logarithmic = read_number(reader, variable, "log_origin", &scale.origin);
    if (scale.logarithmic || !known || !nc_inq_attid(reader->file, variable, "long_name", NULL))
        return scale;
    double origin = 0;
    if ((!strcmp(name, "e") || !strcmp(name, "h")) &&
        read_text(reader, NC_GLOBAL, "energy_zero", text) && !strcmp(text, "298K"))
        origin = read_number(reader, NC_GLOBAL, "energy_0K_minus_298K", &origin) ? -origin : NAN;
    scale.logarithmic = known->scale != LINEAR;
    for (size_t i = 0; known->scale == IF_POSITIVE && i < count; i++)
        scale.logarithmic &= values[i] > origin;
    scale.origin = scale.logarithmic ? origin : 0;
    return scale;
}

/* Whether values match the CRC-32 that the build took of them, in little-endian order. */
static int is_as_built(const Reader *reader, int variable, const double *values, size_t count) {
    char stated[TEXT_SIZE];
    nc_type type;
    uint32_t crc = 0xffffffffu;
    if (!read_text(reader, variable, "crc32", stated) ||
        nc_inq_vartype(reader->file, variable, &type))
        return 0;
    for (size_t i = 0; i < count; i++) {
        float single = type == NC_FLOAT ? (float)values[i] : 0;
        uint32_t half;
        uint64_t bits;
        memcpy(&half, &single, sizeof half);
        memcpy(&bits, &values[i], sizeof bits);
        if (type == NC_FLOAT) bits = half;
        for (int bit = 0; bit < (type == NC_FLOAT ? 32 : 64); bit++, bits >>= 1)
            crc = crc >> 1 ^ ((crc ^ bits) & 1 ? 0xedb88320u : 0);
    }
    return (uint32_t)~crc == strtoul(stated, NULL, 16);
}

/* ---- Reading a table: its axes, fields, flags and species ---- */

static int read_header(const Reader *reader, Axis *axes) {
    char pair[TEXT_SIZE];
    double version;
    if (!read_number(reader, NC_GLOBAL, "format_version", &version))
        return refuse(reader, "not an airtables table");
    if (version > NEWEST_FORMAT)
        return refuse(reader, "format %g is newer than this reader; write out a new one", version);
    if (!read_text(reader, NC_GLOBAL, "state_pair", pair) ||
        sscanf(pair, "%s %s", axes[0].name, axes[1].name) != 2)
        return refuse(reader, "not an airtables table");
    return 1;
}

static int fits_in_file(const Reader *reader, double values) {
    return values <= reader->most_values ||
           refuse(reader, "damaged: it declares %.0f values but cannot hold them", values);
}

static double in_single_precision(double end) {
    double rounded = fabs(end) < 1e38 ? (float)end : end;
    return fabs(rounded - end) <= SINGLE_SLACK * fabs(end) ? rounded : end;
}

static double unevenness(const double *nodes, size_t count) {
    double shortest = HUGE_VAL, longest = 0;
    for (size_t i = 1; i < count; i++) {
        shortest = fmin(shortest, nodes[i] - nodes[i - 1]);
        longest = fmax(longest, nodes[i] - nodes[i - 1]);
    }
    return longest / shortest;
}

static int read_axis(const Reader *reader, Axis *axis) {
    int variable, rank;
    if (!succeeded(reader, nc_inq_varid(reader->file, axis->name, &variable), axis->name)) return 0;
    if (nc_inq_varndims(reader->file, variable, &rank) || rank != 1 ||
        nc_inq_vardimid(reader->file, variable, &axis->dimension) ||
        nc_inq_dimlen(reader->file, axis->dimension, &axis->nodes) || axis->nodes < 2)
        return refuse(reader, "look-ups need at least two values of %s", axis->name);
    size_t n = axis->nodes;
    if (!fits_in_file(reader, (double)n)) return 0;
    double *u = axis->u = ALLOCATE(double, n);
    axis->basis = ALLOCATE(Basis, n - 1);
    if (!allocated(reader, u) || !allocated(reader, axis->basis) ||
        !read_values(reader, variable, axis->name, u, n))
        return 0;

    char text[TEXT_SIZE];
    nc_type type = NC_NAT;
    nc_inq_vartype(reader->file, variable, &type);
    axis->is_single = type == NC_FLOAT;
    axis->changed = !read_text(reader, variable, "units", text) ||
                    (type == NC_DOUBLE && read_text(reader, variable, "crc32", text) &&
                     !is_as_built(reader, variable, u, n));

    double uneven_in_value = unevenness(u, n);
    axis->low = u[0];
    axis->high = u[n - 1];
    axis->single_low = in_single_precision(axis->low);
    axis->single_high = in_single_precision(axis->high);
    axis->scale = read_scale(reader, variable, axis->name, u, n);
    for (size_t i = 0; i < n; i++) {
        if (axis->scale.logarithmic) u[i] = log(u[i] - axis->scale.origin);
        if (!isfinite(u[i]) || (i && u[i] <= u[i - 1]))
            return refuse(reader, "the values of %s do not rise; sort the table by them",
                          axis->name);
    }
    axis->even_in_u = unevenness(u, n) <= uneven_in_value;
    axis->guess_from = axis->even_in_u ? u[0] : axis->low;
    axis->guess_scale =
        (double)(n - 1) / ((axis->even_in_u ? u[n - 1] : axis->high) - axis->guess_from);
    for (size_t cell = 0; cell + 1 < n; cell++) find_basis(axis, cell, axis->basis[cell]);
    return 1;
}

/* A table from which one mixture was selected holds it as a scalar, and has two axes. */
static int read_mixture_axis(const Reader *reader, airtables_table *table) {
    Axis *axis = &table->axes[MIXTURE];
    int variable, rank = 1;
    double kink;
    axis->nodes = 1, axis->dimension = -1;
    if (!read_text(reader, NC_GLOBAL, "mixture_axis", axis->name)) return 1;
    if (!nc_inq_varid(reader->file, axis->name, &variable))
        nc_inq_varndims(reader->file, variable, &rank);
    if (!rank) axis->name[0] = '\0';
    if (!rank) return 1;
    if (!read_axis(reader, axis)) return 0;
    if (axis->scale.logarithmic) return refuse(reader, "damaged: %s has a log_origin", axis->name);
    if (!read_number(reader, NC_GLOBAL, "stoichiometric_mixture", &kink)) return 1;
    for (size_t i = 0; i < axis->nodes; i++)
        if (fabs(axis->u[i] - kink) <= fmin(SINGLE_SLACK * kink, fabs(axis->u[table->kink] - kink)))
            table->kink = i;
    return 1;
}

typedef struct {
    int variable;
    size_t count;             /* of columns */
    size_t strides[AXES + 1]; /* of each axis and of the columns, in whatever order stored */
} Field;

static int find_field(const Reader *reader, const Axis *axes, const char *name, Field *field) {
    int rank, dimensions[AXES + 1], found = 0, needed = is_mixed(axes) ? 7 : 3;
    char last[NC_MAX_NAME + 1] = "";
    size_t stride = 1, length;
    memset(field, 0, sizeof *field);
    field->count = 1;
    if (nc_inq_varid(reader->file, name, &field->variable) ||
        nc_inq_varndims(reader->file, field->variable, &rank) || rank > AXES + 1 ||
        nc_inq_vardimid(reader->file, field->variable, dimensions))
        rank = 0;
    for (int k = rank; k-- > 0; stride *= length) {
        int role = 0;
        while (role < AXES && dimensions[k] != axes[role].dimension) role++;
        if (nc_inq_dimlen(reader->file, dimensions[k], &length) || !length || found >> role & 1) {
            found = 0;
            break;
        }
        found |= 1 << role;
        field->strides[role] = stride;
        if (role == AXES) field->count = length, nc_inq_dimname(reader->file, dimensions[k], last);
    }
    if ((found & needed) != needed)
        return refuse(reader, "no field %s on (%s%s%s, %s)", name, axes[MIXTURE].name,
                      is_mixed(axes) ? ", " : "", axes[0].name, axes[1].name);
    const Known *known = known_as(name);
    if ((known || !strcmp(name, "status")) &&
        strcmp(last, known && known->dimension ? known->dimension : ""))
        return refuse(reader, "%s has %s dimension; select with lists or slices", name,
                      *last ? "a further" : "lost a");
    return fits_in_file(reader, (double)axes[0].nodes * axes[1].nodes * axes[MIXTURE].nodes *
                                    field->count);
}

/* A field's values by plane, first axis, second axis and column, in new memory, or NULL. */
static double *read_in_order(const Reader *reader, const Axis *axes, const char *name,
                             const Field *field) {
    size_t row = axes[1].nodes, count = field->count, size = nodes_in_all(axes) * count;
    const size_t *strides = field->strides;
    double *stored = ALLOCATE(double, size), *ordered = ALLOCATE(double, size);
    int sound = allocated(reader, stored) && allocated(reader, ordered) &&
                read_values(reader, field->variable, name, stored, size);
    for (size_t i = 0; sound && i < size; i++) {
        size_t node = i / count, line = node / row;
        ordered[i] = stored[line / axes[0].nodes * strides[MIXTURE] +
                            line % axes[0].nodes * strides[0] + node % row * strides[1] +
                            i % count * strides[AXES]];
    }
    free(stored);
    if (!sound) free(ordered);
    return sound ? ordered : NULL;
}

/* Copy the next name of a list, and return the rest; NULL at its end. */
static const char *next_name(const char *list, char name[NC_MAX_NAME + 1]) {
    list += strspn(list, SEPARATORS);
    size_t length = strcspn(list, SEPARATORS);
    snprintf(name, NC_MAX_NAME + 1, "%.*s", (int)length, list);
    return length ? list + length : NULL;
}

static int add_up_to_one(const double *fractions, size_t nodes, size_t count) {
    for (size_t node = 0; node < nodes; node++) {
        double total = 0;
        for (size_t k = 0; k < count; k++) total += fractions[node * count + k];
        if (fabs(total - 1) > 1e-6) return 0;
    }
    return 1;
}

static int read_field(const Reader *reader, airtables_table *table, const char *name,
                      size_t *first) {
    Field field;
    nc_type type;
    double *stored;
    const Axis *axes = table->axes;
    if (!find_field(reader, axes, name, &field) ||
        !succeeded(reader, nc_inq_vartype(reader->file, field.variable, &type), name) ||
        !(stored = read_in_order(reader, axes, name, &field)))
        return 0;
    size_t count = field.count, nodes = nodes_in_all(axes);
    /* Zero has no logarithm, so values are raised to a floor; near it they come back as zero. */
    double least = type == NC_FLOAT ? 1e-45 : 1e-280;
    Column column = {read_scale(reader, field.variable, name, stored, nodes * count),
                     log(least) + 1e-6, 0, 0, NO_AXIS};
    const Known *known = known_as(name);
    column.is_amount = column.scale.logarithmic && known && known->scale == AMOUNT;
    for (size_t k = 0; k < count; k++) table->columns[*first + k] = column;
    if (!strcmp(name, "X") || !strcmp(name, "Y")) table->columns[*first + count - 1].shares = count;

    int sound = 1;
    for (const Axis *axis = axes; sound && axis < axes + AXES; axis++)
        if (axis->changed && is_as_built(reader, field.variable, stored, nodes * count))
            sound = refuse(reader,
                           "the axis %s is no longer the one that its values were solved on",
                           axis->name);
    for (size_t i = 0; sound && i < nodes * count; i++) {
        double value = stored[i];
        if (isnan(value))
            sound = refuse(reader, "%s has missing values, and a look-up needs every node", name);
        else if (isinf(value) || (column.scale.logarithmic && value < column.scale.origin))
            sound = refuse(reader, "damaged: %s holds impossible values", name);
        if (column.scale.logarithmic) value = log(fmax(value - column.scale.origin, least));
        table->values[i / count * table->count + *first + i % count] = value;
    }
    if (sound && table->columns[*first + count - 1].shares && !add_up_to_one(stored, nodes, count))
        sound = refuse(reader, "%s does not add up to 1; are species missing, or packed?", name);
    free(stored);
    *first += count;
    return sound;
}

/* A table without flags has none set. One that was averaged or masked still counts. */
static int read_status(const Reader *reader, airtables_table *table) {
    Field field;
    double *flags;
    if (nc_inq_varid(reader->file, "status", &field.variable)) return 1;
    if (!find_field(reader, table->axes, "status", &field) ||
        !(flags = read_in_order(reader, table->axes, "status", &field)))
        return 0;
    for (size_t i = 0; i < nodes_in_all(table->axes); i++) {
        int whole = flags[i] >= 0 && flags[i] < 256 ? (int)flags[i] : -1;
        int is_sound = whole == flags[i] && (whole | STORED_FLAGS) == STORED_FLAGS;
        table->status[i] = (unsigned char)(is_sound ? whole : AIRTABLES_OUTSIDE_DATA);
    }
    free(flags);
    return 1;
}

/* Flag the nodes whose neighbours, along the first `count` axes, have other labels. */
static void flag_edges(airtables_table *table, const double *labels, int count) {
    const Axis *axes = table->axes;
    size_t strides[AXES] = {axes[1].nodes, 1, nodes_in_plane(axes)};
    for (int k = 0; k < count; k++)
        for (size_t i = 0, step = strides[k]; i < nodes_in_all(axes); i++)
            if (i / step % axes[k].nodes && labels[i] != labels[i - step]) {
                table->status[i] |= AIRTABLES_NEAR_PHASE_CHANGE;
                table->status[i - step] |= AIRTABLES_NEAR_PHASE_CHANGE;
            }
}

static int read_phase_changes(const Reader *reader, airtables_table *table) {
    Field field;
    double *labels;
    if (nc_inq_varid(reader->file, "phase_set", &field.variable)) return 1;
    if (!find_field(reader, table->axes, "phase_set", &field) ||
        !(labels = read_in_order(reader, table->axes, "phase_set", &field)))
        return 0;
    flag_edges(table, labels, AXES);
    /* Flagging the edges of the flagged region widens it by one node. */
    for (int pass = 0; table->options & AIRTABLES_CUBIC && pass < SPLINE_REACH; pass++) {
        for (size_t i = 0; i < nodes_in_all(table->axes); i++)
            labels[i] = table->status[i] & AIRTABLES_NEAR_PHASE_CHANGE;
        flag_edges(table, labels, MIXTURE);
    }
    free(labels);
    return 1;
}

static int axis_named(const airtables_table *table, const char *name) {
    for (int axis = 0; axis < AXES; axis++)
        if (!strcmp(table->axes[axis].name, name)) return axis;
    return NO_AXIS;
}

static int read_fields(const Reader *reader, airtables_table *table, const char *fields) {
    char name[NC_MAX_NAME + 1];
    Field field;
    size_t first = 0, nodes = nodes_in_all(table->axes);
    for (const char *rest = fields; (rest = next_name(rest, name)); table->count += field.count)
        if (axis_named(table, name) != NO_AXIS)
            field.count = 1;
        else if (!find_field(reader, table->axes, name, &field))
            return 0;
    if (!table->count) return refuse(reader, "no fields were named");
    if (!fits_in_file(reader, (double)nodes_in_plane(table->axes) * table->axes[MIXTURE].nodes))
        return 0;
    table->columns = ALLOCATE(Column, table->count);
    table->values = ALLOCATE(double, nodes * table->count + 3); /* for the last quad */
    table->status = ALLOCATE(unsigned char, nodes);
    if (!allocated(reader, table->columns) || !allocated(reader, table->values) ||
        !allocated(reader, table->status))
        return 0;
    for (const char *rest = fields; (rest = next_name(rest, name));)
        if (axis_named(table, name) != NO_AXIS)
            table->columns[first++].axis = axis_named(table, name);
        else if (!read_field(reader, table, name, &first))
            return 0;
    return read_status(reader, table) && read_phase_changes(reader, table);
}

/* The names are characters as built, and strings once xarray has dropped their encoding. */
static int read_species(const Reader *reader, airtables_table *table) {
    int variable, rank, dimensions[2];
    nc_type type;
    size_t length = NC_MAX_NAME;
    if (nc_inq_varid(reader->file, "species", &variable)) return 1;
    if (nc_inq_vartype(reader->file, variable, &type) ||
        nc_inq_varndims(reader->file, variable, &rank))
        return refuse(reader, "cannot read the species' names");
    if (rank == (type == NC_CHAR)) return 1; /* one was selected, and X and Y went with the rest */
    if ((type != NC_CHAR && type != NC_STRING) || rank != 1 + (type == NC_CHAR) ||
        nc_inq_vardimid(reader->file, variable, dimensions) ||
        nc_inq_dimlen(reader->file, dimensions[0], &table->species) ||
        (rank == 2 && nc_inq_dimlen(reader->file, dimensions[1], &length)))
        return refuse(reader, "the species' names are not stored as text");
    table->name_size = length + 1;
    if (!fits_in_file(reader, (double)table->species * table->name_size) ||
        !allocated(reader, table->names = ALLOCATE(char, (table->species + 1) * table->name_size)))
        return 0;
    for (size_t j = 0; j < table->species; j++) {
        size_t start[2] = {j, 0}, count[2] = {1, length};
        char *name = table->names + j * table->name_size, *string = NULL;
        int code = type == NC_CHAR ? nc_get_vara_text(reader->file, variable, start, count, name)
                                   : nc_get_var1_string(reader->file, variable, start, &string);
        if (!succeeded(reader, code, "species")) return 0;
        if (string) snprintf(name, table->name_size, "%s", string), nc_free_string(1, &string);
    }
    return 1;
}

static int read_table(const Reader *reader, airtables_table *table, const char *fields) {
    const Axis *axes = table->axes;
    if (!read_header(reader, table->axes) || !read_axis(reader, &table->axes[0]) ||
        !read_axis(reader, &table->axes[1]) || !read_mixture_axis(reader, table) ||
        !read_fields(reader, table, fields) || !read_species(reader, table))
        return 0;
    if (!(table->options & AIRTABLES_CUBIC)) return 1;
    size_t planes = axes[MIXTURE].nodes;
    return (fit_spline(&axes[0], table->values, planes, axes[1].nodes * table->count) &&
            fit_spline(&axes[1], table->values, planes * axes[0].nodes, table->count)) ||
           refuse(reader, "out of memory");
}

/* ---- Looking up one state on the axes ---- */

#define NO_MIXTURE (-DBL_MAX) /* comparing a NaN would trip a solver's floating-point traps */

typedef struct {
    size_t cell, start, width;
    double weights[4];
} Stencil;

static int is_inside(const Axis *axis, double x) {
    return (x >= axis->low - (EDGE_SLACK * fabs(axis->low) + 1e-300) &&
            x <= axis->high + (EDGE_SLACK * fabs(axis->high) + 1e-300)) ||
           x == axis->single_low || x == axis->single_high;
}

INLINE size_t find_cell(const Axis *axis, double x, double u) {
    double guess = ((axis->even_in_u ? u : x) - axis->guess_from) * axis->guess_scale;
    size_t low = 0, high = axis->nodes - 2, cell = guess > 0 ? (size_t)(int64_t)guess : 0;
    if (cell <= high && axis->u[cell] <= u && u <= axis->u[cell + 1]) return cell;
    while (low < high) {
        size_t middle = (low + high + 1) / 2;
        if (axis->u[middle] <= u)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static double clamped(double x, double low, double high) {
    return x < low ? low : x > high ? high : x;
}

static Stencil stencil_at(const Axis *axis, double x, double u, int cubic) {
    size_t cell = find_cell(axis, x, u);
    double t = (u - axis->u[cell]) / (axis->u[cell + 1] - axis->u[cell]);
    Stencil stencil = {cell, cell, 2, {1 - t, t, 0, 0}};
    if (cubic) {
        stencil.start = stencil_start(axis, cell);
        stencil.width = stencil_width(axis);
        cubic_weights(axis, cell, t, stencil.weights);
    }
    return stencil;
}

static Stencil find_stencil(const Axis *axis, double x, int cubic) {
    return stencil_at(axis, x, axis->scale.logarithmic ? log(x - axis->scale.origin) : x, cubic);
}

/* The planes of the nearest mixtures, all on one side of the kink, with Lagrange's weights. */
INLINE Stencil blend_at(const airtables_table *table, double x) {
    const Axis *axis = &table->axes[MIXTURE];
    Stencil blend = {0, 0, 1, {1, 0, 0, 0}};
    if (!is_mixed(table->axes)) return blend;
    size_t cell = find_cell(axis, x, x), most = table->options & AIRTABLES_CUBIC ? 4 : 2;
    size_t low = cell < table->kink ? 0 : table->kink;
    size_t high = cell < table->kink ? table->kink + 1 : axis->nodes;
    blend.width = most < high - low ? most : high - low;
    blend.start = cell - (most == 4 && cell > low);
    if (blend.start + blend.width > high) blend.start = high - blend.width;
    const double *nodes = axis->u + blend.start;
    for (size_t k = 0; k < blend.width; k++) {
        double above = 1, below = 1;
        for (size_t j = 0; j < blend.width; j++)
            if (j != k) above *= x - nodes[j], below *= nodes[k] - nodes[j];
        blend.weights[k] = above / below;
    }
    return blend;
}

INLINE const double *corner_at(const airtables_table *table, size_t plane, size_t across,
                               size_t along) {
    size_t node = (plane * table->axes[0].nodes + across) * table->axes[1].nodes + along;
    return table->values + node * table->count;
}

static double stencil_sum(const airtables_table *table, size_t plane, const Stencil *across,
                          const Stencil *along, size_t column) {
    size_t count = table->count, row = table->axes[1].nodes;
    const double *corner = corner_at(table, plane, across->start, along->start) + column;
    double total = 0;
    for (size_t i = 0; i < across->width; i++) {
        double line = 0;
        for (size_t j = 0; j < along->width; j++)
            line += along->weights[j] * corner[(i * row + j) * count];
        total += across->weights[i] * line;
    }
    return total;
}

static double from_logarithm(const Column *column, double value) {
    return (value > column->zero_below ? exp(value) : 0) + column->scale.origin;
}

/* It is still a logarithm if the column is logarithmic and no amount. */
INLINE double blended_sum(const airtables_table *table, const Stencil *blend, const Stencil *across,
                          const Stencil *along, size_t k) {
    const Column *column = &table->columns[k];
    double total = 0;
    for (size_t plane = 0; plane < blend->width; plane++) {
        double value = stencil_sum(table, blend->start + plane, across, along, k);
        if (column->is_amount) value = from_logarithm(column, value);
        total += blend->weights[plane] * value;
    }
    return total;
}

INLINE int cell_status(const airtables_table *table, const Stencil *blend, size_t across,
                       size_t along) {
    size_t row = table->axes[1].nodes, plane = nodes_in_plane(table->axes);
    const unsigned char *flags = table->status + blend->start * plane + across * row + along;
    int found = 0;
    for (size_t k = 0; k < blend->width; k++, flags += plane)
        found |= flags[0] | flags[1] | flags[row] | flags[row + 1];
    return found;
}

/* Scale fractions to add up to 1, and fill in the columns that repeat an axis. */
static void complete(const airtables_table *table, const double place[AXES], double *values) {
    for (size_t k = 0; k < table->count; k++) {
        const Column *column = &table->columns[k];
        double total = 0;
        if (column->axis != NO_AXIS) values[k] = place[column->axis];
        for (size_t back = 0; back < column->shares; back++) total += values[k - back];
        for (size_t back = 0; back < column->shares; back++) values[k - back] /= total;
    }
}

/* A query has NO_MIXTURE if, and only if, the table has no such axis. */
static int is_complete(const airtables_table *table, const double query[AXES]) {
    if (isnan(query[0]) || isnan(query[1]) || isnan(query[MIXTURE])) return 0;
    return (query[MIXTURE] != NO_MIXTURE) == is_mixed(table->axes);
}

static int leave_blank(const airtables_table *table, double *values) {
    for (size_t k = 0; k < table->count; k++) values[k] = NAN;
    return AIRTABLES_OUTSIDE_TABLE;
}

static int look_up(const airtables_table *table, const double query[AXES], double *values) {
    const Axis *axes = table->axes;
    double place[AXES] = {0, 0, 0};
    int inside = 1;
    if (!is_complete(table, query)) return leave_blank(table, values);
    for (int k = 0; k < MIXTURE + is_mixed(axes); k++) {
        inside &= is_inside(&axes[k], query[k]);
        place[k] = clamped(query[k], axes[k].low, axes[k].high);
    }
    if (!inside && !(table->options & AIRTABLES_CLIP)) return leave_blank(table, values);
    Stencil across = find_stencil(&axes[0], place[0], table->options & AIRTABLES_CUBIC);
    Stencil along = find_stencil(&axes[1], place[1], table->options & AIRTABLES_CUBIC);
    Stencil blend = blend_at(table, place[MIXTURE]);
    for (size_t k = 0; k < table->count; k++)
        values[k] = blended_sum(table, &blend, &across, &along, k);
    for (size_t k = 0; k < table->count; k++) {
        const Column *column = &table->columns[k];
        if (column->is_amount)
            values[k] = values[k] > 0 ? values[k] : 0;
        else if (column->scale.logarithmic)
            values[k] = from_logarithm(column, values[k]);
    }
    complete(table, place, values);
    int flags = cell_status(table, &blend, across.cell, along.cell);
    return inside ? flags : flags | AIRTABLES_OUTSIDE_TABLE;
}

/* ---- Looking up from another pair, by solving the interpolant itself ---- */

#define MET 2e-15 /* relative to the target, which as a logarithm is of order 10 */
#define ACCEPTED_MISS 1e-12
#define NEARLY_MET 1e-11 /* before a last step of Newton's */
#define MOST_STEPS 200
#define MOST_NEWTON_STEPS 10
#define NO_GUESS {-1e308, -1e308}

/* Of any pair, the earlier here is met by changing the volume and the later by heating. */
static const char *const VOLUME_FIRST[] = {"rho", "p", "s", "h", "e", "T"};
static const char STATE_PAIRS[] =
    "(p,T) (rho,T) (rho,e) (p,h) (p,s) (rho,s) (rho,p) (h,s) (rho,h) (p,e) (T,s)";

static int is_state_pair(const char *first, const char *second) {
    char pair[2 * NC_MAX_NAME + 4];
    snprintf(pair, sizeof pair, "(%s,%s)", first, second);
    return strstr(STATE_PAIRS, pair) != NULL;
}

static int search_order(const airtables_table *table, const char *name) {
    int order = 0, axis = axis_named(table, name);
    while (strcmp(VOLUME_FIRST[order], name)) order++;
    return axis == NO_AXIS ? order : axis ? 99 : -1;
}

static int read_targets(const Reader *reader, airtables_table *table, const char *given) {
    char names[3][NC_MAX_NAME + 1], fields[TEXT_SIZE] = "";
    const char *rest = next_name(given, names[0]);
    if (!rest || !(rest = next_name(rest, names[1])) || next_name(rest, names[2]) ||
        !(is_state_pair(names[0], names[1]) || is_state_pair(names[1], names[0])))
        return refuse(reader, "'%.40s' is none of the pairs %s", given, STATE_PAIRS);
    if (axis_named(table, names[0]) == 0 && axis_named(table, names[1]) == 1) return 1;

    int outer = search_order(table, names[1]) < search_order(table, names[0]);
    size_t columns = 0;
    for (int axis = 0; axis < 2; axis++) {
        Target *target = &table->targets[axis];
        target->argument = axis ? !outer : outer;
        target->axis = axis_named(table, names[target->argument]);
        target->column = columns;
        if (target->axis != NO_AXIS) continue;
        strcat(strcat(fields, " "), names[target->argument]);
        columns++;
    }
    if (!allocated(reader, table->searched = ALLOCATE(airtables_table, 1))) return 0;
    table->searched->options = table->options;
    return read_table(reader, table->searched, columns ? fields : table->axes[0].name);
}

typedef struct {
    const airtables_table *table; /* the searched one */
    const Target *targets;
    double goals[2];
    Stencil blend;
    Stencil across; /* where the search along the second axis runs */
    double second, second_miss;
} Search;

static int is_within(double miss, double target, double tolerance) {
    return fabs(miss) <= tolerance * (1 + fabs(target));
}

static double from_u(const Axis *axis, double u) {
    return axis->scale.logarithmic ? exp(u) + axis->scale.origin : u;
}

static Stencil stencil_of_u(const airtables_table *table, int which, double u) {
    const Axis *axis = &table->axes[which];
    return stencil_at(axis, axis->even_in_u ? u : from_u(axis, u), u,
                      table->options & AIRTABLES_CUBIC);
}

/* Regula falsi with the Illinois rule. Without a root, the nearer end. */
static double find_root(Search *search, int which, double (*miss_at)(Search *, double),
                        double *miss) {
    const Axis *axis = &search->table->axes[which];
    double goal = search->goals[which], u = axis->u[axis->nodes - 1], other = axis->u[0];
    if (search->targets[which].axis != NO_AXIS) {
        u = clamped(goal, other, u);
        *miss = u - goal;
        return u;
    }
    double other_miss = miss_at(search, other);
    *miss = miss_at(search, u);
    if (fabs(other_miss) < fabs(*miss)) {
        double high = u, high_miss = *miss;
        u = other, *miss = other_miss, other = high, other_miss = high_miss;
    }
    for (int step = 0; step < MOST_STEPS; step++) {
        if (!(*miss * other_miss < 0) || is_within(u - other, u, 2e-16) ||
            is_within(*miss, goal, MET))
            break;
        double next = u - *miss * (u - other) / (*miss - other_miss);
        double next_miss = miss_at(search, next);
        if (next_miss * *miss < 0)
            other = u, other_miss = *miss;
        else
            other_miss /= 2;
        u = next, *miss = next_miss;
    }
    return u;
}

static double miss_of(const Search *search, int which, double second) {
    Stencil along = stencil_of_u(search->table, 1, second);
    size_t column = search->targets[which].column;
    return blended_sum(search->table, &search->blend, &search->across, &along, column) -
           search->goals[which];
}

static double inner_miss(Search *search, double second) { return miss_of(search, 1, second); }

static void search_along(Search *search, double first) {
    search->across = stencil_of_u(search->table, 0, first);
    search->second = find_root(search, 1, inner_miss, &search->second_miss);
}

static double outer_miss(Search *search, double first) {
    search_along(search, first);
    return miss_of(search, 0, search->second);
}

/* The weights of a stencil, and those that give the slope in u. */
typedef struct {
    size_t start, width;
    double value[4], slope[4];
} Tangent;

INLINE Tangent tangent_at(const Axis *axis, double u, int cubic) {
    size_t cell = find_cell(axis, axis->even_in_u ? u : from_u(axis, u), u);
    double per_width = 1 / (axis->u[cell + 1] - axis->u[cell]), t = (u - axis->u[cell]) * per_width;
    Tangent tangent = {cell, 2, {1 - t, t, 0, 0}, {-per_width, per_width, 0, 0}};
    if (!cubic) return tangent;
    tangent.start = stencil_start(axis, cell);
    tangent.width = stencil_width(axis);
    cubic_weights(axis, cell, t, tangent.value);
    for (size_t k = 0; k < 4; k++) {
        const double *c = axis->basis[cell][k];
        tangent.slope[k] = (c[1] + t * (2 * c[2] + 3 * t * c[3])) * per_width;
    }
    return tangent;
}

/* A column's value, and its slopes along the two axes. */
INLINE void linearise(const airtables_table *table, const Stencil *blend, const Tangent *across,
                      const Tangent *along, size_t column, double found[3]) {
    size_t count = table->count, row = table->axes[1].nodes;
    found[0] = found[1] = found[2] = 0;
    for (size_t plane = 0; plane < blend->width; plane++) {
        const double *corner =
            corner_at(table, blend->start + plane, across->start, along->start) + column;
        for (size_t i = 0; i < across->width; i++) {
            double line = 0, rise = 0;
            for (size_t j = 0; j < along->width; j++) {
                line += along->value[j] * corner[(i * row + j) * count];
                rise += along->slope[j] * corner[(i * row + j) * count];
            }
            line *= blend->weights[plane], rise *= blend->weights[plane];
            found[0] += across->value[i] * line;
            found[1] += across->slope[i] * line;
            found[2] += across->value[i] * rise;
        }
    }
}

/* Newton's method from `place`. False if it does not settle within the table. */
static int follow_from(const Search *search, double place[2]) {
    const airtables_table *table = search->table;
    const Axis *axes = table->axes;
    int cubic = table->options & AIRTABLES_CUBIC;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
        double rows[2][3] = {{place[0], 1, 0}, {place[1], 0, 1}};
        Tangent across = tangent_at(&axes[0], place[0], cubic);
        Tangent along = tangent_at(&axes[1], place[1], cubic);
        for (int k = 0; k < 2; k++) {
            if (search->targets[k].axis == NO_AXIS)
                linearise(table, &search->blend, &across, &along, search->targets[k].column, rows[k]);
            rows[k][0] -= search->goals[k];
        }
        double determinant = rows[0][1] * rows[1][2] - rows[0][2] * rows[1][1];
        if (!(fabs(determinant) > 1e-100)) return 0;
        place[0] -= (rows[0][0] * rows[1][2] - rows[1][0] * rows[0][2]) / determinant;
        place[1] -= (rows[1][0] * rows[0][1] - rows[0][0] * rows[1][1]) / determinant;
        int is_met = 1;
        for (int k = 0; k < 2; k++) {
            double kept = clamped(place[k], axes[k].u[0], axes[k].u[axes[k].nodes - 1]);
            is_met &= kept == place[k] && is_within(rows[k][0], search->goals[k], NEARLY_MET);
            place[k] = kept;
        }
        if (is_met) return 1;
    }
    return 0;
}

static int bracket(Search *search, double place[2]) {
    const Axis *axes = search->table->axes;
    double miss, accepted = axes[0].is_single || axes[1].is_single ? SINGLE_SLACK : ACCEPTED_MISS;
    place[0] = find_root(search, 0, outer_miss, &miss);
    search_along(search, place[0]);
    place[1] = search->second;
    return is_within(miss, search->goals[0], accepted) &&
           is_within(search->second_miss, search->goals[1], accepted);
}

/* `guess` is a place on the table's axes, and becomes the answer's. One off the table is none. */
static int look_up_inverse(const airtables_table *table, const double given[AXES], double guess[2],
                           double *values) {
    if (!is_complete(table, given)) return leave_blank(table, values);
    const Axis *axes = table->axes;
    double place[2];
    int found = 1;
    Search search;
    search.table = table->searched;
    search.targets = table->targets;
    const Axis *third = &axes[MIXTURE];
    search.blend = blend_at(table, clamped(given[MIXTURE], third->low, third->high));
    for (int k = 0; k < 2; k++) {
        const Target *target = &table->targets[k];
        Scale scale =
            target->axis == NO_AXIS ? search.table->columns[target->column].scale : axes[k].scale;
        double goal = clamped(given[target->argument], -1e300, 1e300);
        search.goals[k] = scale.logarithmic ? log(fmax(goal - scale.origin, 1e-300)) : goal;
        found = found && guess[k] >= axes[k].low && guess[k] <= axes[k].high;
        place[k] = found && axes[k].scale.logarithmic ? log(guess[k] - axes[k].scale.origin)
                                                      : guess[k];
    }
    found = (found && follow_from(&search, place)) || bracket(&search, place);
    if (!found && !(table->options & AIRTABLES_CLIP)) return leave_blank(table, values);
    for (int k = 0; k < 2; k++) {
        const Target *target = &table->targets[k];
        double x = target->axis == NO_AXIS ? from_u(&axes[k], place[k]) : given[target->argument];
        guess[k] = clamped(x, axes[k].low, axes[k].high);
    }
    double answer[AXES] = {guess[0], guess[1], given[MIXTURE]};
    return look_up(table, answer, values) | (found ? 0 : AIRTABLES_OUTSIDE_TABLE);
}

/* ---- Logarithms and exponentials that a compiler can vectorise, good to an ulp or two ---- */

/* ln 2 in two parts, of which the first has exact products with small whole numbers. */
#define LN2_HIGH 0.69314718036912381649
#define LN2_LOW 1.9082149292705877e-10
#define BITS_OF_ONE UINT64_C(0x3ff0000000000000)
#define BITS_OF_ROOT_HALF UINT64_C(0x3fe6a09e667f3bcd)

INLINE double from_bits(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* For positive, normal x = 2^k m, with m near 1: ln m = 2 artanh((m - 1)/(m + 1)). */
INLINE double plain_log(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    uint64_t exponent = (bits + (BITS_OF_ONE - BITS_OF_ROOT_HALF)) >> 52;
    double k = (int32_t)exponent - 1023, m = from_bits(bits - (exponent << 52) + BITS_OF_ONE);
    double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
    double early = 2.0 / 3 + z * (2.0 / 5) + z2 * (2.0 / 7 + z * (2.0 / 9));
    double late = 2.0 / 11 + z * (2.0 / 13) + z2 * (2.0 / 15 + z * (2.0 / 17)) + z4 * (2.0 / 19);
    return k * LN2_HIGH + (2 * s + (s * z * (early + z4 * late) + k * LN2_LOW));
}

/* For x within 708 of zero: 2^k times the Taylor series of the remainder. */
INLINE double plain_exp(double x) {
    int32_t exponent = (int32_t)(x * 1.4426950408889634 + 1023.5);
    double k = exponent - 1023, r = x - k * LN2_HIGH - k * LN2_LOW, r2 = r * r, r4 = r2 * r2;
    double early = 1.0 / 2 + r * (1.0 / 6) + r2 * (1.0 / 24 + r * (1.0 / 120));
    double middle = 1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    double late = 1.0 / 3628800 + r * (1.0 / 39916800) + r2 * (1.0 / 479001600);
    double series = 1 + (r + r2 * (early + r4 * (middle + r4 * late)));
    return series * from_bits((uint64_t)(uint32_t)exponent << 52);
}

/* ---- Looking up arrays: each step runs over a block, while the block's nodes are fetched ---- */

#define BLOCK 32
#define LARGEST_EXPONENT 708.0

#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)0)
#endif

/* Where a block of queries lies along one axis. */
typedef struct {
    double x[BLOCK], u[BLOCK], weights[BLOCK][4];
    size_t cell[BLOCK], start[BLOCK];
} Places;

INLINE void clamp_block(const Axis *axis, const double *queries, size_t size, double *clamped) {
    double low = axis->low, high = axis->high;
    for (size_t q = 0; q < BLOCK; q++) {
        double x = q < size && queries[q] > low ? queries[q] : low; /* NaN too becomes low */
        clamped[q] = x < high ? x : high;
    }
}

INLINE void place_block(const Axis *axis, const double *queries, size_t size, size_t width,
                        Places *places) {
    double origin = axis->scale.origin;
    clamp_block(axis, queries, size, places->x);
    memcpy(places->u, places->x, sizeof places->u);
    if (axis->scale.logarithmic)
        for (size_t q = 0; q < BLOCK; q++) places->u[q] = plain_log(places->x[q] - origin);
    for (size_t q = 0; q < BLOCK; q++) {
        size_t cell = places->cell[q] = find_cell(axis, places->x[q], places->u[q]);
        double t = (places->u[q] - axis->u[cell]) / (axis->u[cell + 1] - axis->u[cell]);
        places->start[q] = width == 4 ? stencil_start(axis, cell) : cell;
        if (width == 4)
            cubic_weights(axis, cell, t, places->weights[q]);
        else
            places->weights[q][0] = 1 - t, places->weights[q][1] = t;
    }
}

/* Four columns from `corner` on. Past the last column they are spare, and never used. */
INLINE void sum_quad(const double *corner, size_t row_step, size_t step, size_t width,
                     const double *across, const double *along, double *sums) {
    Quad total = {0, 0, 0, 0};
    for (size_t i = 0; i < width; i++, corner += row_step) {
        Quad line;
        for (size_t k = 0; k < 4; k++) line[k] = along[0] * corner[k] + along[1] * corner[step + k];
        if (width == 4)
            for (size_t k = 0; k < 4; k++)
                line[k] += along[2] * corner[2 * step + k] + along[3] * corner[3 * step + k];
        for (size_t k = 0; k < 4; k++) total[k] += across[i] * line[k];
    }
    memcpy(sums, total, sizeof total);
}

INLINE void from_logarithms(const Column *column, double values[BLOCK]) {
    double logs[BLOCK], powers[BLOCK], floor = column->zero_below, origin = column->scale.origin;
    for (size_t q = 0; q < BLOCK; q++) {
        double raised = values[q] > floor ? values[q] : floor;
        logs[q] = raised < LARGEST_EXPONENT ? raised : LARGEST_EXPONENT;
    }
    for (size_t q = 0; q < BLOCK; q++) powers[q] = plain_exp(logs[q]);
    for (size_t q = 0; q < BLOCK; q++) values[q] = (logs[q] > floor ? powers[q] : 0) + origin;
}

/* Add a plane's share of a column, whose values are every fourth of `sums`. */
INLINE void add_plane(const Column *column, const double *sums, const Stencil *blends, size_t plane,
                      double total[BLOCK]) {
    double values[BLOCK];
    for (size_t q = 0; q < BLOCK; q++) values[q] = sums[4 * q];
    if (column->is_amount) from_logarithms(column, values);
    for (size_t q = 0; q < BLOCK; q++)
        total[q] = (plane ? total[q] : 0) + blends[q].weights[plane] * values[q];
}

INLINE void store_column(const Column *column, double total[BLOCK], size_t size, size_t step,
                         double *values) {
    if (column->is_amount)
        for (size_t q = 0; q < BLOCK; q++) total[q] = total[q] > 0 ? total[q] : 0;
    else if (column->scale.logarithmic)
        from_logarithms(column, total);
    for (size_t q = 0; q < size; q++) values[q * step] = total[q];
}

/* `depth` is the most planes that a query blends. */
INLINE int look_up_block(const airtables_table *table, size_t width, size_t depth, size_t size,
                         const double *const queries[AXES], double *values, int *status) {
    const Axis *axes = table->axes;
    size_t count = table->count, row_step = axes[1].nodes * count;
    const double *corners[4][BLOCK];
    double mixtures[BLOCK];
    Places across, along;
    Stencil blends[BLOCK], alone = {0, 0, 1, {1, 0, 0, 0}};
    int all_flags = 0, needs_completing = 0;
    place_block(&axes[0], queries[0], size, width, &across);
    place_block(&axes[1], queries[1], size, width, &along);
    if (depth > 1) clamp_block(&axes[MIXTURE], queries[MIXTURE], size, mixtures);
    for (size_t q = 0; q < BLOCK; q++) {
        blends[q] = depth > 1 ? blend_at(table, mixtures[q]) : alone;
        for (size_t plane = 0; plane < depth; plane++) {
            size_t used = blends[q].start + (plane < blends[q].width ? plane : 0);
            const double *corner = corner_at(table, used, across.start[q], along.start[q]);
            for (size_t i = 0; i < width; i++) {
                PREFETCH(corner + i * row_step);
                if (width == 4) PREFETCH(corner + i * row_step + 2 * count);
                PREFETCH(corner + i * row_step + width * count - 1);
            }
            corners[plane][q] = corner;
        }
    }
    for (size_t from = 0; from < count; from += 4) {
        double sums[4 * BLOCK], totals[4][BLOCK];
        for (size_t plane = 0; plane < depth; plane++) {
            for (size_t q = 0; q < BLOCK; q++)
                sum_quad(corners[plane][q] + from, row_step, count, width, across.weights[q],
                         along.weights[q], sums + 4 * q);
            for (size_t k = 0; k < 4 && from + k < count; k++)
                add_plane(&table->columns[from + k], sums + k, blends, plane, totals[k]);
        }
        for (size_t k = from; k < from + 4 && k < count; k++) {
            store_column(&table->columns[k], totals[k - from], size, count, values + k);
            needs_completing |= table->columns[k].shares || table->columns[k].axis != NO_AXIS;
        }
    }
    for (size_t q = 0; q < size; q++, values += count) {
        double query[AXES] = {queries[0][q], queries[1][q],
                              depth > 1 ? queries[MIXTURE][q] : NO_MIXTURE};
        int flags = cell_status(table, &blends[q], across.cell[q], along.cell[q]);
        if (across.x[q] != query[0] || along.x[q] != query[1] ||
            (depth > 1 && mixtures[q] != query[MIXTURE]))
            flags = look_up(table, query, values); /* it knows the edges' rules */
        else if (needs_completing)
            complete(table, query, values);
        if (status) status[q] = flags;
        all_flags |= flags;
    }
    return all_flags;
}

INLINE int look_up_blocks(const airtables_table *table, size_t size,
                          const double *const queries[AXES], double *values, int *status) {
    int flags = 0, cubic = table->options & AIRTABLES_CUBIC, mixed = is_mixed(table->axes);
    for (size_t at = 0; at < size; at += BLOCK) {
        size_t some = size - at < BLOCK ? size - at : BLOCK;
        const double *block[AXES] = {queries[0] + at, queries[1] + at,
                                     mixed ? queries[MIXTURE] + at : NULL};
        double *out = values + at * table->count;
        int *flagged = status ? status + at : NULL;
        /* With constant sizes, the compiler unrolls the loops. */
        flags |= cubic && mixed ? look_up_block(table, 4, 4, some, block, out, flagged)
                 : cubic        ? look_up_block(table, 4, 1, some, block, out, flagged)
                 : mixed        ? look_up_block(table, 2, 2, some, block, out, flagged)
                                : look_up_block(table, 2, 1, some, block, out, flagged);
    }
    return flags;
}

/* Compilers assume an x86 of 2003 unless told otherwise, so carry a version for newer ones. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(__AVX2__) &&                              \
    !defined(AIRTABLES_NO_DISPATCH)
#define WIDE __attribute__((target("avx2,fma")))
#define IS_WIDE (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#else
#define WIDE
#define IS_WIDE 0
#endif

WIDE static int look_up_wide_blocks(const airtables_table *table, size_t size,
                                    const double *const queries[AXES], double *values,
                                    int *status) {
    return look_up_blocks(table, size, queries, values, status);
}

static int suits_blocks(const airtables_table *table) {
    int is_short = table->axes[0].nodes < 4 || table->axes[1].nodes < 4;
    return !table->searched && !(is_short && table->options & AIRTABLES_CUBIC);
}

/* ---- The functions of airtables.h ---- */

static double most_values_in(const char *path) {
    FILE *file = fopen(path, "rb");
    long size = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    if (file) fclose(file);
    return size > 0 ? MOST_VALUES_PER_BYTE * (double)size : HUGE_VAL;
}

airtables_table *airtables_open(const char *path, const char *fields, int options, char *message,
                                size_t message_size) {
    return airtables_open_given(path, NULL, fields, options, message, message_size);
}

airtables_table *airtables_open_given(const char *path, const char *given, const char *fields,
                                      int options, char *message, size_t message_size) {
    Reader reader = {0, path, message, message_size, most_values_in(path)};
    if (message && message_size) message[0] = '\0';
    if (options & ~(AIRTABLES_CUBIC | AIRTABLES_CLIP | AIRTABLES_AS_BUILT)) {
        refuse(&reader, "unknown options %d", options);
        return NULL;
    }
    int code = nc_open(path, NC_NOWRITE, &reader.file);
    if (code != NC_NOERR) {
        refuse(&reader, "%s%s", code < 0 ? "truncated, or not a table: " : "", nc_strerror(code));
        return NULL;
    }
    airtables_table *table = ALLOCATE(airtables_table, 1);
    char method[TEXT_SIZE];
    if (options & AIRTABLES_AS_BUILT && read_text(&reader, NC_GLOBAL, "lookup_method", method) &&
        !strcmp(method, "cubic"))
        options |= AIRTABLES_CUBIC;
    if (table) table->options = options & ~AIRTABLES_AS_BUILT;
    if (!allocated(&reader, table) || !read_table(&reader, table, fields) ||
        (given && !read_targets(&reader, table, given))) {
        airtables_close(table);
        table = NULL;
    }
    nc_close(reader.file);
    return table;
}

void airtables_close(airtables_table *table) {
    if (!table) return;
    for (int axis = 0; axis < AXES; axis++) {
        free(table->axes[axis].u);
        free(table->axes[axis].basis);
    }
    free(table->columns);
    free(table->values);
    free(table->status);
    free(table->names);
    airtables_close(table->searched);
    free(table);
}

int airtables_lookup(const airtables_table *table, double first, double second, double *values) {
    return airtables_lookup_mixed(table, first, second, NO_MIXTURE, values);
}

int airtables_lookup_near(const airtables_table *table, double first, double second,
                          double guess[2], double *values) {
    return airtables_lookup_mixed_near(table, first, second, NO_MIXTURE, guess, values);
}

int airtables_lookup_array(const airtables_table *table, size_t size, const double *first,
                           const double *second, double *values, int *status) {
    return airtables_lookup_mixed_array(table, size, first, second, NULL, values, status);
}

int airtables_lookup_mixed(const airtables_table *table, double first, double second, double third,
                           double *values) {
    double guess[2] = NO_GUESS;
    return airtables_lookup_mixed_near(table, first, second, third, guess, values);
}

int airtables_lookup_mixed_near(const airtables_table *table, double first, double second,
                                double third, double guess[2], double *values) {
    double query[AXES] = {first, second, third};
    return table->searched ? look_up_inverse(table, query, guess, values)
                           : look_up(table, query, values);
}

int airtables_lookup_mixed_array(const airtables_table *table, size_t size, const double *first,
                                 const double *second, const double *third, double *values,
                                 int *status) {
    const double *queries[AXES] = {first, second, third};
    if (suits_blocks(table) && (third != NULL) == is_mixed(table->axes))
        return IS_WIDE ? look_up_wide_blocks(table, size, queries, values, status)
                       : look_up_blocks(table, size, queries, values, status);
    int all_flags = 0;
    double guess[2] = NO_GUESS;
    for (size_t q = 0; q < size; q++, values += table->count) {
        double mixture = third ? third[q] : NO_MIXTURE;
        int flags = airtables_lookup_mixed_near(table, first[q], second[q], mixture, guess, values);
        if (status) status[q] = flags;
        all_flags |= flags;
    }
    return all_flags;
}

int airtables_count(const airtables_table *table) { return (int)table->count; }

int airtables_axis_count(const airtables_table *table) { return MIXTURE + is_mixed(table->axes); }

static const Axis *numbered(const airtables_table *table, int axis) {
    return &table->axes[axis == MIXTURE && is_mixed(table->axes) ? axis : axis != 0 ? 1 : 0];
}

const char *airtables_axis_name(const airtables_table *table, int axis) {
    return numbered(table, axis)->name;
}

double airtables_axis_min(const airtables_table *table, int axis) {
    return numbered(table, axis)->low;
}

double airtables_axis_max(const airtables_table *table, int axis) {
    return numbered(table, axis)->high;
}

const char *airtables_species(const airtables_table *table, int index) {
    if (index < 0 || (size_t)index >= table->species) return NULL;
    return table->names + (size_t)index * table->name_size;
}
