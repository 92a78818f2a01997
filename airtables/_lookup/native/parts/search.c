/* ---- Setting up the search for a state pair that is not the table's axes ---- */

#define ACCEPTED_MISS 1e-12
#define NEARLY_MET_IF_SMOOTH 3e-8
#define NEARLY_MET_AT_KINKS 1e-11

/* How each rises with ln(rho) and with ln(T) in a perfect gas. Only the signs that follow count.
 * Of any pair, the earlier here is met by changing the volume and the later by heating. */
typedef struct {
    const char *name;
    int with_density, with_temperature;
} Trend;

static const Trend TRENDS[] = {{"rho", 1, 0}, {"p", 1, 1}, {"s", -1, 2},
                               {"h", 0, 1},   {"e", 0, 1}, {"T", 0, 1}};
static const char STATE_PAIRS[] =
    "(p,T) (rho,T) (rho,e) (p,h) (p,s) (rho,s) (rho,p) (h,s) (rho,h) (p,e) (T,s)";

static int is_state_pair(const char *first, const char *second) {
    char pair[2 * NC_MAX_NAME + 4], reversed[2 * NC_MAX_NAME + 4];
    snprintf(pair, sizeof pair, "(%.99s,%.99s)", first, second);
    snprintf(reversed, sizeof reversed, "(%.99s,%.99s)", second, first);
    return strstr(STATE_PAIRS, pair) || strstr(STATE_PAIRS, reversed);
}

static const Trend *trend_of(const char *name) {
    const Trend *trend = TRENDS;
    while (strcmp(trend->name, name)) trend++;
    return trend;
}

static int jacobian(const Trend *first, const Trend *second) {
    return first->with_density * second->with_temperature -
           first->with_temperature * second->with_density;
}

/* The sign of a quantity's slope along an axis, with another quantity fixed. */
static double sign_along(const Trend *quantity, const Trend *axis, const Trend *fixed) {
    return jacobian(quantity, fixed) * jacobian(axis, fixed) >= 0 ? 1 : -1;
}

/* The scales of the targets follow in `finish_search`, once their fields are read. */
static int plan_search(const Reader *reader, airtables_table *table, Selection *selection,
                       const char *given) {
    const StoredAxis *axes = table->axes;
    char names[3][NC_MAX_NAME + 1];
    const char *rest = next_name(given, names[0]);
    if (!rest || !(rest = next_name(rest, names[1])) || next_name(rest, names[2]) ||
        !is_state_pair(names[0], names[1]))
        return refuse(reader, "'%.40s' is none of the pairs %s", given, STATE_PAIRS);
    if (!is_state_pair(axes[FIRST].name, axes[SECOND].name))
        return refuse(reader, "damaged: its axes are no state pair");
    if (axis_named(table, names[0]) == FIRST && axis_named(table, names[1]) == SECOND) return 1;

    int outer_axis = trend_of(axes[SECOND].name) < trend_of(axes[FIRST].name);
    const Trend *along[2] = {trend_of(axes[outer_axis].name), trend_of(axes[!outer_axis].name)};
    const Trend *first = trend_of(names[0]), *second = trend_of(names[1]);
    int outer_argument = second < first;
    if (first == along[OUTER] || second == along[INNER]) outer_argument = 0;
    if (second == along[OUTER] || first == along[INNER]) outer_argument = 1;

    Search *search = &table->lookup.search;
    table->lookup.is_inverse = 1;
    search->nearly_met = table->lookup.cubic ? NEARLY_MET_IF_SMOOTH : NEARLY_MET_AT_KINKS;
    search->accepted = axes[0].is_single || axes[1].is_single ? SINGLE_SLACK : ACCEPTED_MISS;
    for (int k = OUTER; k <= INNER; k++) {
        Target *target = &search->targets[k];
        int count;
        target->argument = k == OUTER ? outer_argument : !outer_argument;
        target->axis = k == OUTER ? outer_axis : !outer_axis;
        const Trend *fixed = k == OUTER ? trend_of(names[!outer_argument]) : along[OUTER];
        target->sign = sign_along(trend_of(names[target->argument]), along[k], fixed);
        if (!select_named(reader, table, selection, names[target->argument], &target->quantity,
                          &count))
            return 0;
    }
    return 1;
}

static Scale scale_of(const Lookup *lookup, int quantity) {
    Scale scale;
    if (quantity < AXES) {
        scale.logarithmic = lookup->axes[quantity].logarithmic;
        scale.origin = lookup->axes[quantity].origin;
    } else {
        const Rules *rules = &lookup->rules[(quantity - AXES) / 4];
        scale.logarithmic = rules->blends_logarithms[(quantity - AXES) % 4] > 0;
        scale.origin = rules->origin[(quantity - AXES) % 4];
    }
    return scale;
}

static void finish_search(Lookup *lookup) {
    for (int k = OUTER; lookup->is_inverse && k <= INNER; k++) {
        Target *target = &lookup->search.targets[k];
        Scale scale = scale_of(lookup, target->quantity);
        target->logarithmic = scale.logarithmic;
        target->origin = scale.origin;
        const Axis *axis = &lookup->axes[target->axis];
        target->stride = axis->logarithmic ? 1 : 0.01 * fmax(fabs(axis->low), fabs(axis->high));
    }
}
