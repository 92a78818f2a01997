/* ---- The rule at one point within the table ----
 *
 * Sum a stencil in each plane, blend the planes, undo the logarithm, and scale fractions to add up
 * to 1. Each loop over four columns is kept short and free of branches, so that it vectorises. */

/* A point's values on the three axes, their u, and their stencils. */
typedef struct {
    double x[AXES], u[AXES];
    Stencil stencils[AXES];
} Place;

/* Fill in the nearest `x` on an axis, and its `u`. */
INLINE void place_on_axis(const Lookup *table, int axis, double x, Place *place) {
    place->x[axis] = clipped(&table->axes[axis], x);
    place->u[axis] = u_at(&table->axes[axis], place->x[axis]);
}

/* With `x` and `u` filled in. */
INLINE void find_stencils(const Lookup *table, Kind kind, Place *place) {
    find_stencil(&table->axes[FIRST], kind.cubic, place->x[FIRST], place->u[FIRST],
                 &place->stencils[FIRST]);
    find_stencil(&table->axes[SECOND], kind.cubic, place->x[SECOND], place->u[SECOND],
                 &place->stencils[SECOND]);
}

INLINE const double *corner_of(const Lookup *table, const Place *place) {
    const Stencil *stencils = place->stencils;
    return table->values + stencils[MIXTURE].start * table->plane_step +
           stencils[FIRST].start * table->row_step + stencils[SECOND].start * (Offset)table->columns;
}

INLINE int cell_status(const Lookup *table, const Place *place) {
    const Stencil *stencils = place->stencils;
    Offset row = stencils[MIXTURE].cell * (Offset)(table->axes[FIRST].nodes - 1);
    row += stencils[FIRST].cell;
    return (int)table->status[row * (table->axes[SECOND].nodes - 1) + stencils[SECOND].cell];
}

/* The weighted sum of two or four numbers that are `step` apart. */
INLINE double weighted(const double *weights, int cubic, const double *first, Offset step) {
    double sum = weights[0] * first[0] + weights[1] * first[step];
    return cubic ? sum + weights[2] * first[2 * step] + weights[3] * first[3 * step] : sum;
}

/* Four columns from `corner` on. Those past the last column are spare. */
INLINE void sum_quad(const Lookup *table, Kind kind, const double *corner, const Place *place,
                     Quad sums) {
    const double *along = place->stencils[SECOND].weights;
    Offset step = table->columns, row = table->row_step;
    double lines[16];
    for (int k = 0; k < 4; k++) lines[k] = weighted(along, kind.cubic, corner + k, step);
    for (int k = 0; k < 4; k++) lines[4 + k] = weighted(along, kind.cubic, corner + row + k, step);
    if (kind.cubic) {
        for (int k = 0; k < 4; k++) lines[8 + k] = weighted(along, 1, corner + 2 * row + k, step);
        for (int k = 0; k < 4; k++) lines[12 + k] = weighted(along, 1, corner + 3 * row + k, step);
    }
    for (int k = 0; k < 4; k++)
        sums[k] = weighted(place->stencils[FIRST].weights, kind.cubic, lines + k, 4);
}

/* Undo the logarithm of those columns that are `chosen`. */
INLINE void from_logarithms(const Rules *rules, const Quad chosen, Quad values) {
    Quad exponents, kept, undone;
    for (int k = 0; k < 4; k++) exponents[k] = larger(values[k], rules->zero_below[k]);
    for (int k = 0; k < 4; k++) exponents[k] = smaller(exponents[k], LARGEST_EXPONENT);
    for (int k = 0; k < 4; k++) kept[k] = values[k] > rules->zero_below[k] ? 1 : 0;
    for (int k = 0; k < 4; k++) undone[k] = kept[k] * plain_exp(exponents[k]) + rules->origin[k];
    for (int k = 0; k < 4; k++) values[k] = chosen[k] * undone[k] + (1 - chosen[k]) * values[k];
}

/* From a plane's sums to what they bring to the blend. */
INLINE void to_blend(const Rules *rules, Quad values) {
    const double *chosen = rules->blends_values;
    if (chosen[0] + chosen[1] + chosen[2] + chosen[3] > 0) from_logarithms(rules, chosen, values);
}

INLINE void from_blend(const Rules *rules, Quad values) {
    from_logarithms(rules, rules->blends_logarithms, values);
    for (int k = 0; k < 4; k++) values[k] = larger(values[k], rules->least[k]);
    for (int k = 0; k < 4; k++) values[k] = smaller(values[k], rules->most[k]);
}

