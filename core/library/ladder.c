#include "core/library/ladder.h"

#include <math.h>
#include <stdlib.h>

/* What one thread keeps for one species. */
enum { MOST_LEVELS = 256 };
static const double MOST_BYTES = 200e6;

/* These make the mean time least on random sums of Maxwellians, where most cells then stop at the second level. Since
 * the levels check each other, a poor guess costs time and not accuracy.
 *
 * The first level: its bandwidth over that of a Gaussian of the cell's width, by dimension, and what the kink of the
 * softest kernel adds to that; its scale over the geometric mean of reach and width; its modes over bandwidth times
 * scale; its tolerance over the accuracy. */
static const double BANDWIDTH[] = {[2] = 1.3, [3] = 1.2}, SOFT_BANDWIDTH = 0.25, SCALE = 1.55, MODES = 0.9,
                    TOLERANCE = 0.5;
/* From one level to the next. */
static const double MORE_MODES = 0.2, FARTHER = 1.08, SHARPER = 1.1, TIGHTER = 5;

static void destroy_from(BoltzLevel **link) {
    while (*link) {
        BoltzLevel *level = *link;
        *link = level->older;
        boltz_operator_destroy(level->collision);
        boltz_kernel_destroy(level->kernel);
        boltz_arena_release(&level->arena);
        free(level);
    }
}

void boltz_ladders_clear(BoltzLadders *ladders) {
    destroy_from(&ladders->newest);
}

/* The two newest stay whatever their size, since the next cell may be like the last. */
void boltz_ladders_trim(BoltzLadders *ladders) {
    BoltzLevel **link = &ladders->newest;
    double bytes = 0;
    for (int count = 0; *link && count < MOST_LEVELS && ((bytes += (*link)->bytes) < MOST_BYTES || count < 2); count++)
        link = &(*link)->older;
    destroy_from(link);
}

static BoltzStatus start_level(BoltzLadders *ladders, const BoltzCollider *collider, BoltzLevelKey key,
                               BoltzError *error) {
    BoltzLevel *level = calloc(1, sizeof *level);
    if (!level)
        return BOLTZ_FAIL_MEMORY(error);
    level->older = ladders->newest;
    level->key = key;
    ladders->newest = level;
    const BoltzKernelModel model = {BOLTZ_KERNEL_RESCALED, .original = collider->kernel};
    BOLTZ_TRY(boltz_kernel_create(&model, collider->grid->dimension, key.speed, &level->kernel, error));
    level->setup.algorithm = BOLTZ_REFERENCE_ALGORITHM;
    level->setup.kernel = level->kernel;
    level->setup.machine = ladders->machine;
    return BOLTZ_OK;
}

static BoltzStatus finish_level(BoltzLevel *level, BoltzError *error) {
    BoltzCost cost;
    BOLTZ_TRY(boltz_operator_cost(&level->setup, &cost, error));
    level->bytes = cost.memory_bytes;
    level->operations = cost.operations;
    return boltz_projector_create(&level->setup.space, &level->arena, &level->projector, error);
}

/* The spectrum of a Gaussian falls to the accuracy at sqrt(2 log(1/accuracy)) over its width. */
static BoltzQuadratureNeeds guess(const BoltzCollider *collider, BoltzShape shape, BoltzSpace *space) {
    const double softness = fmax(-boltz_kernel_traits(collider->kernel)->exponent, 0);
    const double margin = BANDWIDTH[collider->grid->dimension] + SOFT_BANDWIDTH * softness;
    const double bandwidth = margin * sqrt(2 * log(1 / collider->accuracy)) / shape.width;
    const double scale = SCALE * sqrt(shape.reach * shape.width);
    const int modes = 2 + 2 * (int)ceil(fmin(MODES * bandwidth * scale / 2, BOLTZ_MAX_WIDTH));
    *space = (BoltzSpace)BOLTZ_CUBE(collider->grid->dimension, BOLTZ_LOGARITHMIC, modes, scale);
    space->axes[1].radial = shape.radial;
    return (BoltzQuadratureNeeds){
        .tolerance = TOLERANCE * collider->accuracy, .reach = shape.reach, .bandwidth = bandwidth, .rough = true};
}

static BoltzQuadratureNeeds refine(const BoltzOperatorSetup *below, BoltzSpace *space) {
    const BoltzQuadrature *rule = &below->quadrature;
    *space = below->space;
    for (int axis = 0; axis < space->dimension; axis++)
        space->axes[axis].modes += 2 * (int)ceil(MORE_MODES * space->axes[axis].modes / 2);
    return (BoltzQuadratureNeeds){.tolerance = rule->tolerance / TIGHTER,
                                  .reach = FARTHER * rule->reach,
                                  .bandwidth = SHARPER * rule->bandwidth,
                                  .model = rule};
}

static bool is_same(const BoltzLevelKey *a, const BoltzLevelKey *b) {
    return a->step == b->step && a->found == b->found && a->speed == b->speed && a->shape.radial == b->shape.radial &&
           a->shape.reach == b->shape.reach && a->shape.width == b->shape.width;
}

BoltzStatus boltz_ladders_level(BoltzLadders *ladders, const BoltzCollider *collider, BoltzLevelKey key,
                                const BoltzLevel *below, BoltzLevel **level, BoltzError *error) {
    BoltzLevel **link = &ladders->newest;
    while (*link && !is_same(&(*link)->key, &key))
        link = &(*link)->older;
    if ((*level = *link)) {
        *link = (*level)->older;
        (*level)->older = ladders->newest;
        ladders->newest = *level;
        return BOLTZ_OK;
    }
    if (key.found && key.step < 2) {
        BOLTZ_TRY(start_level(ladders, collider, key, error));
        *level = ladders->newest;
        (*level)->setup.space = collider->found->setups[key.step].space;
        (*level)->setup.quadrature = collider->found->setups[key.step].quadrature;
        return finish_level(*level, error);
    }
    BoltzSpace space;
    const BoltzQuadratureNeeds needs = below ? refine(&below->setup, &space) : guess(collider, key.shape, &space);
    if (boltz_space_finest(&space)->modes > boltz_most_chosen_modes(boltz_space_rank(&space)))
        return BOLTZ_OK;
    BOLTZ_TRY(start_level(ladders, collider, key, error));
    *level = ladders->newest;
    (*level)->setup.space = space;
    BOLTZ_TRY(boltz_operator_choose(&needs, &(*level)->setup, error));
    return finish_level(*level, error);
}
