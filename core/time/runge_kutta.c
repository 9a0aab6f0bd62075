#include "core/time/runge_kutta.h"

#include <math.h>
#include <string.h>

/* Its embedded method, of third order, takes the rate at the new state in place of the fourth stage. */
const BoltzTableau boltz_classical_rk4 = {5,
                                          {{0}, {0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}},
                                          {0, 0, 0, 1.0 / 6, -1.0 / 6},
                                          .stability = 2.785,
                                          .own_error = 0.6};

/* Dormand and Prince's pair of orders 5 and 4 (1980). */
const BoltzTableau boltz_dormand_prince = {
    7,
    {{0},
     {1.0 / 5},
     {3.0 / 40, 9.0 / 40},
     {44.0 / 45, -56.0 / 15, 32.0 / 9},
     {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
     {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
     {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}},
    {71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40},
    .stability = 3.3,
    .own_error = 0.34};

/* What their continuous extension adds to the cubic through both ends. */
static const double QUARTIC[BOLTZ_MOST_STAGES] = {-12715105075.0 / 11282082432,  0,
                                                  87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
                                                  701980252875.0 / 199316789632, -1453857185.0 / 822651844,
                                                  69997945.0 / 29380423};

BoltzStatus boltz_stepper_create(const BoltzSystem *system, const BoltzTableau *tableau, BoltzArena *arena,
                                 BoltzStepper *stepper, BoltzError *error) {
    const size_t size = system->size;
    double *arrays = boltz_arena_doubles(arena, (3 + tableau->stages) * size);
    if (!arrays)
        return BOLTZ_FAIL_MEMORY(error);
    *stepper = (BoltzStepper){*system, tableau, arrays, arrays + size, .work = arrays + 2 * size};
    for (int stage = 0; stage < tableau->stages; stage++)
        stepper->rates[stage] = arrays + (3 + stage) * size;
    return BOLTZ_OK;
}

/* out = start + step * sum of weights[i] rates[i]; `start` may be NULL. */
static void combine(const BoltzStepper *stepper, const double *start, double step, const double *weights,
                    double *restrict out) {
    memset(out, 0, stepper->system.size * sizeof *out);
    for (int stage = 0; stage < stepper->tableau->stages; stage++) {
        const double weight = step * weights[stage], *rate = stepper->rates[stage];
        for (size_t k = 0; weight != 0 && k < stepper->system.size; k++)
            out[k] += weight * rate[k];
    }
    for (size_t k = 0; start && k < stepper->system.size; k++)
        out[k] += start[k];
}

static double distance(const double *a, const double *b, size_t size) {
    double sum = 0;
    for (size_t k = 0; k < size; k++)
        sum += (a[k] - b[k]) * (a[k] - b[k]);
    return sqrt(sum);
}

BoltzStatus boltz_stepper_attempt(BoltzStepper *stepper, double step, BoltzAttempt *attempt, BoltzError *error) {
    const int last = stepper->tableau->stages - 1;
    for (int stage = 1; stage <= last; stage++) {
        double *state = stage == last ? stepper->next : stepper->work;
        combine(stepper, stepper->state, step, stepper->tableau->rows[stage], state);
        BOLTZ_TRY(stepper->system.rate(stepper->system.context, state, stepper->rates[stage], error));
    }
    /* The last two stages are both at the end of the step. */
    const double apart = distance(stepper->next, stepper->work, stepper->system.size);
    attempt->stiffness =
        apart == 0 ? 0 : step * distance(stepper->rates[last], stepper->rates[last - 1], stepper->system.size) / apart;
    combine(stepper, NULL, step, stepper->tableau->error, stepper->work);
    attempt->error = stepper->system.norm(stepper->system.context, stepper->work);
    return BOLTZ_OK;
}

void boltz_stepper_interpolate(BoltzStepper *stepper, double step, double fraction) {
    const int last = BOLTZ_MOST_STAGES - 1;
    const double rest = 1 - fraction, bump = fraction * rest;
    double weights[BOLTZ_MOST_STAGES];
    for (int stage = 0; stage <= last; stage++)
        weights[stage] = fraction * fraction * (3 - 2 * fraction) * stepper->tableau->rows[last][stage] +
                         bump * bump * QUARTIC[stage];
    weights[0] += bump * rest;
    weights[last] -= bump * fraction;
    combine(stepper, stepper->state, step, weights, stepper->work);
}

static void swap(double **a, double **b) {
    double *kept = *a;
    *a = *b;
    *b = kept;
}

void boltz_stepper_accept(BoltzStepper *stepper) {
    swap(&stepper->state, &stepper->next);
    swap(&stepper->rates[0], &stepper->rates[stepper->tableau->stages - 1]);
}

BoltzStatus boltz_stepper_fastest_rate(BoltzStepper *stepper, const double *around, double *rate, BoltzError *error) {
    enum { ITERATIONS = 12 };
    const size_t size = stepper->system.size;
    double *base = stepper->rates[0], *response = stepper->rates[1], *disturbed = stepper->work;
    const double small = 1e-5;
    BOLTZ_TRY(stepper->system.rate(stepper->system.context, around, base, error));
    /* Any start will do that has some of every mode. */
    for (size_t k = 0; k < size; k++)
        response[k] = base[k] + sin((double)k * (double)k);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        const double factor = small / distance(response, base, size);
        for (size_t k = 0; k < size; k++)
            disturbed[k] = around[k] + factor * (response[k] - base[k]);
        BOLTZ_TRY(stepper->system.rate(stepper->system.context, disturbed, response, error));
    }
    *rate = distance(response, base, size) / small;
    return BOLTZ_OK;
}
