#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

static void a_resumed_rough_run_gives_the_same_outputs_and_estimates(void **unused) {
    (void)unused;
    static const double times[] = {0, 0.1, 0.6, 1.5};
    const BoltzProblem problem = {.dimension = 2,
                                  .initial = {BOLTZ_INITIAL_EXPRESSION, .formula = "vx^2 + 3*vy^2 < 2 ? 0.3 : 0"},
                                  .kernel.exponent = 1,
                                  .time = {.output_count = 4, .outputs = times},
                                  .solver.accuracy = 3e-3};
    Recording whole = {0}, first = {.stop_after = 2};
    recording_solve(&problem, &whole);
    recording_try(&problem, &first);
    assert_int_equal(first.status, BOLTZ_STOPPED);
    Recording rest = {.resume = &first.checkpoint};
    recording_solve(&problem, &rest);
    assert_true(whole.report.choices.settings.smoothing > 0 && first.checkpoint.next_output > 1);
    assert_int_equal(rest.steps, whole.steps - 2);
    assert_memory_equal(rest.outputs[3].states->coefficients, whole.outputs[3].states->coefficients,
                        boltz_space_size(&whole.outputs[3].states->space) * sizeof(double));
    assert_near(rest.report.error_estimate, whole.report.error_estimate, 0);
    assert_near(rest.report.moment_error_estimate, whole.report.moment_error_estimate, 0);
    recording_release(&whole);
    recording_release(&first);
    recording_release(&rest);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_resumed_rough_run_gives_the_same_outputs_and_estimates)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
