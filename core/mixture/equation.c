#include "core/mixture/equation.h"

#include "core/base/clock.h"

#include <math.h>
#include <string.h>

bool boltz_mixture_collides(const BoltzMixtureModel *mixture, int a, int b) {
    return a != b && !mixture->species[a].fixed;
}

BoltzStatus boltz_mixture_equation_arrange(BoltzMixtureEquation *equation, BoltzError *error) {
    boltz_arena_release(&equation->arena);
    equation->imbalance = NULL;
    equation->size = 0;
    for (int a = 0; a < equation->frames->mixture->count; a++) {
        equation->species[a].offset = equation->size;
        equation->size += equation->species[a].size = boltz_space_size(&equation->species[a].own->setup.space);
    }
    equation->q = boltz_arena_doubles(&equation->arena, equation->size);
    return equation->q ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

void boltz_mixture_equation_drop(BoltzMixtureEquation *equation, int a, int b) {
    boltz_binary_destroy(equation->species[a].operators[b]);
    equation->species[a].operators[b] = NULL;
}

void boltz_mixture_equation_release(BoltzMixtureEquation *equation) {
    for (int a = 0; a < BOLTZ_MAX_SPECIES; a++)
        for (int b = 0; b < BOLTZ_MAX_SPECIES; b++)
            boltz_mixture_equation_drop(equation, a, b);
    boltz_arena_release(&equation->arena);
}

BoltzStatus boltz_mixture_equation_cost(const BoltzMixtureEquation *equation, BoltzCost *cost, BoltzError *error) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    *cost = (BoltzCost){0};
    for (int a = 0; a < mixture->count; a++)
        for (int b = 0; !mixture->species[a].fixed && b < mixture->count; b++) {
            BoltzCost own;
            BOLTZ_TRY(a == b ? boltz_equation_cost(&equation->species[a].own->equation.setup, &own, error)
                             : boltz_binary_cost(&equation->species[a].pairs[b], &own, error));
            *cost = boltz_cost_sum(*cost, own);
        }
    return BOLTZ_OK;
}

/* The two share what they miss, and one with a looser rule takes more. In the units of a, b's thermal speed is `speed`,
 * and its collisions count `weight` times. */
static void reconcile(const BoltzMixtureFrames *frames, int a, int b, BoltzExchange *own, BoltzExchange *other) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const BoltzEncounter *encounter = &frames->species[a].encounters[b];
    const double speed = encounter->speed, weight = mixture->species[b].mass / mixture->species[a].mass *
                                                    (mixture->users[b].data->density / mixture->users[a].data->density);
    const double others = 1 / (1 + pow(encounter->looseness / frames->species[b].encounters[a].looseness, 2));
    for (int axis = 0; axis < 3; axis++) {
        const double missed = own->first[axis] + weight * speed * other->first[axis];
        own->first[axis] -= (1 - others) * missed;
        other->first[axis] -= others * missed / (weight * speed);
    }
    const double missed =
        own->square + weight * speed * (speed * other->square + 2 * boltz_dot(encounter->centre, other->first, 3));
    own->square -= (1 - others) * missed;
    other->square -= others * missed / (weight * speed * speed);
}

static BoltzExchange add_exchange(BoltzExchange sum, double factor, BoltzExchange other) {
    for (int axis = 0; axis < 3; axis++)
        sum.first[axis] += factor * other.first[axis];
    sum.square += factor * other.square;
    return sum;
}

static BoltzStatus add_collisions(BoltzMixtureEquation *equation, int a, int b, const double *state, double *rate,
                                  BoltzExchange *exchange, BoltzError *error) {
    const size_t offset = equation->species[a].offset;
    const double factor = equation->frames->species[a].encounters[b].rate;
    BoltzExchange own = {{0}, 0};
    if (a == b)
        BOLTZ_TRY(boltz_equation_rate(&equation->species[a].own->equation, state + offset, equation->q, error));
    else
        boltz_binary_apply(equation->species[a].operators[b], state + offset, state + equation->species[b].offset,
                           equation->q, &own);
    for (size_t k = 0; k < equation->species[a].size; k++)
        rate[offset + k] += factor * equation->q[k];
    *exchange = add_exchange((BoltzExchange){{0}, 0}, factor, own);
    return BOLTZ_OK;
}

