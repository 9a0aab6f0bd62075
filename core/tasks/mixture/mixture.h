/* The tasks evolve and collide, for a problem with more than one species, or with one that is driven. */
#ifndef BOLTZ_TASKS_MIXTURE_H
#define BOLTZ_TASKS_MIXTURE_H

#include "core/accuracy/choose.h"
#include "core/tasks/plain.h"

static inline bool boltz_is_mixture(const BoltzProblem *problem) {
    return problem->task != BOLTZ_TRANSPORT && (problem->mixture.count > 1 || boltz_problem_is_driven(problem));
}

BoltzStatus boltz_mixture_estimate(const BoltzProblem *problem, const BoltzMachine *machine, BoltzEffort effort,
                                   BoltzEstimate *estimate, BoltzError *error);
BoltzStatus boltz_mixture_solve(const BoltzProblem *problem, const BoltzMachine *machine, const BoltzCheckpoint *resume,
                                const BoltzObserver *observer, BoltzAmendment *amend, BoltzReport *report,
                                BoltzError *error);

#endif
