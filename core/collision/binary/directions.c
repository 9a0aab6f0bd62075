/* The directions and the degree that each speed needs, found by comparing its share of Q with that of a finer rule. */
#include "core/collision/binary/layer.h"
#include "core/collision/binary/rule.h"
#include "core/space/integrals.h"

#include <math.h>
#include <string.h>

/* Rules are measured at no more speeds than this, and those between take the finer of their neighbours'. */
enum { MOST_MEASURED = 9 };
/* A rule with one ring for this many radians of the fastest wave has a direction near any narrow beam. */
static const double RADIANS_PER_RING = 6;
/* Limits that keep one evaluation within a minute or two, by rank. */
static const int MOST_RINGS[] = {[1] = 256, [2] = 200, [3] = 48};

/* A layer's share of Q. */
typedef struct {
    double *q;
    BoltzExchange exchange;
} Share;

typedef struct {
    const BoltzBinaryNeeds *needs;
    BoltzBinarySetup setup; /* in the spaces of the specimens */
    const double *f, *g;
    BoltzArena arena, harmonics_arena;
    BoltzLayer *layers;
    BoltzWaves waves;
    BoltzWaveHarmonics harmonics;
    BoltzMatrix to_space[3];
    BoltzNodal nodal;
    BoltzIntegrator integrator;
    Share coarse, fine;
    double field, moment, energy; /* the errors that a layer may have */
} Trial;

static int step_up(int count) {
    return count + 1 + count / 5;
}

static BoltzBinaryShell finer(const BoltzBinarySetup *setup, BoltzBinaryShell shell) {
    const int most = MOST_RINGS[boltz_space_rank(&setup->space)];
    shell.rings = (int)fmin(step_up(shell.rings), most);
    shell.azimuths = (int)fmin(step_up(shell.azimuths), shell.rings);
    shell.degree = setup->rule.loss_apart ? 0 : (int)fmin(step_up(shell.degree), shell.rings - 1);
    return shell;
}

static void cover(BoltzBinaryShell *shell, BoltzBinaryShell other) {
    shell->rings = (int)fmax(shell->rings, other.rings);
    shell->azimuths = (int)fmax(shell->azimuths, other.azimuths);
    shell->degree = (int)fmax(shell->degree, other.degree);
}

/* The degree 2 relaxes the stress and diffuses, and a run meets states that are less symmetric than its specimens. */
static BoltzBinaryShell coarsest(const BoltzBinaryNeeds *needs, const BoltzBinaryRule *rule) {
    const int degree = needs->evolving ? 4 : 2;
    return (BoltzBinaryShell){0, degree + 1, 3, rule->loss_apart ? 0 : degree};
}

static BoltzStatus sum_layer(Trial *trial, BoltzLayer *layer, BoltzArena *arena, Share *share, BoltzError *error) {
    if (layer->degree > trial->harmonics.degree || layer->order > trial->harmonics.order) {
        const int degree = step_up((int)fmax(fmax(layer->degree, 1), trial->harmonics.degree));
        const int order = (int)fmax(layer->order + (trial->waves.dimension == 3), trial->harmonics.order);
        boltz_arena_release(&trial->harmonics_arena);
        BOLTZ_TRY(boltz_wave_harmonics_create(&trial->setup.space, &trial->waves, degree, order,
                                              &trial->harmonics_arena, &trial->harmonics, error));
    }
    BOLTZ_TRY(boltz_layer_tabulate(layer, &trial->waves, arena, error));
    double *scratch = boltz_arena_doubles(arena, boltz_layer_scratch(layer));
    double *spectrum = boltz_arena_doubles(arena, trial->waves.size);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    share->exchange = (BoltzExchange){{0}, 0};
    boltz_layer_add(layer, &trial->harmonics, trial->f, trial->g, scratch, spectrum, &share->exchange);
    BOLTZ_TRY(boltz_transform(trial->waves.rank, trial->to_space, spectrum, share->q, error));
    boltz_binary_symmetrise(&trial->setup, NULL, share->q, &share->exchange);
    return BOLTZ_OK;
}

static BoltzStatus evaluate(Trial *trial, int index, BoltzBinaryShell shell, Share *share, BoltzError *error) {
    BoltzArena arena = {0};
    BoltzLayer layer = trial->layers[index];
    shell.reach = trial->setup.rule.shells[index].reach;
    boltz_layer_shape(&layer, shell);
    const BoltzStatus status = sum_layer(trial, &layer, &arena, share, error);
    boltz_arena_release(&arena);
    return status;
}

