/* The interpolation scheme is the Python package's, and gives the same numbers. */
#include "airtables.h"

#include <math.h>
#include <netcdf.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NEWEST_FORMAT 2
#define EDGE_SLACK 1e-14    /* relative: a query this far past an end is still inside */
#define SINGLE_SLACK 2.5e-7 /* how far single precision may move an end */
#define TEXT_SIZE 64
#define SEPARATORS " ,\t"
#define STORED_FLAGS (AIRTABLES_OUTSIDE_DATA | AIRTABLES_OUTSIDE_MODEL)
#define MOST_VALUES_PER_BYTE 1100 /* zlib shrinks nothing by more than 1032 times */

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
    Scale scale;
    int even_in_u; /* or rather in the value: the scale on which the cell is guessed */
    double guess_from, guess_scale;
    double *u;
    double (*basis)[4][4]; /* per cell: four B-splines, by power of the fraction across it */
} Axis;

typedef struct {
    Scale scale;
    double zero_below; /* as a logarithm */
    size_t shares;     /* on the last of a set of fractions: how many add up to 1 */
} Column;

struct airtables_table {
    int options;
    Axis axes[2];
    size_t count;
    Column *columns;
    double *values; /* first by second by column; spline coefficients if cubic */
    unsigned char *status;
    size_t species, name_size;
    char *names;
};

/* ---- Splines: not-a-knot cubics in B-spline form, one coefficient per node ---- */

static size_t stencil_width(const Axis *axis) { return axis->nodes < 4 ? axis->nodes : 4; }

static size_t stencil_start(const Axis *axis, size_t cell) {
    size_t start = cell ? cell - 1 : 0, last = axis->nodes - stencil_width(axis);
    return start < last ? start : last;
}

/* The ends repeat, and the second and the second-last node are no knots. */
static double knot(const Axis *axis, size_t index) {
    if (index < stencil_width(axis)) return axis->u[0];
    return axis->u[index < axis->nodes ? index - 2 : axis->nodes - 1];
}

