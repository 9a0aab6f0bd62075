#include "core/accuracy/error_table.h"

#include <math.h>
#include <stdlib.h>

/* The scales run from 0.4 to 15 thermal speeds, in steps that change the error by less than a factor of 2. Data that
 * reaches past FAR_OUT thermal speeds gets all of them, up to 66. */
static const double SMALLEST_SCALE = 0.4, SCALE_RATIO = 1.11, FAR_OUT = 12;
enum { USUAL_SCALES = 36 };
/* A single evaluation can use the narrow dips of the error, so its scales are closer, from 1/1.4 to 1.5 of a guess. */
static const double RATE_SPREAD = 1.4, RATE_RATIO = 1.021;
static const double ROUNDING = 2e-14;
/* The first table is large enough for most jobs. */
enum { USUAL_CAPACITY = 48 };

static void spread_scales(BoltzErrorTable *table, int count, double smallest, double ratio) {
    table->scale_count = count;
    table->ratio = ratio;
    for (int i = 0; i < count; i++)
        table->scales[i] = smallest * pow(ratio, i);
}

BoltzStatus boltz_error_table_create(const BoltzModel *model, BoltzBasis basis, double scale, double half_width,
                                     BoltzErrorTable *table, BoltzError *error) {
    *table =
        (BoltzErrorTable){model, basis, half_width, !model->own_axes || boltz_space_is_fixed(&model->problem->solver),
                          /* With its modes given, a job's scale is chosen for the field alone. */
                          .holds_moments = !model->problem->solver.modes && !model->problem->field_only,
                          .rank = boltz_space_rank(&model->units.space)};
    bool far = model->data->tail_power > 0 && model->own_axes;
    for (int axis = 0; axis < table->rank; axis++)
        far = far || boltz_largest(model->survey.axes[axis], model->survey.counts[axis]) > FAR_OUT;
    for (int i = 0; i < model->destination_count; i++)
        far = far || 6 * model->destinations[i].speed > FAR_OUT;
    spread_scales(table,
                  scale > 0 ? 1
                  : far     ? BOLTZ_TABLE_SCALES
                            : USUAL_SCALES,
                  scale > 0 ? scale : SMALLEST_SCALE, SCALE_RATIO);
    return boltz_lines_pick(model, &table->lines, error);
}

void boltz_error_table_release(BoltzErrorTable *table) {
    free(table->errors);
    table->errors = NULL;
}

static int most_extra_modes(int modes) {
    return modes < 24 ? 8 : modes / 3;
}

static BoltzStatus cover(BoltzErrorTable *table, int modes, BoltzError *error) {
    const int needed = (int)fmin(modes + most_extra_modes(modes), BOLTZ_MAX_WIDTH - 1);
    if (needed <= table->capacity)
        return BOLTZ_OK;
    const int given = table->model->problem->solver.modes;
    const int least = given ? (int)fmin(3 * given, USUAL_CAPACITY) : USUAL_CAPACITY;
    table->capacity = (int)fmin(fmax(fmax(needed, 2 * table->capacity), least), BOLTZ_MAX_WIDTH - 1);
    return boltz_error_table_fill(table, NULL, 0, error);
}

BoltzStatus boltz_error_table_weigh_rate(BoltzErrorTable *table, const BoltzExpansion *rate, double peak, double near,
                                         BoltzError *error) {
    spread_scales(table, USUAL_SCALES, near / RATE_SPREAD, RATE_RATIO);
    return boltz_error_table_fill(table, rate, peak, error);
}

BoltzStatus boltz_error_table_forget_moments(BoltzErrorTable *table, BoltzError *error) {
    table->holds_moments = false;
    return boltz_error_table_fill(table, NULL, 0, error);
}

/* Of one axis, or of all if they are tied. */
static double error_of(const BoltzErrorTable *table, int axis, int scale, int modes) {
    double sum = 0;
    for (int i = table->tied ? 0 : axis; i < (table->tied ? table->rank : axis + 1); i++)
        sum += table->errors[((size_t)i * table->scale_count + scale) * (table->capacity + 1) + modes];
    return sum;
}

