/* As on a ladder, the spaces and the rule are refined until two in a row agree. */
#include "core/library/pair.h"

#include "core/collision/binary/binary.h"

#include <math.h>

enum { MOST_STEPS = 5 };

/* Of the accuracy: the tolerance of the first rule, and how far two steps may differ. */
static const double FIRST_SHARE = 0.5, AGREEMENT_SHARE = 0.7;
/* From one step to the next. */
static const double MORE_MODES = 1.2, TIGHTER = 4;
/* The space that suits a species holds a Q that extends to this many times the reach of its own pairs. */
static const double HELD_EXTENT = 1.7;
/* Two axes of symmetry this near each other, in thermal speeds, are one. */
static const double SAME_AXIS = 1e-9;

typedef struct {
    const BoltzClimb *sides[2];
    BoltzArena arena;
    BoltzKernel *kernel;
    BoltzSpecimen specimens[2];
    BoltzBinarySetup setup;
    BoltzBinarySetup before;
} Pair;

static double density_of(const BoltzClimb *side) {
    return side->state.amplitude * pow(side->state.speed, side->collider->grid->dimension);
}

static void set_frames(Pair *pair, double restitution, BoltzMachine machine) {
    const BoltzState *own = &pair->sides[0]->state, *other = &pair->sides[1]->state;
    const double mass = pair->sides[0]->collider->grid->mass, other_mass = pair->sides[1]->collider->grid->mass;
    BoltzBinarySetup *setup = &pair->setup;
    *setup = (BoltzBinarySetup){own->space,
                                {other->space, .speed = other->speed / own->speed},
                                (1 + restitution) / 2 * other_mass / (mass + other_mass),
                                pair->kernel,
                                .machine = machine};
    double *centre = setup->partner.centre;
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = (other->centre[axis] - own->centre[axis]) / own->speed;
    if (own->space.axes[1].radial && other->space.axes[1].radial && hypot(centre[1], centre[2]) < SAME_AXIS)
        centre[1] = centre[2] = 0;
    else
        setup->space.axes[1].radial = setup->partner.space.axes[1].radial = 0;
}

static BoltzStatus project_sides(Pair *pair, BoltzError *error) {
    for (int i = 0; i < 2; i++) {
        const BoltzClimb *side = pair->sides[i];
        const BoltzSpace *space = i ? &pair->setup.partner.space : &pair->setup.space;
        BoltzSpecimen *specimen = &pair->specimens[i];
        BoltzProjector projector;
        specimen->speeds = side->speeds;
        specimen->noise = side->missed / side->state.amplitude;
        BOLTZ_TRY(boltz_expansion_create(space, &pair->arena, &specimen->expansion, error));
        BOLTZ_TRY(boltz_projector_create(space, &pair->arena, &projector, error));
        BOLTZ_TRY(boltz_interpolation_project(side->interpolation, side->fitted, &projector, &side->state, &pair->arena,
                                              specimen->expansion.coefficients, error));
    }
    return BOLTZ_OK;
}

/* False if that takes more modes than the solver allows. */
static bool grow(BoltzSpace *space, double modes, double scale) {
    for (int axis = 0; axis < space->dimension; axis++) {
        space->axes[axis].modes = 2 * (int)fmin(round(modes * space->axes[axis].modes / 2), BOLTZ_MAX_WIDTH);
        space->axes[axis].scale *= scale;
    }
    return boltz_space_finest(space)->modes <= boltz_most_chosen_modes(boltz_space_rank(space));
}

static BoltzStatus apply(Pair *pair, BoltzExpansion *q, BoltzExchange *exchange, BoltzError *error) {
    BoltzBinary *binary;
    BOLTZ_TRY(boltz_expansion_create(&pair->setup.space, &pair->arena, q, error));
    BOLTZ_TRY(boltz_binary_create(&pair->setup, &binary, error));
    boltz_binary_apply(binary, pair->specimens[0].expansion.coefficients, pair->specimens[1].expansion.coefficients,
                       q->coefficients, exchange);
    boltz_binary_destroy(binary);
    if (pair->sides[0] == pair->sides[1])
        *exchange = (BoltzExchange){.square = exchange->square};
    return BOLTZ_OK;
}

