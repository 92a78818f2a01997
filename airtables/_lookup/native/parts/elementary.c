/* ---- Logarithms and exponentials that a compiler can vectorise, good to an ulp or two ---- */

/* ln 2 in two parts, of which the first has exact products with small whole numbers. */
#define LN2_HIGH 0.69314718036912381649
#define LN2_LOW 1.9082149292705877e-10
#define BITS_OF_ONE UINT64_C(0x3ff0000000000000)
#define BITS_OF_ROOT_HALF UINT64_C(0x3fe6a09e667f3bcd)

INLINE double from_bits(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* For positive, normal x = 2^k m, with m near 1: ln m = 2 artanh((m - 1)/(m + 1)). */
INLINE double plain_log(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    uint64_t exponent = (bits + (BITS_OF_ONE - BITS_OF_ROOT_HALF)) >> 52;
    double k = (int32_t)exponent - 1023, m = from_bits(bits - (exponent << 52) + BITS_OF_ONE);
    double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
    double early = 2.0 / 3 + z * (2.0 / 5) + z2 * (2.0 / 7 + z * (2.0 / 9));
    double late = 2.0 / 11 + z * (2.0 / 13) + z2 * (2.0 / 15 + z * (2.0 / 17)) + z4 * (2.0 / 19);
    return k * LN2_HIGH + (2 * s + (s * z * (early + z4 * late) + k * LN2_LOW));
}

/* For x within 708 of zero: 2^k times the Taylor series of the remainder. */
INLINE double plain_exp(double x) {
    int32_t exponent = (int32_t)(x * 1.4426950408889634 + 1023.5);
    double k = exponent - 1023, r = x - k * LN2_HIGH - k * LN2_LOW, r2 = r * r, r4 = r2 * r2;
    double early = 1.0 / 2 + r * (1.0 / 6) + r2 * (1.0 / 24 + r * (1.0 / 120));
    double middle = 1.0 / 720 + r * (1.0 / 5040) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
    double late = 1.0 / 3628800 + r * (1.0 / 39916800) + r2 * (1.0 / 479001600);
    double series = 1 + (r + r2 * (early + r4 * (middle + r4 * late)));
    return series * from_bits((uint64_t)(uint32_t)exponent << 52);
}
