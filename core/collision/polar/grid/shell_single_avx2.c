/* The shell sum in single precision, which has twice the lanes. */
#define BOLTZ_LANES 8
#define BOLTZ_SINGLE
#include "core/collision/polar/grid/shell_lanes.h"

#include "core/base/tensor.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

/* Adding this rounds a coefficient to 2^-25 of the largest. Small ones then lose their last bits, which depend on the
 * order of earlier sums, and which floats would magnify. */
static const double GRAIN = 0x1.8p27;

/* Products of far tails fall below the normal floats, where some processors are a hundred times slower. */
static unsigned flush_to_zero(unsigned mode) {
#ifdef __SSE__
    const unsigned before = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(mode ? _MM_FLUSH_ZERO_ON : _MM_FLUSH_ZERO_OFF);
    return before;
#else
    return mode;
#endif
}

static void sum_rounded(const BoltzShell *shell, const BoltzDirection *directions, int count, bool separate,
                        const double *coefficients, double *out, double *scratch) {
    const size_t size = boltz_space_size(&shell->space);
    const size_t values = boltz_shell_values(shell, separate);
    const double largest = boltz_largest(coefficients, size), unit = isnormal(largest) ? largest : 1,
                 inverse = 1 / unit;
    const unsigned mode = flush_to_zero(1);
    Real *rounded = (Real *)scratch;
#pragma omp simd
    for (size_t k = 0; k < size; k++)
        rounded[k] = (Real)((inverse * coefficients[k] + GRAIN) - GRAIN);
    memset(out, 0, values * sizeof *out);
    for (int first = 0; first < count; first += BOLTZ_SHELL_GROUP)
        add_shell(shell, directions + first, (int)fmin(count - first, BOLTZ_SHELL_GROUP), separate, rounded, out,
                  scratch + (size + 15) / 16 * 8);
    flush_to_zero(mode);
    for (size_t i = 0; i < values; i++)
        out[i] *= unit * unit;
}

BoltzShellSum *const boltz_shell_sum_single = sum_rounded;
