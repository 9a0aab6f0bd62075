#include "core/base/tensor.h"
#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const BoltzMaxwellian BEAMS[] = {{0.5, {-1, 2}, {1, 1}}, {0.5, {3, -3}, {1, 1}}};
static const double TIMES[] = {0, 0.1, 0.7, 1.3, 2, 5};
enum { TIME_COUNT = sizeof TIMES / sizeof *TIMES };

static BoltzProblem beams(double accuracy) {
    return (BoltzProblem){.dimension = 2,
                          .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = BEAMS, .component_count = 2},
                          .time = {0, TIMES, TIME_COUNT},
                          .solver = {BOLTZ_POLAR, .accuracy = accuracy}};
}

static double bkw_error(const Recording *run, double start) {
    double errors[RECORDING_MOST_OUTPUTS] = {0};
    for (int i = 0; i < run->count; i++) {
        const BoltzOutput *output = &run->outputs[i];
        const int d = output->states->space.dimension;
        uint64_t seed = 3;
        double peak = 0;
        for (int point = 0; point < 300; point++) {
            double v[3], value;
            for (int axis = 0; axis < 3; axis++)
                v[axis] = (fixture_random(&seed) - 0.5) * point / 30;
            const BoltzFieldAxis axes[] = {{1, v, false}, {1, v + 1, false}, {1, v + 2, false}};
            assert_ok(boltz_state_field(output->states, axes, &value, &error));
            const double exact = fixture_bkw_at(d, start + output->time, v);
            errors[i] = boltz_largest((double[]){errors[i], value - exact}, 2);
            peak = fmax(peak, exact);
        }
        errors[i] /= peak;
    }
    return boltz_largest(errors, run->count);
}

static void every_algorithm_follows_bkw_to_its_accuracy(void **unused) {
    (void)unused;
    const struct {
        int dimension;
        BoltzSettings settings;
    } cases[] = {{2, {BOLTZ_NUFFT, .accuracy = 1e-5}},   {2, {BOLTZ_DIRECT, .accuracy = 1e-2}},
                 {2, {BOLTZ_FOURIER, .accuracy = 1e-6}}, {2, {BOLTZ_POLAR, .accuracy = 1e-10}},
                 {3, {BOLTZ_POLAR, .accuracy = 1e-5}},   {2, {BOLTZ_POLAR, 1e-6, .mapping = BOLTZ_ALGEBRAIC}}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const double start = cases[i].dimension == 2 ? 0 : 6;
        const BoltzProblem problem = {.dimension = cases[i].dimension,
                                      .initial = {BOLTZ_INITIAL_BKW, .bkw_time = start},
                                      .time = {0, TIMES, TIME_COUNT},
                                      .solver = cases[i].settings};
        Recording run = {0};
        recording_solve(&problem, &run);
        const double error = bkw_error(&run, start);
        assert_below(error, cases[i].settings.accuracy);
        assert_below(error, 2 * run.report.error_estimate);
        assert_below(run.report.error_estimate, 30 * error);
        assert_int_equal(run.report.warnings.count, 0);
        recording_release(&run);
    }
}

static void two_beams_follow_the_exact_moments(void **unused) {
    (void)unused;
    const BoltzProblem problem = beams(1e-8);
    Recording run = {0};
    recording_solve(&problem, &run);
    for (int i = 0; i < TIME_COUNT; i++) {
        const BoltzMoments *moments = &run.outputs[i].moments;
        const double decay = exp(-TIMES[i] / 2);
        assert_near(moments->momentum_flux[0][0], (57 - 9 * decay) / 8, 1e-7);
        assert_near(moments->momentum_flux[0][1], -5 * decay - 0.5, 1e-7);
        assert_near(2 * moments->energy_flux[1], -(103 + 89 * decay) / 8, 1e-6);
    }
    recording_release(&run);
}

