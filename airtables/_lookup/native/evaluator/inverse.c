/* ---- Looking up from another pair, by solving the interpolant itself ----
 *
 * From a guess, Newton's method runs on both targets at once. Without one, or if that fails, two
 * searches nest: the inner one meets its target by heating, and the outer one by changing the
 * volume. Each keeps its root bracketed, so neither can be led astray. */

#define MOST_STEPS 200
#define MOST_FREE_STEPS 8

/* A search under way. Its pairs are in the order OUTER, INNER. */
typedef struct {
    const Lookup *table;
    const Stencil *blend;
    double goals[2];
    double low[2], high[2]; /* of u */
    double u[2];
    int is_beyond; /* whether it runs in the continued gas */
    int evaluations;
} Hunt;

/* A quantity less its target, and its slopes in u. Both carry the target's sign. */
typedef struct {
    double value, by_outer, by_inner;
    double scale; /* against which the value is small or large */
} Miss;

/* The next point to try, between two ends that may not have been tried themselves. */
typedef struct {
    double u, low, high, last_step;
    int is_low_tried, is_high_tried;
} Bracket;

INLINE double goal_of(const Target *target, double value) {
    value = between(value, -1e300, 1e300);
    return target->logarithmic ? log(larger(value - target->origin, 1e-300)) : value;
}

INLINE Miss miss_of(const Hunt *hunt, int which, Dual found) {
    const Target *targets = hunt->table->search.targets;
    int is_swapped = targets[OUTER].axis != FIRST;
    double sign = targets[which].sign;
    Miss miss;
    miss.value = sign * (found.value - hunt->goals[which]);
    miss.by_outer = sign * (is_swapped ? found.by[SECOND] : found.by[FIRST]);
    miss.by_inner = sign * (is_swapped ? found.by[FIRST] : found.by[SECOND]);
    miss.scale = 1 + fabs(hunt->goals[which]);
    if (!targets[which].logarithmic) /* the goal can be zero, but round-off goes with the field */
        miss.scale += fabs(miss.by_outer) * targets[OUTER].stride +
                      fabs(miss.by_inner) * targets[INNER].stride;
    return miss;
}

INLINE void set_u(const Lookup *table, int axis, double u, Place *place) {
    place->u[axis] = u;
    place->x[axis] = table->axes[axis].even_in_u ? u : x_at(&table->axes[axis], u);
}

/* Both targets in the continued gas, on their own scales and with slopes in u. */
APART void find_continued(const Hunt *hunt, Dual found[2]) {
    const Lookup *table = hunt->table;
    const Target *targets = table->search.targets;
    double x[AXES] = {0, 0, table->axes[MIXTURE].low};
    Place edge;
    Departure departure;
    edge.x[MIXTURE] = x[MIXTURE];
    edge.stencils[MIXTURE] = *hunt->blend;
    for (int k = OUTER; k <= INNER; k++) {
        int axis = targets[k].axis;
        x[axis] = x_at(&table->axes[axis], hunt->u[k]);
        place_on_axis(table, axis, x[axis], &edge);
    }
    find_stencils(table, kind_of(table), &edge);
    depart(table, &edge, x, &departure);
    for (int k = OUTER; k <= INNER; k++) {
        Dual value = continued(table, &departure, targets[k].quantity);
        value.value -= targets[k].origin;
        value.by[FIRST] *= stretch(&table->axes[FIRST], x[FIRST]);
        value.by[SECOND] *= stretch(&table->axes[SECOND], x[SECOND]);
        found[k] = targets[k].logarithmic ? logarithm(value) : value;
        if (targets[k].quantity == targets[k].axis) found[k] = variable(hunt->u[k], targets[k].axis);
    }
}

