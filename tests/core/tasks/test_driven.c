/* The run of a driven gas does not depend on interruptions, threads or symmetry. tests/jobs has its physics. */
#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

#include <string.h>

static const BoltzMaxwellian hot = {1, {0.3, 0}, {1.5, 1.5}}, cold = {0.5, {0, 0}, {0.4, 0.4}};
static const BoltzMaxwellian at_rest = {1, {0}, {1, 1, 1}}, faint = {1e-3, {0, 0.3, 0.3}, {1, 1, 1}};
static const double times[] = {0, 0.3, 1, 1e4};

static BoltzProblem grains(void) {
    const BoltzDriving bath = {.diffusion = 0.2, .thermostat = true};
    return (BoltzProblem){
        BOLTZ_EVOLVE,
        2,
        .kernel = {.exponent = 1, .inelasticity = 0.2},
        .time = {0, times, 4},
        .solver.accuracy = 2e-2,
        .mixture = {2,
                    {{"a", 1, .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = &hot, 1}, .driving = bath},
                     {"b", 2, .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = &cold, 1}, .driving = bath}},
                    NULL}};
}

static void assert_same_output(const BoltzOutput *own, const BoltzOutput *truth) {
    assert_true(own->moments.thermostat_friction == truth->moments.thermostat_friction);
    for (int a = 0; a < truth->species_count; a++) {
        const BoltzState *state = &own->states[a];
        assert_true(boltz_spaces_equal(&state->space, &truth->states[a].space) &&
                    state->speed == truth->states[a].speed);
        assert_memory_equal(state->coefficients, truth->states[a].coefficients,
                            boltz_space_size(&state->space) * sizeof(double));
    }
}

static void a_resumed_run_gives_the_same_bits(void **state) {
    (void)state;
    const BoltzProblem problem = grains();
    Recording whole = {0};
    recording_solve(&problem, &whole);
    assert_true(whole.report.stages > 1);
    for (int steps = 1; steps <= whole.steps; steps += whole.steps - 1) {
        Recording first = {.stop_after = steps}, rest = {.resume = &first.checkpoint};
        recording_try(&problem, &first);
        assert_int_equal(first.status, BOLTZ_STOPPED);
        recording_solve(&problem, &rest);
        assert_int_equal(rest.steps + steps, whole.steps);
        assert_true(rest.report.error_estimate == whole.report.error_estimate);
        assert_same_output(&rest.outputs[3], &whole.outputs[3]);
        recording_release(&first);
        recording_release(&rest);
    }
    recording_release(&whole);
}

static void a_fixed_step_and_threads_give_the_same_answer(void **state) {
    (void)state;
    BoltzProblem problem = grains();
    Recording adaptive = {0}, fixed = {.threads = 2};
    problem.time.output_count = 3;
    recording_solve(&problem, &adaptive);
    problem.time.step = 0.1;
    recording_solve(&problem, &fixed);
    assert_int_equal(fixed.report.steps, 10);
    assert_below(recording_difference(&fixed.outputs[2].states[1], &adaptive.outputs[2].states[1]), 2e-3);
    recording_release(&adaptive);
    recording_release(&fixed);
}

/* A faint beam aside takes away both the mirror and the evenness, which halve the directions of a sheared gas. */
static void the_parity_of_a_sheared_gas_changes_nothing(void **state) {
    (void)state;
    const BoltzMaxwellian parts[] = {at_rest, faint};
    BoltzProblem problem = {BOLTZ_EVOLVE,
                            3,
                            {BOLTZ_INITIAL_MAXWELLIANS, .components = parts, 1},
                            {.exponent = 1, .inelasticity = 0.4},
                            {0, times, 2},
                            {.accuracy = 3e-2},
                            .mixture = {1, {{.driving.shear_rate = 1}}, NULL}};
    Recording even = {0}, uneven = {0};
    recording_solve(&problem, &even);
    problem.initial.component_count = 2;
    recording_solve(&problem, &uneven);
    assert_true(even.outputs[1].moments.pressure_tensor[0][1] < -0.15);
    assert_below(recording_difference(&even.outputs[1].states[0], &uneven.outputs[1].states[0]), 5e-3);
    recording_release(&even);
    recording_release(&uneven);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_resumed_run_gives_the_same_bits),
                                       cmocka_unit_test(a_fixed_step_and_threads_give_the_same_answer),
                                       cmocka_unit_test(the_parity_of_a_sheared_gas_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
