/* What solve.h declares, for data that is taken as it is. rough/entry.c comes between the two. These choose the
 * driver: that of transport, of a mixture or of one gas. */
#ifndef BOLTZ_TASKS_PLAIN_H
#define BOLTZ_TASKS_PLAIN_H

#include "core/solve.h"

typedef BoltzStatus BoltzEstimator(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEstimate *estimate,
                                   BoltzError *error);

BoltzEstimator boltz_plain_check, boltz_plain_estimate;

/* Is given the observer's context, and the report each time that its errors have been assessed. */
typedef void BoltzAmendment(void *context, BoltzReport *report);

/* `amend` may be NULL. */
BoltzStatus boltz_plain_solve(const BoltzProblem *problem, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                              const BoltzObserver *observer, BoltzAmendment *amend, BoltzReport *report,
                              BoltzError *error);

#endif
