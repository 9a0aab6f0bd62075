/* The measuring step behind error_table.h. */
#include "core/accuracy/error_table.h"

#include "core/accuracy/transient.h"
#include "core/numerics/quadrature/sphere.h"
#include "core/space/correction.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How much of the data's projection error shows in Q, as measured on BKW and on two beams. */
static const double THROUGH_CONSTANT_RATE = 0.04, THROUGH_VARYING_RATE = 0.2;

/* The ripples of a projection cancel in its moments only as a whole. Collisions remove the far ones first, and then
 * about this share of what one half wave holds shows as an error. A half wave spans about three of the table's nodes.
 */
static const double RIPPLE_RETURN = 0.15;
static const double NODES_PER_HALF_WAVE = 3;

/* One axis, with the nodes of every scale in a row. They share their angles, and so their basis functions. */
typedef struct {
    const BoltzErrorTable *table;
    BoltzAxis unit;
    int axis, nodes, width;
    double stress_weight, heat_flux_weight;
    double *velocities, *values, *transient, *rest; /* [scale][node] */
    double *trial, *test;                           /* [degree][node], and [node][degree] */
    double *volumes, *importance;                   /* [node]: at scale 1, and what an error there counts for */
    double *survey_trials;                          /* [scale][survey point][degree] */
    double *coefficients;                           /* [scale][degree] */
    double *worst;                                  /* [scale][degree] */
} Work;

typedef struct {
    const double *values; /* at the nodes of every scale */
    double peak;
    /* Optional: the values at the survey's points, which lie on peaks that may fit between the nodes. */
    const double *landmarks;
    double area; /* across the line, that it stands for in the moments; 0 to leave those out */
} Line;

/* What an error of 1 counts for, if it fills this much of the axis at this velocity. */
static double importance_of(const Work *work, const Line *line, double velocity, double volume) {
    const double weight = velocity * velocity * fmax(work->stress_weight, work->heat_flux_weight * fabs(velocity) / 2);
    return fmax(1 / line->peak, line->area * volume * weight);
}

static double missed_by_nodes(const Work *work, int scale, const Line *line) {
    const BoltzSurvey *survey = &work->table->model->survey;
    const double *coefficients = work->coefficients + (size_t)scale * work->width;
    double missed = 0;
    for (int i = 0; line->landmarks && i < survey->counts[work->axis]; i++) {
        const double *trial = work->survey_trials + (scale * BOLTZ_SURVEY_POINTS + i) * work->width;
        const double difference = fabs(boltz_dot(trial, coefficients, work->width) - line->landmarks[i]);
        missed = fmax(missed, difference * importance_of(work, line, survey->axes[work->axis][i], 1));
    }
    return missed;
}

/* Raises `worst` to the errors of a line. */
static void add_line(const Work *work, const Line *line) {
    const int nodes = work->nodes, scales = work->table->scale_count;
    boltz_multiply(boltz_instructions_best(), scales, nodes, work->width, line->values, work->test, work->coefficients);
    for (int scale = 0; scale < scales; scale++) {
        double *restrict rest = memcpy(work->rest, line->values + (size_t)scale * nodes, nodes * sizeof *rest);
        double *worst = work->worst + (size_t)scale * work->width;
        const double missed = missed_by_nodes(work, scale, line);
        const double volume = NODES_PER_HALF_WAVE * pow(work->table->scales[scale], boltz_axis_span(&work->unit));
        for (int j = 0; j < nodes; j++)
            work->importance[j] =
                importance_of(work, line, work->velocities[scale * nodes + j], volume * work->volumes[j]);
        for (int k = 0; k < work->width; k++) {
            const double *trial = work->trial + (size_t)k * nodes, amount = work->coefficients[scale * work->width + k];
            double largest = 0;
#pragma omp simd reduction(max : largest) simdlen(8)
            for (int j = 0; j < nodes; j++) {
                rest[j] -= amount * trial[j];
                const double size = fabs(rest[j]) * work->importance[j];
                largest = size > largest ? size : largest;
            }
            worst[k] = fmax(worst[k], fmax(largest, missed));
        }
    }
}

