/* lookup TABLE FIELDS linear|cubic QUERIES: print the CPU seconds that each kind of work takes per
 * query. QUERIES is a file of doubles: every rho, and then every e. The fields begin with p and T,
 * and exported.h has the same ones. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "airtables.h"
#include "exported.h"

enum { MOST = 1000000, ROUNDS = 5, FIELDS = 4 };
enum { ELEMENTARY, SINGLE, HEADER, ARRAY, NEAR_RHO_P, NEAR_P_T, FROM_RHO_P, FROM_P_T, KINDS };
static const char *const NAMES[KINDS] = {"elementary", "single",   "header",     "array",
                                         "near_rho_p", "near_p_T", "from_rho_p", "from_p_T"};

static double queries[2 * MOST], values[MOST][FIELDS];
static airtables_table *forward, *from_rho_p, *from_p_T;
static volatile double sink;
/* The compiler sees into the header, and would drop work whose result is not used. */
static int (*volatile from_header)(const double *, double, double, double *) = exported_lookup;

/* The least that a look-up in logarithms must do. */
static void elementary(double rho, double e) {
    double u = log(rho), v = log(e);
    sink = exp(u + v) + exp(0.9 * v) + exp(0.5 * v) + exp(0.01 * u);
}

/* The guess is 0.1% from the answer, as after a time step. */
static void near(const airtables_table *table, double first, double second, double rho, double e) {
    double found[FIELDS], guess[2] = {0.999 * rho, 0.999 * e};
    airtables_lookup_near(table, first, second, guess, found);
}

static void run(int kind, size_t count) {
    const double *rho = queries, *e = queries + count;
    double found[FIELDS];
    if (kind == ARRAY) airtables_lookup_array(forward, count, rho, e, values[0], NULL);
    for (size_t i = 0; kind == ELEMENTARY && i < count; i++) elementary(rho[i], e[i]);
    for (size_t i = 0; kind == SINGLE && i < count; i++)
        airtables_lookup(forward, rho[i], e[i], found);
    for (size_t i = 0; kind == HEADER && i < count; i++)
        from_header(exported_data, rho[i], e[i], found);
    for (size_t i = 0; kind > ARRAY && i < count; i++) {
        double p = values[i][0], T = values[i][1];
        if (kind == NEAR_RHO_P) near(from_rho_p, rho[i], p, rho[i], e[i]);
        if (kind == NEAR_P_T) near(from_p_T, p, T, rho[i], e[i]);
        if (kind == FROM_RHO_P) airtables_lookup(from_rho_p, rho[i], p, found);
        if (kind == FROM_P_T) airtables_lookup(from_p_T, p, T, found);
    }
}

int main(int argc, char **argv) {
    double best[KINDS];
    FILE *file = argc == 5 ? fopen(argv[4], "rb") : NULL;
    if (!file) return 2;
    size_t count = fread(queries, sizeof *queries, 2 * MOST, file) / 2;
    int method = argv[3][0] == 'c' ? AIRTABLES_CUBIC : AIRTABLES_LINEAR;
    forward = airtables_open(argv[1], argv[2], method, NULL, 0);
    from_rho_p = airtables_open_given(argv[1], "rho p", "e T", method, NULL, 0);
    from_p_T = airtables_open_given(argv[1], "p T", "rho e", method, NULL, 0);
    if (!forward || !from_rho_p || !from_p_T || airtables_count(forward) != FIELDS) return 1;
    for (int round = 0; round < ROUNDS; round++)
        for (int kind = 0; kind < KINDS; kind++) {
            clock_t start = clock();
            run(kind, count);
            double seconds = (double)(clock() - start) / CLOCKS_PER_SEC / (double)count;
            best[kind] = round ? fmin(best[kind], seconds) : seconds;
        }
    for (int kind = 0; kind < KINDS; kind++) printf("%s %g\n", NAMES[kind], best[kind]);
    return 0;
}
