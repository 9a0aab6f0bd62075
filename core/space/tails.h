/* Cutting off the far tails of an expansion.
 *
 * There f has fallen like a Gaussian, but the expansion is ripples that fall only like its trial functions, and a high
 * moment would be mostly theirs. So each axis gets a window, which is 1 as far as f stands above the ripples and then
 * falls smoothly over a wave or two of them, so that those that it keeps cancel. A periodic box needs none.
 *
 * A Maxwellian has known integrals, so only the rest of f need be cut. Near equilibrium little of the ripples is left
 * in that. */
#ifndef BOLTZ_SPACE_TAILS_H
#define BOLTZ_SPACE_TAILS_H

#include "core/space/integrals.h"

/* Where f meets the ripples, on the high and the low side of each axis: the mapping's angle from that end. */
typedef struct {
    double edges[3][2];
} BoltzWindow;

double boltz_window_at(const BoltzWindow *window, const BoltzSpace *space, int axis, double coordinate);

/* Past this distance on either side of the axis it is 0. */
double boltz_window_reach(const BoltzWindow *window, const BoltzSpace *space, int axis);

/* One that is nearly as good, to show how much a result owes to the choice. */
BoltzWindow boltz_window_narrowed(const BoltzWindow *window, const BoltzSpace *space);
bool boltz_windows_equal(const BoltzWindow *a, const BoltzWindow *b);

/* The tables that serve every expansion in one space, on one thread. */
typedef struct {
    BoltzSpace space;
    int rank;
    struct {
        int count, width;
        const double *nodes, *volumes, *trial, *test, *masses;
        double *factors, *rows;
    } axes[3];
    double *rest, *scratch;
} BoltzTails;

BoltzStatus boltz_tails_create(const BoltzIntegrator *integrator, BoltzArena *arena, BoltzTails *tails,
                               BoltzError *error);

/* The expansion less `density` times the Maxwellian of temperature 1 about `mean`. It lasts until the next call, and
 * the caller may change it. */
double *boltz_tails_rest(const BoltzTails *tails, const double *coefficients, double density, const double *mean);

BoltzWindow boltz_tails_window(const BoltzTails *tails, const double *coefficients);

/* The size of the ripples, over the peak. */
double boltz_tails_ripple(const BoltzTails *tails, const double *coefficients);

/* Of the expansion times the window. */
BoltzIntegrals boltz_tails_integrals(const BoltzTails *tails, const BoltzWindow *window, const double *coefficients);

/* d/(d+2) <c^4>/<c^2>^2 - 1, for an expansion with this density and mean. */
double boltz_tails_kurtosis(const BoltzTails *tails, const double *coefficients, double density, const double *mean);

#endif
