/* From a model to a scheme: the algorithm, the axes, the modes, the scales and the quadratures.
 *
 * A table of projection errors gives a first guess. Unless an evaluation of Q is very costly, the guess is then checked
 * against the reference and refined until it meets the accuracy. Costs are counts of operations, never times, so the
 * choice depends on the problem alone. */
#ifndef BOLTZ_ACCURACY_CHOOSE_H
#define BOLTZ_ACCURACY_CHOOSE_H

#include "core/accuracy/scheme.h"

typedef enum {
    BOLTZ_GUESS,    /* the first guess, with nothing measured that takes long */
    BOLTZ_ESTIMATE, /* as for a run, but only as far as about a second allows */
    BOLTZ_RUN
} BoltzEffort;

/* Fills a cleared scheme, with `algorithm` in place of the problem's. The scheme's model is then `model` or its adapted
 * one. */
BoltzStatus boltz_scheme_choose(BoltzScheme *scheme, const BoltzModel *model, BoltzAlgorithmId algorithm,
                                BoltzEffort effort, BoltzError *error);

#endif
