/* ---- Splines: not-a-knot cubics in B-spline form, one coefficient per node ---- */

static int stencil_width(const Axis *axis) { return axis->nodes < 4 ? axis->nodes : 4; }

/* The ends repeat, and the second and the second-last node are no knots. */
static double knot(const Axis *axis, int index) {
    if (index < stencil_width(axis)) return axis->cells[0].left;
    return index < axis->nodes ? axis->cells[index - 2].left : axis->cells[axis->nodes - 2].right;
}

/* The recurrence of Cox and de Boor, on polynomials. */
static Basis find_basis(const Axis *axis, int cell) {
    int degree = stencil_width(axis) - 1, span = spline_start(axis->nodes, cell) + degree;
    double left = axis->cells[cell].left, width = axis->cells[cell].right - left;
    Basis basis;
    memset(&basis, 0, sizeof basis);
    basis.of_power[0][0] = 1;
    for (int order = 1; order <= degree; order++) {
        Basis lower = basis;
        memset(&basis, 0, sizeof basis);
        for (int k = 0; k < order; k++) {
            double start = knot(axis, span + k + 1 - order), end = knot(axis, span + k + 1);
            for (int power = 0; power < 4; power++) {
                double own = lower.of_power[power][k];
                double times_t = power ? lower.of_power[power - 1][k] : 0;
                double rising = ((left - start) * own + width * times_t) / (end - start);
                basis.of_power[power][k] += own - rising;
                basis.of_power[power][k + 1] += rising;
            }
        }
    }
    return basis;
}

/* Values whose rows are the nodes of one axis. */
typedef struct {
    double *values;
    size_t sheets, sheet_step, width;
} Rows;

/* Row i becomes `own` times itself, less `other` times row k. */
static void combine_rows(const Rows *rows, int i, double own, int k, double other) {
    for (size_t sheet = 0; sheet < rows->sheets; sheet++) {
        double *into = rows->values + sheet * rows->sheet_step + (size_t)i * rows->width;
        const double *from = rows->values + sheet * rows->sheet_step + (size_t)k * rows->width;
        for (size_t m = 0; m < rows->width; m++) into[m] = own * into[m] - other * from[m];
    }
}

/* Turn node values into coefficients by banded elimination, which needs no pivoting. */
static int fit_spline(const Axis *axis, const Rows *rows) {
    int n = axis->nodes, reach = stencil_width(axis);
    Quad *band = ALLOCATE(Quad, (size_t)n);
    if (!band) return 0;
    for (int i = 0; i < n; i++) {
        int start = spline_start(n, i);
        const Quad *c = axis->bases[i < n - 1 ? i : n - 2].of_power;
        for (int k = 0; k < 4; k++)
            band[i][k] = i < n - 1 ? c[0][k] : c[0][k] + c[1][k] + c[2][k] + c[3][k];
        for (int k = start; k < i; k++) {
            int from = spline_start(n, k);
            double factor = band[i][k - start] / band[k][k - from];
            for (int j = k + 1; j < from + reach; j++)
                band[i][j - start] -= factor * band[k][j - from];
            combine_rows(rows, i, 1, k, factor);
        }
    }
    for (int i = n - 1; i >= 0; i--) {
        int start = spline_start(n, i);
        for (int k = i + 1; k < start + reach; k++) combine_rows(rows, i, 1, k, band[i][k - start]);
        combine_rows(rows, i, 1 / band[i][i - start], i, 0);
    }
    free(band);
    return 1;
}

static int fit_splines(const Lookup *lookup, double *values) {
    size_t planes = (size_t)lookup->axes[MIXTURE].nodes;
    size_t plane_step = (size_t)lookup->plane_step, row_step = (size_t)lookup->row_step;
    if (!row_step) return 1;
    Rows across = {values, planes, plane_step, row_step};
    Rows along = {values, planes * plane_step / row_step, row_step, (size_t)lookup->columns};
    return fit_spline(&lookup->axes[FIRST], &across) && fit_spline(&lookup->axes[SECOND], &along);
}
