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

/* If a name is that of a slope, such as "dp/de", cut it down to its field. Return the output's
 * part, or -1 after leaving a message. */
static int part_named(const Reader *reader, const airtables_table *table, char *name) {
    char *cut = strstr(name, "/d");
    if (name[0] != 'd' || !cut) return 0;
    int axis = cut[2] ? axis_named(table, cut + 2) : NO_AXIS;
    if (axis == NO_AXIS) return refuse(reader, "%s: slopes are along the table's own axes", name) - 1;
    *cut = '\0';
    memmove(name, name + 1, strlen(name));
    const Known *known = known_as(name);
    if ((known && known->dimension) || !strcmp(name, "status") || !strcmp(name, "phase_set"))
        return refuse(reader, "only a scalar field has slopes, and %s is none", name) - 1;
    return 1 + axis;
}

/* Select the fields that are returned as they are, and count the outputs. */
static int select_plain(const Reader *reader, airtables_table *table, Selection *selection,
                        const char *fields) {
    char name[NC_MAX_NAME + 1];
    for (const char *rest = fields; (rest = next_name(rest, name));) {
        int quantity, count = 1, part = part_named(reader, table, name);
        if (part < 0 || (!part && !select_named(reader, table, selection, name, &quantity, &count)))
            return 0;
        table->lookup.count += count;
    }
    table->lookup.plain = table->lookup.columns;
    return table->lookup.count || refuse(reader, "no fields were named");
}

/* A column's first value is its plain output. Any others come after all of those. */
static int list_outputs(const Reader *reader, airtables_table *table, Selection *selection,
                        const char *fields) {
    Lookup *lookup = &table->lookup;
    Output *outputs = HOLD(table, Output, (size_t)lookup->count);
    char name[NC_MAX_NAME + 1];
    int row = 0, next_plain = 0, next_other = lookup->plain;
    if (!allocated(reader, outputs)) return 0;
    lookup->outputs = outputs;
    for (const char *rest = fields; (rest = next_name(rest, name));) {
        int quantity, count, part = part_named(reader, table, name);
        if (!select_named(reader, table, selection, name, &quantity, &count)) return 0;
        if (part && count > 1) return refuse(reader, "only a scalar field has slopes");
        lookup->has_shares |= is_share(name);
        for (int k = 0; k < count; k++, row++) {
            Output output = {row, quantity + k, part, is_share(name) && k + 1 == count ? count : 0};
            int is_plain = !part && output.quantity == AXES + next_plain;
            outputs[is_plain ? next_plain++ : next_other++] = output;
        }
    }
    return 1;
}