/* That of a Maxwellian, but no more than holds the whole mass: a line through a narrow peak stands for little. */
static double area_of(const Work *work, const double *landmarks) {
    const BoltzModel *model = work->table->model;
    const double *points = model->survey.axes[work->axis];
    const int span = boltz_axis_span(&work->unit);
    const double sphere = span > 1 ? boltz_sphere_measure(span) : 1 + work->unit.radial;
    double mass = 0;
    for (int i = 1; i < model->survey.counts[work->axis]; i++)
        mass +=
            (points[i] - points[i - 1]) * fabs(landmarks[i] + landmarks[i - 1]) / 2 * sphere * pow(points[i], span - 1);
    return fmin(pow(2 * M_PI, (model->dimension - span) / 2.0), 1 / mass);
}

/* Along the chosen lines of the axis: the data and the states that follow it, or else `rate`. */
static BoltzStatus add_lines(const Work *work, const BoltzExpansion *rate, double rate_peak, BoltzError *error) {
    const BoltzErrorTable *table = work->table;
    const BoltzModel *model = table->model;
    const int axis = work->axis, count = table->scale_count * work->nodes;
    for (int line = 0; line < table->lines.counts[axis]; line++) {
        const double *point = table->lines.points[axis][line], *axes[3] = {point, point + 1, point + 2};
        int points[3] = {1, 1, 1};
        points[axis] = count;
        axes[axis] = work->velocities;
        if (rate) {
            BOLTZ_TRY(boltz_space_evaluate(&rate->space, rate->coefficients, points, axes, work->values, error));
            add_line(work, &(Line){work->values, .peak = rate_peak});
            continue;
        }
        BOLTZ_TRY(boltz_model_sample(model, points, axes, work->values, error));
        for (int instant = 0; instant < boltz_transient_instants(model); instant++) {
            boltz_transient_line(model, instant, axis, point, count, work->velocities, work->values, work->transient);
            add_line(work, &(Line){work->transient, .peak = 1});
        }
        const double *landmarks = table->lines.values[axis][line];
        add_line(work, &(Line){work->values, model->survey.peak, landmarks, area_of(work, landmarks)});
    }
    return BOLTZ_OK;
}

/* Its errors count against the peak of the data's Maxwellian, or against its own if that is higher. Strain narrows its
 * lines along y and moves those along x and y, so several are taken, this many standard deviations from its middle. */
static void add_maxwellian(const Work *work, const BoltzDestination *end) {
    const int x = boltz_model_sheared_axis(work->table->model), farthest = end->strain != 0 ? 3 : 0;
    const double speed = end->speed, height = end->weight / pow(speed, boltz_axis_span(&work->unit));
    const double share = fmin(end->weight / pow(speed, work->table->model->dimension), 1);
    const double narrowing = work->axis == x + 1 ? hypot(1, end->strain) : 1;
    const double moving = work->axis == x || work->axis == x + 1 ? end->strain / narrowing : 0;
    for (int out = 0; out <= farthest; out++) {
        const double middle = end->mean[work->axis] / speed + out * moving;
        for (int i = 0; i < work->table->scale_count * work->nodes; i++)
            work->values[i] =
                height * exp(-out * out / 2.0) *
                boltz_maxwellian_factor(&work->unit, narrowing * middle, narrowing * work->velocities[i] / speed);
        add_line(work, &(Line){work->values, height * boltz_maxwellian_factor(&work->unit, 0, 0) / share, .area = 1});
    }
}

