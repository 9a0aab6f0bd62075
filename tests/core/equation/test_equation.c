/* Species, terms and invariants, and the operator on two distributions. */
#include "core/equation/equation.h"
#include "tests/core/support/fixtures.h"

#include <math.h>
#include <stdlib.h>

static const BoltzSpace SPACE = {2, {{BOLTZ_LOGARITHMIC, 40, 3.4, 0}, {BOLTZ_LOGARITHMIC, 36, 3.1, 0}}};

/* Two parts of a gas with density 1, no drift and temperature 1. */
static const BoltzMaxwellian PARTS[] = {{0.2, {0.8, -0.4}, {0.7, 0.7}}, {0.8, {-0.2, 0.1}, {1.1, 0.8}}};

static double first_part(int dimension, const double *v) {
    return fixture_maxwellians(dimension, PARTS, 1, v);
}

static double second_part(int dimension, const double *v) {
    return fixture_maxwellians(dimension, PARTS + 1, 1, v);
}

typedef struct {
    BoltzProblem problem;
    BoltzModel model;
    BoltzOperatorSetup collisions;
    size_t size;
    double *whole, *parts; /* one state, and two in a row */
} Gas;

static void open_gas(double exponent, Gas *gas) {
    gas->problem = (BoltzProblem){.task = BOLTZ_COLLIDE,
                                  .dimension = 2,
                                  .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = PARTS, .component_count = 2},
                                  .kernel.exponent = exponent};
    assert_ok(boltz_model_create(&gas->problem, &gas->model, &error));
    gas->size = boltz_space_size(&SPACE);
    gas->parts = fixture_doubles(2 * gas->size);
    gas->whole = fixture_project(&SPACE, first_part);
    double *second = fixture_project(&SPACE, second_part);
    for (size_t k = 0; k < gas->size; k++) {
        gas->parts[k] = gas->whole[k];
        gas->whole[k] += gas->parts[gas->size + k] = second[k];
    }
    free(second);
    gas->collisions = (BoltzOperatorSetup){BOLTZ_POLAR, SPACE, gas->model.kernel,
                                           .machine = {.threads = 1, .instructions = boltz_instructions_best()}};
    fixture_choose(&gas->collisions, gas->whole, 1e-9, 0);
}

static void close_gas(Gas *gas) {
    boltz_model_release(&gas->model);
    free(gas->whole);
    free(gas->parts);
}

static BoltzEquationSetup split_setup(const Gas *gas) {
    BoltzEquationSetup setup = boltz_equation_of(&gas->model, &gas->collisions);
    setup.species_count = 2;
    for (int i = 0; i < 2; i++)
        setup.species[i] = (BoltzSpecies){SPACE, PARTS[i].density};
    return setup;
}

static double *rate_of(const BoltzEquationSetup *setup, const double *state, BoltzEquation *equation) {
    assert_ok(boltz_equation_create(setup, equation, &error));
    double *rate = fixture_doubles(equation->size);
    assert_ok(boltz_equation_rate(equation, state, rate, &error));
    return rate;
}

static void a_gas_split_in_two_changes_as_the_whole_does(void **unused) {
    (void)unused;
    Gas gas;
    open_gas(1, &gas);
    const BoltzEquationSetup one = boltz_equation_of(&gas.model, &gas.collisions), two = split_setup(&gas);
    BoltzEquation whole, split;
    double *expected = rate_of(&one, gas.whole, &whole), *rates = rate_of(&two, gas.parts, &split);
    const BoltzIntegrals own = boltz_integrate(&split.species[0].integrator, rates);
    assert_below(own.mass, 1e-15);
    assert_true(own.first[0] < -0.1);
    for (size_t k = 0; k < gas.size; k++)
        rates[k] += rates[gas.size + k];
    assert_true(boltz_largest(expected, gas.size) > 0.01);
    assert_below(fixture_largest_difference(rates, expected, gas.size), 1e-11);
    free(expected), free(rates);
    boltz_equation_release(&whole), boltz_equation_release(&split);
    close_gas(&gas);
}

