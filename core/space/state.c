#include "core/space/state.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

static void write_axis(const BoltzState *state, int axis, const BoltzFieldAxis *wanted, double *matrix) {
    const int width = boltz_space_width(&state->space);
    if (wanted->integrate) {
        boltz_space_power_row(&state->space, 0, matrix);
        for (int k = 0; k < width; k++)
            matrix[k] *= state->speed;
        return;
    }
    for (int i = 0; i < wanted->points; i++) {
        const double velocity = (wanted->coordinates[i] - state->centre[axis]) / state->speed;
        boltz_space_trial(&state->space, 1, &velocity, matrix + (size_t)i * width);
    }
}

BoltzStatus boltz_state_field(const BoltzState *state, const BoltzFieldAxis *axes, double *values, BoltzError *error) {
    const int dimension = state->space.dimension, width = boltz_space_width(&state->space);
    BoltzArena arena = {0};
    BoltzMatrix matrices[3];
    size_t count = 1;
    for (int axis = 0; axis < dimension; axis++) {
        const int points = axes[axis].integrate ? 1 : axes[axis].points;
        double *matrix = boltz_arena_doubles(&arena, (size_t)points * width);
        if (matrix)
            write_axis(state, axis, &axes[axis], matrix);
        matrices[axis] = (BoltzMatrix){points, width, matrix};
        count *= points;
    }
    const BoltzStatus status = arena.failed ? BOLTZ_FAIL_MEMORY(error)
                                            : boltz_transform(dimension, matrices, state->coefficients, values, error);
    boltz_arena_release(&arena);
    for (size_t i = 0; status == BOLTZ_OK && i < count; i++)
        values[i] *= state->amplitude;
    return status;
}
