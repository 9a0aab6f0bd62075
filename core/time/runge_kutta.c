#include "core/time/runge_kutta.h"

#include <math.h>
#include <string.h>

BoltzStatus boltz_stepper_create(const BoltzSystem *system, const BoltzTableau *tableau, BoltzArena *arena,
                                 BoltzStepper *stepper, BoltzError *error) {
    const size_t size = system->size, solved = tableau->diagonal > 0 ? tableau->stages - 2 : 0;
    double *arrays = boltz_arena_doubles(arena, (3 + tableau->stages + solved) * size);
    if (!arrays)
        return BOLTZ_FAIL_MEMORY(error);
    *stepper = (BoltzStepper){*system, tableau, arrays, arrays + size, .work = arrays + 2 * size};
    for (int stage = 0; stage < tableau->stages; stage++)
        stepper->rates[stage] = arrays + (3 + stage) * size;
    for (size_t i = 0; i < solved; i++)
        stepper->stiff[i + 1] = arrays + (3 + tableau->stages + i) * size;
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

/* Writes the state of one stage to `work`. L acts on what the stage adds to the state, so it is never applied: the
 * solution shows what it makes of that. */
static bool solve_stage(const BoltzStepper *stepper, double step, int stage) {
    const BoltzTableau *tableau = stepper->tableau;
    double *sides = stepper->stiff[stage], *added = stepper->work;
    combine(stepper, NULL, step, tableau->rows[stage], sides);
    for (int earlier = 1; earlier < stage; earlier++) {
        const double weight = step * (tableau->implicit[stage][earlier] - tableau->rows[stage][earlier]);
        for (size_t k = 0; k < stepper->system.size; k++)
            sides[k] += weight * stepper->stiff[earlier][k];
    }
    const bool solved = stepper->system.solve(stepper->system.context, sides, added);
    for (size_t k = 0; k < stepper->system.size; k++) {
        sides[k] = (added[k] - sides[k]) / (step * tableau->diagonal);
        added[k] += stepper->state[k];
    }
    return solved;
}

BoltzStatus boltz_stepper_attempt(BoltzStepper *stepper, double step, BoltzAttempt *attempt, BoltzError *error) {
    const BoltzSystem *system = &stepper->system;
    const int last = stepper->tableau->stages - 1;
    const bool additive = stepper->tableau->diagonal > 0;
    if (additive)
        BOLTZ_TRY(system->freeze(system->context, stepper->state, step * stepper->tableau->diagonal, error));
    for (int stage = 1; stage <= last; stage++) {
        double *state = stage == last ? stepper->next : stepper->work;
        if (!additive || stage == last) {
            combine(stepper, stepper->state, step, stepper->tableau->rows[stage], state);
        } else if (!solve_stage(stepper, step, stage)) {
            *attempt = (BoltzAttempt){.error = stepper->work[0] = NAN};
            return BOLTZ_OK;
        }
        BOLTZ_TRY(system->rate(system->context, state, stepper->rates[stage], error));
    }
    /* The last two stages are both at the end of the step. */
    const double apart = additive ? 0 : distance(stepper->next, stepper->work, system->size);
    attempt->stiffness =
        apart == 0 ? 0 : step * distance(stepper->rates[last], stepper->rates[last - 1], system->size) / apart;
    combine(stepper, NULL, step, stepper->tableau->error, stepper->work);
    attempt->error = system->norm(system->context, stepper->work);
    return BOLTZ_OK;
}

void boltz_stepper_interpolate(BoltzStepper *stepper, double step, double fraction) {
    double weights[BOLTZ_MOST_STAGES] = {0};
    for (int stage = 0; stage < stepper->tableau->stages; stage++)
        for (int power = 3; power >= 0; power--)
            weights[stage] = fraction * (weights[stage] + stepper->tableau->within[stage][power]);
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
