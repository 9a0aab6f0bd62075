#include "core/space/trust.h"

#include "core/space/nodal.h"
#include "core/space/shells.h"

#include <float.h>
#include <math.h>

static const double TRUSTED_OVER_ERROR = 10;

BoltzStatus boltz_state_peak(const BoltzState *state, double *peak, BoltzError *error) {
    BoltzArena arena = {0};
    BoltzNodal nodal;
    const BoltzStatus status = boltz_nodal_create(&state->space, BOLTZ_NODES_FOR_EXTREMES, &arena, &nodal, error);
    if (status == BOLTZ_OK)
        *peak = state->amplitude * boltz_nodal_evaluate(&nodal, state->coefficients);
    boltz_arena_release(&arena);
    return status;
}

static double squared_distance(const BoltzNodal *nodal, size_t place, const double *point) {
    double sum = 0;
    for (int axis = nodal->rank - 1; axis >= 0; place /= nodal->counts[axis--])
        sum += pow(nodal->nodes[axis][place % nodal->counts[axis]] - point[axis], 2);
    return sum;
}

/* The nearest place between two neighbouring nodes where the values pass `level`. log f is taken as linear in the
 * squared distance there, as it is for a Maxwellian. */
static double nearest_crossing(const BoltzNodal *nodal, const double *point, double level) {
    const double *values = nodal->values;
    double nearest = INFINITY;
    size_t stride = 1;
    for (int axis = nodal->rank - 1; axis >= 0 && stride > 0; stride *= nodal->counts[axis--])
        for (size_t i = 0, j = stride; j < nodal->size; i++, j++) {
            if ((values[i] > level) == (values[j] > level) || j / stride % nodal->counts[axis] == 0)
                continue;
            const double a = log(fmax(values[i] / level, DBL_EPSILON)), b = log(fmax(values[j] / level, DBL_EPSILON));
            const double from = squared_distance(nodal, i, point), to = squared_distance(nodal, j, point);
            nearest = fmin(nearest, from + (to - from) * a / (a - b));
        }
    /* If all are above it, f is known as far as the nodes go. */
    return isinf(nearest) ? fmax(fabs(nodal->nodes[0][0]) - fabs(point[0]), 0) : sqrt(nearest);
}

static BoltzStatus trusted_radius(const BoltzState *state, const double *point, double share, BoltzArena *arena,
                                  double *radius, BoltzError *error) {
    const BoltzNodeCount count = {boltz_space_rank(&state->space) < 3 ? 4 : 2, 0};
    BoltzNodal nodal;
    double at_point;
    BOLTZ_TRY(boltz_nodal_create(&state->space, count, arena, &nodal, error));
    BOLTZ_TRY(
        boltz_space_evaluate_at(&state->space, state->coefficients, 1, (const double(*)[3])point, &at_point, error));
    const double level = share * boltz_nodal_evaluate(&nodal, state->coefficients);
    *radius = at_point > level ? nearest_crossing(&nodal, point, level) : 0;
    return BOLTZ_OK;
}

BoltzStatus boltz_trusted_speed(const BoltzState *state, const double *velocity, double relative_error, double *speed,
                                BoltzError *error) {
    BoltzArena arena = {0};
    double point[3], radius = 0;
    boltz_state_point(state, velocity, point);
    const double share = TRUSTED_OVER_ERROR * fmax(relative_error, DBL_EPSILON);
    const BoltzStatus status = trusted_radius(state, point, share, &arena, &radius, error);
    boltz_arena_release(&arena);
    *speed = state->speed * radius;
    return status;
}
