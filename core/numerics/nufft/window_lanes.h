/* A window's values on vectors, with one point in each lane. */
#ifndef BOLTZ_NUFFT_WINDOW_LANES_H
#define BOLTZ_NUFFT_WINDOW_LANES_H

#include "core/base/lanes.h"
#include "core/numerics/nufft/window.h"

#include <stddef.h>

/* Every second term of a piece, from the power `lowest` on, over x to that power. */
UNROLLED Lanes half_polynomial(const BoltzPolynomial *piece, int lowest, int degree, Lanes square) {
    int p = degree - (degree - lowest) % 2;
    Lanes sum = piece->coefficients[p] - (Lanes){0};
#pragma GCC unroll 8
    for (p -= 2; p >= 0; p -= 2)
        sum = sum * square + piece->coefficients[p];
    return sum;
}

/* Writes `amplitude` times piece i at x to values + i * stride. The even and odd parts of a piece give its mirror piece
 * too. */
UNROLLED void window_values(const BoltzWindow *window, int width, Lanes x, Lanes amplitude, size_t stride,
                            double *values) {
    const Lanes square = x * x, odd_amplitude = amplitude * x;
#pragma GCC unroll 8
    for (int i = 0; i < width / 2; i++) {
        const Lanes even = amplitude * half_polynomial(&window->pieces[i], 0, width, square);
        const Lanes odd = half_polynomial(&window->pieces[i], 1, width, square);
        LANES_AT(values + i * stride) = even + odd_amplitude * odd;
        LANES_AT(values + (width - 1 - i) * stride) = even - odd_amplitude * odd;
    }
    if (width % 2)
        LANES_AT(values + width / 2 * stride) =
            amplitude * half_polynomial(&window->pieces[width / 2], 0, width, square);
}

#endif
