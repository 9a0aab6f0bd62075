/* nufft and direct against the pair quadrature summed term by term, with no use of symmetry. */
#include "core/base/tensor.h"
#include "core/collision/operator.h"
#include "core/numerics/quadrature/sphere.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 16, MOST_DIRECTIONS = 38 };

typedef double Rate(double g, double cosine);

typedef struct {
    BoltzSpace space;
    int directions;
    BoltzKernelModel model;
    Rate *rate; /* the model's B */
} Case;

static double maxwell_discs(double g, double cosine) {
    return (void)g, (void)cosine, 1 / (2 * M_PI);
}

static double hard_discs(double g, double cosine) {
    return (void)cosine, g / (2 * M_PI);
}

static double variable_spheres(double g, double cosine) {
    return (void)cosine, pow(g, 0.4) / (4 * M_PI);
}

static double soft_spheres(double g, double cosine) {
    return g * 5 * pow((1 + cosine) / 2, 4) / (4 * M_PI);
}

static double formula_discs(double g, double cosine) {
    return g * (1 + cosine + pow(cosine, 6) * g * g / (9 + g * g));
}

static const Case cases[] = {
    {BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 4, 2.0), 4, {.type = BOLTZ_KERNEL_VHS}, maxwell_discs},
    {BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 16, 2.8), 12, {.exponent = 1}, hard_discs},
    {BOLTZ_CUBE(2, BOLTZ_ALGEBRAIC, 13, 2.8), 20, {.exponent = 1}, hard_discs},
    {BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 5, 2.2), 14, {.exponent = 0.4}, variable_spheres},
    {BOLTZ_CUBE(3, BOLTZ_ALGEBRAIC, 4, 2.2), 38, {.type = BOLTZ_KERNEL_VSS, .exponent = 1, .alpha = 5}, soft_spheres},
    {BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 9, 2.5),
     16,
     {.type = BOLTZ_KERNEL_EXPRESSION, .formula = "g*(1 + cos_theta + cos_theta^6*g^2/(9 + g^2))"},
     formula_discs},
};

static BoltzOperatorSetup setup_for(const Case *test, BoltzAlgorithmId algorithm, double tolerance) {
    BoltzKernel *kernel = NULL;
    assert_ok(boltz_kernel_create(&test->model, test->space.dimension, 1, &kernel, &error));
    return (BoltzOperatorSetup){.algorithm = algorithm,
                                .space = test->space,
                                .kernel = kernel,
                                .quadrature = {.directions = test->directions, .tolerance = tolerance},
                                .machine = {.threads = 1, .instructions = boltz_instructions_best()}};
}

static void release(BoltzOperatorSetup *setup) {
    boltz_kernel_destroy((BoltzKernel *)setup->kernel);
}

static double *collide(const BoltzOperatorSetup *setup, const double *f) {
    double *q = fixture_doubles(boltz_space_size(&setup->space));
    BoltzOperator *collision = NULL;
    assert_ok(boltz_operator_create(setup, &collision, &error));
    assert_ok(boltz_operator_apply(collision, f, f, q, &error));
    boltz_operator_destroy(collision);
    return q;
}

static void assert_collides(const BoltzOperatorSetup *setup, const double *f, const double *expected, double bound) {
    double *q = collide(setup, f);
    assert_below(fixture_largest_difference(q, expected, boltz_space_size(&setup->space)), bound);
    free(q);
}

static void add_tests(const BoltzSpace *space, const double *v, double weight, long double *q) {
    const int width = space->axes->modes + 1, depth = space->dimension == 3 ? width : 1;
    double tests[3][MOST_NODES + 1] = {{1}, {1}, {1}};
    for (int a = 0; a < space->dimension; a++)
        boltz_axis_test(space->axes, 1, v + a, NULL, tests[a]);
    for (int i = 0; i < width; i++)
        for (int j = 0; j < width; j++)
            for (int k = 0; k < depth; k++)
                *q++ += weight * tests[0][i] * tests[1][j] * tests[2][k];
}