static void maxwell_molecules_exchange_momentum_at_half_the_rate(void **unused) {
    (void)unused;
    Gas gas;
    open_gas(0, &gas);
    const BoltzEquationSetup two = split_setup(&gas);
    BoltzEquation split;
    double *rates = rate_of(&two, gas.parts, &split);
    const BoltzIntegrals own = boltz_integrate(&split.species[0].integrator, rates);
    for (int axis = 0; axis < 2; axis++)
        assert_near(own.first[axis], -0.2 * 0.8 / 2 * (PARTS[0].velocity[axis] - PARTS[1].velocity[axis]), 1e-8);
    free(rates);
    boltz_equation_release(&split);
    close_gas(&gas);
}

static void the_frequency_is_the_mean_relative_speed_of_hard_discs(void **unused) {
    (void)unused;
    Gas gas;
    open_gas(1, &gas);
    BoltzOperator *collision;
    double at_centre, far_out;
    assert_ok(boltz_operator_create(&gas.collisions, &collision, &error));
    assert_ok(boltz_operator_frequency(collision, gas.parts, (int[]){1, 1},
                                       (const double *[]){PARTS->velocity, PARTS->velocity + 1}, &at_centre, &error));
    assert_near(at_centre, 0.2 * sqrt(M_PI * 0.7 / 2), 1e-8);
    /* From 4 thermal speeds away, the series g (1 + T/2g^2 + T^2/8g^4 + ..). */
    const double g = 4 * sqrt(0.7), x = PARTS->velocity[0] - g;
    assert_ok(boltz_operator_frequency(collision, gas.parts, (int[]){1, 1}, (const double *[]){&x, PARTS->velocity + 1},
                                       &far_out, &error));
    assert_near(far_out, 0.2 * g * (1 + 1 / 32.0 + 1 / 2048.0 + 3 / 65536.0), 2e-5);
    boltz_operator_destroy(collision);
    close_gas(&gas);
}

static BoltzStatus plan_source(const BoltzEquationSetup *setup, BoltzArena *arena, void **plan, BoltzError *error) {
    (void)arena, (void)error;
    *plan = (void *)setup;
    return BOLTZ_OK;
}

/* Adds the first part of the gas, with its mass, momentum and energy. */
static BoltzStatus add_source(void *plan, const double *state, double *rate, BoltzError *error) {
    (void)plan, (void)state, (void)error;
    double *source = fixture_project(&SPACE, first_part);
    for (size_t k = 0; k < boltz_space_size(&SPACE); k++)
        rate[k] += source[k];
    free(source);
    return BOLTZ_OK;
}

static void only_what_every_term_conserves_is_restored(void **unused) {
    (void)unused;
    Gas gas;
    open_gas(0, &gas);
    const BoltzTerm source = {.conserves = BOLTZ_MOMENTUM, .create = plan_source, .add_rate = add_source};
    BoltzEquationSetup setup = boltz_equation_of(&gas.model, &gas.collisions);
    setup.terms[1] = &source;
    setup.evolving = true;
    BoltzEquation equation;
    double *rate = rate_of(&setup, gas.whole, &equation);
    const BoltzIntegrals change = boltz_integrate(&equation.species[0].integrator, rate);
    assert_null(equation.equilibrium);
    assert_near(change.mass, 0.2, 1e-8);
    assert_near(boltz_integrals_trace(&change), 0.2 * (1.4 + 0.8), 1e-7);
    assert_below(change.first[0], 1e-15);
    free(rate);
    boltz_equation_release(&equation);
    close_gas(&gas);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gas_split_in_two_changes_as_the_whole_does),
        cmocka_unit_test(maxwell_molecules_exchange_momentum_at_half_the_rate),
        cmocka_unit_test(the_frequency_is_the_mean_relative_speed_of_hard_discs),
        cmocka_unit_test(only_what_every_term_conserves_is_restored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
