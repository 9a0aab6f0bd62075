/* Only the survival changes from one output to the next, and it is smooth. So the nodes of the data times the formula
 * are gathered once, as weights on a grid that interpolates it. */
#include "core/space/sharp/rule.h"

#include "core/space/sharp/blend.h"
#include "core/space/sharp/piece.h"

#include <math.h>
#include <string.h>

/* The survival is the exponential of the counts, and takes this many times their points. */
enum { REFINEMENT = 2, VALUES_PER_BELL = 100000 };
/* By dimension. A rule that needs too many values of the formula starts again with less care. */
static const double FIRST_TOLERANCE[] = {[2] = 1e-8, [3] = 3e-6};

typedef struct {
    const BoltzState *state;
    BoltzSharpRule *rule;
    BoltzIntegrand *integrand;
    SharpIntegral integral;
} Making;

static double value_at(void *context, const double *velocity) {
    return boltz_integrand_value(((const Making *)context)->integrand, velocity);
}

static bool may_go_on(void *context) {
    return boltz_integrand_may_go_on(((const Making *)context)->integrand);
}

/* With inner axes still to come, these are where the spheres of v and of c end. */
static int thresholds(void *context, int axis, const double *velocity, double from, double to, double *cuts) {
    const BoltzIntegrand *integrand = ((const Making *)context)->integrand;
    int count = 0;
    for (int about_mean = 0; about_mean <= (axis + 1 < integrand->dimension); about_mean++) {
        double origin[3] = {0}, direction[3] = {0};
        direction[axis] = 1;
        for (int i = 0; i < 3; i++)
            origin[i] = i < axis ? velocity[i] : i > axis && about_mean ? integrand->mean[i] : 0;
        count +=
            boltz_integrand_thresholds(integrand, origin, direction, from, to, SHARP_MOST_CUTS - count, cuts + count);
    }
    return count;
}

static void take_node(void *context, const double *velocity, double mass) {
    const Making *making = context;
    double point[3];
    boltz_sharp_place(making->state, velocity, point);
    const Blend blend = boltz_blend_counts(&making->rule->grid, &making->state->space, point);
    boltz_blend_scatter(&blend, making->rule->grid.points, mass, making->rule->weights);
}

/* A beam may hold far more of the integral than the rest of f would, as a first look without refinement shows. */
static void take_piece(void *context, const SharpPiece *piece) {
    const Making *making = context;
    SharpIntegral glance = making->integral, integral = making->integral;
    glance.take = NULL;
    glance.tolerance = INFINITY;
    const double own = fabs(boltz_sharp_piece_integrate(piece, &glance, (double[3]){0}));
    integral.tolerance = fmax(integral.tolerance, making->rule->tolerance * own);
    boltz_sharp_piece_integrate(piece, &integral, (double[3]){0});
}

static BoltzStatus make_rule(BoltzSharpRule *rule, BoltzIntegrand *integrand, const BoltzState *state, double size,
                             BoltzError *error) {
    const BoltzCollisionCounts *counts = &state->sharp->collisions;
    memcpy(rule->grid.reach, counts->reach, sizeof counts->reach);
    for (int axis = 0; axis < 3; axis++)
        rule->grid.points[axis] = REFINEMENT * (counts->points[axis] - 1) + 1;
    if (!(rule->weights = boltz_arena_doubles(&rule->arena, boltz_collision_counts_size(&rule->grid))))
        return BOLTZ_FAIL_MEMORY(error);
    Making making = {
        state, rule, integrand, {{true, true, true}, value_at, thresholds, may_go_on, take_node, &making, 0}};
    rule->tolerance = FIRST_TOLERANCE[state->space.dimension];
    for (bool again = true; again;) {
        memset(rule->weights, 0, boltz_collision_counts_size(&rule->grid) * sizeof *rule->weights);
        making.integral.tolerance = rule->tolerance * size;
        boltz_integrand_begin(integrand, (double)VALUES_PER_BELL * state->sharp->data.bell_count);
        BOLTZ_TRY(boltz_sharp_pieces(state, take_piece, &making, error));
        BOLTZ_TRY(boltz_integrand_end(integrand, &rule->tolerance, &again, error));
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_sharp_observe(BoltzSharpRule *rule, BoltzIntegrand *integrand, const BoltzState *state, double size,
                                double *value, BoltzError *error) {
    if (!rule->weights)
        BOLTZ_TRY(make_rule(rule, integrand, state, size, error));
    *value = 0;
    for (size_t i = 0; i < boltz_collision_counts_size(&rule->grid); i++) {
        if (rule->weights[i] == 0)
            continue;
        double point[3];
        size_t rest = i;
        for (int axis = 2; axis >= 0; rest /= rule->grid.points[axis--])
            point[axis] =
                boltz_collision_counts_node(&rule->grid, &state->space, axis, (int)(rest % rule->grid.points[axis]));
        *value += rule->weights[i] * boltz_survival(&state->sharp->collisions, &state->space, point);
    }
    return BOLTZ_OK;
}
