/* ---- How the functions are compiled ---- */

#if defined(__CUDACC__)
#define INLINE static inline __host__ __device__
#define APART static __noinline__ __host__ __device__
#elif defined(__GNUC__)
#define INLINE static inline __attribute__((always_inline))
#define APART static __attribute__((noinline))
#else
#define INLINE static inline
#define APART static
#endif

/* Strict C99 would keep GCC from fusing multiplications with additions. */
#if defined(__GNUC__) && !defined(__clang__) && !defined(__INTEL_COMPILER) && !defined(__NVCOMPILER)
#define FUSING optimize("fp-contract=fast"),
#else
#define FUSING
#endif

/* Compilers assume an x86 of 2003 unless told otherwise, so carry a version for newer ones. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(__CUDACC__) &&                            \
    !defined(__AVX2__) && !defined(AIRTABLES_NO_DISPATCH)
#define WIDE __attribute__((FUSING target("avx2,fma")))
#define IS_WIDE (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#else
#define WIDE
#define IS_WIDE 0
#endif
