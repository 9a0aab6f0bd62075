/* The collision frequency changes little as f relaxes. So its integral over time is taken from its first and its
 * present values alone, as if it relaxed exponentially from one to the other, and an output needs nothing from the
 * steps before it. For Q, the sharp part is the loss term: minus the frequency times the data. */
#include "core/tasks/rough/sharp_part.h"

#include "core/accuracy/defect.h"
#include "core/space/sharp/blend.h"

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

/* What one species collides with: a single gas, or else a mixture. */
typedef struct {
    const BoltzScheme *scheme; /* its own */
    const BoltzMixtureEquation *mixture;
    int species;
    const double *state;
} Partners;

static BoltzStatus take_frequency(const Partners *partners, const BoltzCollisionCounts *shape, BoltzArena *arena,
                                  double **values, BoltzError *error) {
    const BoltzDiscretisation *own = &partners->scheme->working;
    const double *axes[3];
    for (int axis = 0; axis < 3; axis++) {
        double *nodes = boltz_arena_doubles(arena, shape->points[axis]);
        for (int i = 0; nodes && i < shape->points[axis]; i++)
            nodes[i] = boltz_collision_counts_node(shape, &own->setup.space, axis, i);
        axes[axis] = nodes;
    }
    *values = boltz_arena_doubles(arena, boltz_collision_counts_size(shape));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    if (partners->mixture)
        return boltz_mixture_frequency(partners->mixture, partners->species, partners->state, shape->points, axes,
                                       *values, error);
    BOLTZ_TRY(boltz_operator_frequency(boltz_equation_operator(&own->equation), partners->state, shape->points, axes,
                                       *values, error));
    for (size_t i = 0; i < boltz_collision_counts_size(shape); i++)
        (*values)[i] *= partners->scheme->model->frequency;
    return BOLTZ_OK;
}

static const BoltzSharpData *sharp_data_of(const BoltzModel *model) {
    return model->problem->initial.open ? model->problem->initial.open->sharp : NULL;
}

static BoltzStatus start(const Partners *first, bool is_constant, double relaxation_rate, BoltzArena *arena,
                         BoltzSharpMaker *maker, BoltzError *error) {
    const BoltzModel *model = first->scheme->model;
    const int rank = is_constant ? 0 : boltz_space_rank(&model->units.space);
    *maker = (BoltzSharpMaker){sharp_data_of(model), model, .relaxation_rate = relaxation_rate};
    for (int axis = 0; axis < 3; axis++) {
        maker->frequency.points[axis] = axis < rank ? FREQUENCY_POINTS[rank] : 1;
        maker->frequency.reach[axis] =
            axis < rank ? boltz_largest(model->survey.axes[axis], model->survey.counts[axis]) : 0;
    }
    double *values;
    BOLTZ_TRY(take_frequency(first, &maker->frequency, arena, &values, error));
    maker->frequency.values = values;
    return BOLTZ_OK;
}

/* A species' frame follows it, so the point x of a later one is shift + stretch x in the first. */
typedef struct {
    double shift[3], stretch;
} Move;

static Move move_of(const BoltzState *first, const BoltzState *state) {
    Move move = {.stretch = state->speed / first->speed};
    boltz_sharp_place(first, state->centre, move.shift);
    return move;
}

/* The first frequency at one of the points of the counts. */
static double first_frequency(const BoltzSharpMaker *maker, const Move *move, const BoltzCollisionCounts *counts,
                              size_t index) {
    const BoltzSpace *space = &maker->model->units.space;
    double point[3];
    for (int axis = 2; axis >= 0; index /= counts->points[axis--])
        point[axis] = move->shift[axis] + move->stretch * boltz_collision_counts_node(
                                                              counts, space, axis, (int)(index % counts->points[axis]));
    const Blend blend = boltz_blend_counts(&maker->frequency, space, point);
    return boltz_blend_gather(&blend, maker->frequency.points, maker->frequency.values);
}

/* Sets `fewest` to the least of the counts. */
static BoltzStatus count_collisions(const BoltzSharpMaker *maker, const Partners *now, const Move *move, double time,
                                    BoltzArena *arena, BoltzCollisionCounts *counts, double *fewest,
                                    BoltzError *error) {
    const double age = maker->relaxation_rate * time, first_share = age < 1e-3 ? 0.5 : 1 / age - 1 / expm1(age);
    double *values;
    *counts = maker->frequency;
    for (int axis = 0; axis < 3; axis++)
        counts->reach[axis] = (counts->reach[axis] + fabs(move->shift[axis])) / move->stretch;
    BOLTZ_TRY(take_frequency(now, counts, arena, &values, error));
    *fewest = INFINITY;
    for (size_t i = 0; i < boltz_collision_counts_size(counts); i++) {
        values[i] = time * (values[i] + first_share * (first_frequency(maker, move, counts, i) - values[i]));
        *fewest = fmin(*fewest, values[i]);
    }
    counts->values = values;
    return BOLTZ_OK;
}

/* For Q, the survival stands for the frequency over its largest value, and `factor` for minus that. */
static BoltzStatus take_loss(const BoltzSharpMaker *maker, BoltzArena *arena, BoltzCollisionCounts *counts,
                             double *factor, BoltzError *error) {
    const size_t size = boltz_collision_counts_size(&maker->frequency);
    const double largest = boltz_largest(maker->frequency.values, size);
    double *values = boltz_arena_doubles(arena, size);
    if (!values)
        return BOLTZ_FAIL_MEMORY(error);
    for (size_t i = 0; i < size; i++)
        values[i] = -log(fmax(maker->frequency.values[i] / largest, 1e-12));
    *counts = maker->frequency;
    counts->values = values;
    *factor = -largest;
    return BOLTZ_OK;
}

