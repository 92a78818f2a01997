/* The interpolation scheme is the Python package's, and gives the same numbers. */

/* NaN marks missing values and queries off the table, so -ffast-math must not assume it away. */
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#if defined(__clang__)
#pragma float_control(precise, on)
#else
#pragma GCC optimize("no-fast-math")
#endif
#endif

/* Strict C99 would keep GCC from fusing multiplications with additions. */
#if defined(__GNUC__) && !defined(__clang__) && !defined(__INTEL_COMPILER)
#pragma GCC optimize("fp-contract=fast")
#endif

#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* for madvise */
#endif

#include "airtables.h"

#include <float.h>
#include <math.h>
#include <netcdf.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if defined(__linux__)
#include <sys/mman.h>
#endif

typedef int Whole;
typedef unsigned char Flags;

#include "evaluator.c"

#include "parts/table.c"

#include "parts/spline.c"

#include "parts/variables.c"

#include "parts/values.c"

#include "parts/classic.c"

#include "parts/axes.c"

#include "parts/fields.c"

#include "parts/flags.c"

#include "parts/request.c"

#include "parts/search.c"

#include "parts/perfect_gas.c"

#include "parts/single.c"

#include "parts/arrays.c"

#include "parts/interface.c"
