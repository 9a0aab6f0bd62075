/* From a problem to a scheme: the algorithm, the modes, the scale and the quadratures.
 *
 * A table of projection errors gives a first guess. Unless an evaluation of Q is very costly, the guess is then checked
 * against the reference and refined until it meets the accuracy. Costs are counts of operations, never times, so the
 * choice depends on the problem alone. */
#ifndef BOLTZ_ACCURACY_CHOOSE_H
#define BOLTZ_ACCURACY_CHOOSE_H

#include "core/accuracy/scheme.h"

/* Fills a cleared scheme, with `algorithm` in place of the problem's. `rough` stops at a quick first guess. */
BoltzStatus boltz_scheme_choose(BoltzScheme *scheme, BoltzAlgorithmId algorithm, bool rough, BoltzError *error);

#endif
