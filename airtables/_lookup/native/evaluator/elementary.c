/* ---- An exponential that a compiler can vectorise, good to an ulp or two ---- */

/* ln 2 in two parts, of which the first has exact products with small whole numbers. */
#define LN2_HIGH 0.69314718036912381649
#define LN2_LOW 1.9082149292705877e-10
#define LARGEST_EXPONENT 690.0
#define BITS_OF_ONE 0x3ff0000000000000ull
/* Adding this rounds to a whole number and leaves it, plus 1023, in the lowest bits. */
#define ROUNDER (6755399441055744.0 + 1023)

typedef union {
    double number;
    unsigned long long bits;
} Word;

INLINE double larger(double x, double y) { return x > y ? x : y; }

INLINE double smaller(double x, double y) { return x < y ? x : y; }

INLINE double between(double x, double low, double high) { return smaller(larger(x, low), high); }

/* For x within LARGEST_EXPONENT of zero: 2^k times the Taylor series of the remainder. The whole
 * number k is read from bits, since -ffast-math would cancel the constant that rounds it. */
INLINE double plain_exp(double x) {
    Word rounded = {x * 1.4426950408889634 + ROUNDER}, power_of_two, as_fraction;
    power_of_two.bits = rounded.bits << 52;
    as_fraction.bits = power_of_two.bits >> 11 | BITS_OF_ONE;
    double k = as_fraction.number * 2048 - (2048 + 1023);
    double r = x - k * LN2_HIGH - k * LN2_LOW, r2 = r * r, r4 = r2 * r2;
    double early = 1.0 / 2 + r * (1.0 / 6) + r2 * (1.0 / 24 + r * (1.0 / 120));
    double middle = 1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    double late = 1.0 / 3628800 + r * (1.0 / 39916800) + r2 * (1.0 / 479001600);
    return (1 + (r + r2 * (early + r4 * (middle + r4 * late)))) * power_of_two.number;
}
