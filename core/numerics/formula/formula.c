#include "core/numerics/formula/engine.h"

#include <stdlib.h>

struct BoltzFormula {
    BoltzEngine *engine;
    BoltzFormulaTraits traits;
};

static BoltzStatus compile(const char *text, const BoltzVocabulary *vocabulary, BoltzRewritten *rewritten,
                           BoltzFormula *formula, BoltzError *error) {
    BOLTZ_TRY(boltz_formula_rewrite(text, vocabulary, rewritten, &formula->traits, error));
    return boltz_engine_create(text, rewritten, vocabulary, &formula->engine, error);
}

BoltzStatus boltz_formula_create(const char *text, BoltzFormulaKind kind, BoltzFormula **formula, BoltzError *error) {
    *formula = NULL;
    BoltzFormula *made = calloc(1, sizeof *made);
    BoltzRewritten *rewritten = calloc(1, sizeof *rewritten);
    const BoltzStatus status = made && rewritten
                                   ? compile(text ? text : "", boltz_vocabulary(kind), rewritten, made, error)
                                   : BOLTZ_FAIL_MEMORY(error);
    free(rewritten);
    if (status == BOLTZ_OK)
        *formula = made;
    else
        boltz_formula_destroy(made);
    return status;
}

BoltzStatus boltz_formula_check(const char *text, BoltzFormulaKind kind, BoltzError *error) {
    BoltzFormula *formula;
    const BoltzStatus status = boltz_formula_create(text, kind, &formula, error);
    boltz_formula_destroy(formula);
    return status;
}

void boltz_formula_destroy(BoltzFormula *formula) {
    if (formula)
        boltz_engine_destroy(formula->engine);
    free(formula);
}

const BoltzFormulaTraits *boltz_formula_traits(const BoltzFormula *formula) {
    return &formula->traits;
}

double boltz_formula_evaluate(BoltzFormula *formula, const double *variables) {
    return boltz_engine_evaluate(formula->engine, variables);
}
