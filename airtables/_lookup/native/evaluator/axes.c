/* ---- Along one axis: finding a cell, and the weights of the nodes around it ---- */

/* The nodes that a point draws on. A linear stencil uses only the first two. */
typedef struct {
    int cell;
    int start; /* the first of those nodes */
    int width;
    Quad weights;
    Quad slopes; /* of the weights, in u */
} Stencil;

INLINE int is_inside(const Axis *axis, double x) {
    return (x >= axis->inside_from && x <= axis->inside_to) || x == axis->single_low ||
           x == axis->single_high;
}

INLINE double clipped(const Axis *axis, double x) { return between(x, axis->low, axis->high); }

INLINE double u_at(const Axis *axis, double x) {
    return axis->logarithmic ? log(x - axis->origin) : x;
}

INLINE double x_at(const Axis *axis, double u) {
    return axis->logarithmic ? exp(u) + axis->origin : u;
}

/* dx/du. */
INLINE double stretch(const Axis *axis, double x) {
    return axis->logarithmic ? x - axis->origin : 1;
}

INLINE int cell_at(const Axis *axis, double x, double u) {
    int low = 0, high = axis->nodes - 2;
    int cell = (int)(((axis->even_in_u ? u : x) - axis->guess_from) * axis->guess_scale);
    if ((unsigned)cell < (unsigned)axis->bins) cell = (int)axis->guide[cell];
    if ((unsigned)cell <= (unsigned)high && axis->cells[cell].left <= u &&
        u <= axis->cells[cell].right)
        return cell;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (axis->cells[middle].left <= u)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

INLINE int spline_start(int nodes, int cell) {
    int start = cell - 1 < nodes - 4 ? cell - 1 : nodes - 4;
    return start > 0 ? start : 0;
}

INLINE void find_stencil(const Axis *axis, int cubic, double x, double u, Stencil *stencil) {
    int cell = cell_at(axis, x, u);
    double per_width = axis->cells[cell].per_width, t = (u - axis->cells[cell].left) * per_width;
    stencil->cell = cell;
    stencil->start = cubic ? spline_start(axis->nodes, cell) : cell;
    stencil->width = cubic ? 4 : 2;
    if (cubic) {
        const Quad *c = axis->bases[cell].of_power;
        for (int k = 0; k < 4; k++)
            stencil->weights[k] = c[0][k] + t * (c[1][k] + t * (c[2][k] + t * c[3][k]));
        for (int k = 0; k < 4; k++)
            stencil->slopes[k] = per_width * (c[1][k] + t * (2 * c[2][k] + 3 * t * c[3][k]));
    } else {
        stencil->weights[0] = 1 - t;
        stencil->weights[1] = t;
        stencil->slopes[0] = -per_width;
        stencil->slopes[1] = per_width;
    }
}

/* The planes of the nearest mixtures, all on one side of the kink, with Lagrange's weights. */
INLINE void find_blend(const Lookup *table, Kind kind, double x, Stencil *blend) {
    const Axis *axis = &table->axes[MIXTURE];
    if (!kind.mixed) {
        blend->cell = blend->start = 0;
        blend->width = 1;
        blend->weights[0] = 1;
        blend->slopes[0] = 0;
        return;
    }
    int cell = blend->cell = cell_at(axis, x, x), most = kind.cubic ? 4 : 2;
    int low = cell < table->kink ? 0 : table->kink;
    int high = cell < table->kink ? table->kink + 1 : axis->nodes;
    blend->width = most < high - low ? most : high - low;
    blend->start = cell - (kind.cubic && cell > low);
    if (blend->start + blend->width > high) blend->start = high - blend->width;
    const Cell *cells = axis->cells + blend->start;
    Quad nodes = {cells[0].left, 0, 0, 0};
    for (int k = 1; k < blend->width; k++) nodes[k] = cells[k - 1].right;
    for (int k = 0; k < blend->width; k++) {
        double above = 1, slope = 0, below = 1;
        for (int j = 0; j < blend->width; j++) {
            if (j == k) continue;
            slope = slope * (x - nodes[j]) + above;
            above *= x - nodes[j];
            below *= nodes[k] - nodes[j];
        }
        blend->weights[k] = above / below;
        blend->slopes[k] = slope / below;
    }
}
