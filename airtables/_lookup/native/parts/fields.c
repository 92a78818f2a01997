/* ---- Reading fields into columns ---- */

/* Of an amount, over its largest node. Beside a zero, the spline of a logarithm rings by decades. */
#define MOST_OVERSHOOT 10

typedef struct {
    char name[NC_MAX_NAME + 1];
    int variable;
    size_t first;             /* column */
    size_t count;             /* of columns */
    size_t strides[AXES + 1]; /* of each axis and of the columns, in whatever order stored */
} Field;

static int find_field(const Reader *reader, const StoredAxis *axes, const char *name, Field *field) {
    int rank, dimensions[AXES + 1], found = 0, needed = is_mixed(axes) ? 7 : 3;
    char last[NC_MAX_NAME + 1] = "";
    size_t stride = 1, length;
    memset(field, 0, sizeof *field);
    snprintf(field->name, sizeof field->name, "%s", name);
    field->count = 1;
    if (nc_inq_varid(reader->file, name, &field->variable) ||
        nc_inq_varndims(reader->file, field->variable, &rank) || rank > AXES + 1 ||
        nc_inq_vardimid(reader->file, field->variable, dimensions))
        rank = 0;
    for (int k = rank; k-- > 0; stride *= length) {
        int role = 0;
        while (role < AXES && dimensions[k] != axes[role].dimension) role++;
        if (nc_inq_dimlen(reader->file, dimensions[k], &length) || !length || found >> role & 1) {
            found = 0;
            break;
        }
        found |= 1 << role;
        field->strides[role] = stride;
        if (role == AXES) field->count = length, nc_inq_dimname(reader->file, dimensions[k], last);
    }
    if ((found & needed) != needed)
        return refuse(reader, "no field %s on (%s%s%s, %s)", name, axes[MIXTURE].name,
                      is_mixed(axes) ? ", " : "", axes[0].name, axes[1].name);
    const Known *known = known_as(name);
    if ((known || !strcmp(name, "status")) &&
        strcmp(last, known && known->dimension ? known->dimension : ""))
        return refuse(reader, "%s has %s dimension; select with lists or slices", name,
                      *last ? "a further" : "lost a");
    return fits_in_file(reader, (double)axes[0].nodes * axes[1].nodes * axes[MIXTURE].nodes *
                                    field->count);
}

/* A field's values by plane, first axis, second axis and column, in new memory, or NULL. */
static double *read_in_order(const Reader *reader, const StoredAxis *axes, const Field *field) {
    size_t row = axes[1].nodes, count = field->count, size = nodes_in_all(axes) * count;
    const size_t *strides = field->strides;
    double *stored = ALLOCATE(double, size), *ordered = ALLOCATE(double, size);
    int sound = allocated(reader, stored) && allocated(reader, ordered) &&
                read_values(reader, field->variable, field->name, stored, size);
    for (size_t i = 0; sound && i < size; i++) {
        size_t node = i / count, line = node / row;
        ordered[i] = stored[line / axes[0].nodes * strides[MIXTURE] +
                            line % axes[0].nodes * strides[0] + node % row * strides[1] +
                            i % count * strides[AXES]];
    }
    free(stored);
    if (!sound) free(ordered);
    return sound ? ordered : NULL;
}

static int add_up_to_one(const double *fractions, size_t nodes, size_t count) {
    for (size_t node = 0; node < nodes; node++) {
        double total = 0;
        for (size_t k = 0; k < count; k++) total += fractions[node * count + k];
        if (fabs(total - 1) > 1e-6) return 0;
    }
    return 1;
}

static int is_share(const char *name) { return !strcmp(name, "X") || !strcmp(name, "Y"); }

static void set_rules(Rules *all, const Field *field, Scale scale, double floor, double highest,
                      int has_planes) {
    const Known *known = known_as(field->name);
    int is_amount = scale.logarithmic && known && known->scale == AMOUNT;
    int blends_values = is_amount && has_planes;
    double most = strcmp(field->name, "condensed_fraction") ? MOST_OVERSHOOT * highest : 1;
    for (size_t column = field->first; column < field->first + field->count; column++) {
        Rules *rules = &all[column / 4];
        size_t k = column % 4;
        rules->blends_logarithms[k] = scale.logarithmic && !blends_values;
        rules->blends_values[k] = blends_values;
        rules->origin[k] = scale.origin;
        rules->zero_below[k] = log(floor) + 1e-6;
        rules->least[k] = is_amount ? 0 : -DBL_MAX;
        rules->most[k] = is_amount ? most : DBL_MAX;
    }
}

/* Where a node's columns begin. Short axes are padded, so this is not simply in proportion. */
static size_t node_offset(const airtables_table *table, size_t node) {
    const Lookup *lookup = &table->lookup;
    size_t rows = table->axes[FIRST].nodes, line = node / table->axes[SECOND].nodes;
    return line / rows * (size_t)lookup->plane_step + line % rows * (size_t)lookup->row_step +
           node % table->axes[SECOND].nodes * (size_t)lookup->columns;
}

