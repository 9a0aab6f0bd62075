/* Rewrites a typed formula for muParser, and refuses what muParser would misread or explain badly. */
#ifndef BOLTZ_FORMULA_REWRITE_H
#define BOLTZ_FORMULA_REWRITE_H

#include "core/numerics/formula/names.h"

/* No token grows to more than five times its length. */
enum { BOLTZ_REWRITTEN_SIZE = 5 * BOLTZ_MAX_FORMULA_LENGTH + 1 };

typedef struct {
    int length;
    char text[BOLTZ_REWRITTEN_SIZE];
    short position[BOLTZ_REWRITTEN_SIZE]; /* of each byte's token in the typed text, in characters from 1 */
} BoltzRewritten;

/* `rewritten` and `traits` start as zeros. */
BoltzStatus boltz_formula_rewrite(const char *typed, const BoltzVocabulary *vocabulary, BoltzRewritten *rewritten,
                                  BoltzFormulaTraits *traits, BoltzError *error);

#endif
