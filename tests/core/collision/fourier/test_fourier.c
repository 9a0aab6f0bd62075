#include "core/base/tensor.h"
#include "core/collision/operator.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

static const BoltzKernelModel MAXWELL = {BOLTZ_KERNEL_VHS};
static const BoltzKernelModel ANGULAR = {BOLTZ_KERNEL_EXPRESSION, .formula = "sqrt(1 + g^2)*(1 + cos_theta)^6/100"};

/* Q of the coefficients `f`, or for a team the share of one rank. */
static double *apply(BoltzSpace space, const BoltzKernelModel *model, int directions, BoltzMachine machine,
                     const double *f) {
    BoltzKernel *kernel;
    assert_ok(boltz_kernel_create(model, space.dimension, 1, &kernel, &error));
    const BoltzOperatorSetup setup = {BOLTZ_FOURIER, space, kernel, {.directions = directions}, .machine = machine};
    BoltzArena arena = {0};
    void *plan = fixture_plan(&setup, &arena);
    double *q = fixture_doubles(boltz_space_size(&space));
    boltz_fourier_algorithm.apply(plan, f, q);
    fixture_release_plan(&setup, plan, &arena);
    boltz_kernel_destroy(kernel);
    return q;
}

static void the_published_errors_are_met(void **state) {
    (void)state;
    static const struct {
        int dimension, modes;
        double half_width, error;
    } cells[] = {
        {2, 8, 3.3, 8.9223e-3},  {2, 16, 4.7, 1.0989e-4},  {2, 24, 5.8, 3.2104e-6},  {2, 32, 6.6, 9.4720e-8},
        {2, 40, 7.4, 1.9836e-9}, {2, 48, 8.1, 6.1797e-11}, {2, 56, 8.7, 1.4315e-12}, {3, 12, 6.62, 2.36e-3},
        {3, 16, 6.62, 4.37e-4},  {3, 20, 6.62, 3.62e-5},   {3, 24, 6.62, 3.61e-6},   {3, 28, 6.62, 1.64e-7},
        {3, 32, 6.62, 3.82e-8},
    };
    for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
        const BoltzSpace space = BOLTZ_CUBE(cells[i].dimension, BOLTZ_PERIODIC, cells[i].modes, cells[i].half_width);
        double *f = fixture_project(&space, fixture_bkw);
        double *q = apply(space, &MAXWELL, space.dimension == 2 ? 8 : 38, (BoltzMachine){.threads = 1}, f);
        /* The coarsest published errors are not far below Q itself: 2.25e-2 in 2D and 1.49e-2 in 3D. */
        assert_below(fixture_paper_error(&space, q, fixture_bkw_q),
                     fmin(cells[i].error, (space.dimension == 2 ? 2.25e-2 : 1.49e-2) / 5));
        free(f);
        free(q);
    }
}

static double shear(const BoltzSpace *space, const double *coefficients) {
    double rows[2 * BOLTZ_MAX_WIDTH], moment;
    const int width = space->axes->modes;
    boltz_axis_power_rows(space->axes, 2, rows);
    const BoltzMatrix matrices[] = {{1, width, rows + width}, {1, width, rows + width}, {1, width, rows}};
    assert_ok(boltz_transform(space->dimension, matrices, coefficients, &moment, &error));
    return moment;
}

static double beams(int dimension, const double *v) {
    const BoltzMaxwellian parts[] = {{0.75, {0.3, 0.2, 0.1}, {0.8, 0.9, 0.7}},
                                     {0.25, {-0.9, -0.6, -0.3}, {0.7, 0.7, 0.9}}};
    return fixture_maxwellians(dimension, parts, 2, v);
}

/* The stress decays at the mean of d sin^2(theta)/(2(d - 1)) under B = cos^4(theta): 1/6 in 2D and 3/14 in 3D. */
static void an_angular_kernel_has_its_exact_stress_rate(void **state) {
    (void)state;
    const BoltzKernelModel model = {BOLTZ_KERNEL_EXPRESSION, .formula = "cos_theta^4"};
    for (int dimension = 2; dimension <= 3; dimension++) {
        const BoltzSpace space = BOLTZ_CUBE(dimension, BOLTZ_PERIODIC, 32, 9);
        double *f = fixture_project(&space, beams);
        double *q = apply(space, &model, dimension == 2 ? 24 : 86, (BoltzMachine){.threads = 1}, f);
        assert_near(-shear(&space, q) / shear(&space, f), dimension == 2 ? 1.0 / 6 : 3.0 / 14, 1e-4);
        free(f);
        free(q);
    }
}

