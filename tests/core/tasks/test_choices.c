#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

#include <math.h>
#include <string.h>

static const BoltzMaxwellian BEAMS[] = {{0.5, {-1, 2, 0}, {1, 1, 1}}, {0.5, {3, -3, 0}, {1, 1, 1}}};
static const double TIMES[] = {0, 5};

static BoltzProblem problem_of(int dimension, const BoltzMaxwellian *components, int count) {
    return (BoltzProblem){.dimension = dimension,
                          .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = components, .component_count = count},
                          .time = {0, TIMES, 2}};
}

static BoltzEstimate estimate_on(const BoltzProblem *problem, BoltzMachine machine) {
    BoltzEstimate estimate;
    assert_ok(boltz_estimate(problem, &machine, &estimate, &error));
    return estimate;
}

static BoltzEstimate estimate_of(const BoltzProblem *problem) {
    return estimate_on(problem, (BoltzMachine){.threads = 1, .instructions = boltz_instructions_best()});
}

static void assert_refused(const BoltzProblem *problem, BoltzStatus status, const char *place, const char *words) {
    BoltzEstimate estimate;
    BoltzError error;
    const BoltzMachine machine = {1, boltz_instructions_best(), .memory_limit = 1e9};
    assert_int_equal(boltz_check(problem, &machine, &estimate, &error), status);
    assert_string_equal(error.place, place);
    if (!strstr(error.detail, words))
        fixture_fail(error.detail, __FILE__, __LINE__);
}

static void polar_takes_over_where_nufft_cannot_serve(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(2, BEAMS, 2);
    assert_int_equal(estimate_of(&problem).choices.settings.algorithm, BOLTZ_NUFFT);
    problem.kernel.exponent = -0.5;
    assert_int_equal(estimate_of(&problem).choices.settings.algorithm, BOLTZ_POLAR);
    problem = problem_of(3, fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT);
    assert_int_equal(estimate_of(&problem).choices.settings.algorithm, BOLTZ_POLAR);
    /* Cheap enough, but the kink of hard discs stops the pair quadrature far short of this. */
    problem.dimension = 2;
    problem.task = BOLTZ_COLLIDE;
    problem.kernel.exponent = 1;
    problem.solver.accuracy = 1e-8;
    assert_int_equal(estimate_of(&problem).choices.settings.algorithm, BOLTZ_POLAR);
}

static void the_choice_does_not_depend_on_the_machine(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(2, fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT);
    for (BoltzAlgorithmId algorithm = BOLTZ_ANY_ALGORITHM; algorithm <= BOLTZ_FOURIER; algorithm++) {
        problem.solver.algorithm = algorithm;
        const BoltzChoices here = estimate_of(&problem).choices;
        const BoltzChoices there = estimate_on(&problem, (BoltzMachine){.threads = 3}).choices;
        assert_int_equal(here.settings.modes, there.settings.modes);
        assert_int_equal(here.settings.directions, there.settings.directions);
        assert_int_equal(here.radii, there.radii);
        assert_near(here.settings.scale + here.settings.half_width, there.settings.scale + there.settings.half_width,
                    0);
    }
}

static void the_modes_are_not_wasteful(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(2, BEAMS, 2);
    problem.solver = (BoltzSettings){BOLTZ_POLAR, .accuracy = 1e-7};
    Recording truth = {0}, chosen = {0}, fewer = {0};
    recording_solve(&problem, &truth);
    problem.solver.accuracy = 1e-5;
    const int modes = estimate_of(&problem).choices.settings.modes;
    recording_solve(&problem, &chosen);
    assert_int_equal(chosen.report.choices.settings.modes, modes);
    assert_true(chosen.report.steps > 3);
    assert_below(recording_error(&chosen, &truth), 1e-5);
    problem.solver.modes = modes * 4 / 5;
    problem.solver.symmetry = BOLTZ_ON;
    recording_solve(&problem, &fewer);
    assert_true(fmax(recording_error(&fewer, &truth), recording_moment_error(&fewer, &truth)) > 1e-5);
    assert_true(recording_warns(&fewer, "is above the accuracy"));
    recording_release(&truth);
    recording_release(&chosen);
    recording_release(&fewer);
}

static void given_only_modes_the_scale_meets_the_papers_best(void **unused) {
    (void)unused;
    const double paper[2][2] = {{2.2033e-5, 1.9843e-7}, {2.9713e-4, 1.5004e-5}};
    for (int cell = 0; cell < 8; cell++) {
        const BoltzProblem problem = {
            BOLTZ_COLLIDE,
            2,
            {BOLTZ_INITIAL_BKW, .bkw_time = 2},
            .solver = {cell & 4 ? BOLTZ_POLAR : BOLTZ_NUFFT, .modes = cell & 1 ? 24 : 16, .mapping = cell >> 1 & 1}};
        Recording run = {0};
        recording_solve(&problem, &run);
        const BoltzState *q = run.outputs[0].states;
        assert_below(fixture_paper_error(&q->space, q->coefficients, fixture_bkw_q), paper[cell >> 1 & 1][cell & 1]);
        recording_release(&run);
    }
}

