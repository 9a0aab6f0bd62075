/* The measuring step behind error_table.h. */
#include "core/accuracy/error_table.h"

#include "core/accuracy/transient.h"
#include "core/base/arena.h"
#include "core/space/correction.h"

#include <math.h>
#include <stdlib.h>

/* How much of the data's projection error shows in Q, as measured on BKW and on two beams. */
static const double THROUGH_CONSTANT_RATE = 0.04, THROUGH_VARYING_RATE = 0.2;

/* Lobatto nodes of every scale in a row. They share their angles, and so their cosines. */
typedef struct {
    int nodes, width;
    double *velocities, *envelopes, *coordinates, *values; /* [scale][node]; an envelope is mu^4 */
    double *cosines;                                       /* [degree][node], orthonormal */
    double *worst, *data, *later;                          /* [scale][degree]; later: of the equilibrium, or of Q */
    const BoltzExpansion *rate;                            /* or NULL */
    double rate_peak;
    double *survey_trials; /* [scale][survey point][degree], for one axis */
    double *transient;     /* like `values` */
} Work;

/* A line's values at the survey's points, which lie on peaks that may be narrow enough to fit between the nodes. */
typedef struct {
    int count;
    double values[BOLTZ_SURVEY_POINTS];
} Landmarks;

static void write_survey_trials(const BoltzErrorTable *table, const Work *work, int axis) {
    const BoltzDistributionTraits *data = table->model->data;
    const BoltzAxis unit = {table->basis, table->capacity, 1, 0};
    for (int scale = 0; scale < table->scale_count; scale++)
        for (int i = 0; i < data->survey_points[axis]; i++) {
            const double velocity = (data->survey[axis][i] + table->model->mean[axis]) / table->scales[scale];
            boltz_axis_trial(&unit, 1, &velocity,
                             work->survey_trials + (scale * BOLTZ_SURVEY_POINTS + i) * work->width);
        }
}

static double missed_by_nodes(const Work *work, int scale, const double *coefficients, const Landmarks *landmarks,
                              double peak) {
    double missed = 0;
    for (int i = 0; i < landmarks->count; i++) {
        const double *trial = work->survey_trials + (scale * BOLTZ_SURVEY_POINTS + i) * work->width;
        const double value = boltz_dot(trial, coefficients, work->width) * sqrt(M_PI / (work->nodes + 1));
        missed = fmax(missed, fabs(value - landmarks->values[i] / peak));
    }
    return missed;
}

/* Raises `worst` to the errors of a line, which is used up. */
static void add_line(const BoltzErrorTable *table, const Work *work, double *line, const Landmarks *landmarks,
                     double peak) {
    const int nodes = work->nodes;
    for (int scale = 0; scale < table->scale_count; scale++) {
        double *rest = line + (size_t)scale * nodes, *worst = work->worst + (size_t)scale * work->width;
        const double *envelope = work->envelopes + (size_t)scale * nodes;
        for (int j = 0; j < nodes; j++)
            rest[j] /= envelope[j] * peak;

        double coefficients[BOLTZ_MAX_WIDTH];
        for (int k = 0; k < work->width; k++)
            coefficients[k] = boltz_dot(rest, work->cosines + (size_t)k * nodes, nodes);
        const double missed = missed_by_nodes(work, scale, coefficients, landmarks, peak);
        for (int k = 0; k < work->width; k++) {
            const double *cosine = work->cosines + (size_t)k * nodes;
            double largest = fmax(worst[k], missed);
#pragma omp simd reduction(max : largest)
            for (int j = 0; j < nodes; j++) {
                rest[j] -= coefficients[k] * cosine[j];
                const double size = fabs(rest[j] * envelope[j]);
                largest = size > largest ? size : largest;
            }
            worst[k] = largest;
        }
    }
}

static void move_worst(const BoltzErrorTable *table, const Work *work, double *sums) {
    for (int i = 0; i < table->scale_count * work->width; i++) {
        sums[i] += work->worst[i];
        work->worst[i] = 0;
    }
}

static BoltzStatus sample_landmarks(const BoltzModel *model, int axis, const double *point, Landmarks *landmarks,
                                    BoltzError *error) {
    const double *axes[3] = {point, point + 1, point + 2};
    int points[3] = {1, 1, 1};
    points[axis] = landmarks->count;
    axes[axis] = model->data->survey[axis];
    return boltz_distribution_sample(model->distribution, points, axes, landmarks->values, error);
}