static int read_field(const Reader *reader, const airtables_table *table, const Field *field,
                      Rules *rules, double *values) {
    nc_type type;
    double *stored;
    const StoredAxis *axes = table->axes;
    const char *name = field->name;
    if (!succeeded(reader, nc_inq_vartype(reader->file, field->variable, &type), name) ||
        !(stored = read_in_order(reader, axes, field)))
        return 0;
    size_t count = field->count, nodes = nodes_in_all(axes);
    /* Zero has no logarithm, so values are raised to a floor; near it they come back as zero. */
    double least = type == NC_FLOAT ? 1e-45 : 1e-280;
    Scale scale = read_scale(reader, field->variable, name, stored, nodes * count);
    double highest = 0;

    int sound = 1;
    for (const StoredAxis *axis = axes; sound && axis < axes + AXES; axis++)
        if (axis->changed && is_as_built(reader, field->variable, stored, nodes * count))
            sound = refuse(reader,
                           "the axis %s is no longer the one that its values were solved on",
                           axis->name);
    for (size_t i = 0; sound && i < nodes * count; i++) {
        double value = stored[i];
        if (isnan(value))
            sound = refuse(reader, "%s has missing values, and a look-up needs every node", name);
        else if (isinf(value) || (scale.logarithmic && value < scale.origin))
            sound = refuse(reader, "damaged: %s holds impossible values", name);
        highest = fmax(highest, value);
        if (scale.logarithmic) value = log(fmax(value - scale.origin, least));
        values[node_offset(table, i / count) + field->first + i % count] = value;
    }
    if (sound && is_share(name) && !add_up_to_one(stored, nodes, count))
        sound = refuse(reader, "%s does not add up to 1; are species missing, or packed?", name);
    set_rules(rules, field, scale, least, highest, is_mixed(axes));
    free(stored);
    return sound;
}

/* An axis of fewer than four nodes is padded; the padding has no weight. */
static Offset padded(const Axis *axis) { return axis->nodes < 4 ? 4 : axis->nodes; }

/* The columns, of which `lookup` already has the number. They are not yet a spline's. */
static double *read_columns(const Reader *reader, airtables_table *table, const Field *fields,
                            size_t field_count) {
    Lookup *lookup = &table->lookup;
    lookup->row_step = padded(&lookup->axes[SECOND]) * lookup->columns;
    lookup->plane_step = padded(&lookup->axes[FIRST]) * lookup->row_step;
    size_t size = (size_t)lookup->plane_step * table->axes[MIXTURE].nodes;
    double *values = hold_aligned(table, size + 3);
    Rules *rules = HOLD(table, Rules, (size_t)lookup->columns / 4 + 1);
    if (!allocated(reader, values) || !allocated(reader, rules)) return NULL;
    lookup->values = values;
    lookup->rules = rules;
    for (size_t k = 0; k < field_count; k++)
        if (!read_field(reader, table, &fields[k], rules, values)) return NULL;
    return values;
}

/* The names are characters as built, and strings once xarray has dropped their encoding. */
static int read_species(const Reader *reader, airtables_table *table) {
    int variable, rank, dimensions[2];
    nc_type type;
    size_t length = NC_MAX_NAME;
    if (nc_inq_varid(reader->file, "species", &variable)) return 1;
    if (nc_inq_vartype(reader->file, variable, &type) ||
        nc_inq_varndims(reader->file, variable, &rank))
        return refuse(reader, "cannot read the species' names");
    if (rank == (type == NC_CHAR)) return 1; /* one was selected, and X and Y went with the rest */
    if ((type != NC_CHAR && type != NC_STRING) || rank != 1 + (type == NC_CHAR) ||
        nc_inq_vardimid(reader->file, variable, dimensions) ||
        nc_inq_dimlen(reader->file, dimensions[0], &table->species) ||
        (rank == 2 && nc_inq_dimlen(reader->file, dimensions[1], &length)))
        return refuse(reader, "the species' names are not stored as text");
    table->name_size = length + 1;
    if (!fits_in_file(reader, (double)table->species * table->name_size) ||
        !allocated(reader, table->names = HOLD(table, char, (table->species + 1) * table->name_size)))
        return 0;
    for (size_t j = 0; j < table->species; j++) {
        size_t start[2] = {j, 0}, count[2] = {1, length};
        char *name = table->names + j * table->name_size, *string = NULL;
        int code = type == NC_CHAR ? nc_get_vara_text(reader->file, variable, start, count, name)
                                   : nc_get_var1_string(reader->file, variable, start, &string);
        if (!succeeded(reader, code, "species")) return 0;
        if (string) snprintf(name, table->name_size, "%s", string), nc_free_string(1, &string);
    }
    return 1;
}
