/* ---- Reading the status of each cell ---- */

/* A table without flags has none set. One that was averaged or masked still counts. */
static int read_status(const Reader *reader, const airtables_table *table, Flags *status) {
    Field field;
    double *flags;
    if (nc_inq_varid(reader->file, "status", &field.variable)) return 1;
    if (!find_field(reader, table->axes, "status", &field) ||
        !(flags = read_in_order(reader, table->axes, &field)))
        return 0;
    for (size_t i = 0; i < nodes_in_all(table->axes); i++) {
        int whole = flags[i] >= 0 && flags[i] < 256 ? (int)flags[i] : -1;
        int is_sound = whole == flags[i] && (whole | STORED_FLAGS) == STORED_FLAGS;
        status[i] = (Flags)(is_sound ? whole : AIRTABLES_OUTSIDE_DATA);
    }
    free(flags);
    return 1;
}

/* Flag the nodes whose neighbours, along the first `count` axes, have other labels. */
static void flag_edges(const airtables_table *table, const double *labels, int count, Flags *status) {
    const StoredAxis *axes = table->axes;
    size_t strides[AXES] = {axes[1].nodes, 1, nodes_in_plane(axes)};
    for (int k = 0; k < count; k++)
        for (size_t i = 0, step = strides[k]; i < nodes_in_all(axes); i++)
            if (i / step % axes[k].nodes && labels[i] != labels[i - step]) {
                status[i] |= AIRTABLES_NEAR_PHASE_CHANGE;
                status[i - step] |= AIRTABLES_NEAR_PHASE_CHANGE;
            }
}

static int read_phase_changes(const Reader *reader, const airtables_table *table, Flags *status) {
    Field field;
    double *labels;
    if (nc_inq_varid(reader->file, "phase_set", &field.variable)) return 1;
    if (!find_field(reader, table->axes, "phase_set", &field) ||
        !(labels = read_in_order(reader, table->axes, &field)))
        return 0;
    flag_edges(table, labels, AXES, status);
    /* Flagging the edges of the flagged region widens it by one node. */
    for (int pass = 0; table->lookup.cubic && pass < SPLINE_REACH; pass++) {
        for (size_t i = 0; i < nodes_in_all(table->axes); i++)
            labels[i] = status[i] & AIRTABLES_NEAR_PHASE_CHANGE;
        flag_edges(table, labels, MIXTURE, status);
    }
    free(labels);
    return 1;
}

/* A cell has the flags of its corners, in each plane that it blends. */
static void gather_flags(const airtables_table *table, const Flags *of_nodes, Flags *of_cells) {
    const Axis *mixtures = &table->lookup.axes[MIXTURE];
    size_t rows = table->axes[FIRST].nodes, row = table->axes[SECOND].nodes;
    for (int cell = 0; cell == 0 || cell + 1 < mixtures->nodes; cell++) {
        Stencil blend;
        const Cell *span = is_mixed(table->axes) ? &mixtures->cells[cell] : NULL;
        double middle = span ? (span->left + span->right) / 2 : 0;
        find_blend(&table->lookup, kind_of(&table->lookup), middle, &blend);
        for (size_t i = 0; i + 1 < rows; i++)
            for (size_t j = 0; j + 1 < row; j++, of_cells++)
                for (int plane = blend.start; plane < blend.start + blend.width; plane++) {
                    const Flags *corner = of_nodes + ((size_t)plane * rows + i) * row + j;
                    *of_cells |= corner[0] | corner[1] | corner[row] | corner[row + 1];
                }
    }
}

static int read_flags(const Reader *reader, airtables_table *table) {
    Flags *of_nodes = ALLOCATE(Flags, nodes_in_all(table->axes));
    Flags *of_cells = HOLD(table, Flags, nodes_in_all(table->axes));
    int sound = allocated(reader, of_nodes) && allocated(reader, of_cells) &&
                read_status(reader, table, of_nodes) && read_phase_changes(reader, table, of_nodes);
    if (sound) gather_flags(table, of_nodes, of_cells);
    table->lookup.status = of_cells;
    free(of_nodes);
    return sound;
}
