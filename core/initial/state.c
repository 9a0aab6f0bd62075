/* A stored state as initial data. It is a function, not samples of one, so only a periodic box leaves any doubt. */
#include "core/initial/survey.h"
#include "core/initial/totals.h"

#include <math.h>
#include <stdio.h>

static BoltzStatus sample(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error) {
    const BoltzState *state = distribution->source;
    return boltz_space_evaluate(&state->space, state->coefficients, grid->points, grid->axes, values, error);
}

static BoltzStatus weigh(BoltzDistribution *distribution, BoltzError *error) {
    const BoltzState *state = distribution->source;
    const int width = boltz_space_width(&state->space);
    double rows[3 * BOLTZ_MAX_WIDTH];
    for (int power = 0; power < 3; power++)
        boltz_space_power_row(&state->space, power, rows + power * width);
    const BoltzMatrix matrix = {3, width, rows};
    BoltzTotals totals = {0};
    BOLTZ_TRY(boltz_totals_integrate(distribution->dimension, (BoltzMatrix[]){matrix, matrix, matrix},
                                     state->coefficients, &totals, error));
    const double size = boltz_largest(state->coefficients, boltz_space_size(&state->space));
    BOLTZ_TRY(boltz_check_mass(distribution, totals.mass, 1e-9 * size, error));
    const BoltzSourceUnits units = {
        {state->centre[0], state->centre[1], state->centre[2]}, state->speed, state->amplitude};
    return boltz_adopt_totals(distribution, &totals, &units, error);
}

static BoltzStatus survey(BoltzDistribution *distribution, BoltzArena *scratch, BoltzError *error) {
    const BoltzSpace *space = &((const BoltzState *)distribution->source)->space;
    double nodes[BOLTZ_MAX_WIDTH], weights[BOLTZ_MAX_WIDTH];
    const int count = boltz_space_nodes(space, space->modes | 1, nodes, weights);
    const BoltzTensorGrid grid =
        boltz_tensor_grid(space->dimension, (int[]){count, count, count}, (const double *[]){nodes, nodes, nodes});
    double *values = boltz_arena_doubles(scratch, boltz_tensor_grid_size(&grid));
    if (!values)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(sample(distribution, &grid, values, error));
    boltz_survey_samples(distribution, &grid, values, NULL);
    if (space->basis == BOLTZ_PERIODIC) {
        BoltzDistributionTraits *traits = &distribution->traits;
        traits->data_error =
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
    *state = *initial->state;
    distribution->source = state;
    distribution->sample = sample;
    BOLTZ_TRY(weigh(distribution, error));
    BoltzArena scratch = {0};
    const BoltzStatus status = survey(distribution, &scratch, error);
    boltz_arena_release(&scratch);
    return status;
}
