/* header_driver CALL: answer each line of the input with the status, the state and the values.
 * Compile it with HEADER as a file whose names begin with gas_, and MIXED if that has three axes. */
#include HEADER

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef MIXED
#define QUERY x[0], x[1], x[2]
#else
#define QUERY x[0], x[1]
#endif

int main(int argc, char **argv) {
    double x[3], state[2] = {0, 0}, values[gas_count];
    double *copy = (double *)malloc(gas_size * sizeof(double)); /* as on a device */
    if (argc != 2 || !copy) return 2;
    memcpy(copy, gas_data, gas_size * sizeof(double));
    printf("%d\n", (int)gas_count);
    while (scanf("%lf %lf %lf", &x[0], &x[1], &x[2]) == 3) {
        int status = !strcmp(argv[1], "p T")     ? gas_from_p_T(copy, QUERY, state, values)
                     : !strcmp(argv[1], "rho p") ? gas_from_rho_p(copy, QUERY, state, values)
                                                 : gas_lookup(copy, QUERY, values);
        printf("%d %.17g %.17g", status, state[0], state[1]);
        for (int k = 0; k < gas_count; k++) printf(" %.17g", values[k]);
        printf("\n");
    }
    free(copy);
    return 0;
}
