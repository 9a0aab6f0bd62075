/* Works in extended precision, because changing from Chebyshev terms to powers loses a few digits. */
#include "core/numerics/nufft/polynomial.h"

#include <math.h>

enum { TERMS = BOLTZ_POLYNOMIAL_TERMS };

static void chebyshev_series(BoltzCurve *curve, const void *context, long double *series) {
    for (int node = 0; node < TERMS; node++) {
        const long double x = sinl(M_PIl * (node + 0.5L - TERMS / 2.0L) / TERMS), value = curve(x, context) / TERMS;
        long double previous = 1, current = x;
        series[0] += value;
        for (int k = 1; k < TERMS; k++) {
            series[k] += 2 * value * current;
            const long double next = 2 * x * current - previous;
            previous = current;
            current = next;
        }
    }
}

static BoltzPolynomial in_powers(const long double *series, int degree) {
    BoltzPolynomial fit = {.degree = degree};
    long double powers[TERMS] = {series[0]};
    for (int k = 1; k <= fit.degree; k++) {
        long double term = ldexpl(series[k], k - 1); /* T_k leads with 2^(k-1) x^k */
        for (int p = k; p >= 0; p -= 2) {
            powers[p] += term;
            if (p >= 2)
                term *= -(long double)(p * (p - 1)) / ((k - p + 2) * (k + p - 2));
        }
    }
    for (int p = 0; p <= fit.degree; p++)
        fit.coefficients[p] = (double)powers[p];
    return fit;
}

BoltzPolynomial boltz_polynomial_fit(BoltzCurve *curve, const void *context, double tolerance) {
    long double series[TERMS] = {0};
    chebyshev_series(curve, context, series);
    int degree = TERMS - 1;
    while (degree > 0 && fabsl(series[degree]) < tolerance)
        degree--;
    return in_powers(series, degree);
}

BoltzPolynomial boltz_polynomial_of_degree(BoltzCurve *curve, const void *context, int degree) {
    long double series[TERMS] = {0};
    chebyshev_series(curve, context, series);
    return in_powers(series, degree);
}
