/* ---- What a look-up reads ---- */

/* A quantity is one of these axes, or from AXES on a column of the values. */
enum { FIRST, SECOND, MIXTURE, AXES };

/* What a query outside the table gets, and the bit that it sets in the status. */
enum { BLANK, CLIP, EXTRAPOLATE };
enum { OUTSIDE_TABLE = 2 };

typedef long long Offset;
typedef double Quad[4];

typedef struct {
    double left, right, per_width; /* in u */
} Cell;

typedef struct {
    Quad of_power[4]; /* a cell's four B-splines, by power of the fraction across it */
} Basis;

/* Interpolation runs in u, which is ln(x - origin) on a logarithmic axis and x otherwise. */
typedef struct {
    int nodes; /* 1 for the mixture axis of a table that has none */
    int logarithmic;
    int even_in_u; /* or rather in x: the scale on which the cell is guessed */
    double origin;
    double low, high;
    double inside_from, inside_to;  /* the ends, widened by round-off */
    double single_low, single_high; /* the ends in single precision, which are inside too */
    double guess_from, guess_scale;
    int bins;           /* if not 0, the guess is one of that many equal bins, */
    const Whole *guide; /* and this has the cell of each */
    const Cell *cells;
    const Basis *bases;
} Axis;

/* How four neighbouring columns turn from sums into values. A logarithm is undone after the
 * planes are blended, or before, if it can be zero in one. */
typedef struct {
    Quad blends_logarithms, blends_values; /* 1 or 0 */
    Quad origin;
    Quad zero_below;  /* as a logarithm */
    Quad least, most; /* interpolation can take a value past its bounds */
} Rules;

typedef struct {
    Whole row; /* of the result */
    Whole quantity;
    Whole part;   /* 0 for the value, and 1 more than the axis for a slope */
    Whole shares; /* on the last of a set of fractions: how many add up to 1 */
} Output;

/* One of the two given values of an inverse look-up. */
typedef struct {
    int argument; /* 0 or 1 */
    int quantity;
    int logarithmic;
    int axis; /* along which it is met */
    double origin;
    double sign;   /* 1 if it rises along that axis, and -1 if it falls */
    double stride; /* a large step in u along that axis */
} Target;

enum { OUTER, INNER };

typedef struct {
    Target targets[2];
    double nearly_met; /* the relative miss from which a step of Newton's leaves only round-off */
    double accepted;   /* that at an edge, up to which a target counts as met */
} Search;

/* How a quantity goes on beyond the table's edges. */
typedef struct {
    double of_density, of_temperature; /* powers */
    double is_energy;                  /* 1 if those scale it from its value at 0 K, and else 0 */
    double of_entropy;                 /* it gains that many times the rise in s */
    double of_heat;                    /* and that many times T times the rise */
} Scaling;

typedef struct {
    const Scaling *scalings;   /* by quantity */
    const double *zero_energy; /* at 0 K, in each plane */
    int has_entropy;           /* whether any quantity does; only then are the next four known */
    int pressure, density, temperature, energy;
    int is_enthalpy; /* the energy */
} PerfectGas;

typedef struct {
    int cubic; /* `values` are then spline coefficients */
    int outside;
    Axis axes[AXES];
    int kink; /* the node of the stoichiometric mixture, or 0 */
    int columns;
    Offset row_step, plane_step;
    const double *values; /* plane by first by second by column, and three spare */
    const Rules *rules;
    const Flags *status; /* by cell of the mixture, first and second axis */
    int count;           /* of outputs */
    int plain;           /* that many of them are the first columns, in order */
    int has_shares;
    const Output *outputs;
    int is_inverse;
    Search search;
    PerfectGas gas; /* if it is to extrapolate */
} Lookup;

/* A value, and its slopes along the three axes. */
typedef struct {
    double value, by[AXES];
} Dual;

/* What the steps branch on. Where a caller passes constants, the compiler drops the other branch. */
typedef struct {
    int cubic, mixed;
} Kind;

INLINE Kind kind_with(int cubic, int mixed) {
    Kind kind = {cubic, mixed};
    return kind;
}

INLINE Kind kind_of(const Lookup *table) {
    return kind_with(table->cubic, table->axes[MIXTURE].nodes > 1);
}
