/* What is read from a state besides its field, against closed forms for sums of Gaussians, in every kind of space. */
#include "core/space/moments.h"
#include "core/space/observable.h"
#include "core/space/shells.h"
#include "core/space/trust.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

enum { PARTS = 3 };

/* Each part is isotropic, so its speeds about any point have a closed form. */
static const BoltzMaxwellian LOPSIDED[PARTS] = {{0.5, {0.9, -0.3, 0.2}, {0.7, 0.7, 0.7}},
                                                {0.3, {-0.8, 0.2, -0.5}, {0.6, 0.6, 0.6}},
                                                {0.2, {0, 0.9, 0.6}, {1, 1, 1}}};
static const BoltzMaxwellian ON_AXIS[PARTS] = {
    {0.5, {0.9}, {0.7, 0.7, 0.7}}, {0.3, {-0.8}, {0.6, 0.6, 0.6}}, {0.2, {0.1}, {1, 1, 1}}};
static const BoltzMaxwellian CENTRED[PARTS] = {
    {0.5, {0}, {0.7, 0.7, 0.7}}, {0.3, {0}, {0.6, 0.6, 0.6}}, {0.2, {0}, {1.3, 1.3, 1.3}}};

#define LINE(modes, scale, radial)                                                                                     \
    { BOLTZ_LOGARITHMIC, modes, scale, radial }

typedef struct {
    BoltzSpace space;
    const BoltzMaxwellian *parts;
} Case;

static const Case cases[] = {
    {{3, {LINE(33, 3.6, 0), LINE(32, 3.5, 0), LINE(31, 3.4, 0)}}, LOPSIDED},
    {{3, {LINE(34, 3.6, 0), LINE(32, 3.5, 2)}}, ON_AXIS},
    {{3, {LINE(34, 3.6, 0), LINE(32, 3.5, 1), LINE(32, 3.5, 1)}}, ON_AXIS},
    {{3, {LINE(36, 3.9, 3)}}, CENTRED},
    {{2, {LINE(34, 3.6, 0), LINE(33, 3.5, 0)}}, LOPSIDED},
    {{2, {LINE(34, 3.6, 0), LINE(32, 3.5, 1)}}, ON_AXIS},
    {{2, {LINE(36, 3.9, 2)}}, CENTRED},
    {BOLTZ_CUBE(2, BOLTZ_ALGEBRAIC, 60, 5), LOPSIDED},
    {BOLTZ_CUBE(2, BOLTZ_PERIODIC, 40, 8), LOPSIDED},
};
#define EACH_CASE for (const Case *one = cases; one < cases + sizeof cases / sizeof *cases; one++)

/* A state of density 5 with turned axes, and its parts in the problem's units. */
typedef struct {
    int dimension;
    BoltzState state;
    double densities[PARTS], velocities[PARTS][3], temperatures[PARTS], mean[3];
} Gas;

static const BoltzMaxwellian *projected_parts;

static double projected(int dimension, const double *v) {
    return fixture_maxwellians(dimension, projected_parts, PARTS, v);
}

static Gas make_gas(const Case *one) {
    static const BoltzRotation turns[] = {
        {true, {{0.6, 0.8, 0}, {-0.8, 0.6, 0}, {0, 0, 1}}},
        {true, {{2 / 3.0, 2 / 3.0, 1 / 3.0}, {-2 / 3.0, 1 / 3.0, 2 / 3.0}, {1 / 3.0, -2 / 3.0, 2 / 3.0}}}};
    const int d = one->space.dimension;
    projected_parts = one->parts;
    Gas gas = {d, .state = {.space = one->space,
                            .centre = {1.5, -1, d == 3 ? 0.5 : 0},
                            .speed = 2,
                            .amplitude = 5 / pow(2, d),
                            .coefficients = fixture_project(&one->space, projected)}};
    if (one->space.axes->basis != BOLTZ_PERIODIC)
        gas.state.rotation = turns[d - 2];
    for (int p = 0; p < PARTS; p++) {
        double *velocity = gas.velocities[p];
        for (int i = 0; i < d; i++)
            velocity[i] = 2 * one->parts[p].velocity[i];
        boltz_rotate(&gas.state.rotation, true, velocity);
        for (int i = 0; i < d; i++)
            gas.mean[i] += one->parts[p].density * (velocity[i] += gas.state.centre[i]);
        gas.densities[p] = 5 * one->parts[p].density;
        gas.temperatures[p] = 4 * one->parts[p].temperature[0];
    }
    return gas;
}