static void add_pair(const Case *test, const BoltzDirection *rule, const double *v, const double *w, double weight,
                     long double *q) {
    const double gap[3] = {v[0] - w[0], v[1] - w[1], v[2] - w[2]}, g = hypot(hypot(gap[0], gap[1]), gap[2]);
    double total = 0;
    for (int j = 0; j < test->directions && g > 0; j++) {
        double after[3], cosine = 0;
        for (int a = 0; a < 3; a++) {
            after[a] = (v[a] + w[a] + g * rule[j].axis[a]) / 2;
            cosine += rule[j].axis[a] * gap[a] / g;
        }
        const double rate = weight * rule[j].weight * test->rate(g, cosine);
        add_tests(&test->space, after, rate, q);
        total += rate;
    }
    add_tests(&test->space, v, -total, q);
}

static double *plain_sum(const Case *test, const double *f, double unit) {
    const int dimension = test->space.dimension, n = test->space.axes->modes, count = (int)boltz_power(n, dimension);
    const size_t size = boltz_space_size(&test->space);
    double axis[MOST_NODES], weights[MOST_NODES], nodes[MOST_NODES * MOST_NODES][3] = {{0}};
    double *masses = fixture_doubles(count), *q = fixture_doubles(size);
    boltz_axis_lobatto(test->space.axes, n, axis, weights);
    assert_ok(
        boltz_space_evaluate(&test->space, f, (int[]){n, n, n}, (const double *[]){axis, axis, axis}, masses, &error));
    for (int i = 0; i < count; i++)
        for (int a = dimension - 1, rest = i; a >= 0; a--, rest /= n) {
            nodes[i][a] = axis[rest % n];
            masses[i] *= weights[rest % n];
        }
    BoltzDirection rule[MOST_DIRECTIONS];
    boltz_sphere_rule(dimension, test->directions, rule);
    long double sums[(MOST_NODES + 1) * (MOST_NODES + 1)] = {0};
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            add_pair(test, rule, nodes[i], nodes[j], masses[i] * masses[j] / unit, sums);
    for (size_t k = 0; k < size; k++)
        q[k] = (double)sums[k];
    free(masses);
    return q;
}

static void both_equal_the_plain_sum(void **state) {
    (void)state;
    for (const Case *test = cases; test < cases + sizeof cases / sizeof *cases; test++) {
        BoltzOperatorSetup setup = setup_for(test, BOLTZ_DIRECT, 0);
        const BoltzKernelTraits *traits = boltz_kernel_traits(setup.kernel);
        double *f = fixture_project(&test->space, fixture_lopsided), *exact = plain_sum(test, f, traits->rate);
        const double peak = boltz_largest(f, boltz_space_size(&test->space)), rounding = 1e-13 + traits->table_error;
        for (BoltzInstructions set = 0; set < BOLTZ_INSTRUCTION_SETS; set++) {
            if (!boltz_instructions_supported(set))
                continue;
            setup.machine.instructions = set;
            setup.algorithm = BOLTZ_DIRECT;
            assert_collides(&setup, f, exact, rounding * peak);
            setup.algorithm = BOLTZ_NUFFT;
            for (int digits = 2; digits <= 15; digits += test->space.dimension == 2 ? 1 : 6) {
                setup.quadrature.tolerance = pow(10, -digits);
                assert_collides(&setup, f, exact, (setup.quadrature.tolerance + rounding) * peak);
            }
        }
        free(f), free(exact), release(&setup);
    }
}

/* Sizes at which most shells are narrow or left out, and where a plain sum would be slow. */
static void grading_keeps_the_tolerance(void **state) {
    (void)state;
    const Case larger[] = {{BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 24, 3.2), 24, {.exponent = 1}, NULL},
                           {BOLTZ_CUBE(2, BOLTZ_ALGEBRAIC, 23, 3.6), 8, {.exponent = 0}, NULL},
                           {BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 8, 2.3), 6, {.exponent = 1}, NULL}};
    for (int c = 0; c < 3; c++) {
        BoltzOperatorSetup setup = setup_for(&larger[c], BOLTZ_DIRECT, 0);
        double *f = fixture_project(&setup.space, fixture_lopsided), *exact = collide(&setup, f);
        const size_t size = boltz_space_size(&setup.space);
        assert_true(boltz_largest(exact, size) > 0.01 * boltz_largest(f, size));
        setup.algorithm = BOLTZ_NUFFT;
        for (int digits = 2; digits <= 12; digits += 2) {
            setup.quadrature.tolerance = pow(10, -digits);
            assert_collides(&setup, f, exact, setup.quadrature.tolerance * boltz_largest(f, size));
        }
        free(f), free(exact), release(&setup);
    }
}

