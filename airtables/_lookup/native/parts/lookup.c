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