/* Along the chosen lines of one axis: the data, or else `rate`, whose coordinates start at the centre. */
static BoltzStatus add_lines(const BoltzErrorTable *table, const Work *work, int axis, const BoltzExpansion *rate,
                             BoltzError *error) {
    const BoltzModel *model = table->model;
    double point[3];
    const double *axes[3] = {point, point + 1, point + 2};
    int points[3] = {1, 1, 1};
    points[axis] = table->scale_count * work->nodes;
    axes[axis] = work->coordinates;
    for (int i = 0; i < points[axis]; i++)
        work->coordinates[i] = work->velocities[i] - (rate ? 0 : model->mean[axis]);
    for (int line = 0; line < table->lines.counts[axis]; line++) {
        for (int other = 0; other < 3; other++)
            point[other] = table->lines.points[axis][line][other] + (rate ? model->mean[other] : 0);
        BOLTZ_TRY(rate ? boltz_space_evaluate(&rate->space, rate->coefficients, points, axes, work->values, error)
                       : boltz_distribution_sample(model->distribution, points, axes, work->values, error));
        Landmarks landmarks = {rate ? 0 : model->data->survey_points[axis], {0}};
        if (!rate)
            BOLTZ_TRY(sample_landmarks(model, axis, point, &landmarks, error));
        for (int instant = 0; instant < boltz_transient_instants(model); instant++) {
            boltz_transient_line(model, instant, axis, point, points[axis], work->coordinates, work->values,
                                 work->transient);
            add_line(table, work, work->transient, &(Landmarks){0}, 1);
        }
        add_line(table, work, work->values, &landmarks, rate ? work->rate_peak : model->peak);
    }
    move_worst(table, work, rate ? work->later : work->data);
    return BOLTZ_OK;
}

static BoltzStatus add_axis(const BoltzErrorTable *table, const Work *work, int axis, BoltzError *error) {
    const BoltzModel *model = table->model;
    write_survey_trials(table, work, axis);
    BOLTZ_TRY(add_lines(table, work, axis, NULL, error));
    if (work->rate)
        BOLTZ_TRY(add_lines(table, work, axis, work->rate, error));
    if (model->evolving) {
        for (int i = 0; i < table->scale_count * work->nodes; i++)
            work->values[i] = boltz_maxwellian_factor(&(BoltzAxis){0}, model->mean[axis], work->velocities[i]);
        add_line(table, work, work->values, &(Landmarks){0}, 1 / sqrt(2 * M_PI));
        move_worst(table, work, work->later);
    }
    return BOLTZ_OK;
}

static BoltzStatus fill_errors(BoltzErrorTable *table, const BoltzExpansion *rate, double rate_peak, BoltzArena *arena,
                               BoltzError *error) {
    const int width = table->capacity + 1, nodes = 2 * width;
    const size_t samples = (size_t)table->scale_count * nodes, cells = (size_t)table->scale_count * width;
    const Work work = {nodes,
                       width,
                       boltz_arena_doubles(arena, samples),
                       boltz_arena_doubles(arena, samples),
                       boltz_arena_doubles(arena, samples),
                       boltz_arena_doubles(arena, samples),
                       boltz_arena_doubles(arena, (size_t)width * nodes),
                       boltz_arena_doubles(arena, cells),
                       boltz_arena_doubles(arena, cells),
                       boltz_arena_doubles(arena, cells),
                       rate,
                       rate_peak,
                       boltz_arena_doubles(arena, cells * BOLTZ_SURVEY_POINTS),
                       boltz_arena_doubles(arena, samples)};
    free(table->errors);
    table->errors = calloc(cells, sizeof *table->errors);
    if (arena->failed || !table->errors)
        return BOLTZ_FAIL_MEMORY(error);
    const BoltzAxis unit = {table->basis, table->capacity, 1, 0};
    double *velocities = work.coordinates, *weights = work.values;
    boltz_axis_lobatto(&unit, nodes, velocities, weights);
    for (int j = 0; j < nodes; j++) {
        const double stretch = boltz_axis_stretch(&unit, velocities[j]);
        weights[j] = stretch * sqrt(M_PI / (nodes + 1));
        for (int scale = 0; scale < table->scale_count; scale++) {
            work.velocities[scale * nodes + j] = table->scales[scale] * velocities[j];
            work.envelopes[scale * nodes + j] = stretch * stretch;
        }
    }
    boltz_axis_test(&unit, nodes, velocities, weights, work.cosines);
    for (int axis = 0; axis < table->model->dimension; axis++)
        BOLTZ_TRY(add_axis(table, &work, axis, error));
    /* A lucky dip of the data would not hold for what follows from it, so the next few errors must be as low. */
    const size_t ahead = rate ? 1 : 3;
    const double weight = !rate                                                      ? 1
                          : boltz_kernel_traits(table->model->kernel)->exponent == 0 ? THROUGH_CONSTANT_RATE
                                                                                     : THROUGH_VARYING_RATE;
    for (size_t i = 0; i < cells; i++)
        for (size_t next = i; next < i + ahead && next / width == i / width; next++)
            table->errors[i] = fmax(table->errors[i], fmax(work.data[next] * weight, work.later[next]));
    return BOLTZ_OK;
}

BoltzStatus boltz_error_table_fill(BoltzErrorTable *table, const BoltzExpansion *rate, double peak, BoltzError *error) {
    BoltzArena arena = {0};
    const BoltzStatus status = fill_errors(table, rate, peak, &arena, error);
    boltz_arena_release(&arena);
    return status;
}
