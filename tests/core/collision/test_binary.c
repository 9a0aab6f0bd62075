/* Two species against what needs no basis and no waves: Bobylev's form for a constant rate, the collision integral at
 * single velocities, and the exact exchange of hard spheres. */
#include "core/collision/binary/binary.h"
#include "core/numerics/quadrature/gauss.h"
#include "core/numerics/quadrature/sphere.h"
#include "core/space/integrals.h"
#include "tests/core/support/fixtures.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { PARTS = 2 };

typedef enum { GENERAL, AXIAL, ISOTROPIC } Shape;

/* Each side is two Maxwellians in its own units. */
typedef struct {
    int dimension;
    BoltzMaxwellian parts[2][PARTS];
    BoltzSpecimen specimens[2];
    BoltzKernel *kernel;
    BoltzBinarySetup setup;
    BoltzExpansion q;
    BoltzExchange exchange;
    BoltzArena arena;
} Case;

static void set_parts(Shape shape, int side, BoltzMaxwellian *parts) {
    for (int i = 0; i < PARTS; i++) {
        BoltzMaxwellian *part = &parts[i];
        *part = fixture_lopsided_components[i + side];
        part->density = i ? 0.4 : 0.6;
        for (int axis = shape == AXIAL; shape != GENERAL && axis < 3; axis++) {
            part->velocity[axis] = 0;
            part->temperature[axis] = part->temperature[2];
        }
    }
}

static void project_side(Case *self, int side, const BoltzSpace *space) {
    BoltzSpecimen *specimen = &self->specimens[side];
    BoltzNodal nodal;
    assert_ok(boltz_nodal_create(space, (BoltzNodeCount){2, 0}, &self->arena, &nodal, &error));
    for (size_t i = 0; i < nodal.size; i++) {
        double v[3] = {0};
        for (size_t rest = i, axis = nodal.rank; axis-- > 0; rest /= nodal.counts[axis])
            v[axis] = nodal.nodes[axis][rest % nodal.counts[axis]];
        nodal.values[i] = fixture_maxwellians(self->dimension, self->parts[side], PARTS, v);
    }
    assert_ok(boltz_expansion_create(space, &self->arena, &specimen->expansion, &error));
    assert_ok(boltz_nodal_project(&nodal, &specimen->expansion, &error));
    boltz_speeds_measure(&nodal, self->kernel, &specimen->speeds);
    assert_ok(boltz_nodal_distance(&nodal, &specimen->expansion, &specimen->noise, &error));
}

/* The partner is `ratio` times as heavy and a little colder, and drifts by half the faster one's thermal speed. */
static void open_case(Case *self, int dimension, Shape shape, double ratio, BoltzKernelModel model, int modes) {
    *self = (Case){.dimension = dimension};
    const BoltzKernelNeeds needs = {dimension, 1, .odd = true};
    assert_ok(boltz_kernel_create_for(&model, &needs, &self->kernel, &error));
    const double speed = sqrt(0.8 / ratio), drift = 0.5 * fmax(speed, 1);
    BoltzSpace spaces[2] = {BOLTZ_CUBE(dimension, BOLTZ_LOGARITHMIC, modes, 2.2 + modes / 32.0),
                            BOLTZ_CUBE(dimension, BOLTZ_LOGARITHMIC, modes - 1, 2.1 + modes / 32.0)};
    for (int side = 0; side < 2; side++) {
        if (shape != GENERAL)
            spaces[side].axes[shape == AXIAL].radial = dimension - (shape == AXIAL);
        set_parts(shape, side, self->parts[side]);
        project_side(self, side, &spaces[side]);
    }
    const BoltzPartner partner = {
        spaces[1], {shape == ISOTROPIC ? 0 : drift, shape == GENERAL ? -drift / 2 : 0}, speed};
    self->setup = (BoltzBinarySetup){spaces[0], partner, ratio / (1 + ratio), self->kernel,
                                     .machine = {1, .instructions = boltz_instructions_best()}};
    assert_ok(boltz_expansion_create(spaces, &self->arena, &self->q, &error));
}

static void close_case(Case *self) {
    boltz_arena_release(&self->arena);
    boltz_kernel_destroy(self->kernel);
}

static void choose(Case *self, double tolerance) {
    const BoltzBinaryNeeds needs = {
        {self->specimens, 1, 0}, {self->specimens + 1, 1, 0}, tolerance, tolerance, .moment_order = 2};
    assert_ok(boltz_binary_choose(&needs, &self->setup, &error));
}