static BoltzStatus prepare(const BoltzErrorTable *table, int axis, BoltzArena *arena, Work *work, BoltzError *error) {
    const BoltzModel *model = table->model;
    const BoltzAxis unit = {table->basis, table->capacity, 1, model->units.space.axes[axis].radial};
    const int width = boltz_axis_width(&unit), most = 2 * table->capacity + 3, scales = table->scale_count;
    double *nodes = boltz_arena_doubles(arena, (size_t)most * (2 + 2 * width));
    if (!nodes)
        return BOLTZ_FAIL_MEMORY(error);
    double *weights = nodes + most, *trial = weights + most, *test = trial + (size_t)most * width;
    const int count = boltz_axis_nodes(&unit, most, nodes, weights);
    const size_t samples = (size_t)scales * count, cells = (size_t)scales * width;
    const double accuracy = boltz_model_accuracy(model), share = table->holds_moments ? RIPPLE_RETURN * accuracy : 0;
    const BoltzSizes targets = boltz_model_targets(model, accuracy);
    *work = (Work){table,
                   unit,
                   axis,
                   count,
                   width,
                   share / targets.in[BOLTZ_IN_STRESS],
                   model->has_heat_flux && !unit.radial ? share / targets.in[BOLTZ_IN_HEAT_FLUX] : 0,
                   boltz_arena_doubles(arena, samples),
                   boltz_arena_doubles(arena, samples),
                   boltz_arena_doubles(arena, samples),
                   boltz_arena_doubles(arena, count),
                   boltz_arena_doubles(arena, (size_t)count * width),
                   boltz_arena_doubles(arena, (size_t)count * width),
                   weights,
                   boltz_arena_doubles(arena, count),
                   boltz_arena_doubles(arena, cells * BOLTZ_SURVEY_POINTS),
                   boltz_arena_doubles(arena, cells),
                   boltz_arena_doubles(arena, cells)};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_axis_trial(&unit, count, nodes, trial);
    boltz_axis_test(&unit, count, nodes, weights, test);
    boltz_axis_volumes(&unit, count, nodes, weights);
    for (int j = 0; j < count; j++)
        for (int k = 0; k < width; k++) {
            work->trial[k * count + j] = trial[j * width + k];
            work->test[j * width + k] = test[k * count + j];
        }
    for (int scale = 0; scale < scales; scale++) {
        double landmarks[BOLTZ_SURVEY_POINTS];
        for (int j = 0; j < count; j++)
            work->velocities[scale * count + j] = table->scales[scale] * nodes[j];
        for (int i = 0; i < model->survey.counts[axis]; i++)
            landmarks[i] = model->survey.axes[axis][i] / table->scales[scale];
        boltz_axis_trial(&unit, model->survey.counts[axis], landmarks,
                         work->survey_trials + (size_t)scale * BOLTZ_SURVEY_POINTS * width);
    }
    return BOLTZ_OK;
}

static BoltzStatus fill_axis(BoltzErrorTable *table, int axis, const BoltzExpansion *rate, double rate_peak,
                             BoltzArena *arena, BoltzError *error) {
    Work work;
    BOLTZ_TRY(prepare(table, axis, arena, &work, error));
    BOLTZ_TRY(add_lines(&work, NULL, 0, error));
    const double through =
        boltz_kernel_traits(table->model->kernel)->exponent == 0 ? THROUGH_CONSTANT_RATE : THROUGH_VARYING_RATE;
    for (int i = 0; rate && i < table->scale_count * work.width; i++)
        work.worst[i] *= through;
    if (rate)
        BOLTZ_TRY(add_lines(&work, rate, rate_peak, error));
    const BoltzModel *model = table->model;
    if (model->evolving)
        add_maxwellian(&work, &(BoltzDestination){{model->mean[0], model->mean[1], model->mean[2]}, 1, .weight = 1});
    for (int i = 0; i < model->destination_count; i++)
        add_maxwellian(&work, &model->destinations[i]);
    /* A lucky dip of the data would not hold for what follows from it, so the next few errors must be as low. */
    const int ahead = rate ? 0 : 2;
    double *errors = table->errors + (size_t)axis * table->scale_count * (table->capacity + 1);
    for (int scale = 0; scale < table->scale_count; scale++)
        for (int modes = 0; modes <= table->capacity; modes++, errors++)
            for (int next = modes; next <= modes + ahead && next <= table->capacity; next++)
                *errors = fmax(*errors, work.worst[scale * work.width + (work.unit.radial ? next / 2 : next)]);
    return BOLTZ_OK;
}

BoltzStatus boltz_error_table_fill(BoltzErrorTable *table, const BoltzExpansion *rate, double peak, BoltzError *error) {
    free(table->errors);
    table->errors = calloc((size_t)table->rank * table->scale_count * (table->capacity + 1), sizeof *table->errors);
    BoltzStatus status = table->errors ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
    for (int axis = 0; status == BOLTZ_OK && axis < table->rank; axis++) {
        BoltzArena arena = {0};
        status = fill_axis(table, axis, rate, peak, &arena, error);
        boltz_arena_release(&arena);
    }
    return status;
}
