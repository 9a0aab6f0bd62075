#include "core/space/moments.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

#include <math.h>

enum { POWERS = 4, NONE = -1 };

/* Integrals of the expansion times every x^a y^b z^c with exponents below POWERS. */
typedef struct {
    int dimension;
    double values[POWERS * POWERS * POWERS];
} PowerTable;

/* The integral of the product of (x_axis + shift_axis) over up to three listed axes. */
static double shifted_moment(const PowerTable *table, const double *shift, int first, int second, int third) {
    const int axes[3] = {first, second, third}, count = (first != NONE) + (second != NONE) + (third != NONE);
    double sum = 0;
    for (int chosen = 0; chosen < 1 << count; chosen++) {
        size_t index = 0;
        double factor = 1;
        for (int i = 0; i < count; i++)
            if (chosen >> i & 1)
                index += boltz_power(POWERS, table->dimension - 1 - axes[i]);
            else
                factor *= shift[axes[i]];
        sum += factor * table->values[index];
    }
    return sum;
}

/* Second moments, and half the contracted third ones, about the point -shift. */
static void write_fluxes(const PowerTable *table, const BoltzState *state, double mass_unit, const double *shift,
                         double second[3][3], double *third) {
    const double second_unit = mass_unit * state->speed * state->speed;
    for (int i = 0; i < table->dimension; i++) {
        double sum = 0;
        for (int j = 0; j < table->dimension; j++) {
            second[i][j] = second_unit * shifted_moment(table, shift, i < j ? i : j, i < j ? j : i, NONE);
            sum += shifted_moment(table, shift, i, j, j);
        }
        third[i] = state->space.basis == BOLTZ_ALGEBRAIC ? NAN : second_unit * state->speed * sum / 2;
    }
}

/* The integral of -e log|e| for the expansion e. Taking the absolute value lets ripples in the tails cancel. */
static BoltzStatus expansion_entropy(const BoltzState *state, double *entropy, BoltzError *error) {
    const int dimension = state->space.dimension;
    double nodes[3 * BOLTZ_MAX_WIDTH], weights[3 * BOLTZ_MAX_WIDTH];
    const int count = boltz_space_nodes(&state->space, (dimension == 2 ? 3 : 2) * state->space.modes, nodes, weights);
    const size_t size = boltz_power(count, dimension);
    BoltzArena arena = {0};
    double *values = boltz_arena_doubles(&arena, size);
    BoltzStatus status = values ? boltz_space_evaluate(&state->space, state->coefficients, (int[]){count, count, count},
                                                       (const double *[]){nodes, nodes, nodes}, values, error)
                                : BOLTZ_FAIL_MEMORY(error);
    if (status == BOLTZ_OK) {
        for (size_t i = 0; i < size; i++)
            values[i] = values[i] == 0 ? 0 : -values[i] * log(fabs(values[i]));
        const BoltzMatrix sum = {1, count, weights};
        status = boltz_transform(dimension, (BoltzMatrix[]){sum, sum, sum}, values, entropy, error);
    }
    boltz_arena_release(&arena);
    return status;
}

static void forget_central_moments(BoltzMoments *moments) {
    moments->temperature = moments->entropy = NAN;
    for (int i = 0; i < 3; i++) {
        moments->velocity[i] = moments->heat_flux[i] = NAN;
        for (int j = 0; j < 3; j++)
            moments->pressure_tensor[i][j] = NAN;
    }
}

BoltzStatus boltz_state_moments(const BoltzState *state, bool is_distribution, BoltzMoments *moments,
                                BoltzError *error) {
    const int dimension = state->space.dimension, width = boltz_space_width(&state->space);
    double rows[POWERS * BOLTZ_MAX_WIDTH];
    boltz_space_power_rows(&state->space, POWERS, rows);
    const BoltzMatrix powers = {POWERS, width, rows};
    PowerTable table = {.dimension = dimension};
    BOLTZ_TRY(
        boltz_transform(dimension, (BoltzMatrix[]){powers, powers, powers}, state->coefficients, table.values, error));

    const double mass_unit = state->amplitude * pow(state->speed, dimension), origin[3] = {0};
    double shift[3] = {0};
    for (int i = 0; i < dimension; i++)
        shift[i] = state->centre[i] / state->speed;
    *moments = (BoltzMoments){.density = mass_unit * table.values[0]};
    write_fluxes(&table, state, mass_unit, shift, moments->momentum_flux, moments->energy_flux);
    for (int i = 0; i < dimension; i++) {
        moments->momentum[i] = mass_unit * state->speed * shifted_moment(&table, shift, i, NONE, NONE);
        moments->energy += moments->momentum_flux[i][i] / 2;
    }
    if (!is_distribution) {
        forget_central_moments(moments);
        return BOLTZ_OK;
    }

    /* Central moments come from the table too, so that a fast drift cancels nothing. */
    for (int i = 0; i < dimension; i++) {
        shift[i] = -shifted_moment(&table, origin, i, NONE, NONE) / table.values[0];
        moments->velocity[i] = state->centre[i] - state->speed * shift[i];
    }
    write_fluxes(&table, state, mass_unit, shift, moments->pressure_tensor, moments->heat_flux);
    for (int i = 0; i < dimension; i++)
        moments->temperature += moments->pressure_tensor[i][i] / (dimension * moments->density);
    double entropy = 0;
    BOLTZ_TRY(expansion_entropy(state, &entropy, error));
    moments->entropy = mass_unit * entropy - moments->density * log(state->amplitude);
    return BOLTZ_OK;
}