INLINE void find_misses(Hunt *hunt, Kind kind, Miss *outer, Miss *inner) {
    const Lookup *table = hunt->table;
    const Target *targets = table->search.targets;
    hunt->evaluations++;
    if (hunt->is_beyond) {
        Dual found[2];
        find_continued(hunt, found);
        *outer = miss_of(hunt, OUTER, found[OUTER]);
        *inner = miss_of(hunt, INNER, found[INNER]);
        return;
    }
    int is_swapped = targets[OUTER].axis != FIRST;
    Place place;
    set_u(table, FIRST, is_swapped ? hunt->u[INNER] : hunt->u[OUTER], &place);
    set_u(table, SECOND, is_swapped ? hunt->u[OUTER] : hunt->u[INNER], &place);
    if (kind.mixed)
        place.stencils[MIXTURE] = *hunt->blend;
    else
        find_blend(table, kind, 0, &place.stencils[MIXTURE]);
    find_stencils(table, kind, &place);
    *outer = miss_of(hunt, OUTER, blended_at(table, kind, &place, targets[OUTER].quantity));
    *inner = miss_of(hunt, INNER, blended_at(table, kind, &place, targets[INNER].quantity));
}

INLINE int is_small(Miss miss, double tolerance) {
    return fabs(miss.value) <= tolerance * miss.scale;
}

/* Newton's method from `u`, and whether it settled within the table. */
INLINE int follow(Hunt *hunt, Kind kind) {
    double nearly_met = hunt->table->search.nearly_met;
    for (int step = 0; step < MOST_FREE_STEPS; step++) {
        Miss outer, inner;
        find_misses(hunt, kind, &outer, &inner);
        double determinant = outer.by_outer * inner.by_inner - outer.by_inner * inner.by_outer;
        double across = outer.value * inner.by_inner - inner.value * outer.by_inner;
        double along = inner.value * outer.by_outer - outer.value * inner.by_outer;
        if (!(fabs(determinant) > 1e-100 * (fabs(across) + fabs(along)))) break;
        double u = hunt->u[OUTER] - across / determinant, v = hunt->u[INNER] - along / determinant;
        hunt->u[OUTER] = between(u, hunt->low[OUTER], hunt->high[OUTER]);
        hunt->u[INNER] = between(v, hunt->low[INNER], hunt->high[INNER]);
        if (is_small(outer, nearly_met) && is_small(inner, nearly_met))
            return hunt->u[OUTER] == u && hunt->u[INNER] == v;
    }
    return 0;
}

INLINE Bracket open_bracket(const Hunt *hunt, int which) {
    Bracket span = {hunt->u[which], hunt->low[which], hunt->high[which], 0, 0, 0};
    return span;
}

/* Narrow the bracket by the miss at its point, and say whether its next point is the root.
 * That is Newton's, unless it leaves the bracket or gains too slowly. */
INLINE int advance(Bracket *span, Miss miss, double slope, double nearly_met) {
    double u = span->u;
    if (miss.value > 0) {
        span->high = u;
        span->is_high_tried = 1;
    } else {
        span->low = u;
        span->is_low_tried = 1;
    }
    int is_closed = span->is_low_tried && span->is_high_tried;
    double reach = span->high - span->low;
    if (is_closed) reach = smaller(reach, span->last_step / 2);
    int is_newton = fabs(miss.value) < slope * reach;
    if (is_newton)
        span->u = u - miss.value / slope;
    else if (is_closed)
        span->u = (span->low + span->high) / 2;
    else
        span->u = span->is_low_tried ? span->high : span->low;
    span->last_step = fabs(span->u - u);
    return is_newton && is_small(miss, nearly_met);
}

INLINE int is_spent(const Bracket *span) {
    return span->high - span->low <= 4e-16 * (fabs(span->low) + fabs(span->high));
}

/* Whether the inner target is met. It leaves the outer miss there, and the root's drift dv/du. */
INLINE int solve_inner(Hunt *hunt, Kind kind, Miss *outer, double *drift) {
    Bracket span = open_bracket(hunt, INNER);
    Miss inner;
    int is_settled, steps = 0;
    do {
        hunt->u[INNER] = span.u;
        find_misses(hunt, kind, outer, &inner);
        is_settled = advance(&span, inner, inner.by_inner, hunt->table->search.nearly_met);
    } while (!is_settled && !is_spent(&span) && ++steps < MOST_STEPS);
    outer->value += outer->by_inner * (span.u - hunt->u[INNER]);
    hunt->u[INNER] = span.u;
    *drift = is_settled ? -inner.by_outer / inner.by_inner : 0;
    return is_settled || is_small(inner, hunt->table->search.accepted);
}

