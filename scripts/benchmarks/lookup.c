/* Print the CPU seconds that one look-up takes: lookup TABLE FIELDS linear|cubic */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "airtables.h"

enum { QUERIES = 1000000, ROUNDS = 5 };

static double queries[QUERIES][2];

int main(int argc, char **argv) {
    double values[16], best = HUGE_VAL;
    if (argc != 4) return 2;
    int method = argv[3][0] == 'c' ? AIRTABLES_CUBIC : AIRTABLES_LINEAR;
    airtables_table *table = airtables_open(argv[1], argv[2], method, NULL, 0);
    if (!table || airtables_count(table) > 16) return 1;
    for (int i = 0; i < QUERIES; i++)
        for (int axis = 0; axis < 2; axis++) {
            double low = airtables_axis_min(table, axis), high = airtables_axis_max(table, axis);
            queries[i][axis] = low * pow(high / low, (double)rand() / RAND_MAX);
        }
    for (int round = 0; round < ROUNDS; round++) {
        clock_t start = clock();
        for (int i = 0; i < QUERIES; i++)
            airtables_lookup(table, queries[i][0], queries[i][1], values);
        best = fmin(best, (double)(clock() - start) / CLOCKS_PER_SEC / QUERIES);
    }
    printf("%g\n", best);
    airtables_close(table);
    return 0;
}
