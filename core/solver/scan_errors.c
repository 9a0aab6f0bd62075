#include "core/solver/scan.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"
#include "core/solver/transient.h"

#include <math.h>
#include <stdlib.h>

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
} Table;

/* A line's values at the survey's points, which lie on peaks that may be narrow enough to fit between the nodes. */
typedef struct {
    int count;
    double values[BOLTZ_SURVEY_POINTS];
} Landmarks;

static void write_survey_trials(const BoltzScan *scan, const Table *table, int axis) {
    const BoltzDistributionTraits *data = scan->model->data;
    const BoltzSpace unit = {1, scan->basis, scan->capacity, 1};
    for (int scale = 0; scale < scan->scale_count; scale++)
        for (int i = 0; i < data->survey_points[axis]; i++) {
            const double velocity = (data->survey[axis][i] + scan->model->mean[axis]) / scan->scales[scale];
            boltz_space_trial(&unit, 1, &velocity,
                              table->survey_trials + (scale * BOLTZ_SURVEY_POINTS + i) * table->width);
        }
}

static double missed_by_nodes(const Table *table, int scale, const double *coefficients, const Landmarks *landmarks,
                              double peak) {
    double missed = 0;
    for (int i = 0; i < landmarks->count; i++) {
        const double *trial = table->survey_trials + (scale * BOLTZ_SURVEY_POINTS + i) * table->width;
        const double value = boltz_dot(trial, coefficients, table->width) * sqrt(M_PI / (table->nodes + 1));
        missed = fmax(missed, fabs(value - landmarks->values[i] / peak));
    }
    return missed;
}

/* Raises `worst` to the errors of a line, which is used up. */
static void add_line(const BoltzScan *scan, const Table *table, double *line, const Landmarks *landmarks, double peak) {
    const int nodes = table->nodes;
    for (int scale = 0; scale < scan->scale_count; scale++) {
        double *rest = line + (size_t)scale * nodes, *worst = table->worst + (size_t)scale * table->width;
        const double *envelope = table->envelopes + (size_t)scale * nodes;
        for (int j = 0; j < nodes; j++)
            rest[j] /= envelope[j] * peak;

        double coefficients[BOLTZ_MAX_WIDTH];
        for (int k = 0; k < table->width; k++)
            coefficients[k] = boltz_dot(rest, table->cosines + (size_t)k * nodes, nodes);
        const double missed = missed_by_nodes(table, scale, coefficients, landmarks, peak);
        for (int k = 0; k < table->width; k++) {
            const double *cosine = table->cosines + (size_t)k * nodes;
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

static void move_worst(const BoltzScan *scan, const Table *table, double *sums) {
    for (int i = 0; i < scan->scale_count * table->width; i++) {
        sums[i] += table->worst[i];
        table->worst[i] = 0;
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
static BoltzStatus add_lines(const BoltzScan *scan, const Table *table, int axis, const BoltzExpansion *rate,
                             BoltzError *error) {
    const BoltzModel *model = scan->model;
    double point[3];
    const double *axes[3] = {point, point + 1, point + 2};
    int points[3] = {1, 1, 1};
    points[axis] = scan->scale_count * table->nodes;
    axes[axis] = table->coordinates;
    for (int i = 0; i < points[axis]; i++)
        table->coordinates[i] = table->velocities[i] - (rate ? 0 : model->mean[axis]);
    for (int line = 0; line < scan->line_counts[axis]; line++) {
        for (int other = 0; other < 3; other++)
            point[other] = scan->lines[axis][line][other] + (rate ? model->mean[other] : 0);
        BOLTZ_TRY(rate ? boltz_space_evaluate(&rate->space, rate->coefficients, points, axes, table->values, error)
                       : boltz_distribution_sample(model->distribution, points, axes, table->values, error));
        Landmarks landmarks = {rate ? 0 : model->data->survey_points[axis], {0}};
        if (!rate)
            BOLTZ_TRY(sample_landmarks(model, axis, point, &landmarks, error));
        for (int instant = 0; instant < boltz_transient_instants(model); instant++) {
            boltz_transient_line(model, instant, axis, point, points[axis], table->coordinates, table->values,
                                 table->transient);
            add_line(scan, table, table->transient, &(Landmarks){0}, 1);
        }
        add_line(scan, table, table->values, &landmarks, rate ? table->rate_peak : model->peak);
    }
    move_worst(scan, table, rate ? table->later : table->data);
    return BOLTZ_OK;
}

static BoltzStatus add_axis(const BoltzScan *scan, const Table *table, int axis, BoltzError *error) {
    const BoltzModel *model = scan->model;
    write_survey_trials(scan, table, axis);
    BOLTZ_TRY(add_lines(scan, table, axis, NULL, error));
    if (table->rate)
        BOLTZ_TRY(add_lines(scan, table, axis, table->rate, error));
    if (model->evolving) {
        for (int i = 0; i < scan->scale_count * table->nodes; i++)
            table->values[i] = boltz_model_maxwellian(model, axis, table->velocities[i]);
        add_line(scan, table, table->values, &(Landmarks){0}, 1 / sqrt(2 * M_PI));
        move_worst(scan, table, table->later);
    }
    return BOLTZ_OK;
}

static BoltzStatus fill_errors(BoltzScan *scan, const BoltzExpansion *rate, double rate_peak, BoltzArena *arena,
                               BoltzError *error) {
    const int width = scan->capacity + 1, nodes = 2 * width;
    const size_t samples = (size_t)scan->scale_count * nodes, cells = (size_t)scan->scale_count * width;
    const Table table = {nodes,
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
    free(scan->errors);
    scan->errors = calloc(cells, sizeof *scan->errors);
    if (arena->failed || !scan->errors)
        return BOLTZ_FAIL_MEMORY(error);
    const BoltzSpace unit = {1, scan->basis, scan->capacity, 1};
    double *velocities = table.coordinates, *weights = table.values;
    boltz_space_lobatto(&unit, nodes, velocities, weights);
    for (int j = 0; j < nodes; j++) {
        const double stretch = boltz_space_stretch(&unit, velocities[j]);
        weights[j] = stretch * sqrt(M_PI / (nodes + 1));
        for (int scale = 0; scale < scan->scale_count; scale++) {
            table.velocities[scale * nodes + j] = scan->scales[scale] * velocities[j];
            table.envelopes[scale * nodes + j] = stretch * stretch;
        }
    }
    boltz_space_test(&unit, nodes, velocities, weights, table.cosines);
    for (int axis = 0; axis < scan->model->dimension; axis++)
        BOLTZ_TRY(add_axis(scan, &table, axis, error));
    /* A lucky dip of the data would not hold for what follows from it, so the next few errors must be as low. */
    const size_t ahead = rate ? 1 : 3;
    const double weight = !rate ? 1 : boltz_kernel_traits(scan->model->kernel)->exponent == 0 ? 0.04 : 0.2;
    for (size_t i = 0; i < cells; i++)
        for (size_t next = i; next < i + ahead && next / width == i / width; next++)
            scan->errors[i] = fmax(scan->errors[i], fmax(table.data[next] * weight, table.later[next]));
    return BOLTZ_OK;
}

BoltzStatus boltz_scan_fill_errors(BoltzScan *scan, const BoltzExpansion *rate, double peak, BoltzError *error) {
    BoltzArena arena = {0};
    const BoltzStatus status = fill_errors(scan, rate, peak, &arena, error);
    boltz_arena_release(&arena);
    return status;
}
