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

/* `edge` has the mixture's place, and for an inverse that at which its search ended. */
APART int extrapolate(const Lookup *table, const double query[AXES], int is_met, Place *edge,
                      double *guess, double *values) {
    double x[AXES] = {query[FIRST], query[SECOND], query[MIXTURE]};
    Departure departure;
    if (table->is_inverse) {
        x[FIRST] = edge->x[FIRST];
        x[SECOND] = edge->x[SECOND];
        if (!is_met && !hunt_beyond(table, &edge->stencils[MIXTURE], query, x))
            return leave_blank(table, values);
        for (int axis = FIRST; guess && axis <= SECOND; axis++) guess[axis] = x[axis];
    }
    place_on_axis(table, FIRST, x[FIRST], edge);
    place_on_axis(table, SECOND, x[SECOND], edge);
    find_stencils(table, kind_of(table), edge);
    if (!depart(table, edge, x, &departure)) return leave_blank(table, values);
    for (int k = 0; k < table->count; k++) {
        const Output *output = &table->outputs[k];
        int quantity = (int)output->quantity;
        Dual found = quantity < MIXTURE ? variable(x[quantity], quantity)
                                        : continued(table, &departure, quantity);
        values[(int)output->row] = part_of(output, found);
    }
    normalise(table, values);
    return cell_status(table, edge) | OUTSIDE_TABLE;
}

/* Fill in `x` and `u` of the first two axes, and say whether the query is met there. */
INLINE int find_place(const Lookup *table, Kind kind, const double query[AXES], const double *guess,
                      Place *place) {
    const Axis *axes = table->axes;
    if (!table->is_inverse) {
        place_on_axis(table, FIRST, query[FIRST], place);
        place_on_axis(table, SECOND, query[SECOND], place);
        return is_inside(&axes[FIRST], query[FIRST]) && is_inside(&axes[SECOND], query[SECOND]);
    }
    Hunt hunt = begin_hunt(table, &place->stencils[MIXTURE], query);
    int is_met = hunt_within(&hunt, kind, guess);
    find_answer(&hunt, query, place->x);
    for (int k = 0; k < 2; k++) {
        int axis = table->search.targets[k].axis;
        place->x[axis] = clipped(&axes[axis], place->x[axis]);
        place->u[axis] = hunt.u[k];
    }
    return is_met;
}

/* Any look-up. `guess` may be null; an inverse replaces it by its answer. */
INLINE int evaluate(const Lookup *table, Kind kind, const double query[AXES], double *guess,
                    double *values) {
    Place place;
    if (has_nan(query)) return leave_blank(table, values);
    place_on_axis(table, MIXTURE, query[MIXTURE], &place);
    find_blend(table, kind, place.x[MIXTURE], &place.stencils[MIXTURE]);
    int is_met = find_place(table, kind, query, guess, &place);
    int inside = is_met && is_inside(&table->axes[MIXTURE], query[MIXTURE]);
    if (!inside && table->outside == BLANK) return leave_blank(table, values);
    if (!inside && table->outside == EXTRAPOLATE)
        return extrapolate(table, query, is_met, &place, guess, values);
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
