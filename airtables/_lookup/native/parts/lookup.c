/* ---- Looking up one state on the axes ---- */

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

static double stencil_sum(const airtables_table *table, const Stencil *across, const Stencil *along,
                          size_t column) {
    size_t count = table->count, row = table->axes[1].nodes;
    const double *corner = table->values + (across->start * row + along->start) * count + column;
    double total = 0;
    for (size_t i = 0; i < across->width; i++) {
        double line = 0;
        for (size_t j = 0; j < along->width; j++)
            line += along->weights[j] * corner[(i * row + j) * count];
        total += across->weights[i] * line;
    }
    return total;
}

INLINE int cell_status(const airtables_table *table, size_t across, size_t along) {
    size_t row = table->axes[1].nodes;
    const unsigned char *flags = table->status + across * row + along;
    return flags[0] | flags[1] | flags[row] | flags[row + 1];
}

/* Scale fractions to add up to 1, and fill in the columns that repeat an axis. */
static void complete(const airtables_table *table, double first, double second, double *values) {
    for (size_t k = 0; k < table->count; k++) {
        const Column *column = &table->columns[k];
        double total = 0;
        if (column->axis != NO_AXIS) values[k] = column->axis ? second : first;
        for (size_t back = 0; back < column->shares; back++) total += values[k - back];
        for (size_t back = 0; back < column->shares; back++) values[k - back] /= total;
    }
}

static int has_no_answer(const airtables_table *table, double first, double second) {
    return !(table->options & AIRTABLES_CLIP) || isnan(first) || isnan(second);
}

static int leave_blank(const airtables_table *table, double *values) {
    for (size_t k = 0; k < table->count; k++) values[k] = NAN;
    return AIRTABLES_OUTSIDE_TABLE;
}

static int look_up(const airtables_table *table, double first, double second, double *values) {
    const Axis *axes = table->axes;
    int inside = is_inside(&axes[0], first) && is_inside(&axes[1], second);
    if (!inside && has_no_answer(table, first, second)) return leave_blank(table, values);
    first = clamped(first, axes[0].low, axes[0].high);
    second = clamped(second, axes[1].low, axes[1].high);
    Stencil across = find_stencil(&axes[0], first, table->options & AIRTABLES_CUBIC);
    Stencil along = find_stencil(&axes[1], second, table->options & AIRTABLES_CUBIC);
    for (size_t k = 0; k < table->count; k++) values[k] = stencil_sum(table, &across, &along, k);
    for (size_t k = 0; k < table->count; k++) {
        const Column *column = &table->columns[k];
        if (column->scale.logarithmic)
            values[k] =
                (values[k] > column->zero_below ? exp(values[k]) : 0) + column->scale.origin;
    }
    complete(table, first, second, values);
    return cell_status(table, across.cell, along.cell) | (inside ? 0 : AIRTABLES_OUTSIDE_TABLE);
}
