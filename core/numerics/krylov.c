#include "core/numerics/krylov.h"

#include "core/base/tensor.h"

#include <math.h>
#include <string.h>

enum { MOST_DIRECTIONS = BOLTZ_KRYLOV_VECTORS - 2, MOST_RESTARTS = 12 };

/* The least squares problem of one cycle, kept triangular by plane rotations. */
typedef struct {
    double columns[MOST_DIRECTIONS][MOST_DIRECTIONS + 1];
    double cosines[MOST_DIRECTIONS], sines[MOST_DIRECTIONS];
    double sides[MOST_DIRECTIONS + 1];
} Triangle;

static void add_multiple(double factor, const double *restrict from, double *restrict to, size_t size) {
    for (size_t k = 0; k < size; k++)
        to[k] += factor * from[k];
}

/* Returns the length that it had. */
static double normalise(double *vector, size_t size) {
    const double length = sqrt(boltz_dot(vector, vector, (int)size));
    for (size_t k = 0; length > 0 && k < size; k++)
        vector[k] /= length;
    return length;
}

static void turn(double cosine, double sine, double *pair) {
    const double first = cosine * pair[0] + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = first;
}

/* Returns the residual that the columns so far leave. */
static double take_column(Triangle *triangle, int index) {
    double *column = triangle->columns[index];
    for (int i = 0; i < index; i++)
        turn(triangle->cosines[i], triangle->sines[i], column + i);
    const double length = hypot(column[index], column[index + 1]);
    triangle->cosines[index] = column[index] / length;
    triangle->sines[index] = column[index + 1] / length;
    column[index] = length;
    turn(triangle->cosines[index], triangle->sines[index], triangle->sides + index);
    return fabs(triangle->sides[index + 1]);
}

/* The first direction starts as the residual. Returns the length of the next. */
static double improve(const BoltzLinearMap *map, double tolerance, double *x, double *work, double *directions) {
    const size_t size = map->size;
    Triangle triangle = {.sides = {normalise(directions, size)}};
    double residual = triangle.sides[0];
    int count = 0;
    for (; count < MOST_DIRECTIONS && residual > tolerance; count++) {
        double *next = directions + (count + 1) * size, *column = triangle.columns[count];
        map->precondition(map->context, memcpy(work, next - size, size * sizeof *work));
        map->multiply(map->context, work, next);
        for (int i = 0; i <= count; i++) {
            column[i] = boltz_dot(next, directions + i * size, (int)size);
            add_multiple(-column[i], directions + i * size, next, size);
        }
        column[count + 1] = normalise(next, size);
        residual = take_column(&triangle, count);
    }
    memset(work, 0, size * sizeof *work);
    for (int i = count - 1; i >= 0; i--) {
        const double amount = triangle.sides[i] / triangle.columns[i][i];
        add_multiple(-amount, triangle.columns[i], triangle.sides, i);
        add_multiple(amount, directions + i * size, work, size);
    }
    map->precondition(map->context, work);
    add_multiple(1, work, x, size);
    return residual;
}

bool boltz_krylov_solve(const BoltzLinearMap *map, const double *b, double tolerance, double *x, double *scratch) {
    const size_t size = map->size;
    double *residual = memcpy(scratch + size, b, size * sizeof *b);
    memset(x, 0, size * sizeof *x);
    for (int cycle = 0; cycle < MOST_RESTARTS; cycle++) {
        const double left = improve(map, tolerance, x, scratch, residual);
        if (!(left > tolerance))
            return left <= tolerance;
        map->multiply(map->context, x, residual);
        for (size_t k = 0; k < size; k++)
            residual[k] = b[k] - residual[k];
    }
    return false;
}
