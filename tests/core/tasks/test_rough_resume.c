#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

static const double times[] = {0, 0.1, 0.6, 1.5};

static void assert_resumes(const BoltzProblem *problem) {
    Recording whole = {0}, first = {.stop_after = 2};
    recording_solve(problem, &whole);
    recording_try(problem, &first);
    assert_int_equal(first.status, BOLTZ_STOPPED);
    Recording rest = {.resume = &first.checkpoint};
    recording_solve(problem, &rest);
    assert_true(whole.report.choices.settings.smoothing > 0 && first.checkpoint.next_output > 1);
    assert_int_equal(rest.steps, whole.steps - 2);
    for (int a = 0; a < whole.outputs[3].species_count; a++) {
        const BoltzState *truth = &whole.outputs[3].states[a];
        assert_memory_equal(rest.outputs[3].states[a].coefficients, truth->coefficients,
                            boltz_space_size(&truth->space) * sizeof(double));
        assert_near(rest.report.species[a].error_estimate, whole.report.species[a].error_estimate, 0);
    }
    assert_near(rest.report.error_estimate, whole.report.error_estimate, 0);
    assert_near(rest.report.moment_error_estimate, whole.report.moment_error_estimate, 0);
    recording_release(&whole);
    recording_release(&first);
    recording_release(&rest);
}

static void a_resumed_rough_run_gives_the_same_outputs_and_estimates(void **unused) {
    (void)unused;
    assert_resumes(&(BoltzProblem){.dimension = 2,
                                   .initial = {BOLTZ_INITIAL_EXPRESSION, .formula = "vx^2 + 3*vy^2 < 2 ? 0.3 : 0"},
                                   .kernel.exponent = 1,
                                   .time = {.output_count = 4, .outputs = times},
                                   .solver.accuracy = 3e-3});
}

static void so_does_that_of_a_cold_beam_in_a_gas(void **unused) {
    (void)unused;
    static const BoltzMaxwellian beam = {0.1, .velocity = {2, 0}}, gas = {1, .temperature = {1, 1}};
    assert_resumes(
        &(BoltzProblem){.dimension = 2,
                        .time = {.output_count = 4, .outputs = times},
                        .solver.accuracy = 1e-2,
                        .mixture = {2,
                                    {{"gas", 2, .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = &gas, 1}},
                                     {"beam", 1, .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = &beam, 1}}},
                                    NULL}});
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_resumed_rough_run_gives_the_same_outputs_and_estimates),
                                       cmocka_unit_test(so_does_that_of_a_cold_beam_in_a_gas)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
