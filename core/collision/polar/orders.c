/* Rules for omega are tried against finer ones on the specimens. Every other centre is enough to compare them. */
#include "core/collision/polar/radius.h"

#include <math.h>

/* Shares of the tolerance for one radius: the error that it spreads, and the mass that it misses. Errors of different
 * radii mostly cancel. */
static const double FIELD_SHARE = 0.4, MASS_SHARE = 0.2;

/* Keeps one evaluation within seconds (2D) or a minute or two (3D). */
static int highest_order(int dimension) {
    return dimension == 2 ? 256 : 32;
}

typedef struct {
    BoltzInstructions instructions;
    const BoltzExpansion *f;
    BoltzShell shell;
    BoltzArena *arena;
    BoltzOctant *octants; /* by order, made when first used */
    double *coarse, *fine, *scratch;
    double allowed_norm, allowed_sum; /* of the differences: the root of their squares, and their plain sum */
} Trial;

/* Enough higher to show the error of `order`. */
static int finer(int order) {
    return order + 1 + order / 6;
}

static BoltzStatus sum_order(const Trial *trial, int order, double *out, BoltzError *error) {
    BoltzOctant *octant = &trial->octants[order];
    if (!octant->count)
        BOLTZ_TRY(boltz_octant_of_order(trial->shell.space.dimension, order, trial->arena, octant, error));
    boltz_shell_sum(trial->instructions)(&trial->shell, octant->directions, octant->count, false,
                                         trial->f->coefficients, out, trial->scratch);
    return BOLTZ_OK;
}

static bool sums_agree(const Trial *trial) {
    const size_t size = boltz_power(trial->shell.centres, trial->shell.space.dimension);
    double sum = 0, squares = 0;
    for (size_t i = 0; i < size; i++) {
        const double difference = trial->coarse[i] - trial->fine[i];
        sum += difference;
        squares += difference * difference;
    }
    return sqrt(squares) <= trial->allowed_norm && fabs(sum) <= trial->allowed_sum;
}

/* Moves `order`, which suited the radius before, to the lowest that agrees with a finer one. */
static BoltzStatus settle_order(Trial *trial, int lowest, int *order, BoltzError *error) {
    const int highest = highest_order(trial->shell.space.dimension);
    BOLTZ_TRY(sum_order(trial, *order, trial->coarse, error));
    BOLTZ_TRY(sum_order(trial, finer(*order), trial->fine, error));
    if (sums_agree(trial)) {
        while (*order > lowest) {
            const int lower = *order - 1 - *order / 7;
            BOLTZ_TRY(sum_order(trial, lower, trial->coarse, error));
            if (!sums_agree(trial))
                break;
            *order = lower;
        }
        return BOLTZ_OK;
    }
    do {
        double *spare = trial->coarse;
        trial->coarse = trial->fine;
        trial->fine = spare;
        *order = finer(*order) < highest ? finer(*order) : highest;
        BOLTZ_TRY(sum_order(trial, finer(*order), trial->fine, error));
    } while (*order < highest && !sums_agree(trial));
    return BOLTZ_OK;
}

