/* The transport coefficients at one temperature, from the linearised operator. */
#ifndef BOLTZ_TRANSPORT_COEFFICIENTS_H
#define BOLTZ_TRANSPORT_COEFFICIENTS_H

#include "core/solve.h"
#include "core/tasks/transport/brackets.h"

/* Fills a record that has its temperature and density. The gas has at least two species; diffusion needs exactly two.
 * `truncation` is the largest relative error that comes of ending the series of polynomials. */
BoltzStatus boltz_transport_coefficients(const BoltzLinearGas *gas, const BoltzBrackets *brackets, BoltzArena *arena,
                                         BoltzTransport *record, double *truncation, BoltzError *error);

#endif