/* The nested searches, from `u`. Targets that cannot be met leave it at the nearest edge. */
INLINE int bracket(Hunt *hunt, Kind kind) {
    Bracket span = open_bracket(hunt, OUTER);
    int is_last = 0;
    for (int step = 0; step < MOST_STEPS; step++) {
        Miss miss;
        double drift;
        int is_inner_met = solve_inner(hunt, kind, &miss, &drift);
        if (is_last) return is_inner_met && is_small(miss, hunt->table->search.accepted);
        double slope = miss.by_outer + miss.by_inner * drift;
        int is_settled = advance(&span, miss, slope, hunt->table->search.nearly_met);
        double v = hunt->u[INNER] + drift * (span.u - hunt->u[OUTER]);
        hunt->u[OUTER] = span.u;
        hunt->u[INNER] = between(v, hunt->low[INNER], hunt->high[INNER]);
        if (is_settled && is_inner_met) return 1;
        is_last = is_settled || is_spent(&span); /* on an edge, only the root itself can tell */
    }
    return 0;
}

/* Start from a guess on the table's axes, or from its middle. An axis that is given needs neither. */
INLINE void start_from(Hunt *hunt, const double *guess) {
    for (int k = 0; k < 2; k++) {
        const Target *target = &hunt->table->search.targets[k];
        double u = (hunt->low[k] + hunt->high[k]) / 2;
        if (target->quantity == target->axis)
            u = hunt->goals[k];
        else if (guess)
            u = u_at(&hunt->table->axes[target->axis], guess[target->axis]);
        hunt->u[k] = between(u, hunt->low[k], hunt->high[k]);
    }
}

INLINE int is_within(const Axis *axis, double x) { return x >= axis->low && x <= axis->high; }

INLINE Hunt begin_hunt(const Lookup *table, const Stencil *blend, const double *given) {
    Hunt hunt = {table, blend, {0, 0}, {0, 0}, {0, 0}, {0, 0}, 0, 0};
    for (int k = 0; k < 2; k++) {
        const Target *target = &table->search.targets[k];
        const Axis *axis = &table->axes[target->axis];
        hunt.goals[k] = goal_of(target, given[target->argument]);
        hunt.low[k] = axis->cells[0].left;
        hunt.high[k] = axis->cells[axis->nodes - 2].right;
    }
    return hunt;
}

/* Whether the targets are met within the table. A guess off the table is none. */
INLINE int hunt_within(Hunt *hunt, Kind kind, const double *guess) {
    const Axis *axes = hunt->table->axes;
    if (guess && is_within(&axes[FIRST], guess[FIRST]) && is_within(&axes[SECOND], guess[SECOND])) {
        start_from(hunt, guess);
        if (follow(hunt, kind)) return 1;
    }
    start_from(hunt, 0);
    return bracket(hunt, kind);
}

/* The values on the first two axes. One that is given is kept to the last digit. */
INLINE void find_answer(const Hunt *hunt, const double *given, double *x) {
    for (int k = 0; k < 2; k++) {
        const Target *target = &hunt->table->search.targets[k];
        x[target->axis] = target->quantity == target->axis
                              ? given[target->argument]
                              : x_at(&hunt->table->axes[target->axis], hunt->u[k]);
    }
}

/* Search on in the continued gas, from `x` on an edge, and say whether there is a root. */
APART int hunt_beyond(const Lookup *table, const Stencil *blend, const double *given, double *x) {
    Hunt hunt = begin_hunt(table, blend, given);
    double zero_energy = zero_energy_at(table, blend).value;
    hunt.is_beyond = 1;
    for (int k = 0; k < 2; k++)
        widen(table, table->search.targets[k].axis, zero_energy, &hunt.low[k], &hunt.high[k]);
    start_from(&hunt, x);
    if (!bracket(&hunt, kind_of(table))) return 0;
    find_answer(&hunt, given, x);
    return 1;
}
