/* ---- One query: find its place, and write whatever is asked of it ----
 *
 * A query holds the values on the first two axes, or of the given pair, and then the mixture.
 * That is 0 in a table without such an axis. Each function returns the status. */

INLINE int leave_blank(const Lookup *table, double *values) {
    for (int k = 0; k < table->count; k++) values[k] = NAN;
    return OUTSIDE_TABLE;
}

INLINE int has_nan(const double query[AXES]) {
    return isnan(query[FIRST]) || isnan(query[SECOND]) || isnan(query[MIXTURE]);
}

INLINE double part_of(const Output *output, Dual found) {
    return output->part > 0 ? found.by[(int)output->part - 1] : found.value;
}

INLINE void place_on_axis(const Lookup *table, int axis, double x, Place *place) {
    place->x[axis] = clipped(&table->axes[axis], x);
    place->u[axis] = u_at(&table->axes[axis], place->x[axis]);
}

/* Any look-up. `guess` may be null; an inverse replaces it by its answer. */
INLINE int evaluate(const Lookup *table, Kind kind, const double query[AXES], double *guess,
                         double *values) {
    const Axis *axes = table->axes;
    Place place;
    if (has_nan(query)) return leave_blank(table, values);
    int inside = is_inside(&axes[MIXTURE], query[MIXTURE]);
    place_on_axis(table, MIXTURE, query[MIXTURE], &place);
    find_blend(table, kind, place.x[MIXTURE], &place.stencils[MIXTURE]);
    if (table->is_inverse) {
        Hunt hunt = {table, &place.stencils[MIXTURE], {0, 0}, {0, 0}, {0, 0}, {0, 0}, 0};
        inside &= find_spot(&hunt, kind, query, guess, &place);
    } else {
        inside &= is_inside(&axes[FIRST], query[FIRST]) && is_inside(&axes[SECOND], query[SECOND]);
        place_on_axis(table, FIRST, query[FIRST], &place);
        place_on_axis(table, SECOND, query[SECOND], &place);
    }
    if (!inside && table->outside == BLANK) return leave_blank(table, values);
    if (guess && table->is_inverse) {
        guess[FIRST] = place.x[FIRST];
        guess[SECOND] = place.x[SECOND];
    }

    find_stencils(table, kind, &place);
    fill_plain(table, kind, &place, values);
    for (int k = table->plain; k < table->count; k++) {
        const Output *output = &table->outputs[k];
        values[(int)output->row] = part_of(output, value_at(table, &place, (int)output->quantity));
    }
    normalise(table, values);
    return cell_status(table, &place) | (inside ? 0 : OUTSIDE_TABLE);
}

INLINE int has_plain_outputs(const Lookup *table) {
    return !table->is_inverse && table->plain == table->count;
}

/* Whether a query is well within the table. */
INLINE int is_usual(const Lookup *table, Kind kind, const double query[AXES]) {
    const Axis *axes = table->axes;
    return !has_nan(query) && is_within(&axes[FIRST], query[FIRST]) &&
           is_within(&axes[SECOND], query[SECOND]) &&
           (!kind.mixed || is_within(&axes[MIXTURE], query[MIXTURE]));
}

INLINE void place_usual(const Lookup *table, Kind kind, const double query[AXES], Place *place) {
    place->x[FIRST] = query[FIRST];
    place->x[SECOND] = query[SECOND];
    place->u[FIRST] = u_at(&table->axes[FIRST], query[FIRST]);
    place->u[SECOND] = u_at(&table->axes[SECOND], query[SECOND]);
    find_blend(table, kind, query[MIXTURE], &place->stencils[MIXTURE]);
    find_stencils(table, kind, place);
}

/* The short way, for a usual query and plain outputs. */
INLINE int fill_usual(const Lookup *table, Kind kind, const Place *place, double *values) {
    fill_plain(table, kind, place, values);
    normalise(table, values);
    return cell_status(table, place);
}
