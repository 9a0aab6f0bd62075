#include "core/numerics/matrix.h"

#include <math.h>

static void add_row(int order, double *matrix, int to, int from, double factor) {
    for (int column = 0; column < order; column++)
        matrix[to * order + column] += factor * matrix[from * order + column];
}

static void swap_and_scale(int order, double *matrix, int row, int other, double factor) {
    for (int column = 0; column < order; column++) {
        const double moved = matrix[other * order + column];
        matrix[other * order + column] = matrix[row * order + column];
        matrix[row * order + column] = factor * moved;
    }
}

/* Gauss-Jordan elimination with partial pivoting. */
double boltz_invert(int order, double *matrix, double *inverse) {
    double smallest = INFINITY;
    for (int i = 0; i < order * order; i++)
        inverse[i] = i / order == i % order;
    for (int column = 0; column < order; column++) {
        int best = column;
        for (int row = column + 1; row < order; row++)
            if (fabs(matrix[row * order + column]) > fabs(matrix[best * order + column]))
                best = row;
        const double pivot = matrix[best * order + column];
        if (!isnormal(pivot))
            return 0;
        smallest = fmin(smallest, fabs(pivot));
        swap_and_scale(order, matrix, column, best, 1 / pivot);
        swap_and_scale(order, inverse, column, best, 1 / pivot);
        for (int row = 0; row < order; row++) {
            const double factor = row == column ? 0 : -matrix[row * order + column];
            add_row(order, matrix, row, column, factor);
            add_row(order, inverse, row, column, factor);
        }
    }
    return smallest;
}
