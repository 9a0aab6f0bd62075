/* A stored state as initial data. It is a function, not samples of one, so only a periodic box leaves any doubt. */
#include "core/initial/survey.h"
#include "core/initial/totals.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A smoothed cold beam is wider than its temperature says, so a species is measured in at least this share of the
 * squared speed of the frame that it was stored in. */
static const double LEAST_VARIANCE = 0.4;

static BoltzStatus sample(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error) {
    const BoltzState *state = distribution->source;
    BoltzFieldAxis axes[3];
    for (int axis = 0; axis < 3; axis++)
        axes[axis] = (BoltzFieldAxis){grid->points[axis], grid->axes[axis], false};
    return boltz_state_field(state, axes, values, error);
}

static BoltzStatus sample_at(BoltzDistribution *distribution, size_t count, const double (*points)[3], double *values,
                             BoltzError *error) {
    const BoltzState *state = distribution->source;
    double(*turned)[3] = malloc(count * sizeof *turned);
    if (!turned)
        return BOLTZ_FAIL_MEMORY(error);
    for (size_t i = 0; i < count; i++)
        boltz_rotate(&state->rotation, false, memcpy(turned[i], points[i], sizeof *turned));
    const BoltzStatus status =
        boltz_space_evaluate_at(&state->space, state->coefficients, count, (const double(*)[3])turned, values, error);
    free(turned);
    return status;
}

static BoltzStatus weigh(BoltzDistribution *distribution, const BoltzInitial *initial, BoltzArena *scratch,
                         BoltzError *error) {
    const BoltzState *stored = initial->state;
    const int dimension = distribution->dimension;
    BoltzIntegrator integrator;
    BOLTZ_TRY(boltz_integrator_create(&stored->space, scratch, &integrator, error));
    const BoltzIntegrals own = boltz_integrate(&integrator, stored->coefficients);
    BoltzTotals totals = {.integrals = boltz_integrals_rotated(&own, &stored->rotation, true)};
    const double size = boltz_largest(stored->coefficients, boltz_space_size(&stored->space));
    BOLTZ_TRY(boltz_check_mass(distribution, own.mass, 1e-9 * size, error));
    const BoltzSourceUnits units = {
        {stored->centre[0], stored->centre[1], stored->centre[2]}, stored->speed, stored->amplitude};
    double variance = 0;
    for (int axis = 0; axis < dimension; axis++)
        variance += boltz_totals_variance(&totals, axis) / dimension;
    const double lent = initial->may_be_cold ? fmax(LEAST_VARIANCE - variance, 0) : 0;
    /* About the mean, such a loan changes no other moment. */
    if (lent > 0) {
        for (int axis = 0; axis < dimension; axis++)
            totals.about[axis] = totals.integrals.first[axis] / own.mass;
        totals.integrals = boltz_integrals_about(&totals.integrals, totals.about);
    }
    for (int axis = 0; axis < dimension; axis++)
        totals.integrals.second[axis][axis] += lent * own.mass;
    BOLTZ_TRY(boltz_adopt_totals(distribution, &totals, &units, error));
    for (int axis = 0; axis < dimension; axis++)
        distribution->traits.integrals.second[axis][axis] -= lent / LEAST_VARIANCE;
    return BOLTZ_OK;
}

static BoltzStatus survey(BoltzDistribution *distribution, BoltzArena *scratch, BoltzError *error) {
    const BoltzSpace *space = &((const BoltzState *)distribution->source)->space;
    BoltzAxis line = *boltz_space_finest(space);
    line.radial = 0;
    double nodes[BOLTZ_MAX_WIDTH], weights[BOLTZ_MAX_WIDTH];
    const int most = space->dimension == 2 ? BOLTZ_MAX_MODES_2D : BOLTZ_MAX_MODES_3D;
    const int count = boltz_axis_nodes(&line, (line.modes < most ? line.modes : most) | 1, nodes, weights);
    const BoltzTensorGrid grid =
        boltz_tensor_grid(space->dimension, (int[]){count, count, count}, (const double *[]){nodes, nodes, nodes});
    double *values = boltz_arena_doubles(scratch, boltz_tensor_grid_size(&grid));
    if (!values)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(sample(distribution, &grid, values, error));
    boltz_survey_samples(distribution, &grid, values, NULL);
    if (line.basis == BOLTZ_PERIODIC) {
        BoltzDistributionTraits *traits = &distribution->traits;
        traits->moment_doubt = traits->data_error =
            boltz_largest_on_faces(&grid, values) / boltz_largest(values, boltz_tensor_grid_size(&grid));
        snprintf(traits->data_cause, sizeof traits->data_cause,
                 "the earlier job's f is not small at the edge of its box; run that job with a larger half_width");
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_open_state(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    if (!initial->state || initial->state->space.dimension != distribution->dimension)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place, "there is no stored %dD state to start from",
                          distribution->dimension);
    BoltzState *state = boltz_arena_alloc(&distribution->arena, 1, sizeof *state);
    if (!state)
        return BOLTZ_FAIL_MEMORY(error);
    /* The source works in the stored state's own units, and in the user's axes. */
    *state = (BoltzState){initial->state->space, .speed = 1, .amplitude = 1, .rotation = initial->state->rotation,
                          .coefficients = initial->state->coefficients};
    distribution->source = state;
    distribution->sample = sample;
    distribution->sample_at = sample_at;
    BoltzArena scratch = {0};
    BoltzStatus status = weigh(distribution, initial, &scratch, error);
    if (status == BOLTZ_OK)
        status = survey(distribution, &scratch, error);
    boltz_arena_release(&scratch);
    return status;
}
