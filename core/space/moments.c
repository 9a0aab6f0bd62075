#include "core/space/moments.h"

#include <math.h>

BoltzStatus boltz_moment_tables_create(const BoltzSpace *space, BoltzArena *arena, BoltzMomentTables *tables,
                                       BoltzError *error) {
    BOLTZ_TRY(boltz_integrator_create(space, arena, &tables->integrator, error));
    BOLTZ_TRY(boltz_tails_create(&tables->integrator, arena, &tables->tails, error));
    /* f log f is less smooth than f, so it needs more nodes than f has modes. */
    return boltz_nodal_create(space, (BoltzNodeCount){boltz_space_rank(space) < 3 ? 3 : 2, 0}, arena, &tables->nodal,
                              error);
}

/* The integral of -e log|e| for the expansion e. Taking the absolute value lets ripples in the tails cancel. */
static double expansion_entropy(const BoltzNodal *nodal, const double *coefficients) {
    boltz_nodal_evaluate(nodal, coefficients);
    size_t size = nodal->size;
    double *values = nodal->values;
    for (size_t i = 0; i < size; i++)
        values[i] = values[i] == 0 ? 0 : -values[i] * log(fabs(values[i]));
    for (int axis = nodal->rank - 1; axis >= 0; axis--) {
        size /= nodal->counts[axis];
        for (size_t i = 0; i < size; i++)
            values[i] = boltz_dot(values + i * nodal->counts[axis], nodal->volumes[axis], nodal->counts[axis]);
    }
    return values[0];
}

static void write_fluxes(const BoltzIntegrals *integrals, const BoltzState *state, double mass_unit,
                         double second[3][3], double *third) {
    const double unit = mass_unit * state->speed * state->speed;
    for (int i = 0; i < state->space.dimension; i++) {
        for (int j = 0; j < state->space.dimension; j++)
            second[i][j] = unit * integrals->second[i][j];
        third[i] = state->space.axes->basis == BOLTZ_ALGEBRAIC ? NAN : unit * state->speed * integrals->third[i] / 2;
    }
}

static void forget_central_moments(BoltzMoments *moments) {
    moments->temperature = moments->entropy = moments->excess_kurtosis = NAN;
    for (int i = 0; i < 3; i++) {
        moments->velocity[i] = moments->heat_flux[i] = NAN;
        for (int j = 0; j < 3; j++)
            moments->pressure_tensor[i][j] = NAN;
    }
}

BoltzMoments boltz_state_moments(const BoltzMomentTables *tables, const BoltzState *state, bool is_distribution) {
    const int dimension = state->space.dimension;
    const double mass_unit = state->amplitude * pow(state->speed, dimension);
    const BoltzIntegrals own = boltz_integrate(&tables->integrator, state->coefficients);
    const BoltzIntegrals integrals = boltz_integrals_rotated(&own, &state->rotation, true);

    double origin[3] = {0}, mean[3] = {0};
    for (int i = 0; i < dimension; i++)
        origin[i] = -state->centre[i] / state->speed;
    const BoltzIntegrals raw = boltz_integrals_about(&integrals, origin);
    BoltzMoments moments = {.density = mass_unit * raw.mass, .collision_frequency = NAN};
    write_fluxes(&raw, state, mass_unit, moments.momentum_flux, moments.energy_flux);
    for (int i = 0; i < dimension; i++) {
        moments.momentum[i] = mass_unit * state->speed * raw.first[i];
        moments.energy += moments.momentum_flux[i][i] / 2;
    }
    if (!is_distribution) {
        forget_central_moments(&moments);
        return moments;
    }

    /* Central moments do not come from the raw ones, which a fast drift would make cancel. */
    for (int i = 0; i < dimension; i++) {
        mean[i] = integrals.first[i] / integrals.mass;
        moments.velocity[i] = state->centre[i] + state->speed * mean[i];
    }
    const BoltzIntegrals central = boltz_integrals_about(&integrals, mean);
    write_fluxes(&central, state, mass_unit, moments.pressure_tensor, moments.heat_flux);
    for (int i = 0; i < dimension; i++)
        moments.temperature += moments.pressure_tensor[i][i] / (dimension * moments.density);
    moments.entropy =
        mass_unit * expansion_entropy(&tables->nodal, state->coefficients) - moments.density * log(state->amplitude);
    boltz_rotate(&state->rotation, false, mean);
    moments.excess_kurtosis = boltz_tails_kurtosis(&tables->tails, state->coefficients, integrals.mass, mean);
    return moments;
}
