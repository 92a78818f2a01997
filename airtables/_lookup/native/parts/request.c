/* ---- From the names that a solver asks for to columns and outputs ---- */

#define MOST_UNASKED 8 /* fields that a look-up needs besides those that it returns */

/* The fields to read, each once. */
typedef struct {
    Field *fields;
    size_t count;
} Selection;

/* Copy the next name of a list, and return the rest; NULL at its end. */
static const char *next_name(const char *list, char name[NC_MAX_NAME + 1]) {
    list += strspn(list, SEPARATORS);
    size_t length = strcspn(list, SEPARATORS);
    snprintf(name, NC_MAX_NAME + 1, "%.*s", (int)length, list);
    return length ? list + length : NULL;
}

/* The first quantity of an axis or a field, and how many it has. A new field joins the selection. */
static int select_named(const Reader *reader, airtables_table *table, Selection *selection,
                        const char *name, int *quantity, int *count) {
    *quantity = axis_named(table, name);
    *count = 1;
    if (*quantity != NO_AXIS) return 1;
    Field *field = selection->fields, *end = field + selection->count;
    while (field < end && strcmp(field->name, name)) field++;
    if (field == end) {
        if (!find_field(reader, table->axes, name, field)) return 0;
        field->first = (size_t)table->lookup.columns;
        table->lookup.columns += (int)field->count;
        selection->count++;
    }
    *quantity = AXES + (int)field->first;
    *count = (int)field->count;
    return 1;
}

/* Select the fields, and count the outputs. */
static int select_asked(const Reader *reader, airtables_table *table, Selection *selection,
                        const char *fields) {
    char name[NC_MAX_NAME + 1];
    int quantity, count;
    for (const char *rest = fields; (rest = next_name(rest, name)); table->lookup.count += count)
        if (!select_named(reader, table, selection, name, &quantity, &count)) return 0;
    table->lookup.plain = table->lookup.columns;
    return table->lookup.count || refuse(reader, "no fields were named");
}

/* A column's first output is its plain one. Any others come after all of those. */
static int list_outputs(const Reader *reader, airtables_table *table, Selection *selection,
                        const char *fields) {
    Lookup *lookup = &table->lookup;
    Output *outputs = HOLD(table, Output, (size_t)lookup->count);
    char name[NC_MAX_NAME + 1];
    int quantity, count, row = 0, next_plain = 0, next_other = lookup->plain;
    if (!allocated(reader, outputs)) return 0;
    lookup->outputs = outputs;
    for (const char *rest = fields; (rest = next_name(rest, name));) {
        if (!select_named(reader, table, selection, name, &quantity, &count)) return 0;
        lookup->has_shares |= is_share(name);
        for (int k = 0; k < count; k++, row++) {
            Output output = {row, quantity + k, is_share(name) && k + 1 == count ? count : 0};
            int is_plain = output.quantity == AXES + next_plain;
            outputs[is_plain ? next_plain++ : next_other++] = output;
        }
    }
    return 1;
}
