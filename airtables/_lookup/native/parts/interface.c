/* ---- The functions of airtables.h ---- */

#define NO_MIXTURE (-DBL_MAX) /* comparing a NaN would trip a solver's floating-point traps */

static double size_of(const char *path) {
    FILE *file = fopen(path, "rb");
    long size = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    if (file) fclose(file);
    return size > 0 ? (double)size : HUGE_VAL;
}

static int read_table(const Reader *reader, airtables_table *table, Selection *selection,
                      const char *given, const char *fields) {
    double *values;
    if (!is_whole(reader) || !read_axes(reader, table) ||
        !select_plain(reader, table, selection, fields) ||
        !list_outputs(reader, table, selection, fields) ||
        (given && !plan_search(reader, table, selection, given)) ||
        (table->lookup.outside == EXTRAPOLATE && !plan_continuation(reader, table, selection)) ||
        !(values = read_columns(reader, table, selection->fields, selection->count)) ||
        !read_flags(reader, table) || !read_species(reader, table))
        return 0;
    finish_search(&table->lookup);
    table->way = best_way(&table->lookup);
    if (!table->lookup.cubic) return 1;
    return fit_splines(&table->lookup, values) || refuse(reader, "out of memory");
}

static void set_options(const Reader *reader, airtables_table *table, int options) {
    char method[TEXT_SIZE];
    int is_built_cubic =
        read_text(reader, NC_GLOBAL, "lookup_method", method) && !strcmp(method, "cubic");
    table->lookup.cubic =
        options & AIRTABLES_CUBIC || (options & AIRTABLES_AS_BUILT && is_built_cubic);
    table->lookup.outside = options & AIRTABLES_EXTRAPOLATE ? EXTRAPOLATE
                            : options & AIRTABLES_CLIP      ? CLIP
                                                            : BLANK;
}

airtables_table *airtables_open(const char *path, const char *fields, int options, char *message,
                                size_t message_size) {
    return airtables_open_given(path, NULL, fields, options, message, message_size);
}

airtables_table *airtables_open_given(const char *path, const char *given, const char *fields,
                                      int options, char *message, size_t message_size) {
    Reader reader = {0, path, message, message_size, size_of(path)};
    if (message && message_size) message[0] = '\0';
    if (options & ~(AIRTABLES_CUBIC | AIRTABLES_CLIP | AIRTABLES_EXTRAPOLATE | AIRTABLES_AS_BUILT)) {
        refuse(&reader, "unknown options %d", options);
        return NULL;
    }
    if (options & AIRTABLES_CLIP && options & AIRTABLES_EXTRAPOLATE) {
        refuse(&reader, "choose one of AIRTABLES_CLIP and AIRTABLES_EXTRAPOLATE");
        return NULL;
    }
    int code = nc_open(path, NC_NOWRITE, &reader.file);
    if (code != NC_NOERR) {
        refuse(&reader, "%s%s", code < 0 ? "truncated, or not a table: " : "", nc_strerror(code));
        return NULL;
    }
    airtables_table *table = ALLOCATE(airtables_table, 1);
    Selection selection = {ALLOCATE(Field, strlen(fields) / 2 + 1 + MOST_UNASKED), 0};
    if (table) set_options(&reader, table, options);
    if (!allocated(&reader, table) || !allocated(&reader, selection.fields) ||
        !read_table(&reader, table, &selection, given, fields)) {
        airtables_close(table);
        table = NULL;
    }
    free(selection.fields);
    nc_close(reader.file);
    return table;
}

void airtables_close(airtables_table *table) {
    for (int k = 0; table && k < table->block_count; k++) free(table->blocks[k]);
    free(table);
}

int airtables_lookup(const airtables_table *table, double first, double second, double *values) {
    return airtables_lookup_mixed_near(table, first, second, NO_MIXTURE, NULL, values);
}

int airtables_lookup_near(const airtables_table *table, double first, double second,
                          double guess[2], double *values) {
    return airtables_lookup_mixed_near(table, first, second, NO_MIXTURE, guess, values);
}

int airtables_lookup_array(const airtables_table *table, size_t size, const double *first,
                           const double *second, double *values, int *status) {
    return airtables_lookup_mixed_array(table, size, first, second, NULL, values, status);
}

int airtables_lookup_mixed(const airtables_table *table, double first, double second, double third,
                           double *values) {
    return airtables_lookup_mixed_near(table, first, second, third, NULL, values);
}

int airtables_lookup_mixed_near(const airtables_table *table, double first, double second,
                                double third, double guess[2], double *values) {
    const Lookup *lookup = &table->lookup;
    if ((third != NO_MIXTURE) != is_mixed(table->axes)) return leave_blank(lookup, values);
    return table->way(lookup, first, second, is_mixed(table->axes) ? third : 0, guess, values);
}

int airtables_lookup_mixed_array(const airtables_table *table, size_t size, const double *first,
                                 const double *second, const double *third, double *values,
                                 int *status) {
    const Lookup *lookup = &table->lookup;
    const double *queries[AXES] = {first, second, third};
    if (has_plain_outputs(lookup) && (third != NULL) == is_mixed(table->axes))
        return IS_WIDE ? look_up_wide_blocks(lookup, size, queries, values, status)
                       : look_up_blocks(lookup, size, queries, values, status);
    int all_flags = 0;
    double guess[2] = {-DBL_MAX, -DBL_MAX};
    for (size_t q = 0; q < size; q++, values += lookup->count) {
        double mixture = third ? third[q] : NO_MIXTURE;
        int flags = airtables_lookup_mixed_near(table, first[q], second[q], mixture, guess, values);
        if (status) status[q] = flags;
        all_flags |= flags;
    }
    return all_flags;
}

int airtables_count(const airtables_table *table) { return table->lookup.count; }

int airtables_axis_count(const airtables_table *table) { return MIXTURE + is_mixed(table->axes); }

static int numbered(const airtables_table *table, int axis) {
    return axis == MIXTURE && is_mixed(table->axes) ? axis : axis != 0;
}

const char *airtables_axis_name(const airtables_table *table, int axis) {
    return table->axes[numbered(table, axis)].name;
}

double airtables_axis_min(const airtables_table *table, int axis) {
    return table->lookup.axes[numbered(table, axis)].low;
}

double airtables_axis_max(const airtables_table *table, int axis) {
    return table->lookup.axes[numbered(table, axis)].high;
}

const char *airtables_species(const airtables_table *table, int index) {
    if (index < 0 || (size_t)index >= table->species) return NULL;
    return table->names + (size_t)index * table->name_size;
}
