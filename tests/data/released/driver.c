/* driver TABLE FIELDS OPTIONS: describe the table, then look up each line of standard input.
 * RELEASE is the newest format that the reader knows. */
#include <stdio.h>
#include <stdlib.h>

#include "airtables.h"

static int look_up(const airtables_table *table, double first, double second, double *values) {
#if RELEASE >= 3
    double third;
    if (airtables_axis_count(table) == 3 && scanf("%lf", &third) == 1)
        return airtables_lookup_mixed(table, first, second, third, values);
#endif
    return airtables_lookup(table, first, second, values);
}

int main(int argc, char **argv) {
    char message[256];
    double first, second, values[100];
    if (argc != 4) return 2;
    airtables_table *table =
        airtables_open(argv[1], argv[2], atoi(argv[3]), message, sizeof message);
    if (!table) {
        fprintf(stderr, "%s\n", message);
        return 1;
    }
    printf("%s %.17g %.17g %s\n", airtables_axis_name(table, 1), airtables_axis_min(table, 1),
           airtables_axis_max(table, 1), airtables_species(table, 2));
    while (scanf("%lf %lf", &first, &second) == 2) {
        printf("%d", look_up(table, first, second, values));
        for (int k = 0; k < airtables_count(table); k++) printf(" %.17g", values[k]);
        printf("\n");
    }
    airtables_close(table);
    return 0;
}
