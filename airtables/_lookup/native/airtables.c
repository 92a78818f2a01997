/* The interpolation scheme is the Python package's, and gives the same numbers. */
#include "airtables.h"

#include <math.h>
#include <netcdf.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "parts/table.c"

#include "parts/spline.c"

#include "parts/variables.c"

#include "parts/values.c"

#include "parts/reading.c"

#include "parts/lookup.c"

#include "parts/inverse.c"

#include "parts/interface.c"
