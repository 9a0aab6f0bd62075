/* The steppers on a system with no physics in it: a damped rotation. */
#include "core/time/runge_kutta.h"
#include "core/time/step_size.h"
#include "tests/core/support/fixtures.h"

#include <math.h>

static const double DAMPING = 0.3;

static BoltzStatus spiral(void *context, const double *y, double *rate, BoltzError *error) {
    (void)context, (void)error;
    rate[0] = -DAMPING * y[0] - y[1];
    rate[1] = y[0] - DAMPING * y[1];
    return BOLTZ_OK;
}

static double length(void *context, const double *y) {
    (void)context;
    return hypot(y[0], y[1]);
}

/* Any matrix keeps the order, so this one is not that of the system. */
static const double GUESSED_DAMPING = 0.7;
static double frozen_time;

static BoltzStatus freeze(void *context, const double *y, double time, BoltzError *error) {
    (void)context, (void)y, (void)error;
    frozen_time = time;
    return BOLTZ_OK;
}

static bool solve(void *context, const double *sides, double *solution) {
    (void)context;
    solution[0] = sides[0] / (1 + frozen_time * GUESSED_DAMPING);
    solution[1] = sides[1];
    return true;
}

static double error_at(const double *y, double time) {
    return hypot(y[0] - exp(-DAMPING * time) * cos(time), y[1] - exp(-DAMPING * time) * sin(time));
}

static BoltzStepper start(const BoltzTableau *tableau, BoltzArena *arena) {
    BoltzStepper stepper;
    assert_ok(
        boltz_stepper_create(&(BoltzSystem){2, spiral, length, NULL, freeze, solve}, tableau, arena, &stepper, &error));
    stepper.state[0] = 1;
    spiral(NULL, stepper.state, stepper.rates[0], NULL);
    return stepper;
}

static void each_method_has_its_order(void **unused) {
    (void)unused;
    BoltzArena arena = {0};
    const BoltzTableau *tableaus[] = {&boltz_classical_rk4, &boltz_kennedy_carpenter, &boltz_dormand_prince};
    for (int i = 0; i < 3; i++) {
        const int order = i < 2 ? 4 : 5;
        double errors[2];
        for (int halved = 0; halved < 2; halved++) {
            BoltzStepper stepper = start(tableaus[i], &arena);
            BoltzAttempt attempt;
            for (int step = 0; step < 20 << halved; step++) {
                assert_ok(boltz_stepper_attempt(&stepper, 0.1 / (1 << halved), &attempt, &error));
                boltz_stepper_accept(&stepper);
            }
            errors[halved] = error_at(stepper.state, 2);
        }
        assert_near(log2(errors[0] / errors[1]), order, 0.1);
    }
    boltz_arena_release(&arena);
}

static void adaptive_steps_land_on_the_end_within_the_allowed_error(void **unused) {
    (void)unused;
    const double allowed = 1e-8, end = 7;
    BoltzArena arena = {0};
    BoltzStepper stepper = start(&boltz_dormand_prince, &arena);
    double time = 0, step = boltz_first_step(stepper.tableau, allowed, 1);
    int attempts = 0;
    for (; time < end; attempts++) {
        const double next = boltz_step_end(time, step, end), taken = next - time;
        BoltzAttempt attempt;
        assert_ok(boltz_stepper_attempt(&stepper, taken, &attempt, &error));
        step = boltz_next_step(stepper.tableau, taken, attempt.error / allowed, attempt.stiffness);
        if (attempt.error > allowed)
            continue;
        boltz_stepper_interpolate(&stepper, taken, 0.4);
        assert_below(error_at(stepper.work, time + 0.4 * taken), 3 * allowed);
        boltz_stepper_accept(&stepper);
        time = next;
    }
    assert_near(time, end, 0);
    assert_in_range(attempts, 40, 90);
    boltz_arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_method_has_its_order),
                                       cmocka_unit_test(adaptive_steps_land_on_the_end_within_the_allowed_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