/* Write the plain outputs of the four columns from `first` on. */
INLINE void fill_quad(const Lookup *table, Kind kind, const Place *place, int first,
                      double *values) {
    const Stencil *blend = &place->stencils[MIXTURE];
    const double *corner = corner_of(table, place) + first;
    const Rules *rules = &table->rules[first / 4];
    Quad totals = {0, 0, 0, 0}, sums;
    if (!kind.mixed) sum_quad(table, kind, corner, place, totals);
    for (int plane = 0; kind.mixed && plane < blend->width; plane++) {
        sum_quad(table, kind, corner + plane * table->plane_step, place, sums);
        to_blend(rules, sums);
        for (int k = 0; k < 4; k++) totals[k] += blend->weights[plane] * sums[k];
    }
    from_blend(rules, totals);
    const Output *outputs = table->outputs + first;
    int count = table->plain - first;
    values[(int)outputs[0].row] = totals[0];
    if (count > 1) values[(int)outputs[1].row] = totals[1];
    if (count > 2) values[(int)outputs[2].row] = totals[2];
    if (count > 3) values[(int)outputs[3].row] = totals[3];
}

INLINE void fill_plain(const Lookup *table, Kind kind, const Place *place, double *values) {
    for (int first = 0; first < table->plain; first += 4) fill_quad(table, kind, place, first, values);
}

INLINE void normalise(const Lookup *table, double *values) {
    for (int k = 0; table->has_shares && k < table->count; k++) {
        int count = (int)table->outputs[k].shares;
        if (!count) continue;
        double *shares = values + (int)table->outputs[k].row + 1 - count, total = 0;
        for (int j = 0; j < count; j++) total += shares[j];
        for (int j = 0; j < count; j++) shares[j] *= 1 / total;
    }
}

/* One column's sum in a plane, with its slopes in u. */
INLINE Dual sloped_sum(const Lookup *table, Kind kind, const double *corner, const Place *place) {
    const Stencil *across = &place->stencils[FIRST], *along = &place->stencils[SECOND];
    Offset step = table->columns, row = table->row_step;
    Quad lines = {0, 0, 0, 0}, rises = {0, 0, 0, 0};
    lines[0] = weighted(across->weights, kind.cubic, corner, row);
    rises[0] = weighted(across->slopes, kind.cubic, corner, row);
    lines[1] = weighted(across->weights, kind.cubic, corner + step, row);
    rises[1] = weighted(across->slopes, kind.cubic, corner + step, row);
    if (kind.cubic) {
        lines[2] = weighted(across->weights, 1, corner + 2 * step, row);
        rises[2] = weighted(across->slopes, 1, corner + 2 * step, row);
        lines[3] = weighted(across->weights, 1, corner + 3 * step, row);
        rises[3] = weighted(across->slopes, 1, corner + 3 * step, row);
    }
    Dual sum = {weighted(along->weights, kind.cubic, lines, 1),
                {weighted(along->weights, kind.cubic, rises, 1),
                 weighted(along->slopes, kind.cubic, lines, 1), 0}};
    return sum;
}

/* A quantity as it is interpolated, which may be a logarithm, with its slopes in u. */
INLINE Dual blended_at(const Lookup *table, Kind kind, const Place *place, int quantity) {
    if (quantity < AXES) return variable(place->u[quantity], quantity);
    const Stencil *blend = &place->stencils[MIXTURE];
    const double *corner = corner_of(table, place) + (quantity - AXES);
    if (!kind.mixed) return sloped_sum(table, kind, corner, place);
    const Rules *rules = &table->rules[(quantity - AXES) / 4];
    int lane = (quantity - AXES) % 4;
    Dual total = {0, {0, 0, 0}};
    for (int plane = 0; plane < blend->width; plane++, corner += table->plane_step) {
        Dual sum = sloped_sum(table, kind, corner, place);
        Quad shares = {sum.value, sum.value, sum.value, sum.value};
        to_blend(rules, shares);
        double gain = rules->blends_values[lane] > 0 ? shares[lane] - rules->origin[lane] : 1;
        total.value += blend->weights[plane] * shares[lane];
        total.by[FIRST] += blend->weights[plane] * gain * sum.by[FIRST];
        total.by[SECOND] += blend->weights[plane] * gain * sum.by[SECOND];
        total.by[MIXTURE] += blend->slopes[plane] * shares[lane];
    }
    return total;
}

APART Dual column_at(const Lookup *table, const Place *place, int quantity) {
    const Rules *rules = &table->rules[(quantity - AXES) / 4];
    int lane = (quantity - AXES) % 4;
    Dual found = blended_at(table, kind_of(table), place, quantity);
    Quad values = {found.value, found.value, found.value, found.value};
    from_blend(rules, values);
    double gain = rules->blends_logarithms[lane] > 0 ? values[lane] - rules->origin[lane] : 1;
    if (values[lane] <= rules->least[lane] || values[lane] >= rules->most[lane]) gain = 0;
    found.value = values[lane];
    for (int axis = 0; axis < AXES; axis++)
        found.by[axis] *= gain / stretch(&table->axes[axis], place->x[axis]);
    return found;
}

/* A quantity in its own unit, with its slopes along the axes in theirs. */
INLINE Dual value_at(const Lookup *table, const Place *place, int quantity) {
    if (quantity < AXES) return variable(place->x[quantity], quantity);
    return column_at(table, place, quantity);
}