static int nearest_scale(const BoltzErrorTable *table, double scale) {
    return (int)lround(fmin(fmax(log(scale / table->scales[0]) / log(table->ratio), 0), table->scale_count - 1));
}

/* Errors below this count as equal. It is kept well above rounding, which differs between machines, where it can be. */
static double negligible(const BoltzErrorTable *table) {
    return fmin(fmax(1e-3 * table->model->problem->solver.accuracy, ROUNDING), 1e-11);
}

typedef struct {
    double scale, error;
} Best;

static Best best_scale(const BoltzErrorTable *table, int axis, int modes) {
    if (table->half_width > 0) {
        const double scale = boltz_scale_for_half_width(table->basis, modes, table->half_width);
        return (Best){scale, error_of(table, axis, nearest_scale(table, scale), modes)};
    }
    Best best = {table->scales[0], INFINITY};
    for (int i = 0; i < table->scale_count; i++)
        if (error_of(table, axis, i, modes) < best.error)
            best = (Best){table->scales[i], error_of(table, axis, i, modes)};
    return best;
}

BoltzStatus boltz_error_table_at(BoltzErrorTable *table, const int *wanted, BoltzResolution *resolution,
                                 BoltzError *error) {
    int most = 0;
    for (int axis = 0; axis < table->rank; axis++)
        most = wanted[axis] > most ? wanted[axis] : most;
    BOLTZ_TRY(cover(table, most, error));
    *resolution = (BoltzResolution){.space = table->model->units.space};
    for (int axis = 0; axis < table->rank; axis++) {
        /* Where all scales look alike, keep the one that got there first. */
        const int modes = table->tied ? most : wanted[axis];
        int first = modes;
        while (table->half_width == 0 && first > BOLTZ_MIN_MODES &&
               best_scale(table, axis, first - 1).error < negligible(table))
            first--;
        BoltzAxis *chosen = &resolution->space.axes[axis];
        *chosen = (BoltzAxis){table->basis, modes, best_scale(table, axis, first).scale, chosen->radial};
        if (!table->tied || axis == 0)
            resolution->error += error_of(table, axis, nearest_scale(table, chosen->scale), modes);
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_error_table_for(BoltzErrorTable *table, double target, int least, int most,
                                  BoltzResolution *resolution, BoltzError *error) {
    int modes[3] = {0};
    for (int axis = 0; axis < (table->tied ? 1 : table->rank); axis++) {
        double enough = table->tied ? target : target / table->rank;
        for (modes[axis] = least; modes[axis] <= most; modes[axis]++) {
            BOLTZ_TRY(cover(table, modes[axis], error));
            if (best_scale(table, axis, modes[axis]).error <= enough)
                break;
        }
        if (modes[axis] <= most)
            continue;
        enough = 3 * best_scale(table, axis, most).error;
        for (modes[axis] = least; modes[axis] < most && best_scale(table, axis, modes[axis]).error > enough;)
            modes[axis]++;
    }
    return boltz_error_table_at(table, modes, resolution, error);
}

BoltzSpace boltz_error_table_finer(const BoltzErrorTable *table, const BoltzResolution *resolution) {
    const double enough = fmax(resolution->error / (table->tied ? 10 : 10 * table->rank), negligible(table));
    BoltzSpace finer = resolution->space;
    for (int i = 0; i < table->rank; i++) {
        BoltzAxis *axis = &finer.axes[i];
        const int most = (int)fmin(axis->modes + most_extra_modes(axis->modes), table->capacity);
        axis->modes += 4 + axis->modes / 16;
        while (axis->modes < most && error_of(table, i, nearest_scale(table, axis->scale), axis->modes) > enough)
            axis->modes++;
    }
    return finer;
}

double boltz_scale_for_half_width(BoltzBasis basis, int modes, double half_width) {
    return half_width / boltz_axis_velocity(&(BoltzAxis){basis, modes, 1, 0}, M_PI / (modes + 1));
}
