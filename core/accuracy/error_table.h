/* The error of projecting the data, for every number of modes and every scale, without projecting it.
 *
 * The error of a tensor product is about the sum of the errors along its axes. Along one axis, a few lines through
 * the data span all the others, and one transform of a line gives its error for every number of modes at once. */
#ifndef BOLTZ_ACCURACY_ERROR_TABLE_H
#define BOLTZ_ACCURACY_ERROR_TABLE_H

#include "core/accuracy/lines.h"

enum { BOLTZ_TABLE_SCALES = 50 };

typedef struct {
    const BoltzModel *model;
    BoltzBasis basis;
    double half_width;  /* if not 0, it ties the scale to the modes by the paper's rule */
    bool tied;          /* all axes get the same modes and scale */
    bool holds_moments; /* their errors count too */
    int rank, scale_count, capacity;
    double ratio, scales[BOLTZ_TABLE_SCALES];
    BoltzLines lines;
    /* [axis][scale][capacity + 1], over the peak; the worst of f, its equilibrium and the states between. An error of
     * a moment counts as one of the field that is as far from its target. */
    double *errors;
} BoltzErrorTable;

typedef struct {
    BoltzSpace space;
    double error;
} BoltzResolution;

/* `scale` and `half_width` are the user's, in the solver's units, or 0. Release the table even if this fails. */
BoltzStatus boltz_error_table_create(const BoltzModel *model, BoltzBasis basis, double scale, double half_width,
                                     BoltzErrorTable *table, BoltzError *error);
void boltz_error_table_release(BoltzErrorTable *table);

/* Sets `errors`, for the table's scales and capacity. With a `rate`, they are mainly those of Q over `peak`. */
BoltzStatus boltz_error_table_fill(BoltzErrorTable *table, const BoltzExpansion *rate, double peak, BoltzError *error);

/* Makes the errors those of projecting Q, over `peak`, with the data's own counting for little: a single evaluation
 * sees them only through the smoothing gain. Only scales `near` one remain. */
BoltzStatus boltz_error_table_weigh_rate(BoltzErrorTable *table, const BoltzExpansion *rate, double peak, double near,
                                         BoltzError *error);

/* Makes the errors those of the field alone. */
BoltzStatus boltz_error_table_forget_moments(BoltzErrorTable *table, BoltzError *error);

/* The best scales for these modes on each axis. Tied axes all take the most. */
BoltzStatus boltz_error_table_at(BoltzErrorTable *table, const int *modes, BoltzResolution *resolution,
                                 BoltzError *error);

/* The fewest modes in [least, most] that reach `target`. If none do, those past which little is gained. */
BoltzStatus boltz_error_table_for(BoltzErrorTable *table, double target, int least, int most,
                                  BoltzResolution *resolution, BoltzError *error);

/* Enough more modes, at the same scales, to show the error of `resolution`. */
BoltzSpace boltz_error_table_finer(const BoltzErrorTable *table, const BoltzResolution *resolution);

/* The paper's rule: the outermost Lobatto nodes lie at -half_width and half_width. */
double boltz_scale_for_half_width(BoltzBasis basis, int modes, double half_width);

#endif
