/* What every algorithm must get right on data with no symmetry. Conservation is left off, so that each is seen as it
 * is. The expected values are exact consequences of the equation, computed here from the Maxwellians alone. */
#include "core/base/tensor.h"
#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int dimension;
    BoltzSettings settings;
    double bound; /* on the field over the loss term's peak, and on moments of order one */
} Case;

static const Case cases[] = {
    {2, {BOLTZ_NUFFT, .modes = 28}, 2e-6},
    {2, {BOLTZ_NUFFT, .modes = 32, .mapping = BOLTZ_ALGEBRAIC}, 2e-4},
    {2, {BOLTZ_DIRECT, .modes = 16}, 2e-4},
    {2, {BOLTZ_POLAR, .modes = 40}, 3e-9},
    {2, {BOLTZ_POLAR, .modes = 48, .mapping = BOLTZ_ALGEBRAIC}, 2e-6},
    {2, {BOLTZ_FOURIER, .modes = 48}, 1e-6},
    {3, {BOLTZ_NUFFT, .modes = 12, .directions = 50}, 2e-3},
    {3, {BOLTZ_POLAR, .modes = 22}, 5e-5},
    {3, {BOLTZ_FOURIER, .modes = 32, .directions = 50}, 2e-4},
};

static void collide(const Case *test, const BoltzMaxwellian *components, int count, BoltzKernelModel kernel,
                    const BoltzChoices *like, Recording *run) {
    BoltzProblem problem = {BOLTZ_COLLIDE,
                            test->dimension,
                            {BOLTZ_INITIAL_MAXWELLIANS, .components = components, .component_count = count},
                            kernel,
                            .solver = like ? like->settings : test->settings};
    problem.solver.conserve = BOLTZ_OFF;
    problem.solver.centre.given = false;
    *run = (Recording){0};
    recording_solve(&problem, run);
}

typedef struct {
    double mean[3], stress[3][3], heat_flux[3];
} Exact;

static Exact exact_moments(int dimension) {
    const BoltzMaxwellian *first = fixture_lopsided_components, *end = first + FIXTURE_LOPSIDED_COUNT;
    Exact exact = {0};
    for (const BoltzMaxwellian *m = first; m < end; m++)
        for (int i = 0; i < dimension; i++)
            exact.mean[i] += m->density * m->velocity[i];
    for (const BoltzMaxwellian *m = first; m < end; m++) {
        double c[3], square = 0;
        for (int i = 0; i < dimension; i++) {
            c[i] = m->velocity[i] - exact.mean[i];
            square += c[i] * c[i] + m->temperature[i];
        }
        for (int i = 0; i < dimension; i++) {
            exact.heat_flux[i] += m->density * c[i] * (square + 2 * m->temperature[i]) / 2;
            for (int j = 0; j < dimension; j++)
                exact.stress[i][j] += m->density * (c[i] * c[j] + (i == j) * (m->temperature[i] - square / dimension));
        }
    }
    return exact;
}

static void assert_stress_rate(const Case *test, const BoltzMoments *q, double rate) {
    const Exact exact = exact_moments(test->dimension);
    /* The largest entries are near 0.09, so even the coarsest case tells a rate that is 1% off. */
    const double bound = fmin(test->bound, 4e-4);
    for (int i = 0; i < test->dimension; i++)
        for (int j = 0; j < test->dimension; j++)
            assert_near(q->momentum_flux[i][j], -rate * exact.stress[i][j], bound);
}

static void invariants_and_exact_rates_hold(const Case *test) {
    const int d = test->dimension;
    const Exact exact = exact_moments(d);
    Recording run;
    collide(test, fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT, (BoltzKernelModel){0}, NULL, &run);
    const BoltzMoments *q = &run.outputs[0].moments;
    assert_below(q->density, test->bound);
    assert_below(boltz_largest(q->momentum, d), test->bound);
    assert_below(q->energy, test->bound);
    assert_stress_rate(test, q, 0.5);
    for (int i = 0; i < d && test->settings.mapping == BOLTZ_LOGARITHMIC; i++) {
        double expected = -(d - 1.0) / (2 * d) * exact.heat_flux[i];
        for (int j = 0; j < d; j++)
            expected -= 0.5 * exact.stress[i][j] * exact.mean[j];
        assert_near(q->energy_flux[i], expected, test->bound);
    }
    recording_release(&run);
}

