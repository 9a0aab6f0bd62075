/* For the project's programs, which sample a formula at millions of points. */
#include "core/numerics/formula/engine.h"
#include "core/numerics/formula/tokens.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

struct BoltzEngine {
    muParserHandle_t parser;
    int variable_count;
    double variables[BOLTZ_MAX_FORMULA_VARIABLES];
};

/* muParser's error codes, which only its C++ headers name. Its messages pass through one static buffer, so they are
 * not safe on several threads. */
enum { TOO_MANY_ARGUMENTS = 14, TOO_FEW_ARGUMENTS = 15, MISSING_ELSE = 33, MISPLACED_COLON = 34 };

static const char *explain(int code) {
    switch (code) {
    case TOO_MANY_ARGUMENTS:
        return BOLTZ_TOO_MANY_ARGUMENTS;
    case TOO_FEW_ARGUMENTS:
        return BOLTZ_TOO_FEW_ARGUMENTS;
    case MISSING_ELSE:
    case MISPLACED_COLON:
        return BOLTZ_BAD_CHOICE;
    default:
        return "the formula cannot be read";
    }
}

/* Replaces the parser's own names, some of which change meaning between its versions. */
static void define_names(muParserHandle_t parser, const BoltzVocabulary *vocabulary, double *variables) {
    mupClearConst(parser);
    mupClearFun(parser);
    mupDefineConst(parser, "pi", M_PI);
    mupDefineConst(parser, "e", M_E);
    /* Never written to: a formula cannot assign. */
    static double one = 1, zero = 0;
    mupDefineVar(parser, BOLTZ_TRUE_NAME, &one);
    mupDefineVar(parser, BOLTZ_FALSE_NAME, &zero);
    for (const BoltzFunction *function = boltz_functions; function->name; function++) {
        if (function->unary)
            mupDefineFun1(parser, function->name, function->unary, true);
        else if (function->binary)
            mupDefineFun2(parser, function->name, function->binary, true);
        else
            mupDefineMultFun(parser, function->name, function->variadic, true);
    }
    for (int i = 0; vocabulary->variables[i]; i++)
        mupDefineVar(parser, vocabulary->variables[i], &variables[i]);
}

BoltzStatus boltz_engine_create(const char *typed, const BoltzRewritten *rewritten, const BoltzVocabulary *vocabulary,
                                BoltzEngine **made, BoltzError *error) {
    (void)typed;
    BoltzEngine *engine = *made = calloc(1, sizeof *engine);
    if (!engine)
        return BOLTZ_FAIL_MEMORY(error);
    while (vocabulary->variables[engine->variable_count])
        engine->variable_count++;
    engine->parser = mupCreate(muBASETYPE_FLOAT);
    if (!engine->parser)
        return BOLTZ_FAIL_MEMORY(error);
    define_names(engine->parser, vocabulary, engine->variables);
    mupSetExpr(engine->parser, rewritten->text);
    mupEval(engine->parser); /* parses on first use */
    if (!mupError(engine->parser))
        return BOLTZ_OK;
    const int end = mupGetErrorPos(engine->parser);
    const int last = end > 0 && end <= rewritten->length ? end - 1 : rewritten->length - 1;
    return BOLTZ_FAIL(error, BOLTZ_INVALID, vocabulary->place, "near position %d, %s", rewritten->position[last],
                      explain(mupGetErrorCode(engine->parser)));
}

void boltz_engine_destroy(BoltzEngine *engine) {
    if (engine && engine->parser)
        mupRelease(engine->parser);
    free(engine);
}

double boltz_engine_evaluate(BoltzEngine *engine, const double *variables) {
    memcpy(engine->variables, variables, engine->variable_count * sizeof *variables);
    return mupEval(engine->parser);
}
