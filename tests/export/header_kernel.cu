/* Kernels that call two headers. The host prints T from one of them, with no device. */
#include <stdio.h>

#include "blend.h"
#include "gas.h"

__global__ void in_air(const double *data, const double *rho, const double *e, double *p, int n) {
    int i = blockIdx.x * blockDim.x + threadIdx.x;
    double values[gas_count], state[2] = {0, 0};
    if (i >= n) return;
    gas_lookup(data, rho[i], e[i], values);
    gas_from_p_T(data, values[gas_p], 300, state, values);
    p[i] = values[gas_p];
}

__global__ void in_blend(const double *data, double *values) {
    blend_lookup(data, 0.1, 2e6, 0.2, values);
}

int main(void) {
    double values[gas_count];
    gas_lookup(gas_data, 0.01, 8e6, values);
    printf("%.17g\n", values[gas_T]);
    return 0;
}
