/* The change is the smallest one in the norm that weighs by 1/|f|. So it vanishes where f does, and cannot drive an
 * empty tail negative. Taking out each species' mass first leaves one small system for momentum and energy. */
#include "core/library/grid.h"

#include "core/numerics/matrix.h"

#include <math.h>

enum { SHARED = 4 }; /* the momentum along three axes, and twice the energy */

/* Sums over a grid, of 1 and of the shared invariants: times q, times |f|, and times |f| in pairs. */
typedef struct {
    double q_mass, q[SHARED], f_mass, f[SHARED], products[SHARED][SHARED];
} Sums;

/* Visits the points of a grid in order. Velocities count from `origin`. */
typedef struct {
    const BoltzGrid *grid;
    const double *origin;
    int index[3];
    double weight, invariants[SHARED];
} Point;

static inline void next_point(Point *point) {
    const BoltzGrid *grid = point->grid;
    point->weight = 1;
    point->invariants[SHARED - 1] = 0;
    for (int axis = 0; axis < grid->dimension; axis++) {
        const double velocity = grid->axes[axis][point->index[axis]] - point->origin[axis];
        point->weight *= grid->weights[axis][point->index[axis]];
        point->invariants[axis] = grid->mass * velocity;
        point->invariants[SHARED - 1] += grid->mass * velocity * velocity;
    }
    for (int axis = grid->dimension - 1; axis >= 0 && ++point->index[axis] == grid->points[axis]; axis--)
        point->index[axis] = 0;
}

static Sums sum_up(const BoltzGrid *grid, const double *origin, const double *f, const double *q) {
    Sums sums = {0};
    Point point = {grid, origin, .weight = 1};
    for (size_t i = 0; i < grid->size; i++) {
        next_point(&point);
        const double rate = point.weight * q[i], share = point.weight * fabs(f[i]);
        sums.q_mass += rate;
        sums.f_mass += share;
        for (int k = 0; k < SHARED; k++) {
            sums.q[k] += rate * point.invariants[k];
            sums.f[k] += share * point.invariants[k];
            for (int l = 0; l < SHARED; l++)
                sums.products[k][l] += share * point.invariants[k] * point.invariants[l];
        }
    }
    return sums;
}

/* Scaled to a diagonal of ones, since momentum and energy have different units. The third axis of 2D drops out. */
static void solve(double matrix[SHARED][SHARED], const double *excess, double *factors) {
    double scales[SHARED], inverse[SHARED][SHARED];
    for (int k = 0; k < SHARED; k++)
        scales[k] = matrix[k][k] > 0 ? 1 / sqrt(matrix[k][k]) : 0;
    for (int k = 0; k < SHARED; k++)
        for (int l = 0; l < SHARED; l++)
            matrix[k][l] = k == l ? 1 : matrix[k][l] * scales[k] * scales[l];
    boltz_invert(SHARED, *matrix, *inverse);
    for (int k = 0; k < SHARED; k++)
        for (int l = 0; l < SHARED; l++)
            factors[k] += scales[k] * inverse[k][l] * scales[l] * excess[l];
}

void boltz_grids_conserve(const BoltzGrid *grids, int species, const double *f, double heating, double *q) {
    Sums sums[BOLTZ_MAX_SPECIES];
    double matrix[SHARED][SHARED] = {{0}}, excess[SHARED] = {[SHARED - 1] = -2 * heating}, factors[SHARED] = {0};
    for (size_t a = 0, start = 0; a < (size_t)species; start += grids[a++].size) {
        const Sums *own = &sums[a];
        sums[a] = sum_up(&grids[a], grids->middle, f + start, q + start);
        for (int k = 0; own->f_mass > 0 && k < SHARED; k++) {
            const double mean = own->f[k] / own->f_mass;
            excess[k] += own->q[k] - mean * own->q_mass;
            for (int l = 0; l < SHARED; l++)
                matrix[k][l] += own->products[k][l] - mean * own->f[l];
        }
    }
    solve(matrix, excess, factors);
    for (size_t a = 0, start = 0; a < (size_t)species; start += grids[a++].size) {
        const double constant = (sums[a].q_mass - boltz_dot(factors, sums[a].f, SHARED)) / sums[a].f_mass;
        Point point = {&grids[a], grids->middle, .weight = 1};
        for (size_t i = start; sums[a].f_mass > 0 && i < start + grids[a].size; i++) {
            double change = constant;
            next_point(&point);
            for (int k = 0; k < SHARED; k++)
                change += factors[k] * point.invariants[k];
            q[i] -= fabs(f[i]) * change;
        }
    }
}