/* Uses the coarse share up. */
static bool shares_agree(const Trial *trial) {
    const Share *coarse = &trial->coarse, *fine = &trial->fine;
    for (size_t k = 0, size = boltz_space_size(&trial->setup.space); k < size; k++)
        coarse->q[k] -= fine->q[k];
    const BoltzIntegrals change = boltz_integrate(&trial->integrator, coarse->q);
    double moment = trial->needs->moment_order > 2 ? boltz_largest(change.third, 3) / 2 : 0;
    for (int i = 0; i < 3; i++)
        moment = fmax(fmax(moment, boltz_largest(change.second[i], 3)),
                      fabs(coarse->exchange.first[i] - fine->exchange.first[i]));
    return boltz_nodal_evaluate(&trial->nodal, coarse->q) <= trial->field && moment <= trial->moment &&
           fabs(coarse->exchange.square - fine->exchange.square) <= trial->energy;
}

/* Lowers one count of a shell for as long as it agrees with the fine share. */
static BoltzStatus lower(Trial *trial, int index, BoltzBinaryShell *shell, int *count, int least, BoltzError *error) {
    while (*count > least) {
        const int kept = *count;
        *count -= 1 + kept / 7;
        *count = *count < least ? least : *count;
        BOLTZ_TRY(evaluate(trial, index, *shell, &trial->coarse, error));
        if (!shares_agree(trial)) {
            *count = kept;
            break;
        }
    }
    return BOLTZ_OK;
}

/* Moves `shell`, which suited the speed before, to the coarsest that agrees with a finer one. */
static BoltzStatus settle(Trial *trial, int index, int searching, BoltzBinaryShell *shell, BoltzError *error) {
    const BoltzBinaryShell least = coarsest(trial->needs, &trial->setup.rule);
    const int rank = trial->waves.rank;
    BOLTZ_TRY(evaluate(trial, index, *shell, &trial->coarse, error));
    for (bool grown = false;; grown = true) {
        BoltzBinaryShell next = finer(&trial->setup, *shell);
        next.rings = (int)fmax(next.rings, fmin(searching, MOST_RINGS[rank]));
        next.azimuths = rank == 3 ? (int)fmax(next.azimuths, fmin(searching, next.rings)) : next.azimuths;
        BOLTZ_TRY(evaluate(trial, index, next, &trial->fine, error));
        if (shares_agree(trial) || (grown && !memcmp(&next.rings, &shell->rings, 3 * sizeof(int))))
            break;
        *shell = next;
        memcpy(trial->coarse.q, trial->fine.q, boltz_space_size(&trial->setup.space) * sizeof(double));
        trial->coarse.exchange = trial->fine.exchange;
    }
    if (rank > 1 && trial->waves.dimension == 3)
        BOLTZ_TRY(lower(trial, index, shell, &shell->azimuths, least.azimuths, error));
    BOLTZ_TRY(lower(trial, index, shell, &shell->rings, least.rings, error));
    shell->degree = (int)fmin(shell->degree, shell->rings - 1);
    return lower(trial, index, shell, &shell->degree, least.degree, error);
}

static double mean_square(const BoltzSpeeds *speeds) {
    return boltz_dot(speeds->mass, speeds->square, BOLTZ_SPEED_BINS) / speeds->density;
}

/* The errors of different speeds add up like independent ones. Below a specimen's own error, a finer rule would only
 * resolve its ripples. */
static void set_allowances(Trial *trial, const BoltzSpecimen *specimen, const BoltzSpeeds *other) {
    const BoltzSpeeds *own = &specimen->speeds;
    const double noise = specimen->noise / own->peak;
    const BoltzBinarySetup *setup = &trial->setup;
    const BoltzPartner *partner = &setup->partner;
    const double speed = sqrt(boltz_dot(partner->centre, partner->centre, 3) + mean_square(own) +
                              partner->speed * partner->speed * mean_square(other));
    const double rate = boltz_kernel_total(setup->kernel, speed) * other->density / sqrt(setup->rule.radii);
    const double moments = trial->needs->moment_tolerance > 0 ? fmax(trial->needs->moment_tolerance, noise) : INFINITY;
    trial->field = fmax(trial->needs->tolerance, noise) * rate * fmin(2 * setup->beta, 1) * own->peak;
    trial->moment = moments * rate * fmin(2 * setup->beta, 1) * own->density;
    trial->energy = moments * rate * fmax(4 * setup->beta * (1 - setup->beta), 1e-6) * own->density;
}

