/* Polynomials that stand in for smooth functions inside vector loops. */
#ifndef BOLTZ_NUFFT_POLYNOMIAL_H
#define BOLTZ_NUFFT_POLYNOMIAL_H

enum { BOLTZ_POLYNOMIAL_TERMS = 24 };

typedef struct {
    int degree;
    double coefficients[BOLTZ_POLYNOMIAL_TERMS]; /* of 1, x, x^2, ...; zero past the degree */
} BoltzPolynomial;

typedef long double BoltzCurve(long double x, const void *context);

/* The Chebyshev series of `curve` on [-1, 1], cut after its last term above `tolerance`. */
BoltzPolynomial boltz_polynomial_fit(BoltzCurve *curve, const void *context, double tolerance);

/* The same, cut after this degree. */
BoltzPolynomial boltz_polynomial_of_degree(BoltzCurve *curve, const void *context, int degree);

#endif
