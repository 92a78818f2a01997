/* steps TABLE: print the mean number of evaluations that an inverse from (p,T) takes, from a guess
 * that is 0.1% off and then from none. It includes the reader, to see inside it. */
#include "airtables.c"

int main(int argc, char **argv) {
    enum { STATES = 100 };
    if (argc != 2) return 2;
    airtables_table *forward = airtables_open(argv[1], "p T", AIRTABLES_CUBIC, NULL, 0);
    airtables_table *inverse = airtables_open_given(argv[1], "p T", "e", AIRTABLES_CUBIC, NULL, 0);
    const Lookup *table = &inverse->lookup;
    Stencil blend;
    find_blend(table, kind_of(table), 0, &blend);
    for (int has_guess = 1; has_guess >= 0; has_guess--) {
        int evaluations = 0;
        for (int k = 0; k < STATES; k++) {
            double rho = 2e-4 * pow(1.08, k), e = 25e6 * pow(0.95, k), given[2];
            double guess[2] = {1.001 * rho, 0.999 * e};
            airtables_lookup(forward, rho, e, given);
            Hunt hunt = begin_hunt(table, &blend, given);
            if (!hunt_within(&hunt, kind_of(table), has_guess ? guess : NULL)) return 1;
            evaluations += hunt.evaluations;
        }
        printf("%g\n", (double)evaluations / STATES);
    }
    return 0;
}