static void a_long_run_conserves_and_costs_no_more_than_relaxing(void **unused) {
    (void)unused;
    double times[40] = {0};
    for (int i = 1; i < 40; i++)
        times[i] = 0.01 * pow(1.6, i);
    BoltzProblem problem = beams(1e-4);
    problem.kernel.exponent = 1;
    problem.time = (BoltzSchedule){0, times, 40};
    Recording run = {0};
    recording_solve(&problem, &run);
    /* Once nothing seems to change, a run coasts to the equilibrium. With Q = 0 it would do so from the start. */
    assert_in_range(run.report.evaluations, 50, 300);
    for (int i = 0; i < 40; i++) {
        const BoltzMoments *moments = &run.outputs[i].moments;
        assert_near(moments->density, 1, 1e-13);
        assert_near(moments->momentum[1], -0.5, 1e-13);
        assert_near(moments->energy, 6.75, 1e-12);
        assert_true(i == 0 || moments->entropy > run.outputs[i - 1].moments.entropy - 1e-5);
    }
    assert_near(run.outputs[39].moments.entropy, 1 + log(2 * M_PI * 6.125), 1e-4);
    recording_release(&run);
}

static void a_resumed_run_gives_the_same_bits(void **unused) {
    (void)unused;
    for (int variant = 0; variant < 4; variant++) {
        BoltzProblem problem = beams(1e-3);
        problem.time.step = variant % 2 ? 0.3 : 0;
        Recording whole = {0}, first = {.stop_after = 1 + variant}, rest = {.resume = &first.checkpoint};
        recording_solve(&problem, &whole);
        recording_try(&problem, &first);
        assert_int_equal(first.status, BOLTZ_STOPPED);
        recording_solve(&problem, &rest);
        assert_int_equal(first.steps + rest.steps, whole.steps);
        for (int i = 0; i < TIME_COUNT; i++) {
            const BoltzState *state = (i < first.checkpoint.next_output ? &first : &rest)->outputs[i].states;
            assert_memory_equal(state->coefficients, whole.outputs[i].states->coefficients,
                                boltz_space_size(&state->space) * sizeof(double));
        }
        assert_near(rest.report.error_estimate, whole.report.error_estimate, 0);
        assert_int_equal(rest.report.evaluations, whole.report.evaluations);
        recording_release(&whole);
        recording_release(&first);
        recording_release(&rest);
    }
}

/* Hard discs are near equilibrium for most of this run. */
static void the_resolution_follows_the_run_and_resumes_in_any_stage(void **unused) {
    (void)unused;
    BoltzProblem problem = beams(1e-4), finer = beams(2e-6);
    problem.kernel.exponent = finer.kernel.exponent = 1;
    Recording whole = {0}, truth = {0};
    recording_solve(&problem, &whole);
    recording_solve(&finer, &truth);
    assert_true(whole.report.stages > 1);
    const BoltzSpace *first_space = &whole.outputs[0].states->space,
                     *last_space = &whole.outputs[TIME_COUNT - 1].states->space;
    assert_true(boltz_space_size(last_space) < 0.7 * boltz_space_size(first_space));
    assert_below(recording_error(&whole, &truth), fmin(1e-4, 2 * whole.report.error_estimate));
    assert_below(recording_moment_error(&whole, &truth), fmin(1e-4, 2 * whole.report.moment_error_estimate));

    Recording first = {.stop_after = whole.steps - 2}, rest = {.resume = &first.checkpoint};
    recording_try(&problem, &first);
    assert_int_equal(first.checkpoint.state_count, 2);
    recording_solve(&problem, &rest);
    assert_memory_equal(rest.outputs[TIME_COUNT - 1].states->coefficients,
                        whole.outputs[TIME_COUNT - 1].states->coefficients,
                        boltz_space_size(last_space) * sizeof(double));
    assert_near(rest.report.moment_error_estimate, whole.report.moment_error_estimate, 0);
    recording_release(&whole);
    recording_release(&truth);
    recording_release(&first);
    recording_release(&rest);
}

/* Hard discs that move along one line hit the slow ones among them least, which leaves a narrow peak. */
static void the_resolution_rises_for_features_that_collisions_make(void **unused) {
    (void)unused;
    BoltzProblem problem = beams(1e-3);
    problem.kernel.exponent = 1;
    problem.initial.components = &(BoltzMaxwellian){1, {0}, {40, 1}};
    problem.initial.component_count = 1;
    problem.time = (BoltzSchedule){0, (double[]){0, 0.2, 0.4, 0.6}, 4};
    BoltzProblem finer = problem;
    finer.solver.accuracy = 1e-4;
    Recording run = {0}, truth = {0};
    recording_solve(&problem, &run);
    recording_solve(&finer, &truth);
    assert_true(run.outputs[3].states->space.axes->modes > run.outputs[0].states->space.axes->modes);
    assert_int_equal(run.report.warnings.count, 0);
    assert_below(recording_error(&run, &truth), 1e-3);
    recording_release(&run);
    recording_release(&truth);
}

