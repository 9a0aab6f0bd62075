/* The names that a formula may use. */
#ifndef BOLTZ_FORMULA_NAMES_H
#define BOLTZ_FORMULA_NAMES_H

#include "core/numerics/formula/formula.h"

#include <muParserDLL.h>

typedef struct {
    const char *place;
    const char *variables[BOLTZ_MAX_FORMULA_VARIABLES + 1]; /* ends with NULL */
    const char *listed;                                     /* for messages */
} BoltzVocabulary;

const BoltzVocabulary *boltz_vocabulary(BoltzFormulaKind kind);

bool boltz_is_function(const char *name);
bool boltz_is_constant(const char *name);

/* Replaces the parser's own names, some of which change meaning between its versions. */
void boltz_define_names(muParserHandle_t parser, const BoltzVocabulary *vocabulary, double *variables);

#endif