static void apply(Case *self) {
    BoltzBinary *binary;
    assert_ok(boltz_binary_create(&self->setup, &binary, &error));
    boltz_binary_apply(binary, self->specimens[0].expansion.coefficients, self->specimens[1].expansion.coefficients,
                       self->q.coefficients, &self->exchange);
    boltz_binary_destroy(binary);
}

static double complex transform_of(const Case *self, int side, const double *xi) {
    const double speed = side ? self->setup.partner.speed : 1;
    double complex sum = 0;
    for (const BoltzMaxwellian *part = self->parts[side]; part < self->parts[side] + PARTS; part++) {
        double complex exponent = 0;
        for (int i = 0; i < self->dimension; i++)
            exponent -= I * xi[i] * (speed * part->velocity[i] + side * self->setup.partner.centre[i]) +
                        part->temperature[i] * pow(speed * xi[i], 2) / 2;
        sum += part->density * cexp(exponent);
    }
    return sum;
}

typedef double Angular(double cos_theta);

static double even(double cos_theta) {
    return 1 + 0 * cos_theta;
}

static double forward(double cos_theta) {
    return 1 + 0.8 * pow(cos_theta, 3);
}

static BoltzKernelModel kernel_of(int dimension, Angular *angular, double exponent) {
    static const char *const formulas[2][2] = {{"(1 + 0.8*cos_theta^3)/(2*pi)", "g*(1 + 0.8*cos_theta^3)/(2*pi)"},
                                               {"(1 + 0.8*cos_theta^3)/(4*pi)", "g*(1 + 0.8*cos_theta^3)/(4*pi)"}};
    return angular == even
               ? (BoltzKernelModel){.exponent = exponent}
               : (BoltzKernelModel){BOLTZ_KERNEL_EXPRESSION, .formula = formulas[dimension - 2][exponent > 0]};
}

enum { DIRECTIONS = 302 };

static int write_sphere(int dimension, BoltzDirection *sphere) {
    const int count = dimension == 2 ? 192 : DIRECTIONS;
    assert_true(boltz_sphere_rule(dimension, count, sphere));
    return count;
}

static double complex bobylev(const Case *self, Angular *angular, const double *xi) {
    BoltzDirection sphere[DIRECTIONS];
    const int count = write_sphere(self->dimension, sphere);
    const double length = sqrt(boltz_dot(xi, xi, 3));
    double complex sum = 0;
    for (const BoltzDirection *sigma = sphere; sigma < sphere + count; sigma++) {
        double own[3] = {0}, other[3] = {0};
        for (int i = 0; i < self->dimension && i < 3; i++) {
            other[i] = self->setup.beta * (xi[i] - length * sigma->axis[i]);
            own[i] = xi[i] - other[i];
        }
        sum += sigma->weight * angular(boltz_dot(xi, sigma->axis, self->dimension) / length) *
               (transform_of(self, 0, own) * transform_of(self, 1, other) - transform_of(self, 0, xi));
    }
    return sum / boltz_sphere_measure(self->dimension);
}

/* By the trapezoidal rule, on the whole of space whatever the symmetry. */
static double complex transform_of_q(const Case *self, const double *xi) {
    enum { POINTS = 48 };
    const double step = 0.4;
    double axis[POINTS], *values = fixture_doubles(boltz_power(POINTS, self->dimension));
    for (int i = 0; i < POINTS; i++)
        axis[i] = step * (i - (POINTS - 1) / 2.0);
    const BoltzState state = {self->q.space, .speed = 1, .amplitude = 1, .coefficients = self->q.coefficients};
    const BoltzFieldAxis line = {POINTS, axis, false};
    assert_ok(boltz_state_field(&state, (BoltzFieldAxis[]){line, line, line}, values, &error));
    double complex sum = 0;
    for (size_t i = 0; i < boltz_power(POINTS, self->dimension); i++) {
        double phase = 0;
        for (size_t rest = i, a = self->dimension; a-- > 0; rest /= POINTS)
            phase += xi[a] * axis[rest % POINTS];
        sum += values[i] * cexp(-I * phase);
    }
    free(values);
    return sum * pow(step, self->dimension);
}

