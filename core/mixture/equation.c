#include "core/mixture/equation.h"

#include "core/base/clock.h"
#include "core/mixture/drive.h"

#include <math.h>
#include <string.h>

BoltzStatus boltz_mixture_equation_arrange(BoltzMixtureEquation *equation, BoltzError *error) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    boltz_arena_release(&equation->arena);
    equation->imbalance = NULL;
    equation->size = 0;
    for (int a = 0; a < mixture->count; a++) {
        const size_t size = equation->species[a].size = boltz_space_size(&equation->species[a].own->setup.space);
        equation->species[a].offset = equation->size;
        equation->species[a].collided = boltz_arena_doubles(&equation->arena, mixture->count * size);
        equation->species[a].flow = NULL;
        equation->species[a].stress_rate = NULL;
        equation->size += size;
    }
    equation->size += mixture->driven ? mixture->count * sizeof(BoltzPose) / sizeof(double) : 0;
    return equation->arena.failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

BoltzPose *boltz_mixture_poses(const BoltzMixtureEquation *equation, const double *state) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    return mixture->driven && state ? (BoltzPose *)(state + equation->size) - mixture->count : NULL;
}

BoltzEncounter boltz_mixture_meet(const BoltzMixtureEquation *equation, const double *state, int a, int b) {
    const BoltzEncounter encounter = boltz_encounter_at(equation->frames, boltz_mixture_poses(equation, state), a, b);
    if (equation->species[a].operators[b])
        boltz_binary_move(equation->species[a].operators[b], encounter.centre, encounter.speed);
    return encounter;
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
            BOLTZ_TRY(boltz_mixture_collides(mixture, a, b)
                          ? boltz_binary_cost(&equation->species[a].pairs[b], &own, error)
                          : boltz_equation_cost(&equation->species[a].own->equation.setup, &own, error));
            *cost = boltz_cost_sum(*cost, own);
            if (mixture->driven && b == a)
                *cost = boltz_cost_sum(
                    *cost, boltz_flow_cost(&equation->species[a].own->setup.space, equation->frames->sheared >= 0));
        }
    return BOLTZ_OK;
}

/* The two share what they miss, and one with a looser rule takes more. In the units of a, b's thermal speed is `speed`,
 * and its collisions count `weight` times. */
static void reconcile(const BoltzMixtureFrames *frames, int a, int b, const BoltzEncounter *encounter,
                      BoltzExchange *own, BoltzExchange *other) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const double speed = encounter->speed, weight = mixture->species[b].mass / mixture->species[a].mass *
                                                    (mixture->users[b].data->density / mixture->users[a].data->density);
    const double others = 1 / (1 + pow(encounter->looseness / frames->species[b].encounters[a].looseness, 2));
    for (int axis = 0; axis < 3; axis++) {
        const double missed = own->first[axis] + weight * speed * other->first[axis];
        own->first[axis] -= (1 - others) * missed;
        other->first[axis] -= others * missed / (weight * speed);
    }
    if (boltz_inelasticity(mixture, a, b) != 0)
        return;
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

static BoltzStatus collide(BoltzMixtureEquation *equation, int a, int b, const double *state, BoltzError *error) {
    const double *f = state + equation->species[a].offset;
    double *q = equation->species[a].collided + b * equation->species[a].size;
    BoltzExchange *passed = &equation->species[a].passed[b];
    if (!equation->species[a].operators[b])
        return boltz_equation_rate(&equation->species[a].own->equation, f, q, error);
    boltz_mixture_meet(equation, state, a, b);
    boltz_binary_apply(equation->species[a].operators[b], f, state + equation->species[b].offset, q, passed);
    if (a == b)
        *passed = (BoltzExchange){.square = passed->square};
    return BOLTZ_OK;
}

static void sum_exchanges(const BoltzMixtureEquation *equation, const BoltzPose *poses, BoltzExchange *sums) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    BoltzExchange pairs[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES] = {0};
    for (int a = 0; a < mixture->count; a++)
        for (int b = 0; !mixture->species[a].fixed && b < mixture->count; b++) {
            const BoltzEncounter encounter = boltz_encounter_at(equation->frames, poses, a, b);
            pairs[a][b] = add_exchange(pairs[a][b], encounter.rate, equation->species[a].passed[b]);
            if (b < a && !mixture->species[b].fixed)
                reconcile(equation->frames, a, b, &encounter, &pairs[a][b], &pairs[b][a]);
        }
    for (int a = 0; a < mixture->count; a++) {
        sums[a] = (BoltzExchange){{0}, 0};
        for (int b = 0; b < mixture->count; b++)
            sums[a] = add_exchange(sums[a], 1, pairs[a][b]);
    }
}

