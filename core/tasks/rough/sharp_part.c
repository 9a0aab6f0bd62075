/* The collision frequency changes little as f relaxes. So its integral over time is taken from its first and its
 * present values alone, as if it relaxed exponentially from one to the other, and an output needs nothing from the
 * steps before it. For Q, the sharp part is the loss term: minus the frequency times the data. */
#include "core/tasks/rough/sharp_part.h"

#include "core/accuracy/defect.h"

#include <math.h>

/* By rank. Cubics through them are within about 1e-4 of the frequency of hard spheres. */
static const int FREQUENCY_POINTS[] = {0, 129, 49, 25};
/* Past this many collisions at every speed, even a beam of 1e-8 of the temperature is below the rest. */
static const double FADED = 40;

double boltz_sharp_numbers(const BoltzSharpData *data, const BoltzSpace *space) {
    const int rank = boltz_space_rank(space);
    return (double)boltz_space_size(space) + pow(FREQUENCY_POINTS[rank], rank) + BOLTZ_BELL_NUMBERS * data->bell_count +
           (double)data->points[0] * data->points[1] * data->points[2];
}

static BoltzStatus take_frequency(const BoltzCollisionCounts *shape, const BoltzScheme *scheme, const double *state,
                                  BoltzArena *arena, double **values, BoltzError *error) {
    const double *axes[3];
    for (int axis = 0; axis < 3; axis++) {
        double *nodes = boltz_arena_doubles(arena, shape->points[axis]);
        for (int i = 0; nodes && i < shape->points[axis]; i++)
            nodes[i] = boltz_collision_counts_node(shape, &scheme->working.setup.space, axis, i);
        axes[axis] = nodes;
    }
    *values = boltz_arena_doubles(arena, boltz_collision_counts_size(shape));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    return boltz_operator_frequency(boltz_equation_operator(&scheme->working.equation), state, shape->points, axes,
                                    *values, error);
}

BoltzStatus boltz_sharp_maker_create(BoltzScheme *first, BoltzSharpMaker *maker, BoltzError *error) {
    const BoltzModel *model = first->model;
    const BoltzOpenData *open = model->problem->initial.open;
    /* A stress relaxes at half the collision frequency. */
    *maker = (BoltzSharpMaker){open ? open->sharp : NULL, model, .relaxation_rate = first->frequency / 2};
    if (!maker->data)
        return BOLTZ_OK;
    const int rank = boltz_kernel_has_constant_rate(model->kernel) ? 0 : boltz_space_rank(&model->units.space);
    for (int axis = 0; axis < 3; axis++) {
        maker->frequency.points[axis] = axis < rank ? FREQUENCY_POINTS[rank] : 1;
        maker->frequency.reach[axis] =
            axis < rank ? boltz_largest(model->survey.axes[axis], model->survey.counts[axis]) : 0;
    }
    double *values;
    BOLTZ_TRY(boltz_scheme_verify(first, error));
    BOLTZ_TRY(
        take_frequency(&maker->frequency, first, first->working.initial.coefficients, &first->arena, &values, error));
    maker->frequency.values = values;
    return BOLTZ_OK;
}

/* Sets `fewest` to the least of the counts. */
static BoltzStatus count_collisions(const BoltzSharpMaker *maker, const BoltzScheme *current, double time,
                                    const double *state, BoltzArena *arena, BoltzCollisionCounts *counts,
                                    double *fewest, BoltzError *error) {
    const bool evolving = maker->model->evolving;
    const double *first = maker->frequency.values, age = maker->relaxation_rate * time;
    const double first_share = age < 1e-3 ? 0.5 : 1 / age - 1 / expm1(age);
    double *values;
    *counts = maker->frequency;
    BOLTZ_TRY(take_frequency(counts, current, evolving ? state : current->working.initial.coefficients, arena, &values,
                             error));
    *fewest = INFINITY;
    for (size_t i = 0; i < boltz_collision_counts_size(counts); i++) {
        values[i] = evolving ? time * (values[i] + first_share * (first[i] - values[i])) : -log(fmax(first[i], 1e-12));
        *fewest = fmin(*fewest, values[i]);
    }
    counts->values = values;
    return BOLTZ_OK;
}

BoltzStatus boltz_sharp_make(const BoltzSharpMaker *maker, const BoltzScheme *current, double time, BoltzState *state,
                             BoltzArena *arena, BoltzError *error) {
    if (!maker->data)
        return BOLTZ_OK;
    const BoltzModel *model = maker->model;
    const BoltzSpace *space = &state->space;
    BoltzSharp *sharp = boltz_arena_alloc(arena, 1, sizeof *sharp);
    if (!sharp)
        return BOLTZ_FAIL_MEMORY(error);
    double fewest;
    BOLTZ_TRY(count_collisions(maker, current, time * model->frequency, state->coefficients, arena, &sharp->collisions,
                               &fewest, error));
    if (fewest > FADED)
        return BOLTZ_OK;

    /* The expansion gives up its own smoothed copy of what has not collided. */
    BoltzNodal nodal;
    BoltzExpansion collided;
    BOLTZ_TRY(boltz_nodal_create(space, boltz_sample_nodes(space), arena, &nodal, error));
    BOLTZ_TRY(boltz_expansion_create(space, arena, &collided, error));
    BOLTZ_TRY(boltz_model_sample(model, nodal.counts, nodal.nodes, nodal.values, error));
    for (size_t i = 0; i < nodal.size; i++) {
        double point[3] = {0};
        size_t rest = i;
        for (int axis = nodal.rank - 1; axis >= 0 && nodal.values[i] != 0; rest /= nodal.counts[axis--])
            point[axis] = nodal.nodes[axis][rest % nodal.counts[axis]];
        nodal.values[i] *= nodal.values[i] != 0 ? boltz_survival(&sharp->collisions, space, point) : 0;
    }
    BOLTZ_TRY(boltz_nodal_project(&nodal, &collided, error));
    for (size_t i = 0; i < boltz_space_size(space); i++)
        collided.coefficients[i] = state->coefficients[i] + (model->evolving ? -1 : 1) * collided.coefficients[i];
    sharp->collided = collided.coefficients;
    sharp->data = *maker->data;
    sharp->data.factor *= model->evolving ? 1 : -model->frequency;
    state->sharp = sharp;
    return BOLTZ_OK;
}