static void check_bobylev(int dimension, Shape shape, double ratio, double restitution, Angular *angular,
                          double tolerance) {
    Case self;
    open_case(&self, dimension, shape, ratio, kernel_of(dimension, angular, 0), (int)(6 - 6 * log10(tolerance)));
    self.setup.beta *= (1 + restitution) / 2;
    choose(&self, tolerance);
    apply(&self);
    const double effect = fmin(2 * self.setup.beta, 1);
    for (int i = 0; i < 2; i++) {
        const double xi[3] = {i ? -1.9 : 0.7, i ? 0.8 : 0.5, dimension == 3 ? 0.6 : 0};
        const double complex exact = bobylev(&self, angular, xi);
        assert_true(cabs(exact) > 20 * tolerance * effect || (shape == ISOTROPIC && ratio > 100));
        assert_below(cabs(transform_of_q(&self, xi) - exact), tolerance * fmax(effect, cabs(exact)));
    }
    close_case(&self);
}

static void a_constant_rate_meets_bobylev_at_every_mass_ratio(void **state) {
    (void)state;
    const double ratios[] = {1e-4, 1e-2, 0.3, 1, 7, 1e4};
    for (size_t i = 0; i < sizeof ratios / sizeof *ratios; i++)
        for (Shape shape = GENERAL; shape <= ISOTROPIC; shape++) {
            check_bobylev(2, shape, ratios[i], 1, i % 2 ? even : forward, 1e-7);
            if (shape != GENERAL)
                check_bobylev(3, shape, ratios[i], 1, i % 2 ? forward : even, 1e-5);
        }
}

static void three_axes_meet_bobylev(void **state) {
    (void)state;
    check_bobylev(3, GENERAL, 2, 1, even, 3e-4);
    check_bobylev(3, GENERAL, 30, 1, forward, 3e-4);
}

static void inelastic_collisions_meet_bobylev(void **state) {
    (void)state;
    check_bobylev(2, GENERAL, 1, 0.3, forward, 1e-7);
    check_bobylev(3, AXIAL, 3, 0, even, 1e-5);
}

static double partner_at(const Case *self, const double *v) {
    const BoltzPartner *partner = &self->setup.partner;
    double own[3];
    for (int i = 0; i < 3; i++)
        own[i] = (v[i] - partner->centre[i]) / partner->speed;
    return fixture_maxwellians(self->dimension, self->parts[1], PARTS, own) / pow(partner->speed, self->dimension);
}

/* For the rate g. With v* = v - g omega, spherical coordinates about v absorb its kink. */
static double plain_q(const Case *self, Angular *angular, const double *v, double *frequency) {
    enum { SPEEDS = 40 };
    const int dimension = self->dimension;
    const double beta = self->setup.beta, here = fixture_maxwellians(dimension, self->parts[0], PARTS, v);
    BoltzDirection sphere[DIRECTIONS];
    const int count = write_sphere(dimension, sphere);
    double g[SPEEDS], weights[SPEEDS], gain = 0;
    assert_ok(boltz_gauss_radial(SPEEDS, 10 * fmax(self->setup.partner.speed, 1), dimension, g, weights, &error));
    *frequency = 0;
    for (int i = 0; i < SPEEDS; i++)
        for (const BoltzDirection *omega = sphere; omega < sphere + count; omega++) {
            double after[3] = {0}, partner[3] = {0};
            for (int a = 0; a < dimension; a++)
                partner[a] = v[a] - g[i] * omega->axis[a];
            *frequency += weights[i] * omega->weight * partner_at(self, partner);
            for (const BoltzDirection *sigma = sphere; sigma < sphere + count; sigma++) {
                for (int a = 0; a < dimension; a++) {
                    after[a] = v[a] + beta * g[i] * (sigma->axis[a] - omega->axis[a]);
                    partner[a] = after[a] - g[i] * sigma->axis[a];
                }
                gain += weights[i] * omega->weight * sigma->weight *
                        angular(boltz_dot(omega->axis, sigma->axis, dimension)) *
                        fixture_maxwellians(dimension, self->parts[0], PARTS, after) * partner_at(self, partner);
            }
        }
    return gain / boltz_sphere_measure(dimension) - *frequency * here;
}

