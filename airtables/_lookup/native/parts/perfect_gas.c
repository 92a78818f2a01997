/* ---- Setting up the continuation of the fields beyond the table's edges ---- */

#define TRANSPORT 0.75 /* the power of T, between those of hard spheres and Maxwell's molecules */

/* What is not listed keeps its value at the edge. */
static const struct {
    const char *names;
    Scaling scaling;
} SCALINGS[] = {
    {"p", {1, 1, 0, 0, 0}},
    {"rho concentration electron_density dp_de_rho", {1, 0, 0, 0, 0}},
    {"T dp_drho_e", {0, 1, 0, 0, 0}},
    {"e h", {0, 1, 1, 0, 0}},
    {"g", {0, 1, 1, 0, -1}},
    {"s", {0, 0, 0, 1, 0}},
    {"a_eq a_frozen a_inf a_phase", {0, 0.5, 0, 0, 0}},
    {"dT_drho_e", {-1, 1, 0, 0, 0}},
    {"mu k_frozen k_eq", {0, TRANSPORT, 0, 0, 0}},
    {"sigma", {0, 1.5, 0, 0, 0}},
    {"diffusivity", {-1, TRANSPORT, 0, 0, 0}},
    {"absorption_classical", {-1, TRANSPORT - 1, 0, 0, 0}},
};

static Scaling scaling_of(const char *name) {
    char listed[NC_MAX_NAME + 1];
    Scaling none = {0, 0, 0, 0, 0};
    for (size_t k = 0; k < sizeof SCALINGS / sizeof *SCALINGS; k++)
        for (const char *rest = SCALINGS[k].names; (rest = next_name(rest, listed));)
            if (!strcmp(listed, name)) return SCALINGS[k].scaling;
    return none;
}

static int is_selected(const airtables_table *table, const Selection *selection, const char *name) {
    for (size_t k = 0; k < selection->count; k++)
        if (!strcmp(selection->fields[k].name, name)) return 1;
    return axis_named(table, name) != NO_AXIS;
}

static int is_stored(const Reader *reader, const char *name) {
    int variable;
    return !nc_inq_varid(reader->file, name, &variable);
}

static int require(const Reader *reader, const char *name, const char *purpose) {
    return is_stored(reader, name) ||
           refuse(reader, "extrapolating %s needs %s in the table", purpose, name);
}

/* A field's or an axis's value at every node, in new memory, or NULL. */
static double *read_on_nodes(const Reader *reader, const airtables_table *table, const char *name) {
    Field field;
    int axis = axis_named(table, name);
    if (axis == NO_AXIS)
        return find_field(reader, table->axes, name, &field) ? read_in_order(reader, table->axes, &field)
                                                             : NULL;
    size_t count = nodes_in_all(table->axes), step = axis == FIRST ? table->axes[SECOND].nodes : 1;
    double *values = ALLOCATE(double, count);
    for (size_t i = 0; values && i < count; i++)
        values[i] = table->axes[axis].values[i / step % table->axes[axis].nodes];
    return allocated(reader, values) ? values : NULL;
}

/* Follow the line through a plane's node of least energy and its warmest neighbour down to 0 K. */
static int zero_from_coldest(const Reader *reader, const StoredAxis *axes, const double *energy,
                             const double *T, double *zero) {
    size_t row = axes[SECOND].nodes, count = nodes_in_plane(axes), cold = 0;
    for (size_t i = 0; i < count; i++)
        if (energy[i] < energy[cold]) cold = i;
    size_t around[4] = {cold - row, cold + row, cold - 1, cold + 1}, warm = cold;
    int exists[4] = {cold >= row, cold + row < count, cold % row > 0, (cold + 1) % row > 0};
    for (int k = 0; k < 4; k++)
        if (exists[k] && T[around[k]] > T[warm]) warm = around[k];
    if (!(energy[warm] > energy[cold]))
        return refuse(reader, "cannot extrapolate: at the lowest energy, T does not rise with it");
    *zero = energy[cold] - T[cold] * (energy[warm] - energy[cold]) / (T[warm] - T[cold]);
    return 1;
}

/* That of the unreacted mixture, unless the gas lies below it, as burnt gas does. */
static int read_zero_energy(const Reader *reader, const airtables_table *table, const char *name,
                            double *zeros) {
    const StoredAxis *axes = table->axes;
    double unreacted = energy_at_0K(reader), *T = NULL, *energy = read_on_nodes(reader, table, name);
    int sound = energy != NULL, is_above = !isnan(unreacted);
    for (size_t i = 0; sound && is_above && i < nodes_in_all(axes); i++)
        is_above = energy[i] > unreacted;
    if (sound && !is_above)
        sound = require(reader, "T", "the energy of this gas") &&
                (T = read_on_nodes(reader, table, "T")) != NULL;
    for (size_t plane = 0; sound && plane < axes[MIXTURE].nodes; plane++) {
        size_t start = plane * nodes_in_plane(axes);
        zeros[plane] = unreacted;
        if (T) sound = zero_from_coldest(reader, axes, energy + start, T + start, &zeros[plane]);
    }
    free(energy);
    free(T);
    return sound;
}

static int plan_continuation(const Reader *reader, airtables_table *table, Selection *selection) {
    PerfectGas *gas = &table->lookup.gas;
    gas->is_enthalpy = is_stored(reader, "h") && !is_stored(reader, "e");
    gas->has_entropy = is_selected(table, selection, "s") || is_selected(table, selection, "g");
    const char *energy = gas->is_enthalpy ? "h" : "e", *needed[4] = {"p", "rho", "T", energy};
    int count, *quantities[4] = {&gas->pressure, &gas->density, &gas->temperature, &gas->energy};
    for (int k = 0; gas->has_entropy && k < 4; k++)
        if (!require(reader, needed[k], "the entropy") ||
            !select_named(reader, table, selection, needed[k], quantities[k], &count))
            return 0;

    Scaling *scalings = HOLD(table, Scaling, (size_t)(AXES + table->lookup.columns));
    double *zeros = HOLD(table, double, table->axes[MIXTURE].nodes);
    if (!allocated(reader, scalings) || !allocated(reader, zeros)) return 0;
    gas->scalings = scalings;
    gas->zero_energy = zeros;
    for (int axis = 0; axis < AXES; axis++) scalings[axis] = scaling_of(table->axes[axis].name);
    for (const Field *field = selection->fields; field < selection->fields + selection->count; field++)
        for (size_t k = 0; k < field->count; k++)
            scalings[AXES + field->first + k] = scaling_of(field->name);
    if (!is_selected(table, selection, "e") && !is_selected(table, selection, "h")) return 1;
    return read_zero_energy(reader, table, energy, zeros);
}
