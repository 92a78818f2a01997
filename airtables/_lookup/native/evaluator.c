/* The evaluator takes plain arrays, allocates nothing and needs only <math.h>. The file that
 * includes it defines the types Whole and Flags. */

#include "evaluator/words.c"

#include "evaluator/types.c"

#include "evaluator/elementary.c"

#include "evaluator/duals.c"

#include "evaluator/axes.c"

#include "evaluator/point.c"

#include "evaluator/continuation.c"

#include "evaluator/inverse.c"

#include "evaluator/look_up.c"
