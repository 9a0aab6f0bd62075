#include "core/numerics/formula/rewrite.h"

#include <stdlib.h>
#include <string.h>

struct BoltzFormula {
    muParserHandle_t parser;
    int variable_count;
    double variables[BOLTZ_MAX_FORMULA_VARIABLES];
    BoltzFormulaTraits traits;
};

/* muParser's error codes, which only its C++ headers name. Its messages pass through one static buffer, so they are
 * not safe on several threads. */
enum { TOO_MANY_ARGUMENTS = 14, TOO_FEW_ARGUMENTS = 15, MISSING_ELSE = 33, MISPLACED_COLON = 34 };

static const char *explain(int code) {
    switch (code) {
    case TOO_MANY_ARGUMENTS:
        return "a function has too many arguments (write decimals with a point)";
    case TOO_FEW_ARGUMENTS:
        return "a function has too few arguments";
    case MISSING_ELSE:
    case MISPLACED_COLON:
        return "a choice must be written test ? a : b";
    default:
        return "the formula cannot be read";
    }
}

static BoltzStatus compile(const char *text, const BoltzVocabulary *vocabulary, BoltzRewritten *rewritten,
                           BoltzFormula *formula, BoltzError *error) {
    BOLTZ_TRY(boltz_formula_rewrite(text, vocabulary, rewritten, &formula->traits, error));
    while (vocabulary->variables[formula->variable_count])
        formula->variable_count++;
    formula->parser = mupCreate(muBASETYPE_FLOAT);
    if (!formula->parser)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_define_names(formula->parser, vocabulary, formula->variables);
    mupSetExpr(formula->parser, rewritten->text);
    mupEval(formula->parser); /* parses on first use */
    if (!mupError(formula->parser))
        return BOLTZ_OK;
    const int end = mupGetErrorPos(formula->parser);
    const int last = end > 0 && end <= rewritten->length ? end - 1 : rewritten->length - 1;
    return BOLTZ_FAIL(error, BOLTZ_INVALID, vocabulary->place, "near position %d, %s", rewritten->position[last],
                      explain(mupGetErrorCode(formula->parser)));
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
    if (formula && formula->parser)
        mupRelease(formula->parser);
    free(formula);
}

const BoltzFormulaTraits *boltz_formula_traits(const BoltzFormula *formula) {
    return &formula->traits;
}

double boltz_formula_evaluate(BoltzFormula *formula, const double *variables) {
    memcpy(formula->variables, variables, formula->variable_count * sizeof *variables);
    return mupEval(formula->parser);
}