/* With `conserving`, Q gets no mass, and the momentum and the energy that the pairs themselves exchange. */
static BoltzStatus evaluate(Pair *pair, bool conserving, double *values, BoltzError *error) {
    BoltzExpansion q;
    BoltzExchange exchange;
    BOLTZ_TRY(apply(pair, &q, &exchange, error));
    if (conserving) {
        BoltzIntegrator integrator;
        BoltzCorrection *correction;
        BOLTZ_TRY(boltz_integrator_create(&q.space, &pair->arena, &integrator, error));
        BOLTZ_TRY(
            boltz_correction_create(&integrator, (double[3]){0}, BOLTZ_INVARIANTS, &pair->arena, &correction, error));
        BoltzIntegrals excess = boltz_integrate(&integrator, q.coefficients);
        for (int axis = 0; axis < q.space.dimension; axis++) {
            excess.first[axis] -= exchange.first[axis];
            excess.second[axis][axis] -= exchange.square / q.space.dimension;
        }
        boltz_correction_remove(correction, &excess, q.coefficients);
    }
    BoltzState state = pair->sides[0]->state;
    state.space = q.space;
    state.coefficients = q.coefficients;
    state.amplitude *= density_of(pair->sides[1]) * boltz_kernel_traits(pair->kernel)->rate;
    return boltz_grid_field(pair->sides[0]->collider->grid, &state, values, error);
}

/* The peak of f times the frequency of a slow particle. */
static double peak_of_loss(const Pair *pair) {
    const BoltzPartner *partner = &pair->setup.partner;
    const double own_squared_speed = 0.4, spread = (partner->space.dimension - 1) * partner->speed * partner->speed;
    const double speed = sqrt(boltz_dot(partner->centre, partner->centre, 3) + spread + own_squared_speed);
    return pair->sides[0]->peak * density_of(pair->sides[1]) * boltz_kernel_traits(pair->kernel)->rate *
           boltz_kernel_total(pair->kernel, speed);
}

static BoltzStatus converge(Pair *pair, bool *resolved, BoltzError *error) {
    const BoltzClimb *own = pair->sides[0];
    const size_t size = own->collider->grid->size;
    const double accuracy = own->collider->accuracy, allowed = AGREEMENT_SHARE * accuracy * peak_of_loss(pair);
    BoltzBinarySetup *setup = &pair->setup;
    BoltzBinaryNeeds needs = {
        {pair->specimens, 1, 0}, {pair->specimens + 1, 1, 0}, FIRST_SHARE * accuracy, .rough = true};
    double *coarse = boltz_arena_doubles(&pair->arena, size), *fine = boltz_arena_doubles(&pair->arena, size);
    if (pair->arena.failed)
        return BOLTZ_FAIL_MEMORY(error);
    /* A fast partner throws particles far beyond their own gas. */
    BOLTZ_TRY(project_sides(pair, error));
    BOLTZ_TRY(boltz_binary_choose(&needs, setup, error));
    const double wider = sqrt(fmax(setup->rule.extent / (HELD_EXTENT * own->key.shape.reach), 1));
    bool fits = grow(&setup->space, wider, wider);
    needs.rough = false;
    for (int step = 0; fits && !*resolved && step < MOST_STEPS; step++) {
        BOLTZ_TRY(project_sides(pair, error));
        BOLTZ_TRY(boltz_binary_choose(&needs, setup, error));
        BOLTZ_TRY(evaluate(pair, step > 0, fine, error));
        double difference = 0;
        for (size_t i = 0; i < size; i++) {
            difference = boltz_largest((double[]){difference, fine[i] - coarse[i]}, 2);
            coarse[i] = fine[i];
        }
        *resolved = step > 0 && difference <= allowed && !setup->rule.limited;
        pair->before = *setup;
        needs.model = &pair->before;
        needs.tolerance /= TIGHTER;
        fits = grow(&setup->space, MORE_MODES, 1);
        if (!grow(&setup->partner.space, MORE_MODES, 1))
            setup->partner.space = pair->specimens[1].expansion.space;
    }
    for (size_t i = 0; *resolved && i < size; i++)
        own->q[i] += fine[i];
    return BOLTZ_OK;
}

