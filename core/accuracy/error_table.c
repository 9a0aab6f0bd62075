#include "core/accuracy/error_table.h"

#include <math.h>
#include <stdlib.h>

/* The scales run from 0.4 to 15 thermal speeds, in steps that change the error by less than a factor of 2. */
static const double SMALLEST_SCALE = 0.4, SCALE_RATIO = 1.11;
/* A single evaluation can use the narrow dips of the error, so its scales are closer, from 1/1.4 to 1.5 of a guess. */
static const double RATE_SPREAD = 1.4, RATE_RATIO = 1.021;
static const double ROUNDING = 2e-14;
/* The first table is large enough for most jobs. */
enum { USUAL_CAPACITY = 48 };

static void spread_scales(BoltzErrorTable *table, double smallest, double ratio) {
    table->ratio = ratio;
    for (int i = 0; i < table->scale_count; i++)
        table->scales[i] = smallest * pow(ratio, i);
}

BoltzStatus boltz_error_table_create(const BoltzModel *model, BoltzBasis basis, double scale, double half_width,
                                     BoltzErrorTable *table, BoltzError *error) {
    *table = (BoltzErrorTable){model, basis, half_width, .scale_count = scale > 0 ? 1 : BOLTZ_TABLE_SCALES};
    spread_scales(table, scale > 0 ? scale : SMALLEST_SCALE, SCALE_RATIO);
    return boltz_lines_pick(model, &table->lines, error);
}

void boltz_error_table_release(BoltzErrorTable *table) {
    free(table->errors);
}

static int most_extra_modes(int modes) {
    return modes < 24 ? 8 : modes / 3;
}

static BoltzStatus cover(BoltzErrorTable *table, int modes, BoltzError *error) {
    const int needed = (int)fmin(modes + most_extra_modes(modes), BOLTZ_MAX_WIDTH - 1);
    if (needed <= table->capacity)
        return BOLTZ_OK;
    const int given = table->model->problem->solver.modes,
              least = given ? (int)fmin(3 * given, USUAL_CAPACITY) : USUAL_CAPACITY;
    table->capacity = (int)fmin(fmax(fmax(needed, 2 * table->capacity), least), BOLTZ_MAX_WIDTH - 1);
    return boltz_error_table_fill(table, NULL, 0, error);
}

BoltzStatus boltz_error_table_weigh_rate(BoltzErrorTable *table, const BoltzExpansion *rate, double peak, double near,
                                         BoltzError *error) {
    spread_scales(table, near / RATE_SPREAD, RATE_RATIO);
    return boltz_error_table_fill(table, rate, peak, error);
}

static const double *errors_near(const BoltzErrorTable *table, double scale) {
    const double steps = log(scale / table->scales[0]) / log(table->ratio);
    return table->errors + lround(fmin(fmax(steps, 0), table->scale_count - 1)) * (table->capacity + 1);
}

/* Errors below this count as equal. It is kept well above rounding, which differs between machines, where it can be. */
static double negligible(const BoltzErrorTable *table) {
    return fmin(fmax(1e-3 * table->model->problem->solver.accuracy, ROUNDING), 1e-11);
}

static BoltzResolution best_scale(const BoltzErrorTable *table, int modes) {
    if (table->half_width > 0) {
        const double scale = boltz_scale_for_half_width(table->basis, modes, table->half_width);
        return (BoltzResolution){modes, scale, errors_near(table, scale)[modes]};
    }
    BoltzResolution best = {modes, table->scales[0], INFINITY};
    for (int i = 0; i < table->scale_count; i++)
        if (table->errors[i * (table->capacity + 1) + modes] < best.error)
            best = (BoltzResolution){modes, table->scales[i], table->errors[i * (table->capacity + 1) + modes]};
    return best;
}

BoltzStatus boltz_error_table_at(BoltzErrorTable *table, int modes, BoltzResolution *resolution, BoltzError *error) {
    BOLTZ_TRY(cover(table, modes, error));
    /* Where all scales look alike, keep the one that got there first. */
    int first = modes;
    while (table->half_width == 0 && first > BOLTZ_MIN_MODES && best_scale(table, first - 1).error < negligible(table))
        first--;
    const double scale = best_scale(table, first).scale;
    *resolution = (BoltzResolution){modes, scale, errors_near(table, scale)[modes]};
    return BOLTZ_OK;
}

BoltzStatus boltz_error_table_for(BoltzErrorTable *table, double target, int least, int most,
                                  BoltzResolution *resolution, BoltzError *error) {
    for (int modes = least; modes <= most; modes++) {
        BOLTZ_TRY(boltz_error_table_at(table, modes, resolution, error));
        if (resolution->error <= target)
            return BOLTZ_OK;
    }
    const double enough = 3 * best_scale(table, most).error;
    while (least < most && best_scale(table, least).error > enough)
        least++;
    return boltz_error_table_at(table, least, resolution, error);
}

int boltz_error_table_finer(const BoltzErrorTable *table, const BoltzResolution *resolution) {
    const double *errors = errors_near(table, resolution->scale);
    const int most = (int)fmin(resolution->modes + most_extra_modes(resolution->modes), table->capacity);
    int modes = resolution->modes + 4 + resolution->modes / 16;
    while (modes < most && errors[modes] > fmax(resolution->error / 10, negligible(table)))
        modes++;
    return modes;
}

double boltz_scale_for_half_width(BoltzBasis basis, int modes, double half_width) {
    return half_width / boltz_axis_velocity(&(BoltzAxis){basis, modes, 1, 0}, M_PI / (modes + 1));
}
