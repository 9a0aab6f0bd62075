/* A quadrature rule for one axis of a landscape's box. */
#ifndef BOLTZ_INITIAL_EXPRESSION_RULE_H
#define BOLTZ_INITIAL_EXPRESSION_RULE_H

#include "core/initial/expression/landscape.h"

/* Writes `count` increasing nodes, and rows[3][count]: their weights for the powers 0 to 2 of v - about. */
void boltz_landscape_rule(const BoltzLandscape *landscape, int axis, int count, double about, double *nodes,
                          double *rows);

#endif
