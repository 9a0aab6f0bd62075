/* Differences of high order, scaled to keep the size of white noise, see the shortest waves of the samples. For smooth
 * data they shrink as the order grows. For a jump, a kink or noise they do not, and noise alone has them everywhere. */
#include "core/initial/grid/texture.h"

#include "core/base/tensor.h"

#include <math.h>
#include <stdlib.h>

enum { REACH = 5, LINE = 2 * REACH + 1 };

/* The tenth difference over the sixth is 1 for noise, 0.98 at a jump and 0.95 at a kink. For a Gaussian with a sample
 * every 1.33 deviations it is below 0.85. */
static const double ROUGH_RATIO = 0.88;
/* Noise is measured where f is above this share of its peak. */
static const double BULK = 0.15;
/* Of normal noise, 8% lies within this share of its deviation. Beside a jump, far more than CALM_SHARE does. */
static const double CALM = 0.1, CALM_SHARE = 0.2;

typedef struct {
    double sixth, tenth, mean;
} Differences;

/* Divided differences, so that uneven spacing does not look like noise. */
typedef struct {
    double sixth[LINE], tenth[LINE], mean[LINE];
} Weights;

/* Past its ends an axis goes on at its last spacing. */
static double node_at(const double *nodes, int points, int index) {
    const int last = points - 1;
    return index < 0      ? nodes[0] + index * (nodes[1] - nodes[0])
           : index > last ? nodes[last] + (index - last) * (nodes[last] - nodes[last - 1])
                          : nodes[index];
}

static void set_difference(const double *places, int reach, double *weights) {
    for (int i = REACH - reach; i <= REACH + reach; i++) {
        weights[i] = 1;
        for (int j = REACH - reach; j <= REACH + reach; j++)
            weights[i] /= j == i ? 1 : places[i] - places[j];
    }
    const double norm = sqrt(boltz_dot(weights, weights, LINE));
    for (int i = 0; i < LINE; i++)
        weights[i] /= norm;
}

static Weights weights_at(const double *nodes, int points, int index) {
    const double spacing = node_at(nodes, points, index + 1) - node_at(nodes, points, index - 1);
    double places[LINE], sum = 0;
    Weights weights = {0};
    for (int i = 0; i < LINE; i++)
        places[i] = (node_at(nodes, points, index + i - REACH) - nodes[index]) / spacing;
    set_difference(places, 3, weights.sixth);
    set_difference(places, REACH, weights.tenth);
    for (int i = 0; i < LINE; i++)
        sum += fabs(weights.sixth[i]);
    for (int i = 0; i < LINE; i++)
        weights.mean[i] = fabs(weights.sixth[i]) / sum;
    return weights;
}

static Differences differences_at(const Weights *all, const double *value, ptrdiff_t stride, int index, int points) {
    const Weights *weights = all + index;
    Differences sums = {0};
    for (int step = index < REACH ? -index : -REACH; step <= REACH && index + step < points; step++) {
        sums.sixth += weights->sixth[REACH + step] * value[step * stride];
        sums.tenth += weights->tenth[REACH + step] * value[step * stride];
        sums.mean += weights->mean[REACH + step] * value[step * stride];
    }
    return sums;
}

static double cell_volume(const BoltzTensorGrid *grid, size_t index) {
    double volume = 1;
    for (int axis = 2; axis >= 0; index /= grid->points[axis--]) {
        const int i = (int)(index % grid->points[axis]), below = i - (i > 0), above = i + (i + 1 < grid->points[axis]);
        volume *= above > below ? (grid->axes[axis][above] - grid->axes[axis][below]) / (above - below) : 1;
    }
    return volume;
}

static BoltzTexture texture_along(const BoltzTensorGrid *grid, const double *values, double peak, int axis,
                                  const Weights *weights) {
    const size_t size = boltz_tensor_grid_size(grid), points = grid->points[axis];
    const size_t stride = axis == 2 ? 1 : (size_t)grid->points[2] * (axis == 0 ? grid->points[1] : 1);
    double sixth = 0, tenth = 0, bulk_count = 0, bulk_squares = 0, bulk_sum = 0, weighted = 0, calm_count = 0;
    for (size_t i = 0; i < size; i++) {
        const Differences here =
            differences_at(weights, values + i, (ptrdiff_t)stride, (int)(i / stride % points), (int)points);
        const double square = (here.sixth / peak) * (here.sixth / peak);
        sixth += square;
        tenth += (here.tenth / peak) * (here.tenth / peak);
        if (here.mean > BULK * peak) {
            bulk_count++;
            bulk_squares += square;
            bulk_sum += here.mean / peak;
            weighted += square * cell_volume(grid, i);
        }
    }
    if (!(tenth > ROUGH_RATIO * ROUGH_RATIO * sixth) || bulk_count == 0)
        return (BoltzTexture){0};
    const double calm = CALM * peak * sqrt(bulk_squares / bulk_count);
    for (size_t i = 0; i < size; i++) {
        const Differences here =
            differences_at(weights, values + i, (ptrdiff_t)stride, (int)(i / stride % points), (int)points);
        calm_count += here.mean > BULK * peak && fabs(here.sixth) <= calm;
    }
    return (BoltzTexture){true, calm_count < CALM_SHARE * bulk_count ? peak * weighted / bulk_sum : 0};
}

BoltzStatus boltz_grid_texture(const BoltzTensorGrid *grid, const double *values, double peak, BoltzTexture *texture,
                               BoltzError *error) {
    *texture = (BoltzTexture){.noise = INFINITY};
    for (int axis = 0; axis < 3 && grid->points[axis] > 1; axis++) {
        Weights *weights = calloc(grid->points[axis], sizeof *weights);
        if (!weights)
            return BOLTZ_FAIL_MEMORY(error);
        for (int i = 0; i < grid->points[axis]; i++)
            weights[i] = weights_at(grid->axes[axis], grid->points[axis], i);
        const BoltzTexture own = texture_along(grid, values, peak, axis, weights);
        free(weights);
        *texture = (BoltzTexture){texture->rough || own.rough, fmin(texture->noise, own.noise)};
    }
    return BOLTZ_OK;
}
