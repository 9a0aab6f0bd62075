#include "core/collision/polar/grid/angular.h"

#include "core/physics/kernel/kernel.h"

#include <string.h>

enum { BLOCK = 64 };

typedef struct {
    int index, level;
    int mirrors[3]; /* the index with the sign of one axis flipped; in 2D the third is `index` */
    double unit[3];
} Wave;

struct BoltzAngular {
    const BoltzWaves *waves;
    int count;
    Wave *half; /* one of each two opposite waves of the ball; the opposite of index i is size - 1 - i */
    /* P_(l+2) = (slope x^2 - offset) P_l - decay P_(l-2), at l/2. */
    double slope[BOLTZ_MAX_HARMONIC / 2], offset[BOLTZ_MAX_HARMONIC / 2], decay[BOLTZ_MAX_HARMONIC / 2];
};

/* x P_l = raising P_(l+1) + (1 - raising) P_(l-1). */
static double raising(int dimension, int l) {
    return l <= 0 ? 1 : dimension == 2 ? 0.5 : (l + 1.0) / (2 * l + 1);
}

static void write_recurrence(int dimension, BoltzAngular *angular) {
    for (int l = 0; l < BOLTZ_MAX_HARMONIC; l += 2) {
        const double below = raising(dimension, l - 1), here = raising(dimension, l), above = raising(dimension, l + 1);
        const double slope = angular->slope[l / 2] = 1 / (here * above);
        angular->offset[l / 2] = slope * (here * (1 - above) + (1 - here) * below);
        angular->decay[l / 2] = slope * (1 - here) * (1 - below);
    }
}

BoltzStatus boltz_angular_create(const BoltzWaves *waves, BoltzArena *arena, BoltzAngular **made, BoltzError *error) {
    BoltzAngular *angular = *made = boltz_arena_alloc(arena, 1, sizeof *angular);
    Wave *half = boltz_arena_alloc(arena, waves->size / 2 + 1, sizeof *half);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    angular->waves = waves;
    angular->half = half;
    write_recurrence(waves->dimension, angular);
    for (int index = 0; index <= (int)(waves->size / 2); index++) {
        const int level = waves->levels[index];
        if (level == waves->level_count)
            continue;
        Wave *wave = &half[angular->count++];
        *wave = (Wave){index, level, {index, index, index}, {0}};
        for (int axis = waves->dimension - 1, stride = 1; axis >= 0; axis--, stride *= waves->axes->count) {
            const int number = index / stride % waves->axes->count - waves->highest;
            wave->mirrors[axis] = index - 2 * number * stride;
            wave->unit[axis] = number ? number * waves->step / waves->lengths[level] : 0;
        }
    }
    return BOLTZ_OK;
}

/* The change of basis, which is its own inverse, for a wave and its opposite. */
static inline void exchange(const Wave *wave, const double *in, int last, double *forward, double *opposite) {
    const int *mirrors = wave->mirrors;
    *forward = (in[mirrors[0]] + in[mirrors[1]] + in[mirrors[2]] - in[last - wave->index]) / 2;
    *opposite = (in[last - mirrors[0]] + in[last - mirrors[1]] + in[last - mirrors[2]] - in[wave->index]) / 2;
}

void boltz_angular_add(const BoltzAngular *angular, const double *omega, int degree, const double *factors,
                       const double *spectrum, double *sum) {
    const int last = (int)angular->waves->size - 1, stride = angular->waves->level_count + 1;
    for (int first = 0; first < angular->count; first += BLOCK) {
        const Wave *block = angular->half + first;
        const int count = angular->count - first < BLOCK ? angular->count - first : BLOCK;
        double square[BLOCK], previous[BLOCK], current[BLOCK], series[BLOCK];
        for (int i = 0; i < count; i++) {
            const double cosine =
                block[i].unit[0] * omega[0] + block[i].unit[1] * omega[1] + block[i].unit[2] * omega[2];
            square[i] = cosine * cosine;
            previous[i] = 0;
            current[i] = 1;
            series[i] = factors[block[i].level];
        }
        for (int term = 0; term < degree / 2; term++) {
            const double slope = angular->slope[term], offset = angular->offset[term], decay = angular->decay[term];
            const double *row = factors + (term + 1) * stride;
            for (int i = 0; i < count; i++) {
                const double next = (slope * square[i] - offset) * current[i] - decay * previous[i];
                previous[i] = current[i];
                current[i] = next;
                series[i] += row[block[i].level] * next;
            }
        }
        for (int i = 0; i < count; i++) {
            double forward, opposite;
            exchange(&block[i], spectrum, last, &forward, &opposite);
            sum[block[i].index] += series[i] * forward;
            if (2 * block[i].index != last)
                sum[last - block[i].index] += series[i] * opposite;
        }
    }
}

void boltz_angular_finish(const BoltzAngular *angular, const double *sum, double *spectrum) {
    const int last = (int)angular->waves->size - 1;
    memset(spectrum, 0, angular->waves->size * sizeof *spectrum);
    for (const Wave *wave = angular->half; wave < angular->half + angular->count; wave++)
        exchange(wave, sum, last, &spectrum[wave->index], &spectrum[last - wave->index]);
}