static void check_plain(int dimension, Shape shape, double ratio, Angular *angular, double tolerance, int modes) {
    Case self;
    BoltzBinary *binary;
    open_case(&self, dimension, shape, ratio, kernel_of(dimension, angular, 1), modes);
    choose(&self, tolerance);
    apply(&self);
    assert_ok(boltz_binary_create(&self.setup, &binary, &error));
    const double points[][3] = {{0.5, 0.4, 0}, {-1.3, 0.9, 0}};
    for (int i = 0; i < 4 - dimension; i++) {
        double found, frequency, exact_frequency;
        const double exact = plain_q(&self, angular, points[i], &exact_frequency);
        assert_ok(boltz_space_evaluate_at(&self.q.space, self.q.coefficients, 1, points + i, &found, &error));
        assert_near(found, exact, tolerance * exact_frequency * self.specimens->speeds.peak);
        assert_ok(boltz_binary_frequency(binary, self.specimens[1].expansion.coefficients, (int[]){1, 1, 1},
                                         (const double *[]){points[i], points[i] + 1, points[i] + 2}, &frequency,
                                         &error));
        assert_near(frequency, exact_frequency, tolerance * exact_frequency);
    }
    boltz_binary_destroy(binary);
    close_case(&self);
}

static void hard_particles_meet_the_collision_integral(void **state) {
    (void)state;
    check_plain(2, GENERAL, 3, forward, 1e-6, 68);
    check_plain(2, GENERAL, 0.1, even, 1e-6, 48);
    check_plain(3, AXIAL, 0.4, forward, 1e-4, 32);
    check_plain(3, GENERAL, 1.5, even, 1e-3, 22);
}

/* Two Maxwellians at rest: dT/dt = -(8/3) beta (1 - beta) <g> (T - T_other). */
static void hard_spheres_exchange_energy_as_they_should(void **state) {
    (void)state;
    for (int power = -4; power <= 4; power += 2) {
        Case self;
        open_case(&self, 3, ISOTROPIC, pow(10, power), kernel_of(3, even, 1), 48);
        for (int side = 0; side < 2; side++) {
            self.parts[side][0] = self.parts[side][1] = (BoltzMaxwellian){0.5, .temperature = {1, 1, 1}};
            project_side(&self, side, side ? &self.setup.partner.space : &self.setup.space);
        }
        choose(&self, 1e-7);
        apply(&self);
        const double beta = self.setup.beta, mean = sqrt(8 / M_PI * (1 + pow(self.setup.partner.speed, 2)));
        const double rate = 8 * beta * (1 - beta) * mean;
        assert_near(self.exchange.square, -rate * 0.2, 1e-7 * rate);
        close_case(&self);
    }
}

static void the_cost_does_not_grow_with_the_mass_ratio(void **state) {
    (void)state;
    double operations[2] = {0};
    for (int i = 0; i < 4; i++) {
        Case self;
        BoltzCost cost;
        open_case(&self, 3, AXIAL, pow(i / 2 ? 1000 : 2, i % 2 ? -1 : 1), kernel_of(3, even, 0), 32);
        choose(&self, 1e-4);
        assert_ok(boltz_binary_cost(&self.setup, &cost, &error));
        operations[i / 2] += cost.operations;
        close_case(&self);
    }
    assert_below(operations[1], 2 * operations[0]);
}

static void keep_own_share(void *context, double *values, size_t count) {
    (void)context, (void)values, (void)count;
}

static void threads_ranks_and_instructions_change_only_rounding(void **state) {
    (void)state;
    Case self;
    open_case(&self, 2, GENERAL, 5, kernel_of(2, forward, 1), 24);
    choose(&self, 1e-3);
    apply(&self);
    const size_t size = boltz_space_size(&self.q.space);
    double *rest = boltz_arena_doubles(&self.arena, size), energy = self.exchange.square;
    const double largest = boltz_largest(self.q.coefficients, size);
    for (int rank = -1; rank < 3; rank++) {
        if (rank >= 0) {
            self.setup.machine = (BoltzMachine){2, BOLTZ_REFERENCE, .team = {rank, 3, keep_own_share, NULL}};
            apply(&self);
            assert_true(self.exchange.square != 0);
            energy -= self.exchange.square;
        }
        for (size_t k = 0; k < size; k++)
            rest[k] += rank < 0 ? self.q.coefficients[k] : -self.q.coefficients[k];
    }
    assert_below(boltz_largest(rest, size), 1e-13 * largest);
    assert_below(energy, 1e-13);
    close_case(&self);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_constant_rate_meets_bobylev_at_every_mass_ratio),
        cmocka_unit_test(three_axes_meet_bobylev),
        cmocka_unit_test(inelastic_collisions_meet_bobylev),
        cmocka_unit_test(hard_particles_meet_the_collision_integral),
        cmocka_unit_test(hard_spheres_exchange_energy_as_they_should),
        cmocka_unit_test(the_cost_does_not_grow_with_the_mass_ratio),
        cmocka_unit_test(threads_ranks_and_instructions_change_only_rounding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
