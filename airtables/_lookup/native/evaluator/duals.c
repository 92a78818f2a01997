/* ---- Arithmetic on a value together with its slopes along the three axes ---- */

#define LEAST_POSITIVE 1e-300
#define LARGEST_GROWTH 600.0 /* as an exponent; it leaves room for the value that it scales */

INLINE Dual constant(double value) {
    Dual x = {value, {0, 0, 0}};
    return x;
}

/* The value on an axis itself. */
INLINE Dual variable(double value, int axis) {
    Dual x = {value, {(double)(axis == FIRST), (double)(axis == SECOND), (double)(axis == MIXTURE)}};
    return x;
}

/* x + factor y. */
INLINE Dual added(Dual x, double factor, Dual y) {
    x.value += factor * y.value;
    for (int axis = 0; axis < AXES; axis++) x.by[axis] += factor * y.by[axis];
    return x;
}

INLINE Dual scaled(double factor, Dual x) { return added(constant(0), factor, x); }

/* A function of x, from its value and its slope. */
INLINE Dual chained(double value, double slope, Dual x) {
    x.value = value;
    for (int axis = 0; axis < AXES; axis++) x.by[axis] *= slope;
    return x;
}

APART Dual product(Dual x, Dual y) { return added(scaled(y.value, x), x.value, chained(0, 1, y)); }

INLINE Dual quotient(Dual x, Dual y) {
    double inverse = 1 / y.value;
    return product(x, chained(inverse, -inverse * inverse, y));
}

/* a b - c d. */
INLINE Dual cross(Dual a, Dual b, Dual c, Dual d) { return added(product(a, b), -1, product(c, d)); }

/* It is flat where x is not positive. */
INLINE Dual logarithm(Dual x) {
    double floored = larger(x.value, LEAST_POSITIVE);
    return chained(log(floored), x.value > LEAST_POSITIVE ? 1 / floored : 0, x);
}

/* It is flat where it would overflow or underflow. */
INLINE Dual exponential(Dual x) {
    double value = exp(between(x.value, -LARGEST_GROWTH, LARGEST_GROWTH));
    return chained(value, fabs(x.value) < LARGEST_GROWTH ? value : 0, x);
}
