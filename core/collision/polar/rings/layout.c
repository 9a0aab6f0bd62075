#include "core/collision/polar/rings/layout.h"

#include "core/collision/polar/grid/octant.h"
#include "core/numerics/bessel.h"
#include "core/numerics/quadrature/gauss.h"

#include <math.h>

static int rows_within(double distance, double spacing) {
    return boltz_ring_padded((int)fmax(2 * round(distance / spacing), 1));
}

BoltzStatus boltz_ring_layout_create(const BoltzSpace *space, double reach, double spacing, BoltzArena *arena,
                                     BoltzRingLayout *layout, BoltzError *error) {
    const bool has_axis = boltz_space_rank(space) == 2;
    const int rows = rows_within(has_axis ? reach : 0, spacing),
              columns = boltz_ring_padded((int)(reach / spacing) + 1);
    double *along = boltz_arena_doubles(arena, rows + 2 * (size_t)columns);
    *layout = (BoltzRingLayout){space->axes[has_axis].radial,
                                has_axis,
                                reach,
                                spacing,
                                .rules = boltz_arena_alloc(arena, BOLTZ_ORDER_BOUND, sizeof(BoltzRing *)),
                                .azimuths = boltz_arena_alloc(arena, BOLTZ_ORDER_BOUND, sizeof(BoltzAzimuths)),
                                arena};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    double *across = along + rows, *volumes = across + columns;
    for (int i = 0; i < rows; i++)
        along[i] = spacing * (i - (rows - 1) / 2.0);
    for (int i = 0; i < columns; i++) {
        const BoltzRadialPoint point = boltz_radial_point(layout->radial, spacing, i);
        across[i] = point.distance;
        volumes[i] = point.volume * (has_axis ? spacing : 1);
    }
    layout->widest = (BoltzRingCentres){rows, columns, has_axis ? along : NULL, across};
    layout->volumes = volumes;
    return BOLTZ_OK;
}

int boltz_ring_count(const BoltzSpace *space, int order) {
    return boltz_space_rank(space) == 2 ? order : 1;
}

int boltz_ring_azimuths(int radial, bool has_axis, int order, int ring) {
    return 2 * (radial == 1 ? 1 : has_axis ? boltz_octant_longitudes(order, ring) : order);
}

/* Equal steps of the angle on a circle, and Gauss's rule in its cosine on a sphere. */
static BoltzStatus find_azimuths(BoltzRingLayout *layout, int count, BoltzAzimuths *found, BoltzError *error) {
    BoltzAzimuths *known = &layout->azimuths[count / 2];
    if (!known->count) {
        double *cosines = boltz_arena_doubles(layout->arena, 2 * (size_t)count);
        if (!cosines)
            return BOLTZ_FAIL_MEMORY(error);
        double *weights = cosines + count;
        if (layout->radial == 3)
            BOLTZ_TRY(boltz_gauss(count, -1, 1, 0, cosines, weights, error));
        for (int i = 0; i < count; i++) {
            if (layout->radial < 3)
                cosines[i] = layout->radial == 1 ? 1 - 2 * i : cos(M_PI * (i + 0.5) / count);
            weights[i] = layout->radial == 1 ? 1 : 2 * M_PI * (layout->radial == 3 ? weights[i] : 1.0 / count);
        }
        *known = (BoltzAzimuths){count, cosines, weights};
    }
    *found = *known;
    return BOLTZ_OK;
}

BoltzStatus boltz_ring_rule(BoltzRingLayout *layout, int order, const BoltzRing **rings, BoltzError *error) {
    if (!layout->rules[order]) {
        const int count = layout->has_axis ? order : 1;
        double heights[BOLTZ_ORDER_BOUND] = {0}, weights[BOLTZ_ORDER_BOUND] = {0.5};
        BoltzRing *made = boltz_arena_alloc(layout->arena, count, sizeof *made);
        if (!made)
            return BOLTZ_FAIL_MEMORY(error);
        if (layout->has_axis && layout->radial == 2)
            BOLTZ_TRY(boltz_gauss_radial(order, 1, 0, heights, weights, error));
        for (int i = 0; i < count; i++) {
            if (layout->radial == 1) {
                heights[i] = sin(M_PI_2 * (i + 0.5) / order);
                weights[i] = M_PI_2 / order;
            }
            made[i] = (BoltzRing){heights[i], sqrt((1 - heights[i]) * (1 + heights[i])), .weight = 2 * weights[i]};
            BOLTZ_TRY(find_azimuths(layout, boltz_ring_azimuths(layout->radial, layout->has_axis, order, i),
                                    &made[i].azimuths, error));
        }
        layout->rules[order] = made;
    }
    *rings = layout->rules[order];
    return BOLTZ_OK;
}

BoltzRingCentres boltz_ring_centres(const BoltzRingLayout *layout, double radius) {
    const double ball = sqrt(fmax(layout->reach * layout->reach - radius * radius, 0));
    BoltzRingCentres centres = layout->widest;
    centres.columns = boltz_ring_padded((int)(ball / layout->spacing) + 1);
    if (layout->has_axis) {
        centres.rows = rows_within(ball, layout->spacing);
        centres.along += (layout->widest.rows - centres.rows) / 2;
    }
    return centres;
}

void boltz_ring_cut(const BoltzRingLayout *layout, const BoltzRingCentres *centres, double radius, double *shell) {
    for (int row = 0; row < centres->rows; row++, shell += centres->columns) {
        const double left =
            layout->reach * layout->reach - radius * radius - (centres->along ? pow(centres->along[row], 2) : 0);
        for (int i = centres->columns - 1; i >= 0 && centres->across[i] * centres->across[i] > left; i--)
            shell[i] = 0;
    }
}
