/* ---- Looking up one query, in the best version for this processor ---- */

/* The long way does everything. */
INLINE int the_long_way(const Lookup *table, double first, double second, double mixture,
                        double *guess, double *values) {
    double query[AXES] = {first, second, mixture};
    if (kind_of(table).mixed) return evaluate(table, kind_of(table), query, guess, values);
    return table->cubic ? evaluate(table, kind_with(1, 0), query, guess, values)
                        : evaluate(table, kind_with(0, 0), query, guess, values);
}

APART int long_way(const Lookup *table, double first, double second, double mixture, double *guess,
                   double *values) {
    return the_long_way(table, first, second, mixture, guess, values);
}

WIDE APART int wide_long_way(const Lookup *table, double first, double second, double mixture,
                             double *guess, double *values) {
    return the_long_way(table, first, second, mixture, guess, values);
}

/* With few outputs, setting up a loop over them would take as long as the sums. */
INLINE int the_short_way(const Lookup *table, Kind kind, double first, double second,
                         double *values) {
    double query[AXES] = {first, second, 0};
    Place place;
    if (!is_usual(table, kind, query)) return long_way(table, first, second, 0, NULL, values);
    place_usual(table, kind, query, &place);
    if (table->plain > 4 || table->has_shares) return fill_usual(table, kind, &place, values);
    fill_quad(table, kind, &place, 0, values);
    return cell_status(table, &place);
}

#define SHORT_WAY(name, cubic)                                                                     \
    APART int name(const Lookup *table, double first, double second, double mixture,               \
                   double *guess, double *values) {                                                \
        (void)mixture, (void)guess;                                                                \
        return the_short_way(table, kind_with(cubic, 0), first, second, values);                   \
    }

SHORT_WAY(linear_way, 0)
SHORT_WAY(cubic_way, 1)
WIDE SHORT_WAY(wide_linear_way, 0)
WIDE SHORT_WAY(wide_cubic_way, 1)

static Way *best_way(const Lookup *table) {
    if (!has_plain_outputs(table) || kind_of(table).mixed) return IS_WIDE ? wide_long_way : long_way;
    if (table->cubic) return IS_WIDE ? wide_cubic_way : cubic_way;
    return IS_WIDE ? wide_linear_way : linear_way;
}
