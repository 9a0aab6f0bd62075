#include "core/solver/resolution.h"

#include "core/solver/scan.h"

#include <math.h>
#include <stdlib.h>

static const double SMALLEST_SCALE = 0.4, SCALE_RATIO = 1.11, ROUNDING = 2e-14;

static void spread_scales(BoltzScan *scan, double smallest, double ratio) {
    scan->ratio = ratio;
    for (int i = 0; i < scan->scale_count; i++)
        scan->scales[i] = smallest * pow(ratio, i);
}

BoltzStatus boltz_scan_create(const BoltzModel *model, BoltzBasis basis, double scale, double half_width,
                              BoltzScan *scan, BoltzError *error) {
    *scan = (BoltzScan){model, basis, half_width, .scale_count = scale > 0 ? 1 : BOLTZ_SCAN_SCALES};
    spread_scales(scan, scale > 0 ? scale : SMALLEST_SCALE, SCALE_RATIO);
    return boltz_scan_pick_lines(scan, error);
}

void boltz_scan_release(BoltzScan *scan) {
    free(scan->errors);
}

static int most_extra_modes(int modes) {
    return modes < 24 ? 8 : modes / 3;
}

static BoltzStatus cover(BoltzScan *scan, int modes, BoltzError *error) {
    const int needed = (int)fmin(modes + most_extra_modes(modes), BOLTZ_MAX_WIDTH - 1);
    if (needed <= scan->capacity)
        return BOLTZ_OK;
    /* The first scan is large enough for most jobs, and no larger than a few given modes need. */
    const int given = scan->model->problem->solver.modes, least = given ? (int)fmin(3 * given, 48) : 48;
    scan->capacity = (int)fmin(fmax(fmax(needed, 2 * scan->capacity), least), BOLTZ_MAX_WIDTH - 1);
    return boltz_scan_fill_errors(scan, NULL, 0, error);
}

BoltzStatus boltz_scan_weigh_rate(BoltzScan *scan, const BoltzExpansion *rate, double peak, double near,
                                  BoltzError *error) {
    /* A single evaluation can use the narrow dips of the error, so the scales are closer. */
    spread_scales(scan, near / 1.4, 1.021);
    return boltz_scan_fill_errors(scan, rate, peak, error);
}

static const double *errors_near(const BoltzScan *scan, double scale) {
    const double steps = log(scale / scan->scales[0]) / log(scan->ratio);
    return scan->errors + lround(fmin(fmax(steps, 0), scan->scale_count - 1)) * (scan->capacity + 1);
}

/* Errors below this count as equal. It is kept well above rounding, which differs between machines, where it can be. */
static double negligible(const BoltzScan *scan) {
    return fmin(fmax(1e-3 * scan->model->problem->solver.accuracy, ROUNDING), 1e-11);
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
    /* Where all scales look alike, keep the one that got there first. */
    int first = modes;
    while (scan->half_width == 0 && first > BOLTZ_MIN_MODES && best_scale(scan, first - 1).error < negligible(scan))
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
    while (modes < most && errors[modes] > fmax(resolution->error / 10, negligible(scan)))
        modes++;
    return modes;
}

double boltz_scale_for_half_width(BoltzBasis basis, int modes, double half_width) {
    return half_width / boltz_space_velocity(&(BoltzSpace){1, basis, modes, 1}, M_PI / (modes + 1));
}
