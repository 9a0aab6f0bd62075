#include "core/solver/resolution.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SMALLEST_SCALE = 0.4, SCALE_RATIO = 1.11, ROUNDING = 2e-14;

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Takes the line of the survey that is largest, removes its share from all the others, and repeats. */
static void pick_lines(BoltzScan *scan, int axis, size_t count, double *rest) {
    const BoltzDistributionTraits *data = scan->model->data;
    const int dimension = scan->model->dimension, length = data->survey_points[axis];
    size_t stride = 1;
    for (int later = axis + 1; later < dimension; later++)
        stride *= data->survey_points[later];
    for (size_t line = 0; line < count / length; line++)
        for (int i = 0; i < length; i++)
            rest[line * length + i] = scan->model->survey[(line / stride * length + i) * stride + line % stride];

    double pivot[BOLTZ_SURVEY_POINTS] = {0}, pivot_norm = 1, first_norm = 0;
    while (scan->line_counts[axis] < BOLTZ_SCAN_LINES) {
        size_t best = 0;
        double best_norm = 0;
        for (size_t line = 0; line < count / length; line++) {
            double *values = rest + line * length;
            const double share = dot(values, pivot, length) / pivot_norm;
            for (int i = 0; i < length; i++)
                values[i] -= share * pivot[i];
            /* The margin keeps rounding from choosing between lines that symmetry makes equal. */
            const double norm = dot(values, values, length);
            if (norm > best_norm * (1 + 1e-6)) {
                best = line;
                best_norm = norm;
            }
        }
        first_norm = fmax(first_norm, best_norm);
        if (best_norm <= 1e-20 * first_norm)
            return;
        memcpy(pivot, rest + best * length, length * sizeof *pivot);
        pivot_norm = best_norm;
        double *point = scan->lines[axis][scan->line_counts[axis]++];
        size_t index = best / stride * length * stride + best % stride;
        for (int other = dimension - 1; other >= 0; index /= data->survey_points[other--])
            point[other] = data->survey[other][index % data->survey_points[other]];
    }
}

static void spread_scales(BoltzScan *scan, double smallest, double ratio) {
    scan->ratio = ratio;
    for (int i = 0; i < scan->scale_count; i++)
        scan->scales[i] = smallest * pow(ratio, i);
}

BoltzStatus boltz_scan_create(const BoltzModel *model, BoltzBasis basis, double scale, double half_width,
                              BoltzScan *scan, BoltzError *error) {
    *scan = (BoltzScan){model, basis, half_width, .scale_count = scale > 0 ? 1 : BOLTZ_SCAN_SCALES};
    spread_scales(scan, scale > 0 ? scale : SMALLEST_SCALE, SCALE_RATIO);
    size_t count = 1;
    for (int axis = 0; axis < model->dimension; axis++)
        count *= model->data->survey_points[axis];
    double *rest = malloc(count * sizeof *rest);
    if (!rest)
        return BOLTZ_FAIL_MEMORY(error);
    for (int axis = 0; axis < model->dimension; axis++)
        pick_lines(scan, axis, count, rest);
    free(rest);
    return BOLTZ_OK;
}

void boltz_scan_release(BoltzScan *scan) {
    free(scan->errors);
}

/* Lobatto nodes of every scale in a row. They share their angles, and so their cosines. */
typedef struct {
    int nodes, width;
    double *velocities, *envelopes, *coordinates, *values; /* [scale][node]; an envelope is mu^4 */
    double *cosines;                                       /* [degree][node], orthonormal */
    double *worst, *data, *later;                          /* [scale][degree]; later: of the equilibrium, or of Q */
    const BoltzExpansion *rate;                            /* or NULL */
    double rate_peak;
    double *survey_trials; /* [scale][survey point][degree], for one axis */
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
            boltz_space_trial(&unit, 1, &velocity, table->survey_trials + (scale * BOLTZ_SURVEY_POINTS + i) * table->width);
        }
}

static double missed_by_nodes(const Table *table, int scale, const double *coefficients, const Landmarks *landmarks,
                              double peak) {
    double missed = 0;
    for (int i = 0; i < landmarks->count; i++) {
        const double *trial = table->survey_trials + (scale * BOLTZ_SURVEY_POINTS + i) * table->width;
        const double value = dot(trial, coefficients, table->width) * sqrt(M_PI / (table->nodes + 1));
        missed = fmax(missed, fabs(value - landmarks->values[i] / peak));
    }
    return missed;
}

