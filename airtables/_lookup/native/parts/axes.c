/* ---- Reading the axes ---- */

static int read_header(const Reader *reader, StoredAxis *axes) {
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
    return values <= MOST_VALUES_PER_BYTE * reader->bytes ||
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

/* What round-off at an end is relative to, since the end itself can be zero. */
static double size_near(const Axis *axis, double end) {
    if (axis->logarithmic) return fmax(fabs(end), fabs(axis->origin));
    return fmax(fabs(axis->low), fabs(axis->high));
}

static int lay_out_axis(const Reader *reader, airtables_table *table, int index, Scale scale) {
    Axis *axis = &table->lookup.axes[index];
    size_t n = table->axes[index].nodes;
    const double *x = table->axes[index].values;
    double *u = HOLD(table, double, n);
    if (!allocated(reader, u)) return 0;
    axis->nodes = (int)n;
    axis->logarithmic = scale.logarithmic;
    axis->origin = scale.origin;
    axis->low = x[0];
    axis->high = x[n - 1];
    axis->inside_from = axis->low - EDGE_SLACK * size_near(axis, axis->low);
    axis->inside_to = axis->high + EDGE_SLACK * size_near(axis, axis->high);
    axis->single_low = in_single_precision(axis->low);
    axis->single_high = in_single_precision(axis->high);
    for (size_t i = 0; i < n; i++) {
        u[i] = u_at(axis, x[i]);
        if (!isfinite(u[i]) || (i && u[i] <= u[i - 1]))
            return refuse(reader, "the values of %s do not rise; sort the table by them",
                          table->axes[index].name);
    }
    axis->even_in_u = unevenness(u, n) <= unevenness(x, n);
    axis->guess_from = axis->even_in_u ? u[0] : axis->low;
    axis->guess_scale =
        (double)(n - 1) / ((axis->even_in_u ? u[n - 1] : axis->high) - axis->guess_from);

    Cell *cells = HOLD(table, Cell, n - 1);
    Basis *bases = HOLD(table, Basis, n - 1);
    if (!allocated(reader, cells) || !allocated(reader, bases)) return 0;
    axis->cells = cells;
    axis->bases = bases;
    for (size_t i = 0; i + 1 < n; i++) {
        Cell cell = {u[i], u[i + 1], 1 / (u[i + 1] - u[i])};
        cells[i] = cell;
    }
    for (int cell = 0; cell + 1 < axis->nodes; cell++) bases[cell] = find_basis(axis, cell);
    return 1;
}

static int read_axis(const Reader *reader, airtables_table *table, int index) {
    StoredAxis *axis = &table->axes[index];
    int variable, rank;
    if (!succeeded(reader, nc_inq_varid(reader->file, axis->name, &variable), axis->name)) return 0;
    if (nc_inq_varndims(reader->file, variable, &rank) || rank != 1 ||
        nc_inq_vardimid(reader->file, variable, &axis->dimension) ||
        nc_inq_dimlen(reader->file, axis->dimension, &axis->nodes) || axis->nodes < 2)
        return refuse(reader, "look-ups need at least two values of %s", axis->name);
    size_t n = axis->nodes;
    if (!fits_in_file(reader, (double)n)) return 0;
    double *nodes = HOLD(table, double, n);
    if (!allocated(reader, nodes) || !read_values(reader, variable, axis->name, nodes, n)) return 0;

    char text[TEXT_SIZE];
    nc_type type = NC_NAT;
    nc_inq_vartype(reader->file, variable, &type);
    axis->is_single = type == NC_FLOAT;
    axis->changed = !read_text(reader, variable, "units", text) ||
                    (type == NC_DOUBLE && read_text(reader, variable, "crc32", text) &&
                     !is_as_built(reader, variable, nodes, n));
    Scale scale = read_scale(reader, variable, axis->name, nodes, n);
    axis->values = nodes;
    return lay_out_axis(reader, table, index, scale);
}

static int node_at_kink(const Axis *axis, double kink) {
    int found = 0;
    double nearest = SINGLE_SLACK * kink;
    for (int i = 0; i < axis->nodes; i++) {
        double distance = fabs((i ? axis->cells[i - 1].right : axis->low) - kink);
        if (distance > nearest) continue;
        found = i;
        nearest = distance;
    }
    return found;
}

/* A table from which one mixture was selected holds it as a scalar, and has two axes. */
static int read_mixture_axis(const Reader *reader, airtables_table *table) {
    StoredAxis *stored = &table->axes[MIXTURE];
    Axis *axis = &table->lookup.axes[MIXTURE];
    int variable, rank = 1;
    double kink;
    stored->nodes = 1;
    stored->dimension = -1;
    axis->nodes = 1;
    if (!read_text(reader, NC_GLOBAL, "mixture_axis", stored->name)) return 1;
    if (!nc_inq_varid(reader->file, stored->name, &variable))
        nc_inq_varndims(reader->file, variable, &rank);
    if (!rank) stored->name[0] = '\0';
    if (!rank) return 1;
    if (!read_axis(reader, table, MIXTURE)) return 0;
    if (axis->logarithmic) return refuse(reader, "damaged: %s has a log_origin", stored->name);
    if (read_number(reader, NC_GLOBAL, "stoichiometric_mixture", &kink))
        table->lookup.kink = node_at_kink(axis, kink);
    return 1;
}

static int read_axes(const Reader *reader, airtables_table *table) {
    const StoredAxis *axes = table->axes;
    return read_header(reader, table->axes) && read_axis(reader, table, FIRST) &&
           read_axis(reader, table, SECOND) && read_mixture_axis(reader, table) &&
           fits_in_file(reader, (double)axes[0].nodes * axes[1].nodes * axes[MIXTURE].nodes);
}