static void a_foreign_checkpoint_starts_the_run_again(void **unused) {
    (void)unused;
    const BoltzProblem coarse = beams(1e-2), fine = beams(1e-3);
    Recording first = {.stop_after = 2}, rest = {.resume = &first.checkpoint}, whole = {0};
    recording_try(&coarse, &first);
    assert_int_equal(first.status, BOLTZ_STOPPED);
    recording_solve(&fine, &rest);
    recording_solve(&fine, &whole);
    assert_below(recording_error(&rest, &whole), 0);
    recording_release(&first);
    recording_release(&rest);
    recording_release(&whole);
}

static void a_fixed_step_is_fourth_order_and_its_error_is_estimated(void **unused) {
    (void)unused;
    double errors[2];
    for (int i = 0; i < 2; i++) {
        const BoltzProblem problem = {.dimension = 2,
                                      .initial = {BOLTZ_INITIAL_BKW},
                                      .time = {i ? 0.25 : 0.5, (double[]){0, 2, 4}, 3},
                                      .solver = {BOLTZ_POLAR, .accuracy = 1e-9}};
        Recording run = {0};
        recording_solve(&problem, &run);
        errors[i] = bkw_error(&run, 0);
        assert_int_equal(run.report.steps, 8 << i);
        assert_below(errors[i], 2 * run.report.error_estimate);
        assert_true(recording_warns(&run, "time step"));
        recording_release(&run);
    }
    assert_near(log2(errors[0] / errors[1]), 4, 0.3);
}

static void an_unstable_step_fails_and_the_suggested_one_works(void **unused) {
    (void)unused;
    for (int variant = 0; variant < 3; variant++) {
        BoltzProblem problem = beams(1e-2);
        problem.kernel.exponent = variant > 0;
        problem.solver.algorithm = variant == 2 ? BOLTZ_NUFFT : BOLTZ_POLAR;
        problem.time = (BoltzSchedule){variant ? 1 : 4, (double[]){0, variant ? 6 : 40}, 2};
        Recording run = {0}, again = {0};
        recording_try(&problem, &run);
        assert_int_equal(run.status, BOLTZ_UNSTABLE);
        assert_string_equal(run.error.place, "/time/step");
        const char *advice = strstr(run.error.detail, "A step of ");
        problem.time.step = advice ? strtod(advice + strlen("A step of "), NULL) : 0;
        assert_true(problem.time.step > 0.05);
        recording_solve(&problem, &again);
        assert_near(again.outputs[1].moments.momentum_flux[0][1], -0.5, 0.01);
        recording_release(&run);
        recording_release(&again);
    }
}

static void a_soft_kernel_meets_its_accuracy_late_in_the_run(void **unused) {
    (void)unused;
    BoltzProblem problem = beams(1e-3);
    problem.kernel.exponent = -1;
    problem.time = (BoltzSchedule){0, (double[]){0, 10, 20, 40}, 4};
    Recording run = {0}, truth = {0};
    recording_solve(&problem, &run);
    problem.solver.accuracy = 1e-5;
    recording_solve(&problem, &truth);
    assert_true(run.report.steps > 3);
    assert_below(recording_error(&run, &truth), fmin(1e-3, 2 * run.report.error_estimate));
    recording_release(&run);
    recording_release(&truth);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_algorithm_follows_bkw_to_its_accuracy),
        cmocka_unit_test(two_beams_follow_the_exact_moments),
        cmocka_unit_test(a_long_run_conserves_and_costs_no_more_than_relaxing),
        cmocka_unit_test(a_resumed_run_gives_the_same_bits),
        cmocka_unit_test(the_resolution_follows_the_run_and_resumes_in_any_stage),
        cmocka_unit_test(the_resolution_rises_for_features_that_collisions_make),
        cmocka_unit_test(a_foreign_checkpoint_starts_the_run_again),
        cmocka_unit_test(a_fixed_step_is_fourth_order_and_its_error_is_estimated),
        cmocka_unit_test(an_unstable_step_fails_and_the_suggested_one_works),
        cmocka_unit_test(a_soft_kernel_meets_its_accuracy_late_in_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
