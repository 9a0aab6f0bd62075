/* What the run of a driven gas adds to that of a mixture: tails.c, kurtosis.c and glide.c. */
#ifndef BOLTZ_TASKS_MIXTURE_DRIVEN_H
#define BOLTZ_TASKS_MIXTURE_DRIVEN_H

#include "core/tasks/mixture/run.h"

/* Whether a later stage may do with fewer modes. */
bool boltz_mixture_may_simplify(const BoltzMixtureScheme *scheme);

/* Whether a driven gas spills so much more than at its last review that another is due. */
bool boltz_mixture_spill_has_risen(const BoltzMixtureRun *run);

/* At a review of a driven gas, whose errors are about to be `excess` times their targets: writes what another stage
 * would keep of this one, and clears `too_coarse` if a finer one is not worth its cost. */
BoltzStatus boltz_mixture_review_tails(BoltzMixtureRun *run, const BoltzSpeciesDefect *defects, double excess,
                                       bool *too_coarse, BoltzHandover *handovers, BoltzError *error);

/* What the fourth moment of a driven species will lack after this much more time, over a Maxwellian's. */
double boltz_mixture_hidden_fourth(const BoltzMixtureRun *run, int a, double later);

/* Leaves the kurtosis of an output out if too much of it is hidden. */
void boltz_mixture_check_kurtosis(BoltzMixtureRun *run, int a, double time, BoltzMoments *moments);

/* Says so, or how much is hidden, once the run has ended. */
BoltzStatus boltz_mixture_warn_of_kurtosis(const BoltzMixtureRun *run, BoltzError *error);

/* Moves a driven gas that keeps its shape, without evaluating Q, until the last output or until it would change. */
BoltzStatus boltz_mixture_glide(BoltzMixtureRun *run, BoltzError *error);

/* Fails once a temperature is about to leave double precision. */
BoltzStatus boltz_mixture_check_range(const BoltzMixtureRun *run, BoltzError *error);

#endif