static BoltzStatus measure_orders(const BoltzQuadratureNeeds *needs, const BoltzSpecimen *specimen, BoltzArena *arena,
                                  BoltzOperatorSetup *setup, BoltzError *error) {
    const BoltzExpansion *f = &specimen->expansion;
    const BoltzSpeeds *speeds = &specimen->speeds;
    BoltzQuadrature *rule = &setup->quadrature;
    /* A run meets states that are less symmetric than its specimens. */
    const int dimension = f->space.dimension, lowest = needs->persistence > 0 ? 2 : 1;
    const double spacing = 2 * rule->spacing;
    const BoltzShell widest = boltz_shell_make(&f->space, 0, rule->reach, spacing);
    Trial trial = {setup->machine.instructions,
                   f,
                   widest,
                   arena,
                   boltz_arena_alloc(arena, finer(highest_order(dimension)) + 1, sizeof(BoltzOctant)),
                   boltz_arena_doubles(arena, boltz_power(widest.centres, dimension)),
                   boltz_arena_doubles(arena, boltz_power(widest.centres, dimension)),
                   boltz_arena_doubles(arena, boltz_shell_scratch(&widest, false)),
                   .allowed_sum = INFINITY};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    double radii[BOLTZ_MAX_RADII], weights[BOLTZ_MAX_RADII];
    BOLTZ_TRY(boltz_polar_nodes(rule, dimension, setup->kernel, radii, weights, error));
    const double loss = speeds->peak * speeds->rate * speeds->density;
    for (int i = 0, order = lowest; i < rule->radii; i++) {
        double rate;
        boltz_kernel_harmonics(setup->kernel, 2 * radii[i], 0, &rate);
        /* Spreading averages an error over a sphere, which passes through this many centres. */
        const double averaged = 1 + boltz_sphere_measure(dimension) * pow(radii[i] / spacing, dimension - 1);
        trial.shell = boltz_shell_make(&f->space, radii[i], rule->reach, spacing);
        const double allowed = needs->tolerance * loss / (weights[i] * rate);
        trial.allowed_norm = FIELD_SHARE * allowed * sqrt(averaged);
        /* Restoring a shell's missing mass and energy changes the peak of a Maxwellian by this much. */
        const double restored = (2 + radii[i] * radii[i] / 2) * pow(spacing / sqrt(2 * M_PI), dimension);
        if (needs->conserving)
            trial.allowed_sum = MASS_SHARE * allowed / restored;
        BOLTZ_TRY(settle_order(&trial, lowest, &order, error));
        rule->orders[i] = order > rule->orders[i] ? order : rule->orders[i];
        rule->limited = rule->limited || order == highest_order(dimension);
    }
    return BOLTZ_OK;
}

/* What two beams need: the pairs at the middle radii vary with omega about half as fast as f itself can. */
static void guess_orders(int dimension, BoltzQuadrature *rule) {
    for (int i = 0; i < rule->radii; i++) {
        const double height = sin(M_PI * (i + 0.5) / rule->radii);
        rule->orders[i] = (int)fmin(2 + height * rule->bandwidth * rule->reach / 10, highest_order(dimension));
    }
}

/* A rule of order n keeps the kernel's harmonics up to degree 2n. Harmonic l then errs with the pairs' own harmonic
 * of degree 4n - l, and one that is dropped with theirs of degree l. Theirs fall like a Gaussian, to the
 * tolerance at 4 * order. */
static int order_with_harmonics(const BoltzKernel *kernel, double tolerance, int order, double radius) {
    const int degree = boltz_kernel_traits(kernel)->degree;
    double harmonics[BOLTZ_MAX_HARMONIC / 2 + 1];
    boltz_kernel_harmonics(kernel, 2 * radius, degree, harmonics);
    int enough = order;
    for (; enough < 2 * order; enough++) {
        double worst = 0;
        for (int l = 2; l <= degree; l += 2) {
            const double partner = l <= 2 * enough ? 4 * enough - l : l;
            worst = fmax(worst, fabs(harmonics[l / 2]) * pow(tolerance, pow(partner / (4 * order), 2)));
        }
        if (worst <= tolerance * harmonics[0])
            break;
    }
    return enough;
}

BoltzStatus boltz_orders_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error) {
    BoltzQuadrature *rule = &setup->quadrature;
    if (needs->rough)
        guess_orders(setup->space.dimension, rule);
    for (int i = 0; !needs->rough && i < needs->specimen_count; i++) {
        BoltzArena arena = {0};
        const BoltzStatus status = measure_orders(needs, &needs->specimens[i], &arena, setup, error);
        boltz_arena_release(&arena);
        BOLTZ_TRY(status);
    }
    for (int i = 0; i < rule->radii; i++)
        rule->orders[i] =
            order_with_harmonics(setup->kernel, needs->tolerance, rule->orders[i], rule->reach * (i + 1) / rule->radii);
    return BOLTZ_OK;
}