/* The recurrence of Cox and de Boor, on polynomials. `basis` starts zeroed. */
static void find_basis(const Axis *axis, size_t cell, double basis[4][4]) {
    size_t degree = stencil_width(axis) - 1, span = stencil_start(axis, cell) + degree;
    double left = axis->u[cell], width = axis->u[cell + 1] - left;
    basis[0][0] = 1;
    for (size_t order = 1; order <= degree; order++) {
        double lower[4][4];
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

static void cubic_weights(const Axis *axis, size_t cell, double t, double weights[4]) {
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
    double (*band)[4] = malloc(n * sizeof *band);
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

typedef struct {
    const char *name, *units;
    enum { LINEAR, LOGARITHMIC, IF_POSITIVE } scale;
    const char *dimension; /* its third, if any */
} Known;

static const Known KNOWN[] = {
    {"p", "Pa", LOGARITHMIC, NULL},
    {"T", "K", LOGARITHMIC, NULL},
    {"rho", "kg m-3", LOGARITHMIC, NULL},
    {"e", "J kg-1", IF_POSITIVE, NULL},
    {"h", "J kg-1", IF_POSITIVE, NULL},
    {"s", "J kg-1 K-1", LINEAR, NULL},
    {"X", "1", LOGARITHMIC, "species"},
    {"Y", "1", LOGARITHMIC, "species"},
    {"molar_mass", "kg mol-1", LOGARITHMIC, NULL},
    {"Z", "1", LOGARITHMIC, NULL},
    {"compressibility", "1", LOGARITHMIC, NULL},
    {"g", "J kg-1", LINEAR, NULL},
    {"chemical_potential", "J mol-1", LINEAR, "species"},
    {"concentration", "mol m-3", LOGARITHMIC, "species"},
    {"electron_density", "m-3", LOGARITHMIC, NULL},
    {"condensed_fraction", "1", LOGARITHMIC, NULL},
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
    {"absorption", "1", LOGARITHMIC, "frequency"},
    {"mu", "Pa s", LOGARITHMIC, NULL},
    {"k_frozen", "W m-1 K-1", LOGARITHMIC, NULL},
    {"k_eq", "W m-1 K-1", LOGARITHMIC, NULL},
    {"sigma", "S m-1", LOGARITHMIC, NULL},
    {"Pr_frozen", "1", LOGARITHMIC, NULL},
    {"Pr_eq", "1", LOGARITHMIC, NULL},
    {"absorption_classical", "1", LOGARITHMIC, "frequency"},
    {"absorption_total", "1", LOGARITHMIC, "frequency"},
    {"model_error", "1", LOGARITHMIC, NULL},
};

/* ---- Reading. Each step returns 1, or 0 after leaving a message. ---- */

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

static int read_header(const Reader *reader, Axis axes[2]) {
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
    double *u = axis->u = malloc(n * sizeof *u);
    axis->basis = calloc(n - 1, sizeof *axis->basis);
    if (!allocated(reader, u) || !allocated(reader, axis->basis) ||
        !read_values(reader, variable, axis->name, u, n))
        return 0;

    char text[TEXT_SIZE];
    nc_type type = NC_NAT;
    nc_inq_vartype(reader->file, variable, &type);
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

typedef struct {
    int variable;
    size_t count;      /* of columns */
    size_t strides[3]; /* of the first axis, the second and the columns, in whatever order stored */
} Field;

static int find_field(const Reader *reader, const Axis axes[2], const char *name, Field *field) {
    int rank, dimensions[3], found = 0;
    char third[NC_MAX_NAME + 1] = "";
    size_t stride = 1, length;
    *field = (Field){0, 1, {0, 0, 0}};
    if (nc_inq_varid(reader->file, name, &field->variable) ||
        nc_inq_varndims(reader->file, field->variable, &rank) || rank > 3 ||
        nc_inq_vardimid(reader->file, field->variable, dimensions))
        rank = 0;
    for (int k = rank; k-- > 0; stride *= length) {
        int role = dimensions[k] == axes[0].dimension   ? 0
                   : dimensions[k] == axes[1].dimension ? 1
                                                        : 2;
        if (nc_inq_dimlen(reader->file, dimensions[k], &length) || !length || found >> role & 1) {
            found = 0;
            break;
        }
        found |= 1 << role;
        field->strides[role] = stride;
        if (role == 2) field->count = length, nc_inq_dimname(reader->file, dimensions[k], third);
    }
    if ((found & 3) != 3)
        return refuse(reader, "no field %s on (%s, %s)", name, axes[0].name, axes[1].name);
    const Known *known = known_as(name);
    if ((known || !strcmp(name, "status")) &&
        strcmp(third, known && known->dimension ? known->dimension : ""))
        return refuse(reader, "%s has %s dimension; select with lists or slices", name,
                      *third ? "a further" : "lost a");
    return fits_in_file(reader, (double)axes[0].nodes * axes[1].nodes * field->count);
}

/* A field's values by first axis, second axis and column, in new memory; NULL on failure. */
static double *read_in_order(const Reader *reader, const Axis axes[2], const char *name,
                             const Field *field) {
    size_t row = axes[1].nodes, count = field->count, size = axes[0].nodes * row * count;
    double *stored = malloc(size * sizeof *stored), *ordered = malloc(size * sizeof *ordered);
    int sound = allocated(reader, stored) && allocated(reader, ordered) &&
                read_values(reader, field->variable, name, stored, size);
    for (size_t i = 0; sound && i < size; i++)
        ordered[i] = stored[i / count / row * field->strides[0] +
                            i / count % row * field->strides[1] + i % count * field->strides[2]];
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
    size_t count = field.count, nodes = axes[0].nodes * axes[1].nodes;
    /* Zero has no logarithm, so values are raised to a floor; near it they come back as zero. */
    double least = type == NC_FLOAT ? 1e-45 : 1e-280;
    Column column = {read_scale(reader, field.variable, name, stored, nodes * count),
                     log(least) + 1e-6, 0};
    for (size_t k = 0; k < count; k++) table->columns[*first + k] = column;
    if (!strcmp(name, "X") || !strcmp(name, "Y")) table->columns[*first + count - 1].shares = count;

    int sound = 1;
    if ((axes[0].changed || axes[1].changed) &&
        is_as_built(reader, field.variable, stored, nodes * count))
        sound = refuse(reader, "the axis %s is no longer the one that its values were solved on",
                       axes[!axes[0].changed].name);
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
    for (size_t i = 0; i < table->axes[0].nodes * table->axes[1].nodes; i++) {
        int whole = flags[i] >= 0 && flags[i] < 256 ? (int)flags[i] : -1;
        int is_sound = whole == flags[i] && (whole | STORED_FLAGS) == STORED_FLAGS;
        table->status[i] = (unsigned char)(is_sound ? whole : AIRTABLES_OUTSIDE_DATA);
    }
    free(flags);
    return 1;
}

static int read_fields(const Reader *reader, airtables_table *table, const char *fields) {
    char name[NC_MAX_NAME + 1];
    Field field;
    size_t first = 0, nodes = table->axes[0].nodes * table->axes[1].nodes;
    for (const char *rest = fields; (rest = next_name(rest, name)); table->count += field.count)
        if (!find_field(reader, table->axes, name, &field)) return 0;
    if (!table->count) return refuse(reader, "no fields were named");
    table->columns = calloc(table->count, sizeof *table->columns);
    table->values = calloc(nodes, table->count * sizeof *table->values);
    table->status = calloc(nodes, 1);
    if (!allocated(reader, table->columns) || !allocated(reader, table->values) ||
        !allocated(reader, table->status))
        return 0;
    for (const char *rest = fields; (rest = next_name(rest, name));)
        if (!read_field(reader, table, name, &first)) return 0;
    return read_status(reader, table);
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
        !allocated(reader, table->names = calloc(table->species + 1, table->name_size)))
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
        !read_axis(reader, &table->axes[1]) || !read_fields(reader, table, fields) ||
        !read_species(reader, table))
        return 0;
    if (!(table->options & AIRTABLES_CUBIC)) return 1;
    return (fit_spline(&axes[0], table->values, 1, axes[1].nodes * table->count) &&
            fit_spline(&axes[1], table->values, axes[0].nodes, table->count)) ||
           refuse(reader, "out of memory");
}

static double most_values_in(const char *path) {
    FILE *file = fopen(path, "rb");
    long size = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    if (file) fclose(file);
    return size > 0 ? MOST_VALUES_PER_BYTE * (double)size : HUGE_VAL;
}

airtables_table *airtables_open(const char *path, const char *fields, int options, char *message,
                                size_t message_size) {
    Reader reader = {0, path, message, message_size, most_values_in(path)};
    if (message && message_size) message[0] = '\0';
    if (options & ~(AIRTABLES_CUBIC | AIRTABLES_CLIP)) {
        refuse(&reader, "unknown options %d", options);
        return NULL;
    }
    int code = nc_open(path, NC_NOWRITE, &reader.file);
    if (code != NC_NOERR) {
        refuse(&reader, "%s%s", code < 0 ? "truncated, or not a table: " : "", nc_strerror(code));
        return NULL;
    }
    airtables_table *table = calloc(1, sizeof *table);
    if (table) table->options = options;
    if (!allocated(&reader, table) || !read_table(&reader, table, fields)) {
        airtables_close(table);
        table = NULL;
    }
    nc_close(reader.file);
    return table;
}

void airtables_close(airtables_table *table) {
    if (!table) return;
    for (int axis = 0; axis < 2; axis++) {
        free(table->axes[axis].u);
        free(table->axes[axis].basis);
    }
    free(table->columns);
    free(table->values);
    free(table->status);
    free(table->names);
    free(table);
}

/* ---- Looking up ---- */

typedef struct {
    size_t cell, start, width;
    double weights[4];
} Stencil;

static int is_inside(const Axis *axis, double x) {
    return (x >= axis->low - (EDGE_SLACK * fabs(axis->low) + 1e-300) &&
            x <= axis->high + (EDGE_SLACK * fabs(axis->high) + 1e-300)) ||
           x == axis->single_low || x == axis->single_high;
}

static size_t find_cell(const Axis *axis, double x, double u) {
    double guess = ((axis->even_in_u ? u : x) - axis->guess_from) * axis->guess_scale;
    size_t low = 0, high = axis->nodes - 2, cell = guess > 0 ? (size_t)guess : 0;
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

static Stencil find_stencil(const Axis *axis, double x, int cubic) {
    x = x < axis->low ? axis->low : x > axis->high ? axis->high : x;
    double u = axis->scale.logarithmic ? log(x - axis->scale.origin) : x;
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

static void undo_scales(const airtables_table *table, double *values) {
    for (size_t k = 0; k < table->count; k++) {
        const Column *column = &table->columns[k];
        double total = 0;
        if (column->scale.logarithmic)
            values[k] =
                (values[k] > column->zero_below ? exp(values[k]) : 0) + column->scale.origin;
        for (size_t back = 0; back < column->shares; back++) total += values[k - back];
        for (size_t back = 0; back < column->shares; back++) values[k - back] /= total;
    }
}

int airtables_lookup(const airtables_table *table, double first, double second, double *values) {
    const Axis *axes = table->axes;
    size_t count = table->count, row = axes[1].nodes;
    int inside = is_inside(&axes[0], first) && is_inside(&axes[1], second);
    if (!inside && (!(table->options & AIRTABLES_CLIP) || isnan(first) || isnan(second))) {
        for (size_t k = 0; k < count; k++) values[k] = NAN;
        return AIRTABLES_OUTSIDE_TABLE;
    }
    Stencil across = find_stencil(&axes[0], first, table->options & AIRTABLES_CUBIC);
    Stencil along = find_stencil(&axes[1], second, table->options & AIRTABLES_CUBIC);
    const double *corner = table->values + (across.start * row + along.start) * count;
    for (size_t k = 0; k < count; k++) {
        double total = 0;
        for (size_t i = 0; i < across.width; i++) {
            double line = 0;
            for (size_t j = 0; j < along.width; j++)
                line += along.weights[j] * corner[(i * row + j) * count + k];
            total += across.weights[i] * line;
        }
        values[k] = total;
    }
    undo_scales(table, values);
    const unsigned char *flags = table->status + across.cell * row + along.cell;
    return flags[0] | flags[1] | flags[row] | flags[row + 1] |
           (inside ? 0 : AIRTABLES_OUTSIDE_TABLE);
}

int airtables_count(const airtables_table *table) { return (int)table->count; }

const char *airtables_axis_name(const airtables_table *table, int axis) {
    return table->axes[axis != 0].name;
}

double airtables_axis_min(const airtables_table *table, int axis) {
    return table->axes[axis != 0].low;
}

double airtables_axis_max(const airtables_table *table, int axis) {
    return table->axes[axis != 0].high;
}

const char *airtables_species(const airtables_table *table, int index) {
    if (index < 0 || (size_t)index >= table->species) return NULL;
    return table->names + (size_t)index * table->name_size;
}
