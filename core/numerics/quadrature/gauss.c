/* Golub and Welsch's method (1969): the nodes are the eigenvalues of the tridiagonal matrix that holds the recurrence
 * of the weight's orthonormal polynomials, and the weights are the squared first components of its eigenvectors.
 *
 * GSL has these rules too, but reports a failed allocation to a handler that by default aborts. That handler belongs
 * to the program that embeds libboltz, so the library can neither change it nor risk calling it. */
#include "core/numerics/quadrature/gauss.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* An eigenvalue takes two or three sweeps; the limit only ends a search among numbers that are not finite. */
enum { MOST_SWEEPS = 60 };

typedef struct {
    int size;
    double *diagonal;
    double *beside; /* entry i couples rows i and i + 1 */
    double *first;  /* the first row of all rotations so far */
} Tridiagonal;

/* Jacobi's polynomials for the weight (1 + x)^power on [-1, 1]. */
static void write_recurrence(const Tridiagonal *matrix, double power) {
    for (int k = 0; k < matrix->size; k++) {
        const double sum = 2 * k + power, next = sum + 2;
        matrix->diagonal[k] = k == 0 ? power / next : power * power / (sum * next);
        matrix->beside[k] = 2 * (k + 1) * (k + 1 + power) / (next * sqrt((next - 1) * (next + 1)));
        matrix->first[k] = k == 0;
    }
}

/* One implicit QR step on the rows up to `last`. Wilkinson's shift drives the last coupling to zero. */
static void sweep(const Tridiagonal *matrix, int last) {
    double *diagonal = matrix->diagonal, *beside = matrix->beside, *first = matrix->first;
    int top = last - 1;
    while (top > 0 && fabs(beside[top - 1]) > DBL_EPSILON / 2)
        top--;
    const double gap = (diagonal[last - 1] - diagonal[last]) / 2, square = beside[last - 1] * beside[last - 1];
    const double shift = diagonal[last] - square / (gap + copysign(sqrt(gap * gap + square), gap));
    /* Each rotation of rows k and k + 1 folds `bulge` into `pivot`, and leaves a new bulge one row down. */
    double pivot = diagonal[top] - shift, bulge = beside[top];
    for (int k = top; k < last; k++) {
        const double length = sqrt(pivot * pivot + bulge * bulge), cosine = pivot / length, sine = bulge / length;
        if (k > top)
            beside[k - 1] = length;
        const double mixed = sine * (diagonal[k + 1] - diagonal[k]) + 2 * cosine * beside[k];
        diagonal[k] += sine * mixed;
        diagonal[k + 1] -= sine * mixed;
        pivot = beside[k] = cosine * mixed - beside[k];
        if (k + 1 < last) {
            bulge = sine * beside[k + 1];
            beside[k + 1] *= cosine;
        }
        const double upper = first[k];
        first[k] = cosine * upper + sine * first[k + 1];
        first[k + 1] = cosine * first[k + 1] - sine * upper;
    }
}

/* The eigenvalues lie in [-1, 1], so a coupling below the rounding of 1 is as good as none. */
static bool diagonalise(const Tridiagonal *matrix) {
    for (int last = matrix->size - 1; last > 0; last--)
        for (int sweeps = 0; !(fabs(matrix->beside[last - 1]) <= DBL_EPSILON / 2); sweeps++) {
            if (sweeps == MOST_SWEEPS)
                return false;
            sweep(matrix, last);
        }
    return true;
}

static void sort_by_node(int count, double *nodes, double *weights) {
    for (int sorted = 1; sorted < count; sorted++) {
        const double node = nodes[sorted], weight = weights[sorted];
        int place = sorted;
        for (; place > 0 && nodes[place - 1] > node; place--) {
            nodes[place] = nodes[place - 1];
            weights[place] = weights[place - 1];
        }
        nodes[place] = node;
        weights[place] = weight;
    }
}

BoltzStatus boltz_gauss(int count, double from, double to, double power, double *nodes, double *weights,
                        BoltzError *error) {
    bool found = count >= 1 && power > -1 && to > from;
    if (found) {
        const Tridiagonal matrix = {count, nodes, malloc(count * sizeof(double)), weights};
        if (!matrix.beside)
            return BOLTZ_FAIL_MEMORY(error);
        write_recurrence(&matrix, power);
        found = diagonalise(&matrix);
        free(matrix.beside);
    }
    if (!found)
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "no Gauss rule of %d nodes on [%g, %g] with power %g", count, from,
                          to, power);
    sort_by_node(count, nodes, weights);
    const double length = to - from, measure = pow(length, power + 1) / (power + 1);
    for (int i = 0; i < count; i++) {
        nodes[i] = from + length * (1 + nodes[i]) / 2;
        weights[i] *= measure * weights[i];
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_gauss_radial(int count, double reach, double power, double *nodes, double *weights,
                               BoltzError *error) {
    BOLTZ_TRY(boltz_gauss(count, 0, reach * reach, (power - 1) / 2, nodes, weights, error));
    for (int i = 0; i < count; i++) {
        nodes[i] = sqrt(nodes[i]);
        weights[i] /= 2;
    }
    return BOLTZ_OK;
}
