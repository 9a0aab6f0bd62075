/* The second moments of Q against a plain sum over the relative velocities of Gaussians. */
#include "core/collision/stress_rate.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

/* The density of G = v - v*, for the lopsided gas. */
static double relative_density(int d, const double *g) {
    double sum = 0;
    for (int i = 0; i < FIXTURE_LOPSIDED_COUNT * FIXTURE_LOPSIDED_COUNT; i++) {
        const BoltzMaxwellian *one = &fixture_lopsided_components[i / FIXTURE_LOPSIDED_COUNT];
        const BoltzMaxwellian *other = &fixture_lopsided_components[i % FIXTURE_LOPSIDED_COUNT];
        BoltzMaxwellian pair = {.density = one->density * other->density};
        for (int axis = 0; axis < d; axis++) {
            pair.velocity[axis] = one->velocity[axis] - other->velocity[axis];
            pair.temperature[axis] = one->temperature[axis] + other->temperature[axis];
        }
        sum += fixture_maxwellians(d, &pair, 1, g);
    }
    return sum;
}

/* Hard spheres: a collision leaves G/2 + beta (g sigma - G) of the velocity about the centre of mass. */
static void sum_pairs(int d, double beta, double rate[3][3]) {
    enum { SIDE = 90 };
    const double step = 0.25;
    for (int i = 0; i < (d == 3 ? SIDE : 1) * SIDE * SIDE; i++) {
        const int index[3] = {i % SIDE, i / SIDE % SIDE, i / SIDE / SIDE};
        double g[3] = {0};
        for (int axis = 0; axis < d; axis++)
            g[axis] = step * (index[axis] - (SIDE - 1) / 2.0);
        const double square = boltz_dot(g, g, 3), weight = pow(step, d) * relative_density(d, g) * sqrt(square);
        for (int j = 0; j < d * d; j++)
            rate[j / d][j % d] +=
                weight * (beta * (beta - 1) * g[j / d] * g[j % d] + (j / d == j % d) * beta * beta * square / d);
    }
}

static void hard_spheres_have_the_rates_of_their_pairs(void **state) {
    (void)state;
    for (int d = 2; d <= 3; d++) {
        BoltzArena arena = {0};
        BoltzKernel *kernel;
        BoltzStressRate *plan;
        BoltzIntegrator integrator;
        assert_ok(boltz_kernel_create_for(&(BoltzKernelModel){.exponent = 1}, &(BoltzKernelNeeds){d, 1, .odd = true},
                                          &kernel, &error));
        const BoltzStressRateSetup setup = {BOLTZ_CUBE(d, BOLTZ_LOGARITHMIC, 48, 3.6), kernel, 0.35, 10, 6};
        double *f = fixture_project(&setup.space, fixture_lopsided), found[3][3] = {{0}}, exact[3][3] = {{0}};
        assert_ok(boltz_stress_rate_create(&setup, &arena, &plan, &error));
        assert_ok(boltz_integrator_create(&setup.space, &arena, &integrator, &error));
        const BoltzIntegrals integrals = boltz_integrate(&integrator, f);
        boltz_stress_rate(plan, f, &integrals, found);
        sum_pairs(d, setup.beta, exact);
        assert_true(fabs(exact[0][1]) > 0.01);
        for (int row = 0; row < d; row++)
            assert_below(fixture_largest_difference(found[row], exact[row], d), 3e-6);
        free(f);
        boltz_kernel_destroy(kernel);
        boltz_arena_release(&arena);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(hard_spheres_have_the_rates_of_their_pairs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