static double *noise(size_t count) {
    uint64_t seed = 11;
    double *values = fixture_doubles(count);
    for (size_t i = 0; i < count; i++)
        values[i] = fixture_random(&seed);
    return values;
}

/* Swaps the first and the last axis, and flips one of them. */
static double *turn(const BoltzSpace *space, const double *values) {
    const size_t width = space->axes->modes, size = boltz_space_size(space), stride = size / width;
    double *turned = fixture_doubles(size);
    for (size_t i = 0; i < size; i++) {
        const size_t first = i / stride, last = i % width;
        turned[i % stride - last + (width - last) % width * stride + first] = values[i];
    }
    return turned;
}

/* Noise is as strong in the Nyquist wave as in any other. */
static void even_noise_turns_with_the_axes(void **state) {
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        const BoltzSpace space = BOLTZ_CUBE(2 + variant % 2, BOLTZ_PERIODIC, 10, 4);
        const BoltzKernelModel *model = variant < 2 ? &MAXWELL : &ANGULAR;
        const int directions = space.dimension == 2 ? 12 : 38;
        const size_t size = boltz_space_size(&space);
        double *f = noise(size), *q = apply(space, model, directions, (BoltzMachine){.threads = 1}, f);
        double *arrays[] = {f, q, turn(&space, f), turn(&space, q), NULL};
        arrays[4] = apply(space, model, directions, (BoltzMachine){.threads = 1}, arrays[2]);
        assert_true(boltz_largest(q, size) > 0.1);
        assert_below(fixture_largest_difference(arrays[3], arrays[4], size), 1e-13 * boltz_largest(q, size));
        for (int i = 0; i < 5; i++)
            free(arrays[i]);
    }
}

static void threads_and_ranks_divide_the_work(void **state) {
    (void)state;
    const BoltzSpace space = BOLTZ_CUBE(2, BOLTZ_PERIODIC, 12, 4);
    const size_t size = boltz_space_size(&space);
    double *f = noise(size);
    for (int variant = 0; variant < 3; variant++) {
        const BoltzKernelModel *model = variant % 2 ? &ANGULAR : &MAXWELL;
        const int ranks = variant < 2 ? 3 : 31; /* the second leaves some threads nothing to do */
        double *rest = apply(space, model, 8, (BoltzMachine){.threads = 1}, f);
        const double scale = boltz_largest(rest, size);
        assert_true(scale > 0.1);
        for (int rank = 0; rank < ranks; rank++) {
            const BoltzMachine machine = {.threads = 2, .team = {.rank = rank, .size = ranks}};
            double *share = apply(space, model, 8, machine, f);
            for (size_t i = 0; i < size; i++)
                rest[i] -= share[i];
            free(share);
        }
        assert_below(boltz_largest(rest, size), 1e-13 * scale);
        free(rest);
    }
    free(f);
}

static void impossible_setups_are_refused(void **state) {
    (void)state;
    static const BoltzSpace spaces[] = {BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 16, 3), BOLTZ_CUBE(2, BOLTZ_PERIODIC, 15, 5),
                                        BOLTZ_CUBE(3, BOLTZ_PERIODIC, 16, 5)};
    static const char *const places[] = {"/solver/mapping", "/solver/modes", "/solver/directions"};
    for (int i = 0; i < 3; i++) {
        BoltzCost cost;
        BoltzError error;
        assert_int_equal(
            boltz_operator_cost(&(BoltzOperatorSetup){BOLTZ_FOURIER, spaces[i], .quadrature.directions = 8}, &cost,
                                &error),
            BOLTZ_INVALID);
        assert_string_equal(error.place, places[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_published_errors_are_met),   cmocka_unit_test(an_angular_kernel_has_its_exact_stress_rate),
        cmocka_unit_test(even_noise_turns_with_the_axes), cmocka_unit_test(threads_and_ranks_divide_the_work),
        cmocka_unit_test(impossible_setups_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