/* The expansion gives up its own smoothed copy of what has not collided. */
static BoltzStatus leave_collided(const BoltzModel *first, const Move *move, const BoltzState *state, double factor,
                                  BoltzSharp *sharp, BoltzArena *arena, BoltzError *error) {
    const BoltzSpace *space = &state->space;
    BoltzNodal nodal;
    BoltzExpansion collided;
    BOLTZ_TRY(boltz_nodal_create(space, boltz_sample_nodes(space), arena, &nodal, error));
    BOLTZ_TRY(boltz_expansion_create(space, arena, &collided, error));
    const double *axes[3] = {0};
    for (int axis = 0; axis < nodal.rank; axis++) {
        double *moved = boltz_arena_doubles(arena, nodal.counts[axis]);
        if (!moved)
            return BOLTZ_FAIL_MEMORY(error);
        for (int i = 0; i < nodal.counts[axis]; i++)
            moved[i] = move->shift[axis] + move->stretch * nodal.nodes[axis][i];
        axes[axis] = moved;
    }
    BOLTZ_TRY(boltz_model_sample(first, nodal.counts, axes, nodal.values, error));
    for (size_t i = 0; i < nodal.size; i++) {
        double point[3] = {0};
        size_t rest = i;
        for (int axis = nodal.rank - 1; axis >= 0 && nodal.values[i] != 0; rest /= nodal.counts[axis--])
            point[axis] = nodal.nodes[axis][rest % nodal.counts[axis]];
        nodal.values[i] *= nodal.values[i] != 0 ? boltz_survival(&sharp->collisions, space, point) : 0;
    }
    BOLTZ_TRY(boltz_nodal_project(&nodal, &collided, error));
    factor *= first->units.amplitude / state->amplitude;
    for (size_t i = 0; i < boltz_space_size(space); i++)
        collided.coefficients[i] = state->coefficients[i] - factor * collided.coefficients[i];
    sharp->collided = collided.coefficients;
    return BOLTZ_OK;
}

static BoltzStatus make(const BoltzSharpMaker *maker, const Partners *now, double time, BoltzState *state,
                        BoltzArena *arena, BoltzError *error) {
    if (!maker->data || (time > 0 && maker->model->problem->initial.open->is_carried))
        return BOLTZ_OK;
    BoltzSharp *sharp = boltz_arena_alloc(arena, 1, sizeof *sharp);
    if (!sharp)
        return BOLTZ_FAIL_MEMORY(error);
    const Move move = move_of(&maker->model->units, state);
    double fewest = 0, factor = 1;
    BOLTZ_TRY(maker->model->evolving
                  ? count_collisions(maker, now, &move, time, arena, &sharp->collisions, &fewest, error)
                  : take_loss(maker, arena, &sharp->collisions, &factor, error));
    if (fewest > FADED || factor == 0)
        return BOLTZ_OK;
    BOLTZ_TRY(leave_collided(maker->model, &move, state, factor, sharp, arena, error));
    sharp->data = *maker->data;
    sharp->data.factor *= factor;
    state->sharp = sharp;
    return BOLTZ_OK;
}

BoltzStatus boltz_sharp_maker_create(BoltzScheme *first, BoltzSharpMaker *maker, BoltzError *error) {
    const BoltzModel *model = first->model;
    *maker = (BoltzSharpMaker){0};
    if (!sharp_data_of(model))
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_scheme_verify(first, error));
    /* A stress relaxes at half the collision frequency. */
    return start(&(Partners){first, .state = first->working.initial.coefficients},
                 boltz_kernel_has_constant_rate(model->kernel), model->frequency * first->frequency / 2, &first->arena,
                 maker, error);
}

BoltzStatus boltz_sharp_make(const BoltzSharpMaker *maker, const BoltzScheme *current, double time, BoltzState *state,
                             BoltzArena *arena, BoltzError *error) {
    return make(maker, &(Partners){current, .state = state->coefficients}, time, state, arena, error);
}

BoltzStatus boltz_sharp_makers_create(BoltzMixtureScheme *first, BoltzSharpMaker *makers, BoltzError *error) {
    const BoltzMixtureModel *mixture = first->frames.mixture;
    for (int a = 0; a < mixture->count; a++) {
        const BoltzSpeciesFrame *frame = &first->frames.species[a];
        bool is_constant = true;
        for (int b = 0; !mixture->species[a].fixed && b < mixture->count; b++)
            is_constant = is_constant && boltz_kernel_has_constant_rate(frame->encounters[b].kernel);
        makers[a] = (BoltzSharpMaker){0};
        if (sharp_data_of(&frame->model))
            BOLTZ_TRY(start(&(Partners){&first->own[a], &first->working, a, first->initial}, is_constant,
                            1 / frame->lifetimes.in[BOLTZ_IN_STRESS], &first->arena, &makers[a], error));
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_sharp_make_all(const BoltzSharpMaker *makers, const BoltzMixtureScheme *current, const double *state,
                                 double time, BoltzState *states, BoltzArena *arena, BoltzError *error) {
    for (int a = 0; a < current->frames.mixture->count; a++)
        BOLTZ_TRY(make(&makers[a], &(Partners){&current->own[a], &current->working, a, state}, time, &states[a], arena,
                       error));
    return BOLTZ_OK;
}
