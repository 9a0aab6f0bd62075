/* What evaluates a formula. A program and libboltz are linked with different ones: see engine_muparser.c and
 * engine_guest.c. */
#ifndef BOLTZ_FORMULA_ENGINE_H
#define BOLTZ_FORMULA_ENGINE_H

#include "core/numerics/formula/rewrite.h"

typedef struct BoltzEngine BoltzEngine;

/* The faults that rewriting leaves to an engine. */
#define BOLTZ_TOO_MANY_ARGUMENTS "a function has too many arguments (write decimals with a point)"
#define BOLTZ_TOO_FEW_ARGUMENTS "a function has too few arguments"
#define BOLTZ_BAD_CHOICE "a choice must be written test ? a : b"

/* Destroy the engine even if this fails. */
BoltzStatus boltz_engine_create(const char *typed, const BoltzRewritten *rewritten, const BoltzVocabulary *vocabulary,
                                BoltzEngine **engine, BoltzError *error);
void boltz_engine_destroy(BoltzEngine *engine);

double boltz_engine_evaluate(BoltzEngine *engine, const double *variables);

#endif