/* Two weighted sums of Q from a separate implementation in NumPy, for coefficients with no symmetry. */
static void nufft_matches_numpy(void **state) {
    (void)state;
    const Case tests[] = {{BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 10, 2.5), 12, {.exponent = 1}, NULL},
                          {BOLTZ_CUBE(2, BOLTZ_ALGEBRAIC, 9, 2.5), 8, {.exponent = 0.5}, NULL},
                          {BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 5, 2.5), 14, {.exponent = 1}, NULL}};
    const double expected[3][2] = {{-0.06822912990041831, 0.048955702698545295},
                                   {-0.06351041458192645, -0.05001960814894482},
                                   {-0.06031041629629627, -0.010432632857287492}};
    for (int c = 0; c < 3; c++) {
        BoltzOperatorSetup setup = setup_for(&tests[c], BOLTZ_NUFFT, 1e-14);
        const int size = (int)boltz_space_size(&setup.space), width = setup.space.axes->modes + 1;
        double *f = fixture_doubles(size), sums[2] = {0};
        for (int i = 0; i < size; i++)
            f[i] = ldexp(cos(i * i), -(i % width + i / width % width + i / width / width));
        double *q = collide(&setup, f);
        for (int s = 0; s < 2; s++) {
            for (int i = 0; i < size; i++)
                sums[s] += q[i] * sin(1 + (s + 1) * i);
            assert_near(sums[s], expected[c][s], 1e-12);
        }
        free(f), free(q), release(&setup);
    }
}

static void assert_shares_agree(BoltzOperatorSetup setup, const BoltzAlgorithm *algorithm, const double *f) {
    const size_t size = boltz_space_size(&setup.space);
    const double rounding = 2e-14 * boltz_largest(f, size);
    double *one = collide(&setup, f), *sum = fixture_doubles(size), *share = fixture_doubles(2 * size);
    setup.machine.threads = 3;
    assert_collides(&setup, f, one, rounding);
    for (int rank = 0; rank < 5; rank++) {
        BoltzArena arena = {0};
        setup.machine.team = (BoltzTeam){.rank = rank, .size = 5};
        void *plan = fixture_plan(&setup, &arena);
        algorithm->apply(plan, f, share);
        algorithm->apply(plan, one, share + size); /* must leave nothing behind */
        algorithm->apply(plan, f, share + size);
        fixture_release_plan(&setup, plan, &arena);
        assert_memory_equal(share, share + size, size * sizeof(double));
        for (size_t k = 0; k < size; k++)
            sum[k] += share[k];
    }
    assert_below(fixture_largest_difference(sum, one, size), rounding);
    setup.machine = (BoltzMachine){.threads = 1, .instructions = BOLTZ_REFERENCE};
    assert_collides(&setup, f, one, rounding);
    free(one), free(sum), free(share);
}

/* At a loose tolerance too: the machine must not change which window a shell gets. */
static void threads_ranks_and_instructions_agree_to_rounding(void **state) {
    (void)state;
    for (const Case *test = cases; test < cases + sizeof cases / sizeof *cases; test++) {
        BoltzOperatorSetup setup = setup_for(test, BOLTZ_NUFFT, 1e-3);
        double *f = fixture_project(&test->space, fixture_lopsided);
        assert_shares_agree(setup, &boltz_nufft_algorithm, f);
        setup.algorithm = BOLTZ_DIRECT;
        assert_shares_agree(setup, &boltz_direct_algorithm, f);
        free(f), release(&setup);
    }
}

