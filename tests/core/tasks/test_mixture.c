/* A mixture's run does not depend on interruptions or threads. tests/jobs has its physics. */
#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

#include <string.h>

static const BoltzMaxwellian hot = {1, {0.5, 0}, {3, 3}}, cold = {0.2, {0, 0}, {0.2, 0.2}};
static const double times[] = {0, 1, 4, 200};

static BoltzProblem two_species(void) {
    return (BoltzProblem){BOLTZ_EVOLVE, 2, .time = {0, times, 4}, .solver.accuracy = 3e-3,
                          .mixture = {2,
                                      {{"a", 1, .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = &hot, 1}},
                                       {"b", 4, .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = &cold, 1}}},
                                      NULL}};
}

static void a_resumed_run_gives_the_same_bits(void **state) {
    (void)state;
    const BoltzProblem problem = two_species();
    Recording whole = {0};
    recording_solve(&problem, &whole);
    assert_true(whole.report.stages > 1);
    for (int steps = 1; steps < 9; steps += 7) {
        Recording first = {.stop_after = steps}, rest = {.resume = &first.checkpoint};
        recording_try(&problem, &first);
        assert_int_equal(first.status, BOLTZ_STOPPED);
        assert_int_equal(first.checkpoint.state_count, steps == 1 ? 2 : 4);
        recording_solve(&problem, &rest);
        assert_int_equal(rest.steps + steps, whole.steps);
        assert_int_equal(rest.report.evaluations, whole.report.evaluations);
        assert_true(rest.report.error_estimate == whole.report.error_estimate);
        for (int a = 0; a < 2; a++) {
            const BoltzState *own = &rest.outputs[3].states[a], *truth = &whole.outputs[3].states[a];
            assert_true(boltz_spaces_equal(&own->space, &truth->space));
            assert_memory_equal(own->coefficients, truth->coefficients, boltz_space_size(&own->space) * sizeof(double));
        }
        recording_release(&first);
        recording_release(&rest);
    }
    recording_release(&whole);
}

static void threads_change_only_rounding(void **state) {
    (void)state;
    const BoltzProblem problem = two_species();
    Recording one = {0}, three = {.threads = 3};
    recording_solve(&problem, &one);
    recording_solve(&problem, &three);
    for (int a = 0; a < 2; a++)
        assert_below(recording_difference(&three.outputs[2].states[a], &one.outputs[2].states[a]), 1e-10);
    recording_release(&one);
    recording_release(&three);
}

static void a_fixed_step_is_taken_or_found_unstable(void **state) {
    (void)state;
    BoltzProblem problem = two_species();
    Recording adaptive = {0}, fixed = {0}, unstable = {0};
    problem.time.output_count = 3;
    recording_solve(&problem, &adaptive);
    problem.time.step = 0.25;
    recording_solve(&problem, &fixed);
    assert_int_equal(fixed.report.steps, 16);
    assert_below(recording_difference(&fixed.outputs[2].states[1], &adaptive.outputs[2].states[1]), 3e-3);
    problem.time = (BoltzSchedule){20, times, 4};
    recording_try(&problem, &unstable);
    assert_int_equal(unstable.status, BOLTZ_UNSTABLE);
    recording_release(&adaptive);
    recording_release(&fixed);
    recording_release(&unstable);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_resumed_run_gives_the_same_bits),
                                       cmocka_unit_test(threads_change_only_rounding),
                                       cmocka_unit_test(a_fixed_step_is_taken_or_found_unstable)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
