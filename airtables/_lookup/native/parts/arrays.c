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

INLINE void place_block(const Axis *axis, const double *queries, size_t size, size_t width,
                        Places *places) {
    double low = axis->low, high = axis->high, origin = axis->scale.origin;
    for (size_t q = 0; q < BLOCK; q++) {
        double x = q < size && queries[q] > low ? queries[q] : low; /* NaN too becomes low */
        places->x[q] = places->u[q] = x < high ? x : high;
    }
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

INLINE void store_column(const Column *column, const double *sums, size_t size, size_t step,
                         double *values) {
    double logs[BLOCK], powers[BLOCK], floor = column->zero_below, origin = column->scale.origin;
    if (!column->scale.logarithmic) {
        for (size_t q = 0; q < size; q++) values[q * step] = sums[4 * q];
        return;
    }
    for (size_t q = 0; q < BLOCK; q++) {
        double raised = sums[4 * q] > floor ? sums[4 * q] : floor;
        logs[q] = raised < LARGEST_EXPONENT ? raised : LARGEST_EXPONENT;
    }
    for (size_t q = 0; q < BLOCK; q++) powers[q] = plain_exp(logs[q]);
    for (size_t q = 0; q < size; q++) values[q * step] = (logs[q] > floor ? powers[q] : 0) + origin;
}

INLINE int look_up_block(const airtables_table *table, size_t width, size_t size,
                         const double *first, const double *second, double *values, int *status) {
    const Axis *axes = table->axes;
    size_t count = table->count, row_step = axes[1].nodes * count;
    const double *corners[BLOCK];
    Places across, along;
    int all_flags = 0, needs_completing = 0;
    place_block(&axes[0], first, size, width, &across);
    place_block(&axes[1], second, size, width, &along);
    for (size_t q = 0; q < BLOCK; q++) {
        corners[q] = table->values + across.start[q] * row_step + along.start[q] * count;
        for (size_t i = 0; i < width; i++) {
            PREFETCH(corners[q] + i * row_step);
            if (width == 4) PREFETCH(corners[q] + i * row_step + 2 * count);
            PREFETCH(corners[q] + i * row_step + width * count - 1);
        }
    }
    for (size_t from = 0; from < count; from += 4) {
        double sums[4 * BLOCK];
        for (size_t q = 0; q < BLOCK; q++)
            sum_quad(corners[q] + from, row_step, count, width, across.weights[q], along.weights[q],
                     sums + 4 * q);
        for (size_t k = from; k < from + 4 && k < count; k++) {
            store_column(&table->columns[k], sums + (k - from), size, count, values + k);
            needs_completing |= table->columns[k].shares || table->columns[k].axis != NO_AXIS;
        }
    }
    for (size_t q = 0; q < size; q++, values += count) {
        int flags = cell_status(table, across.cell[q], along.cell[q]);
        if (needs_completing) complete(table, across.x[q], along.x[q], values);
        if (across.x[q] != first[q] || along.x[q] != second[q])
            flags = look_up(table, first[q], second[q], values); /* it knows the edges' rules */
        if (status) status[q] = flags;
        all_flags |= flags;
    }
    return all_flags;
}

INLINE int look_up_blocks(const airtables_table *table, size_t size, const double *first,
                          const double *second, double *values, int *status) {
    int flags = 0;
    for (size_t at = 0; at < size; at += BLOCK) {
        size_t some = size - at < BLOCK ? size - at : BLOCK;
        double *out = values + at * table->count;
        int *flagged = status ? status + at : NULL;
        flags |= table->options & AIRTABLES_CUBIC
                     ? look_up_block(table, 4, some, first + at, second + at, out, flagged)
                     : look_up_block(table, 2, some, first + at, second + at, out, flagged);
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

WIDE static int look_up_wide_blocks(const airtables_table *table, size_t size, const double *first,
                                    const double *second, double *values, int *status) {
    return look_up_blocks(table, size, first, second, values, status);
}

static int suits_blocks(const airtables_table *table) {
    int is_short = table->axes[0].nodes < 4 || table->axes[1].nodes < 4;
    return !table->searched && !(is_short && table->options & AIRTABLES_CUBIC);
}