/* One plan takes data that is even, nearly even on either side of where it counts as even, and far from it. */
static void even_data_and_its_neighbours_keep_the_tolerance(void **state) {
    (void)state;
    const double tolerance = 1e-8, odd_parts[] = {0, 1, 1e-12, 1e-10, 1e-6, 0};
    for (const Case *test = cases; test < cases + sizeof cases / sizeof *cases; test++) {
        BoltzOperatorSetup setup = setup_for(test, BOLTZ_NUFFT, tolerance), direct = setup;
        direct.algorithm = BOLTZ_DIRECT;
        const int size = (int)boltz_space_size(&setup.space), width = setup.space.axes->modes + 1;
        double *whole = fixture_project(&test->space, fixture_lopsided), *f = fixture_doubles(size),
               *q = fixture_doubles(size);
        BoltzOperator *collision = NULL;
        assert_ok(boltz_operator_create(&setup, &collision, &error));
        for (size_t part = 0; part < sizeof odd_parts / sizeof *odd_parts; part++) {
            for (int i = 0; i < size; i++)
                f[i] = whole[i] * ((i % width + i / width % width + i / width / width) % 2 ? odd_parts[part] : 1);
            assert_ok(boltz_operator_apply(collision, f, f, q, &error));
            assert_collides(&direct, f, q, tolerance * boltz_largest(f, size));
        }
        assert_shares_agree(setup, &boltz_nufft_algorithm, f);
        boltz_operator_destroy(collision);
        free(whole), free(f), free(q), release(&setup);
    }
}

static void the_tolerance_is_relative_and_faults_show(void **state) {
    (void)state;
    BoltzOperatorSetup setup = setup_for(&cases[1], BOLTZ_NUFFT, 1e-4);
    const size_t size = boltz_space_size(&setup.space);
    double *f = fixture_project(&setup.space, fixture_lopsided), *q = collide(&setup, f);
    assert_true(boltz_largest(q, size) > 0.05 * boltz_largest(f, size));
    for (size_t k = 0; k < size; k++)
        f[k] = ldexp(f[k], -100), q[k] = ldexp(q[k], -200);
    assert_collides(&setup, f, q, 0);
    memset(f, 0, size * sizeof *f);
    assert_collides(&setup, f, f, 0);
    f[3] = NAN;
    double *spoilt = collide(&setup, f);
    assert_true(isnan(spoilt[0]));
    free(f), free(q), free(spoilt), release(&setup);
}

static void assert_refused(Case test, BoltzAlgorithmId algorithm, double tolerance, const char *words) {
    BoltzOperatorSetup setup = setup_for(&test, algorithm, tolerance);
    setup.machine.memory_limit = 1e9;
    BoltzOperator *collision = NULL;
    BoltzError error = {0};
    assert_int_not_equal(boltz_operator_create(&setup, &collision, &error), BOLTZ_OK);
    assert_non_null(strstr(error.detail, words));
    release(&setup);
}

static void impossible_setups_are_refused(void **state) {
    (void)state;
    const BoltzSpace space = BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 16, 3);
    for (int direct = 0; direct < 2; direct++) {
        const BoltzAlgorithmId id = direct ? BOLTZ_DIRECT : BOLTZ_NUFFT;
        assert_refused((Case){space, 14, {.exponent = -0.5}, NULL}, id, 1e-6, "polar and fourier can");
        assert_refused((Case){space, 15, {.exponent = 0}, NULL}, id, 1e-6, "no rule of 15");
        assert_refused((Case){space, 6, {.type = BOLTZ_KERNEL_VSS, .alpha = 1.4}, NULL}, id, 1e-6, "at least 14");
    }
    assert_refused((Case){space, 14, {.exponent = 0}, NULL}, BOLTZ_NUFFT, 0, "between 0 and 1");
    /* 72^3 shells of 17^3 doubles. */
    assert_refused((Case){space, 14, {.exponent = 0}, NULL}, BOLTZ_DIRECT, 0, "14.7 GB");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(both_equal_the_plain_sum),
                                       cmocka_unit_test(grading_keeps_the_tolerance),
                                       cmocka_unit_test(nufft_matches_numpy),
                                       cmocka_unit_test(threads_ranks_and_instructions_agree_to_rounding),
                                       cmocka_unit_test(even_data_and_its_neighbours_keep_the_tolerance),
                                       cmocka_unit_test(the_tolerance_is_relative_and_faults_show),
                                       cmocka_unit_test(impossible_setups_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
