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

static void turn_pair(double *a, double *b, double angle) {
    const double first = *a;
    *a = cos(angle) * first + sin(angle) * *b;
    *b = cos(angle) * *b - sin(angle) * first;
}

/* Jacobi's method: each turn clears one pair of elements, and a few sweeps leave only rounding. */
bool boltz_principal_axes(int dimension, double tensor[3][3], double axes[3][3]) {
    enum { SWEEPS = 8 };
    const double rounding = 1e-14 * (fabs(tensor[0][0]) + fabs(tensor[1][1]) + fabs(tensor[2][2]));
    bool turned = false;
    for (int i = 0; i < 9; i++)
        axes[i / 3][i % 3] = i / 3 == i % 3;
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int i = 0; i < dimension; i++)
            for (int j = i + 1; j < dimension; j++) {
                if (!(fabs(tensor[i][j]) > rounding))
                    continue;
                const double gap = tensor[i][i] - tensor[j][j];
                const double angle = fabs(gap) > rounding ? atan(2 * tensor[i][j] / gap) / 2 : M_PI_4;
                for (int k = 0; k < 3; k++) {
                    turn_pair(&axes[i][k], &axes[j][k], angle);
                    turn_pair(&tensor[i][k], &tensor[j][k], angle);
                }
                for (int k = 0; k < 3; k++)
                    turn_pair(&tensor[k][i], &tensor[k][j], angle);
                turned = true;
            }
    return turned;
}
