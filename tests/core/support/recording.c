#include "tests/core/support/recording.h"

#include "core/base/tensor.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double *keep(Recording *recording, const double *values, size_t count) {
    double *copy = boltz_arena_doubles(&recording->arena, count);
    if (!copy)
        fixture_fail("out of memory", __FILE__, __LINE__);
    return memcpy(copy, values, count * sizeof *copy);
}

static bool keep_output(void *context, const BoltzOutput *output) {
    Recording *recording = context;
    assert_in_range(output->index, 0, RECORDING_MOST_OUTPUTS - 1);
    BoltzOutput *kept = &recording->outputs[output->index];
    *kept = *output;
    for (BoltzState *state = kept->states; state < kept->states + kept->species_count; state++) {
        state->coefficients = keep(recording, state->coefficients, boltz_space_size(&state->space));
        state->sharp = NULL; /* it lasts only for the call */
    }
    recording->count = output->index + 1;
    return true;
}

static bool keep_checkpoint(void *context, const BoltzCheckpoint *checkpoint, double fraction) {
    Recording *recording = context;
    assert_true(fraction >= 0 && fraction <= 1);
    if (++recording->steps != recording->stop_after)
        return true;
    recording->checkpoint = *checkpoint;
    recording->checkpoint.history = keep(recording, checkpoint->history, checkpoint->history_count);
    for (int i = 0; i < checkpoint->state_count; i++)
        recording->checkpoint.states[i].coefficients =
            keep(recording, checkpoint->states[i].coefficients, boltz_space_size(&checkpoint->states[i].space));
    return false;
}

void recording_try(const BoltzProblem *problem, Recording *recording) {
    const BoltzMachine machine = {recording->threads ? recording->threads : 1, boltz_instructions_best(),
                                  .memory_limit = 4e9};
    const BoltzObserver observer = {NULL, keep_output, keep_checkpoint, .context = recording};
    recording->status =
        boltz_solve(problem, &machine, recording->resume, &observer, &recording->report, &recording->error);
}

void recording_solve(const BoltzProblem *problem, Recording *recording) {
    recording_try(problem, recording);
    if (recording->status != BOLTZ_OK)
        fixture_fail(recording->error.detail, __FILE__, __LINE__);
}

void recording_release(Recording *recording) {
    boltz_arena_release(&recording->arena);
}

bool recording_warns(const Recording *recording, const char *words) {
    for (int i = 0; i < recording->report.warnings.count; i++)
        if (strstr(recording->report.warnings.text[i], words))
            return true;
    return false;
}

double recording_difference(const BoltzState *state, const BoltzState *truth) {
    enum { MOST_POINTS = 201 };
    const int dimension = truth->space.dimension, points = dimension == 2 ? MOST_POINTS : 45;
    double coordinates[3][MOST_POINTS];
    BoltzFieldAxis axes[3];
    for (int axis = 0; axis < dimension; axis++) {
        for (int i = 0; i < points; i++)
            coordinates[axis][i] = truth->min[axis] + (truth->max[axis] - truth->min[axis]) * i / (points - 1);
        axes[axis] = (BoltzFieldAxis){points, coordinates[axis], false};
    }
    const size_t size = boltz_power(points, dimension);
    double *values = fixture_doubles(size), *expected = fixture_doubles(size);
    assert_ok(boltz_state_field(state, axes, values, &error));
    assert_ok(boltz_state_field(truth, axes, expected, &error));
    const double difference = fixture_largest_difference(values, expected, size) / boltz_largest(expected, size);
    free(values);
    free(expected);
    return difference;
}

double recording_error(const Recording *recording, const Recording *truth) {
    assert_int_equal(recording->count, truth->count);
    double differences[RECORDING_MOST_OUTPUTS];
    for (int i = 0; i < truth->count; i++)
        differences[i] = recording_difference(recording->outputs[i].states, truth->outputs[i].states);
    return boltz_largest(differences, truth->count);
}

double recording_moment_error(const Recording *recording, const Recording *truth) {
    double errors[RECORDING_MOST_OUTPUTS];
    for (int i = 0; i < truth->count; i++) {
        const BoltzMoments *found = &recording->outputs[i].moments, *exact = &truth->outputs[i].moments;
        const double pressure = exact->density * exact->temperature;
        double parts[4] = {fixture_largest_difference(found->heat_flux, exact->heat_flux, 3) /
                           sqrt(exact->temperature)};
        for (int row = 0; row < 3; row++)
            parts[row + 1] = fixture_largest_difference(found->pressure_tensor[row], exact->pressure_tensor[row], 3);
        errors[i] = boltz_largest(parts, 4) / pressure;
    }
    return boltz_largest(errors, truth->count);
}
