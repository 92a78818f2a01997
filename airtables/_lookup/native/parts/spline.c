/* ---- Splines: not-a-knot cubics in B-spline form, one coefficient per node ---- */

static size_t stencil_width(const Axis *axis) { return axis->nodes < 4 ? axis->nodes : 4; }

INLINE size_t stencil_start(const Axis *axis, size_t cell) {
    size_t start = cell ? cell - 1 : 0, last = axis->nodes - stencil_width(axis);
    return start < last ? start : last;
}

/* The ends repeat, and the second and the second-last node are no knots. */
static double knot(const Axis *axis, size_t index) {
    if (index < stencil_width(axis)) return axis->u[0];
    return axis->u[index < axis->nodes ? index - 2 : axis->nodes - 1];
}

/* The recurrence of Cox and de Boor, on polynomials. `basis` starts zeroed. */
static void find_basis(const Axis *axis, size_t cell, Basis basis) {
    size_t degree = stencil_width(axis) - 1, span = stencil_start(axis, cell) + degree;
    double left = axis->u[cell], width = axis->u[cell + 1] - left;
    basis[0][0] = 1;
    for (size_t order = 1; order <= degree; order++) {
        Basis lower;
        memcpy(lower, basis, sizeof lower);
        memset(basis, 0, sizeof lower);
        for (size_t k = 0; k < order; k++) {
            double start = knot(axis, span + k + 1 - order), end = knot(axis, span + k + 1);
            for (size_t power = 0; power < 4; power++) {
                double times_t = power ? lower[k][power - 1] : 0;
                double rising =
                    ((left - start) * lower[k][power] + width * times_t) / (end - start);
                basis[k][power] += lower[k][power] - rising;
                basis[k + 1][power] += rising;
            }
        }
    }
}

INLINE void cubic_weights(const Axis *axis, size_t cell, double t, double weights[4]) {
    for (size_t k = 0; k < 4; k++) {
        const double *c = axis->basis[cell][k];
        weights[k] = c[0] + t * (c[1] + t * (c[2] + t * c[3]));
    }
}

/* Subtract factor times row k from row i, in each of the sheets of nodes by width values. */
static void subtract_rows(double *values, size_t sheets, size_t nodes, size_t width, size_t i,
                          size_t k, double factor) {
    for (size_t sheet = 0; sheet < sheets; sheet++, values += nodes * width)
        for (size_t m = 0; m < width; m++) values[i * width + m] -= factor * values[k * width + m];
}

/* Turn node values into coefficients by banded elimination, which needs no pivoting. */
static int fit_spline(const Axis *axis, double *values, size_t sheets, size_t width) {
    size_t n = axis->nodes, reach = stencil_width(axis);
    Quad *band = ALLOCATE(Quad, n);
    if (!band) return 0;
    for (size_t i = 0; i < n; i++) {
        size_t start = stencil_start(axis, i);
        cubic_weights(axis, i < n - 1 ? i : n - 2, i < n - 1 ? 0 : 1, band[i]);
        for (size_t k = start; k < i; k++) {
            size_t from = stencil_start(axis, k);
            double factor = band[i][k - start] / band[k][k - from];
            for (size_t j = k + 1; j < from + reach; j++)
                band[i][j - start] -= factor * band[k][j - from];
            subtract_rows(values, sheets, n, width, i, k, factor);
        }
    }
    for (size_t i = n; i-- > 0;) {
        size_t start = stencil_start(axis, i);
        for (size_t k = i + 1; k < start + reach; k++)
            subtract_rows(values, sheets, n, width, i, k, band[i][k - start]);
        for (size_t sheet = 0; sheet < sheets; sheet++)
            for (size_t m = 0; m < width; m++)
                values[(sheet * n + i) * width + m] /= band[i][i - start];
    }
    free(band);
    return 1;
}
