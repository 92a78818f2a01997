/* ---- Looking up arrays: a block of queries is placed while its nodes are fetched ---- */

#define BLOCK 32
#define BITS_OF_ROOT_HALF 0x3fe6a09e667f3bcdull

#if defined(__GNUC__)
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) ((void)0)
#endif

/* One that vectorises. For positive, normal x = 2^k m: ln m = 2 artanh((m - 1)/(m + 1)). */
INLINE double plain_log(double x) {
    Word word = {x};
    unsigned long long exponent = (word.bits + (BITS_OF_ONE - BITS_OF_ROOT_HALF)) >> 52;
    word.bits += BITS_OF_ONE - (exponent << 52);
    double k = (int)exponent - 1023, m = word.number;
    double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
    double early = 2.0 / 3 + z * (2.0 / 5) + z2 * (2.0 / 7 + z * (2.0 / 9));
    double late = 2.0 / 11 + z * (2.0 / 13) + z2 * (2.0 / 15 + z * (2.0 / 17)) + z4 * (2.0 / 19);
    return k * LN2_HIGH + (2 * s + (s * z * (early + z4 * late) + k * LN2_LOW));
}

INLINE void clip_block(const Axis *axis, const double *queries, size_t size, double x[BLOCK],
                       double u[BLOCK]) {
    double low = axis->low, high = axis->high, origin = axis->origin;
    for (size_t q = 0; q < BLOCK; q++) x[q] = q < size ? between(queries[q], low, high) : low;
    if (axis->logarithmic)
        for (size_t q = 0; q < BLOCK; q++) u[q] = plain_log(x[q] - origin);
    else
        memcpy(u, x, BLOCK * sizeof *u);
}

INLINE void fetch_nodes(const Lookup *table, Kind kind, const Place *place) {
    const double *corner = corner_of(table, place);
    int width = kind.cubic ? 4 : 2;
    for (int plane = 0; plane < place->stencils[MIXTURE].width; plane++)
        for (int i = 0; i < width; i++) {
            const double *line = corner + plane * table->plane_step + i * table->row_step;
            PREFETCH(line);
            if (kind.cubic) PREFETCH(line + 2 * table->columns);
            PREFETCH(line + width * table->columns - 1);
        }
}

/* Queries that are not well within the table take the long way, which knows the edges' rules. */
INLINE int look_up_block(const Lookup *table, Kind kind, size_t size,
                         const double *const queries[AXES], double *values, int *status) {
    double x[2][BLOCK], u[2][BLOCK];
    Place places[BLOCK];
    int all_flags = 0;
    clip_block(&table->axes[FIRST], queries[FIRST], size, x[FIRST], u[FIRST]);
    clip_block(&table->axes[SECOND], queries[SECOND], size, x[SECOND], u[SECOND]);
    for (size_t q = 0; q < size; q++) {
        Place *place = &places[q];
        for (int axis = 0; axis < 2; axis++) {
            place->x[axis] = x[axis][q];
            place->u[axis] = u[axis][q];
        }
        place->x[MIXTURE] = queries[MIXTURE] ? clipped(&table->axes[MIXTURE], queries[MIXTURE][q]) : 0;
        find_blend(table, kind, place->x[MIXTURE], &place->stencils[MIXTURE]);
        find_stencils(table, kind, place);
        fetch_nodes(table, kind, place);
    }
    for (size_t q = 0; q < size; q++, values += table->count) {
        const double *kept = places[q].x;
        double mixture = queries[MIXTURE] ? queries[MIXTURE][q] : 0;
        double query[AXES] = {queries[FIRST][q], queries[SECOND][q], mixture};
        int flags = kept[FIRST] == query[FIRST] && kept[SECOND] == query[SECOND] &&
                            kept[MIXTURE] == mixture
                        ? fill_usual(table, kind, &places[q], values)
                        : long_way(table, query[FIRST], query[SECOND], mixture, NULL, values);
        if (status) status[q] = flags;
        all_flags |= flags;
    }
    return all_flags;
}

INLINE int look_up_blocks(const Lookup *table, size_t size, const double *const queries[AXES],
                          double *values, int *status) {
    int flags = 0;
    for (size_t at = 0; at < size; at += BLOCK) {
        size_t some = size - at < BLOCK ? size - at : BLOCK;
        const double *block[AXES] = {queries[FIRST] + at, queries[SECOND] + at,
                                     queries[MIXTURE] ? queries[MIXTURE] + at : NULL};
        double *out = values + at * (size_t)table->count;
        int *flagged = status ? status + at : NULL;
        if (queries[MIXTURE])
            flags |= look_up_block(table, kind_of(table), some, block, out, flagged);
        else if (table->cubic)
            flags |= look_up_block(table, kind_with(1, 0), some, block, out, flagged);
        else
            flags |= look_up_block(table, kind_with(0, 0), some, block, out, flagged);
    }
    return flags;
}

WIDE static int look_up_wide_blocks(const Lookup *table, size_t size,
                                    const double *const queries[AXES], double *values,
                                    int *status) {
    return look_up_blocks(table, size, queries, values, status);
}