static void release(Gas *gas) {
    free((double *)gas->state.coefficients);
}

static double distance(const double *a, const double *b) {
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

/* The integral of f c^(2 order), for an order up to 3: moments of the noncentral chi-squared law from its cumulants. */
static double even_moment(const Gas *gas, int order) {
    double sum = 0;
    for (int p = 0; p < PARTS; p++) {
        const double shift = pow(distance(gas->velocities[p], gas->mean), 2) / gas->temperatures[p], d = gas->dimension;
        const double k1 = d + shift, k2 = 2 * (d + 2 * shift), k3 = 8 * (d + 3 * shift);
        const double moments[] = {1, k1, k2 + k1 * k1, k3 + 3 * k2 * k1 + k1 * k1 * k1};
        sum += gas->densities[p] * pow(gas->temperatures[p], order) * moments[order];
    }
    return sum;
}

/* The mean of f over a sphere. */
static double sphere_mean(const Gas *gas, const double *point, double radius) {
    enum { ANGLES = 100 };
    double sum = 0;
    for (int p = 0; p < PARTS; p++) {
        const double apart = distance(gas->velocities[p], point), t = gas->temperatures[p], x = radius * apart / t;
        double mean = gas->dimension == 2 ? 0 : x > 0 ? sinh(x) / x : 1;
        for (int i = 0; gas->dimension == 2 && i < ANGLES; i++)
            mean += exp(x * cos(2 * M_PI * i / ANGLES)) / ANGLES;
        sum += gas->densities[p] * mean * exp(-(radius * radius + apart * apart) / (2 * t)) /
               pow(2 * M_PI * t, gas->dimension / 2.0);
    }
    return sum;
}

/* The density between two spheres, by Simpson's rule. */
static double between(const Gas *gas, const double *point, double from, double to) {
    enum { STEPS = 2000 };
    double sum = 0;
    for (int i = 0; i <= STEPS; i++) {
        const double radius = from + (to - from) * i / STEPS, factor = i % STEPS == 0 ? 1 : i % 2 ? 4 : 2;
        sum += factor * sphere_mean(gas, point, radius) * 2 * M_PI * radius * (gas->dimension == 3 ? 2 * radius : 1);
    }
    return sum * (to - from) / (3 * STEPS);
}

static BoltzObservation observe(const Gas *gas, const char *formula) {
    BoltzObservable *observable;
    BoltzObservation observation;
    assert_ok(boltz_observable_create(formula, gas->dimension, (BoltzPatience){0}, &observable, &error));
    assert_ok(boltz_observe(observable, &gas->state, gas->mean, &observation, &error));
    boltz_observable_destroy(observable);
    return observation;
}

static void high_moments_are_not_those_of_the_ripples(void **unused) {
    (void)unused;
    EACH_CASE {
        Gas gas = make_gas(one);
        BoltzArena arena = {0};
        BoltzMomentTables tables;
        assert_ok(boltz_moment_tables_create(&one->space, &arena, &tables, &error));
        const double d = gas.dimension,
                     kurtosis = d / (d + 2) * 5 * even_moment(&gas, 2) / pow(even_moment(&gas, 1), 2) - 1;
        assert_true(fabs(kurtosis) > 3e-3);
        assert_near(boltz_state_moments(&tables, &gas.state, true).excess_kurtosis, kurtosis, 3e-6);
        assert_near(observe(&gas, "c^6").value / even_moment(&gas, 3), 1, 1e-5);
        boltz_arena_release(&arena);
        release(&gas);
    }
}

static void jumps_in_a_formula_are_integrated(void **unused) {
    (void)unused;
    EACH_CASE {
        Gas gas = make_gas(one);
        double flux = 0;
        for (int p = 0; p < PARTS; p++) {
            const double u = gas.velocities[p][1], width = sqrt(2 * gas.temperatures[p]);
            flux += gas.densities[p] * (u * erfc(-u / width) + width * exp(-pow(u / width, 2)) / sqrt(M_PI)) / 2;
        }
        if (one == cases || gas.dimension == 2) /* a plane takes seconds in 3D at this accuracy */
            assert_near(observe(&gas, "vy > 0 ? vy : 0").value, flux, 3e-6);
        /* The threshold is not among this formula's numbers, so the jump has to be found. */
        assert_near(observe(&gas, "v^2 > 30").value, between(&gas, (double[3]){0}, sqrt(30), 25), 3e-6);
        assert_near(observe(&gas, "c > 2.5 && c < 2.501").value / between(&gas, gas.mean, 2.5, 2.501), 1, 1e-5);
        release(&gas);
    }
}

static void a_jump_that_rays_graze_is_integrated(void **unused) {
    (void)unused;
    for (const Case *one = cases + 3; one <= cases + 4; one++) {
        Gas gas = make_gas(one);
        assert_near(observe(&gas, "v < 1.2").value, between(&gas, (double[3]){0}, 0, 1.2), 2e-6);
        release(&gas);
    }
}

static bool give_up(void *context) {
    return --*(int *)context > 0;
}

static void a_hopeless_formula_says_so(void **unused) {
    (void)unused;
    Gas gas = make_gas(&cases[4]);
    const BoltzObservation divergent = observe(&gas, "exp(c^2 / 6)"), sound = observe(&gas, "c^4");
    assert_true(divergent.error > 0.1 * divergent.size && sound.error < 1e-5 * sound.size);

    const struct {
        const char *formula;
        BoltzStatus status;
    } refused[] = {{"log(vx)", BOLTZ_INVALID}, {"sin(1e6 * vx)", BOLTZ_STOPPED}};
    for (int i = 0; i < 2; i++) {
        BoltzObservable *observable;
        BoltzObservation observation;
        int panels = 100;
        assert_ok(boltz_observable_create(refused[i].formula, 2, (BoltzPatience){i ? give_up : NULL, &panels},
                                          &observable, &error));
        assert_int_equal(boltz_observe(observable, &gas.state, gas.mean, &observation, NULL), refused[i].status);
        boltz_observable_destroy(observable);
    }
    release(&gas);
}

static void shell_means_are_exact_for_few_radii_and_for_many(void **unused) {
    (void)unused;
    enum { MANY = 400 };
    EACH_CASE {
        Gas gas = make_gas(one);
        for (int count = 8; count <= MANY; count += MANY - 8) {
            double radii[MANY], means[MANY], expected[MANY];
            for (int i = 0; i < count; i++)
                expected[i] = sphere_mean(&gas, gas.mean, radii[i] = 14.0 * i / count);
            assert_ok(boltz_state_shell_means(&gas.state, gas.mean, count, radii, means, &error));
            assert_below(fixture_largest_difference(means, expected, count) / expected[0], 1e-6);
        }
        release(&gas);
    }
}

/* The least f on its surface is searched for at random. */
static void the_trusted_ball_touches_the_level(void **unused) {
    (void)unused;
    EACH_CASE {
        Gas gas = make_gas(one);
        double speed, peak, centre[3], least = INFINITY;
        uint64_t seed = 1;
        assert_ok(boltz_trusted_speed(&gas.state, gas.mean, 1e-5, &speed, &error));
        assert_ok(boltz_state_peak(&gas.state, &peak, &error));
        boltz_state_point(&gas.state, gas.mean, centre);
        for (int n = 0; n < 5000; n++) {
            double v[3] = {0};
            for (int i = 0; i < gas.dimension; i++)
                v[i] = fixture_random(&seed) - 0.5;
            const double factor = speed / 2 / distance(v, (double[3]){0});
            for (int i = 0; i < gas.dimension; i++)
                v[i] = centre[i] + factor * v[i];
            least = fmin(least, gas.state.amplitude * projected(gas.dimension, v));
        }
        assert_near(least / (1e-4 * peak), 1, 0.1);
        assert_ok(boltz_trusted_speed(&gas.state, gas.mean, 0.2, &speed, &error));
        assert_near(speed, 0, 0);
        release(&gas);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(high_moments_are_not_those_of_the_ripples),
        cmocka_unit_test(jumps_in_a_formula_are_integrated),
        cmocka_unit_test(a_jump_that_rays_graze_is_integrated),
        cmocka_unit_test(a_hopeless_formula_says_so),
        cmocka_unit_test(shell_means_are_exact_for_few_radii_and_for_many),
        cmocka_unit_test(the_trusted_ball_touches_the_level),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