static void an_angular_kernel_has_its_stress_rate(const Case *test) {
    /* The rate is the integral of B d sin^2(theta) / (2 (d - 1)) over the sphere. */
    const BoltzKernelModel flat = {BOLTZ_KERNEL_EXPRESSION, .formula = "(1 + cos_theta + 2 * cos_theta^4) / (2 * pi)"};
    const BoltzKernelModel solid = {BOLTZ_KERNEL_VSS, .alpha = 4};
    Recording run;
    collide(test, fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT, test->dimension == 2 ? flat : solid, NULL, &run);
    assert_stress_rate(test, &run.outputs[0].moments, test->dimension == 2 ? 0.5 + 2.0 / 16 : 3.0 * 4 / (5 * 6));
    recording_release(&run);
}

static double value_at(const Recording *run, const double *v) {
    const BoltzFieldAxis axes[] = {{1, v, false}, {1, v + 1, false}, {1, v + 2, false}};
    double value;
    assert_ok(boltz_state_field(run->outputs[0].states, axes, &value, &error));
    return value;
}

static void random_point(uint64_t *seed, double *v) {
    for (int axis = 0; axis < 3; axis++)
        v[axis] = 4 * fixture_random(seed) - 2;
}

static void a_drifting_maxwellian_is_steady(const Case *test) {
    const BoltzMaxwellian maxwellian = {1, {0.3, -0.5, 0.1}, {1, 1, 1}};
    Recording run;
    collide(test, &maxwellian, 1, (BoltzKernelModel){0}, NULL, &run);
    uint64_t seed = 5;
    for (int i = 0; i < 50; i++) {
        double v[3];
        random_point(&seed, v);
        assert_below(value_at(&run, v) * pow(2 * M_PI, test->dimension / 2.0), test->bound);
    }
    recording_release(&run);
}

/* Swaps the first axis with the last, and negates the latter. */
static void turn(int dimension, double sign, double *v) {
    const double first = v[0];
    v[0] = v[dimension - 1];
    v[dimension - 1] = sign * first;
}

static void q_turns_with_the_data(const Case *test) {
    const int d = test->dimension;
    BoltzMaxwellian turned[FIXTURE_LOPSIDED_COUNT];
    memcpy(turned, fixture_lopsided_components, sizeof turned);
    for (int i = 0; i < FIXTURE_LOPSIDED_COUNT; i++) {
        turn(d, -1, turned[i].velocity);
        turn(d, 1, turned[i].temperature);
    }
    const BoltzKernelModel hard = {.exponent = 1};
    Recording run, other;
    collide(test, fixture_lopsided_components, FIXTURE_LOPSIDED_COUNT, hard, NULL, &run);
    collide(test, turned, FIXTURE_LOPSIDED_COUNT, hard, &run.report.choices, &other);
    /* Polar measures its own rule each time, and in 3D that has a polar axis. The others are exactly symmetric. */
    const double bound = test->settings.algorithm == BOLTZ_POLAR ? test->bound : 1e-7;
    uint64_t seed = 9;
    double largest = 0;
    for (int i = 0; i < 50; i++) {
        double v[3];
        random_point(&seed, v);
        const double value = value_at(&run, v);
        turn(d, -1, v);
        assert_near(value_at(&other, v), value, bound / 10);
        largest = fmax(largest, fabs(value));
    }
    assert_true(largest > 1e-3);
    recording_release(&run);
    recording_release(&other);
}

static void the_case_passes(void **state) {
    invariants_and_exact_rates_hold(*state);
    an_angular_kernel_has_its_stress_rate(*state);
    a_drifting_maxwellian_is_steady(*state);
    q_turns_with_the_data(*state);
}

#define CASE(name, index)                                                                                              \
    { name, the_case_passes, NULL, NULL, (void *)&cases[index] }

int main(void) {
    const struct CMUnitTest tests[] = {
        CASE("nufft 2D", 0), CASE("nufft 2D algebraic", 1), CASE("direct 2D", 2),
        CASE("polar 2D", 3), CASE("polar 2D algebraic", 4), CASE("fourier 2D", 5),
        CASE("nufft 3D", 6), CASE("polar 3D", 7),           CASE("fourier 3D", 8),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