/* Near a restitution of 1, what the two lose is far below the error of what passes between them. But it is always
 * 1 - restitution^2 times that of collisions with none, so it is taken from those. Each side's share is about the mean
 * velocity of both, where what their momenta fail to agree on adds nothing to the sum. */
static BoltzStatus add_heating(Pair *pair, double restitution, double *heating, BoltzError *error) {
    const BoltzClimb *own = pair->sides[0], *other = pair->sides[1];
    const double tolerance = FIRST_SHARE * own->collider->accuracy;
    const BoltzBinaryNeeds needs = {
        {pair->specimens, 1, 0}, {pair->specimens + 1, 1, 0}, tolerance, tolerance / TIGHTER, .moment_order = 2};
    BoltzExpansion q;
    BoltzExchange exchange;
    pair->setup = pair->before;
    pair->setup.beta /= 1 + restitution;
    BOLTZ_TRY(boltz_binary_choose(&needs, &pair->setup, error));
    BOLTZ_TRY(apply(pair, &q, &exchange, error));
    const double mass = own->collider->grid->mass * density_of(own);
    const double share = 1 / (1 + mass / (other->collider->grid->mass * density_of(other)));
    const double square = exchange.square - 2 * share * boltz_dot(pair->setup.partner.centre, exchange.first, 3);
    *heating += (1 - restitution * restitution) * mass * pow(own->state.speed, 2) * square / 2 *
                (density_of(other) * boltz_kernel_traits(pair->kernel)->rate);
    return BOLTZ_OK;
}

static BoltzStatus rescale(Pair *pair, const BoltzKernel *kernel, const BoltzClimb *side, BoltzError *error) {
    boltz_kernel_destroy(pair->kernel);
    return boltz_kernel_create(&(BoltzKernelModel){BOLTZ_KERNEL_RESCALED, .original = kernel},
                               side->state.space.dimension, side->state.speed, &pair->kernel, error);
}

static BoltzStatus collide(Pair *pair, const BoltzPairLaw *law, BoltzMachine machine, double *heating,
                           BoltzError *error) {
    const BoltzClimb *own = pair->sides[0], *other = pair->sides[1];
    if (own->frequency && own != other) {
        BoltzFrequency *frequency;
        BOLTZ_TRY(rescale(pair, law->kernel, other, error));
        BOLTZ_TRY(boltz_frequency_create(&other->state.space, other->reach, other->bandwidth, pair->kernel,
                                         &pair->arena, &frequency, &(double){0}, error));
        BOLTZ_TRY(boltz_frequency_add(frequency, &other->state,
                                      density_of(other) * boltz_kernel_traits(pair->kernel)->rate, own->collider->grid,
                                      &pair->arena, own->frequency, error));
    }
    if (own->peak == 0)
        return BOLTZ_OK;
    bool resolved = false;
    BOLTZ_TRY(rescale(pair, law->kernel, own, error));
    set_frames(pair, law->restitution, machine);
    BOLTZ_TRY(converge(pair, &resolved, error));
    if (resolved && heating && law->restitution < 1)
        BOLTZ_TRY(add_heating(pair, law->restitution, heating, error));
    if (!resolved && own == other)
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                          "its inelastic collisions cannot be resolved to %.2g; ask for less accuracy",
                          own->collider->accuracy);
    return resolved
               ? BOLTZ_OK
               : BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                            "its collisions with another species cannot be resolved to %.2g: that one drifts by %.3g "
                            "of its thermal speeds, and has %.3g times its own; ask for less accuracy",
                            own->collider->accuracy,
                            sqrt(boltz_dot(pair->setup.partner.centre, pair->setup.partner.centre, 3)),
                            pair->setup.partner.speed);
}

BoltzStatus boltz_pair_collide(const BoltzClimb *own, const BoltzClimb *other, const BoltzPairLaw *law,
                               BoltzMachine machine, double *heating, BoltzError *error) {
    if (other->peak == 0)
        return BOLTZ_OK;
    Pair *pair = boltz_arena_alloc(own->scratch, 1, sizeof *pair);
    if (!pair)
        return BOLTZ_FAIL_MEMORY(error);
    pair->sides[0] = own;
    pair->sides[1] = other;
    const BoltzStatus status = collide(pair, law, machine, heating, error);
    boltz_kernel_destroy(pair->kernel);
    boltz_arena_release(&pair->arena);
    return status;
}