/* Raises `worst` to the errors of the line in `values`, which is used up. */
static void add_line(const BoltzScan *scan, const Table *table, const Landmarks *landmarks, double peak) {
    const int nodes = table->nodes;
    for (int scale = 0; scale < scan->scale_count; scale++) {
        double *rest = table->values + (size_t)scale * nodes, *worst = table->worst + (size_t)scale * table->width;
        const double *envelope = table->envelopes + (size_t)scale * nodes;
        for (int j = 0; j < nodes; j++)
            rest[j] /= envelope[j] * peak;
        
        double coefficients[BOLTZ_MAX_WIDTH];
        for (int k = 0; k < table->width; k++)
            coefficients[k] = dot(rest, table->cosines + (size_t)k * nodes, nodes);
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
        add_line(scan, table, &landmarks, rate ? table->rate_peak : model->peak);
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
        add_line(scan, table, &(Landmarks){0}, 1 / sqrt(2 * M_PI));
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
                         boltz_arena_doubles(arena, cells), rate, rate_peak, boltz_arena_doubles(arena, cells * BOLTZ_SURVEY_POINTS)};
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

static BoltzStatus rescan(BoltzScan *scan, const BoltzExpansion *rate, double peak, BoltzError *error) {
    BoltzArena arena = {0};
    const BoltzStatus status = fill_errors(scan, rate, peak, &arena, error);
    boltz_arena_release(&arena);
    return status;
}

static int most_extra_modes(int modes) {
    return modes < 24 ? 8 : modes / 3;
}

static BoltzStatus cover(BoltzScan *scan, int modes, BoltzError *error) {
    const int needed = (int)fmin(modes + most_extra_modes(modes), BOLTZ_MAX_WIDTH - 1);
    if (needed <= scan->capacity)
        return BOLTZ_OK;
    scan->capacity = (int)fmin(fmax(fmax(needed, 2 * scan->capacity), 48), BOLTZ_MAX_WIDTH - 1);
    return rescan(scan, NULL, 0, error);
}

BoltzStatus boltz_scan_weigh_rate(BoltzScan *scan, const BoltzExpansion *rate, double peak, double near, BoltzError *error) {
    /* A single evaluation can use the narrow dips of the error, so the scales are closer. */
    spread_scales(scan, near / 1.4, 1.021);
    return rescan(scan, rate, peak, error);
}

static const double *errors_near(const BoltzScan *scan, double scale) {
    const double steps = log(scale / scan->scales[0]) / log(scan->ratio);
    return scan->errors + lround(fmin(fmax(steps, 0), scan->scale_count - 1)) * (scan->capacity + 1);
}

static BoltzResolution best_scale(const BoltzScan *scan, int modes) {
    if (scan->half_width > 0) {
        const double scale = boltz_scale_for_half_width(scan->basis, modes, scan->half_width);
        return (BoltzResolution){modes, scale, errors_near(scan, scale)[modes]};
    }
    BoltzResolution best = {modes, scan->scales[0], INFINITY};
    for (int i = 0; i < scan->scale_count; i++)
        if (scan->errors[i * (scan->capacity + 1) + modes] < best.error)
            best = (BoltzResolution){modes, scan->scales[i], scan->errors[i * (scan->capacity + 1) + modes]};
    return best;
}

BoltzStatus boltz_scan_at(BoltzScan *scan, int modes, BoltzResolution *resolution, BoltzError *error) {
    BOLTZ_TRY(cover(scan, modes, error));
    /* Below rounding all scales look alike: keep the one that got there first. */
    int first = modes;
    while (scan->half_width == 0 && first > BOLTZ_MIN_MODES && best_scale(scan, first - 1).error < ROUNDING)
        first--;
    const double scale = best_scale(scan, first).scale;
    *resolution = (BoltzResolution){modes, scale, errors_near(scan, scale)[modes]};
    return BOLTZ_OK;
}

BoltzStatus boltz_scan_for(BoltzScan *scan, double target, int least, int most, BoltzResolution *resolution,
                           BoltzError *error) {
    for (int modes = least; modes <= most; modes++) {
        BOLTZ_TRY(boltz_scan_at(scan, modes, resolution, error));
        if (resolution->error <= target)
            return BOLTZ_OK;
    }
    const double enough = 3 * best_scale(scan, most).error;
    while (least < most && best_scale(scan, least).error > enough)
        least++;
    return boltz_scan_at(scan, least, resolution, error);
}

int boltz_scan_finer(const BoltzScan *scan, const BoltzResolution *resolution) {
    const double *errors = errors_near(scan, resolution->scale);
    const int most = (int)fmin(resolution->modes + most_extra_modes(resolution->modes), scan->capacity);
    int modes = resolution->modes + 4 + resolution->modes / 16;
    while (modes < most && errors[modes] > fmax(resolution->error / 10, ROUNDING))
        modes++;
    return modes;
}

double boltz_scale_for_half_width(BoltzBasis basis, int modes, double half_width) {
    return half_width / boltz_space_velocity(&(BoltzSpace){1, basis, modes, 1}, M_PI / (modes + 1));
}