BoltzMotion boltz_mixture_motion(const BoltzMixtureEquation *equation, const double *state) {
    const BoltzPose *poses = boltz_mixture_poses(equation, state);
    BoltzExchange exchanges[BOLTZ_MAX_SPECIES];
    BoltzBudget budgets[BOLTZ_MAX_SPECIES];
    sum_exchanges(equation, poses, exchanges);
    for (int a = 0; a < equation->frames->mixture->count; a++)
        budgets[a] = (BoltzBudget){boltz_mixture_integrals(equation, a, state), exchanges[a]};
    return boltz_motion_of(equation->frames, poses, budgets);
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

void boltz_mixture_sum_collisions(BoltzMixtureEquation *equation, const double *state, double *rate) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    const BoltzPose *poses = boltz_mixture_poses(equation, state);
    BoltzExchange exchanges[BOLTZ_MAX_SPECIES];
    sum_exchanges(equation, poses, exchanges);
    memset(rate, 0, equation->size * sizeof *rate);
    for (int a = 0; a < mixture->count; a++) {
        const size_t size = equation->species[a].size;
        equation->species[a].exchange = exchanges[a];
        if (mixture->species[a].fixed)
            continue;
        for (int b = 0; b < mixture->count; b++) {
            const double factor = boltz_encounter_at(equation->frames, poses, a, b).rate;
            for (size_t k = 0; k < size; k++)
                rate[equation->species[a].offset + k] += factor * equation->species[a].collided[b * size + k];
        }
        if (equation->species[a].own->equation.setup.conserving)
            impose_exchange(equation, a, rate);
        if (equation->imbalance)
            equation->species[a].exchange = add_exchange(exchanges[a], -1, equation->species[a].imbalance);
    }
    for (size_t k = 0; equation->imbalance && k < equation->size; k++)
        rate[k] -= equation->imbalance[k];
}

BoltzStatus boltz_mixture_rate_again(BoltzMixtureEquation *equation, const double *state, double *rate,
                                     BoltzError *error) {
    boltz_mixture_sum_collisions(equation, state, rate);
    return equation->frames->mixture->driven ? boltz_drive_add(equation, state, rate, error) : BOLTZ_OK;
}

BoltzStatus boltz_mixture_collide(BoltzMixtureEquation *equation, const double *state, BoltzError *error) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    BOLTZ_TRY(make_operators(equation, error));
    const double start = boltz_clock();
    for (int a = 0; a < mixture->count; a++)
        for (int b = 0; !mixture->species[a].fixed && b < mixture->count; b++)
            BOLTZ_TRY(collide(equation, a, b, state, error));
    for (int a = 0; a < mixture->count; a++)
        if (mixture->species[a].driving.shear_rate != 0)
            BOLTZ_TRY(boltz_drive_mend_stress(equation, a, state, error));
    equation->evaluations++;
    equation->evaluation_seconds += boltz_clock() - start;
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_rate(BoltzMixtureEquation *equation, const double *state, double *rate, BoltzError *error) {
    BOLTZ_TRY(boltz_mixture_collide(equation, state, error));
    return boltz_mixture_rate_again(equation, state, rate, error);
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
        const double rate = boltz_mixture_meet(equation, state, a, b).rate;
        status =
            boltz_mixture_collides(mixture, a, b)
                ? boltz_binary_frequency(equation->species[a].operators[b], partner, points, axes, part, error)
                : boltz_operator_frequency(boltz_equation_operator(&own->equation), partner, points, axes, part, error);
        for (size_t i = 0; i < size; i++)
            values[i] += rate * part[i];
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
    const BoltzPose *poses = boltz_mixture_poses(equation, state);
    BoltzState own =
        poses ? boltz_frames_units(equation->frames, a, &poses[a]) : equation->frames->species[a].model.units;
    own.space = equation->species[a].own->setup.space;
    own.coefficients = state + equation->species[a].offset;
    return own;
}