static void impose_exchange(const BoltzMixtureEquation *equation, int a, double *rate) {
    const BoltzExchange *exchange = &equation->species[a].exchange;
    BoltzIntegrals excess = boltz_mixture_integrals(equation, a, rate);
    for (int axis = 0; axis < 3; axis++)
        excess.first[axis] -= exchange->first[axis];
    excess.second[0][0] -= exchange->square;
    boltz_correction_remove(equation->species[a].own->equation.species->correction, &excess,
                            rate + equation->species[a].offset);
}

static BoltzStatus make_operators(BoltzMixtureEquation *equation, BoltzError *error) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    for (int a = 0; a < mixture->count; a++)
        for (int b = 0; b < mixture->count; b++)
            if (boltz_mixture_collides(mixture, a, b) && !equation->species[a].operators[b])
                BOLTZ_TRY(
                    boltz_binary_create(&equation->species[a].pairs[b], &equation->species[a].operators[b], error));
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_rate(BoltzMixtureEquation *equation, const double *state, double *rate, BoltzError *error) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    BOLTZ_TRY(make_operators(equation, error));
    const double start = boltz_clock();
    BoltzExchange exchanges[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES];
    memset(rate, 0, equation->size * sizeof *rate);
    for (int a = 0; a < mixture->count; a++)
        for (int b = 0; !mixture->species[a].fixed && b < mixture->count; b++) {
            BOLTZ_TRY(add_collisions(equation, a, b, state, rate, &exchanges[a][b], error));
            if (b < a && !mixture->species[b].fixed)
                reconcile(equation->frames, a, b, &exchanges[a][b], &exchanges[b][a]);
        }
    for (int a = 0; a < mixture->count; a++) {
        BoltzExchange *exchange = &equation->species[a].exchange;
        *exchange = (BoltzExchange){{0}, 0};
        if (mixture->species[a].fixed)
            continue;
        for (int b = 0; b < mixture->count; b++)
            *exchange = add_exchange(*exchange, 1, exchanges[a][b]);
        if (equation->species[a].own->equation.setup.conserving)
            impose_exchange(equation, a, rate);
        if (equation->imbalance)
            *exchange = add_exchange(*exchange, -1, equation->species[a].imbalance);
    }
    for (size_t k = 0; equation->imbalance && k < equation->size; k++)
        rate[k] -= equation->imbalance[k];
    equation->evaluations++;
    equation->evaluation_seconds += boltz_clock() - start;
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_frequency(const BoltzMixtureEquation *equation, int a, const double *state, const int *points,
                                    const double *const *axes, double *values, BoltzError *error) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    const BoltzDiscretisation *own = equation->species[a].own;
    size_t size = 1;
    for (int axis = 0; axis < boltz_space_rank(&own->setup.space); axis++)
        size *= points[axis];
    memset(values, 0, size * sizeof *values);
    BoltzArena arena = {0};
    double *part = boltz_arena_doubles(&arena, size);
    BoltzStatus status = part ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
    for (int b = 0; status == BOLTZ_OK && !mixture->species[a].fixed && b < mixture->count; b++) {
        const double *partner = state + equation->species[b].offset;
        status =
            boltz_mixture_collides(mixture, a, b)
                ? boltz_binary_frequency(equation->species[a].operators[b], partner, points, axes, part, error)
                : boltz_operator_frequency(boltz_equation_operator(&own->equation), partner, points, axes, part, error);
        for (size_t i = 0; i < size; i++)
            values[i] += equation->frames->species[a].encounters[b].rate * part[i];
    }
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_mixture_balance(BoltzMixtureEquation *equation, const double *steady, BoltzError *error) {
    double *imbalance = boltz_arena_doubles(&equation->arena, equation->size);
    if (!imbalance)
        return BOLTZ_FAIL_MEMORY(error);
    equation->imbalance = NULL;
    BOLTZ_TRY(boltz_mixture_rate(equation, steady, imbalance, error));
    equation->imbalance = imbalance;
    for (int a = 0; a < equation->frames->mixture->count; a++)
        equation->species[a].imbalance = equation->species[a].exchange;
    return BOLTZ_OK;
}

BoltzIntegrals boltz_mixture_integrals(const BoltzMixtureEquation *equation, int a, const double *state) {
    return boltz_equation_integrals(&equation->species[a].own->equation, state + equation->species[a].offset);
}

BoltzState boltz_mixture_state(const BoltzMixtureEquation *equation, int a, const double *state) {
    return boltz_model_state(&equation->frames->species[a].model, &equation->species[a].own->setup.space,
                             state + equation->species[a].offset);
}
