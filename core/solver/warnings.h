/* What a user should know before trusting an answer. */
#ifndef BOLTZ_SOLVER_WARNINGS_H
#define BOLTZ_SOLVER_WARNINGS_H

#include "core/solver/evolve.h"

/* Sets the errors and the warnings of a report, from what is known so far. */
void boltz_assess(const BoltzScheme *scheme, const BoltzHistory *history, BoltzReport *report);

#endif