static BoltzStatus measure(Trial *trial, const BoltzSpecimen *own, const BoltzSpecimen *other, double narrowest,
                           BoltzBinaryRule *rule, BoltzError *error) {
    BoltzBinarySetup *setup = &trial->setup;
    BoltzArena *arena = &trial->arena;
    setup->space = own->expansion.space;
    setup->partner.space = other->expansion.space;
    trial->f = own->expansion.coefficients;
    trial->g = other->expansion.coefficients;
    trial->coarse.q = boltz_arena_doubles(arena, boltz_space_size(&setup->space));
    trial->fine.q = boltz_arena_doubles(arena, boltz_space_size(&setup->space));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_layers_plan(setup, arena, &trial->layers, error));
    BOLTZ_TRY(boltz_binary_waves(setup, arena, &trial->waves, trial->to_space, error));
    BOLTZ_TRY(boltz_nodal_create(&setup->space, BOLTZ_NODES_FOR_EXTREMES, arena, &trial->nodal, error));
    BOLTZ_TRY(boltz_integrator_create(&setup->space, arena, &trial->integrator, error));
    set_allowances(trial, own, &other->speeds);
    BoltzBinaryShell shell = coarsest(trial->needs, rule);
    /* The speeds crowd at the top, where little happens, so the measured ones are evenly spaced instead. */
    for (int step = 1, first = 0; step <= MOST_MEASURED; step++) {
        int last = first;
        while (last + 1 < rule->radii && trial->layers[last + 1].speed <= rule->top_speed * step / MOST_MEASURED)
            last++;
        if (first == rule->radii)
            break;
        const BoltzBinaryShell before = shell;
        BOLTZ_TRY(settle(trial, last, (int)(trial->layers[last].speed * narrowest / RADIANS_PER_RING), &shell, error));
        rule->limited = rule->limited || shell.rings == MOST_RINGS[trial->waves.rank];
        for (; first <= last; first++) {
            cover(&rule->shells[first], shell);
            cover(&rule->shells[first], first < last ? before : shell);
        }
    }
    return BOLTZ_OK;
}

/* Each radius takes the finer of the two that lie around it in the model, and goes one step further. */
static void refine_model(const BoltzBinaryRule *model, BoltzBinarySetup *setup) {
    BoltzBinaryRule *rule = &setup->rule;
    for (int i = 0; i < rule->radii; i++) {
        const double share = sin(M_PI_2 * (i + 0.5) / rule->radii) * rule->top_speed / model->top_speed;
        const double place = fmin(fmax(asin(fmin(share, 1)) / M_PI_2 * model->radii - 0.5, 0), model->radii - 1);
        cover(&rule->shells[i], model->shells[(int)floor(place)]);
        cover(&rule->shells[i], model->shells[(int)ceil(place)]);
        rule->shells[i] = finer(setup, rule->shells[i]);
    }
}

BoltzStatus boltz_binary_choose_directions(const BoltzBinaryNeeds *needs, const BoltzBinaryRule *model,
                                           double narrowest, BoltzBinarySetup *setup, BoltzError *error) {
    BoltzBinaryRule *rule = &setup->rule;
    BoltzBinaryShell start = coarsest(needs, rule);
    while (needs->rough && start.rings < fmin(rule->top_speed * narrowest / RADIANS_PER_RING, MOST_RINGS[3]))
        start = finer(setup, start);
    for (int i = 0; i < rule->radii; i++)
        cover(&rule->shells[i], start);
    if (model)
        refine_model(model, setup);
    const BoltzBinarySide *own = &needs->own, *other = &needs->partner;
    BoltzStatus status = BOLTZ_OK;
    for (int i = 0; !model && !needs->rough && status == BOLTZ_OK && (i < own->count || i < other->count); i++) {
        Trial trial = {needs, .setup = *setup};
        status = measure(&trial, &own->specimens[i < own->count ? i : own->count - 1],
                         &other->specimens[i < other->count ? i : other->count - 1], narrowest, rule, error);
        boltz_arena_release(&trial.arena);
        boltz_arena_release(&trial.harmonics_arena);
    }
    return status;
}