static void a_half_width_puts_the_outermost_node_there(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(2, BEAMS, 2);
    problem.solver = (BoltzSettings){BOLTZ_POLAR, .half_width = 14.35};
    const BoltzSettings settings = estimate_of(&problem).choices.settings;
    assert_near(-settings.scale * log(tan(M_PI / (2 * settings.modes + 2))), 14.35, 1e-12);
}

static void a_slow_algorithm_is_told_of_a_faster_one(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(2, BEAMS, 2);
    problem.solver.algorithm = BOLTZ_NUFFT;
    const BoltzEstimate slow = estimate_of(&problem);
    assert_int_equal(slow.faster_algorithm, BOLTZ_POLAR);
    assert_true(slow.faster_seconds < slow.seconds);
    problem.solver.algorithm = BOLTZ_POLAR;
    assert_int_equal(estimate_of(&problem).faster_algorithm, BOLTZ_ANY_ALGORITHM);
}

static void a_beam_that_fits_between_the_nodes_is_never_missed(void **unused) {
    (void)unused;
    for (int variant = 0; variant < 4; variant++) {
        const double cold = variant < 2 ? 1e-6 : 1e-10;
        /* The light one holds next to no mass, but still stands out. */
        const BoltzMaxwellian components[] = {{0.6, {-0.5, 0.3}, {1, 1}},
                                              {variant % 2 ? 0.4 : 0.3 * cold, {1.2, -0.6}, {cold, cold}}};
        BoltzProblem problem = problem_of(2, components, 2);
        problem.task = variant < 2 ? BOLTZ_EVOLVE : BOLTZ_COLLIDE;
        assert_true(estimate_of(&problem).choices.settings.smoothing > 0);
        problem.solver.algorithm = BOLTZ_NUFFT;
        assert_refused(&problem, BOLTZ_UNRESOLVED, "/initial", "too narrow");
        problem.solver = (BoltzSettings){BOLTZ_POLAR, .modes = 12};
        Recording run = {0};
        recording_solve(&problem, &run);
        assert_true(run.report.error_estimate > 0.3 && recording_warns(&run, "under-resolved"));
        recording_release(&run);
    }
}

static void senseless_settings_are_refused_with_their_place(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(3, BEAMS, 2);
    problem.solver = (BoltzSettings){BOLTZ_DIRECT, .modes = 16};
    assert_refused(&problem, BOLTZ_TOO_LARGE, "/solver/modes", "GB");
    problem.solver = (BoltzSettings){.scale = 1e-3};
    assert_refused(&problem, BOLTZ_UNRESOLVED, "/solver/scale", "thermal speed");
    problem.solver = (BoltzSettings){.centre = {true, {0, 100, 0}}};
    assert_refused(&problem, BOLTZ_UNRESOLVED, "/solver/centre", "thermal speeds");
    problem.solver = (BoltzSettings){0};
    problem.time.step = 1e-9;
    assert_refused(&problem, BOLTZ_TOO_LARGE, "/time/step", "steps");
}

static void tails_and_tight_boxes_are_warned_of(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(2, BEAMS, 2);
    problem.task = BOLTZ_COLLIDE;
    problem.solver = (BoltzSettings){BOLTZ_FOURIER, .modes = 32, .half_width = 5};
    Recording boxed = {0}, heavy = {0};
    recording_solve(&problem, &boxed);
    assert_true(recording_warns(&boxed, "edge of the Fourier box"));
    problem.initial = (BoltzInitial){BOLTZ_INITIAL_EXPRESSION, .formula = "(1 + vx^2 + 2 * vy^2)^(-5)"};
    problem.solver = (BoltzSettings){.accuracy = 1e-2};
    recording_solve(&problem, &heavy);
    assert_true(recording_warns(&heavy, "logarithmic mapping cannot hold"));
    recording_release(&boxed);
    recording_release(&heavy);
}

static void the_pair_quadrature_comes_to_rest_too(void **unused) {
    (void)unused;
    BoltzProblem problem = problem_of(2, fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT);
    problem.time.outputs = (double[]){0, 1e300};
    problem.solver = (BoltzSettings){BOLTZ_NUFFT, .accuracy = 1e-3};
    Recording run = {.stop_after = 60};
    recording_solve(&problem, &run);
    assert_true(run.report.steps > 3);
    assert_below(run.outputs[1].moments.pressure_tensor[0][1], 1e-12);
    recording_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(polar_takes_over_where_nufft_cannot_serve),
        cmocka_unit_test(the_choice_does_not_depend_on_the_machine),
        cmocka_unit_test(the_modes_are_not_wasteful),
        cmocka_unit_test(given_only_modes_the_scale_meets_the_papers_best),
        cmocka_unit_test(a_half_width_puts_the_outermost_node_there),
        cmocka_unit_test(a_slow_algorithm_is_told_of_a_faster_one),
        cmocka_unit_test(a_beam_that_fits_between_the_nodes_is_never_missed),
        cmocka_unit_test(senseless_settings_are_refused_with_their_place),
        cmocka_unit_test(tails_and_tight_boxes_are_warned_of),
        cmocka_unit_test(the_pair_quadrature_comes_to_rest_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
