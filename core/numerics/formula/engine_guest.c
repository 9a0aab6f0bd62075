/* For libboltz, which runs in another's process. muParser would end that process when it cannot allocate. A kernel's
 * formula is evaluated only while its table is made, so a plain stack machine is fast enough. */
#include "core/numerics/formula/engine.h"
#include "core/numerics/formula/tokens.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An operator has the first character of its spelling as its code, and those of two characters have these. */
enum { NUMBER = 1, VARIABLE, CALL, NEGATE, AT_MOST, AT_LEAST };

typedef struct {
    int code, count; /* of a call's arguments; or which variable */
    double number;
    const BoltzFunction *function;
} Step;

/* No byte of a formula makes more than one step. */
struct BoltzEngine {
    int length;
    Step steps[BOLTZ_MAX_FORMULA_LENGTH];
    double stack[BOLTZ_MAX_FORMULA_LENGTH];
};

/* The formula has passed rewrite.c, so values and operators alternate, names are known and brackets match. */
typedef struct {
    BoltzEngine *engine;
    const BoltzVocabulary *vocabulary;
    locale_t numbers;
    BoltzToken token;
    const char *fault; /* the first */
} Parser;

static void advance(Parser *parser) {
    parser->token = boltz_next_token(parser->token.start + parser->token.length);
}

static void emit(const Parser *parser, Step step) {
    parser->engine->steps[parser->engine->length++] = step;
}

static void expect(Parser *parser, char symbol) {
    if (parser->token.spelling[0] == symbol)
        advance(parser);
    else if (!parser->fault)
        parser->fault = BOLTZ_BAD_CHOICE;
}

/* Operators from the loosest to the tightest. A sign binds like a product, and less than a power. */
static const char *const LEVELS[] = {"?", "|", "&", "<>=!", "+-", "*/", "^"};
enum { CHOICE = 0, POWER = 6 };

static void parse(Parser *parser, int level);

static void parse_call(Parser *parser, const BoltzFunction *function) {
    int count = 0;
    do {
        advance(parser);
        parse(parser, CHOICE);
        count++;
    } while (parser->token.type == BOLTZ_TOKEN_COMMA);
    const int wanted = function->unary ? 1 : function->binary ? 2 : count;
    if (count != wanted && !parser->fault)
        parser->fault = count > wanted ? BOLTZ_TOO_MANY_ARGUMENTS : BOLTZ_TOO_FEW_ARGUMENTS;
    expect(parser, ')');
    emit(parser, (Step){CALL, count, .function = function});
}

static Step read_operand(const Parser *parser) {
    const char *spelling = parser->token.spelling;
    for (int i = 0; parser->vocabulary->variables[i]; i++)
        if (strcmp(spelling, parser->vocabulary->variables[i]) == 0)
            return (Step){VARIABLE, .count = i};
    if (parser->token.type == BOLTZ_TOKEN_NUMBER)
        return (Step){NUMBER, .number = strtod_l(spelling, NULL, parser->numbers)};
    return (Step){NUMBER, .number = *spelling == 'e' ? M_E : M_PI};
}

static void parse_value(Parser *parser) {
    const char first = parser->token.spelling[0];
    const BoltzFunction *function = boltz_find_function(parser->token.spelling);
    if (!function && !strchr("(+-", first))
        emit(parser, read_operand(parser));
    advance(parser);
    if (function) {
        parse_call(parser, function);
    } else if (first == '(') {
        parse(parser, CHOICE);
        expect(parser, ')');
    } else if (first == '+' || first == '-') {
        parse(parser, POWER);
        if (first == '-')
            emit(parser, (Step){.code = NEGATE});
    }
}

/* Below every level if the token is no operator. */
static int level_of(const BoltzToken *token) {
    int level = POWER;
    while (level >= CHOICE && !(token->spelling[0] && strchr(LEVELS[level], token->spelling[0])))
        level--;
    return level;
}

/* A value with all the operators that follow it and bind at least as tightly as `lowest`. */
static void parse(Parser *parser, int lowest) {
    parse_value(parser);
    for (int level; !parser->fault && (level = level_of(&parser->token)) >= lowest;) {
        const char first = parser->token.spelling[0], second = parser->token.spelling[1];
        const bool superscript = parser->token.type == BOLTZ_TOKEN_SUPERSCRIPT;
        advance(parser);
        if (superscript)
            emit(parser, (Step){NUMBER, .number = second - '0'});
        else
            parse(parser, level == CHOICE || level == POWER ? level : level + 1);
        if (level == CHOICE)
            expect(parser, ':');
        if (level == CHOICE && !parser->fault)
            parse(parser, CHOICE);
        emit(parser, (Step){.code = second != '=' ? first : first == '<' ? AT_MOST : first == '>' ? AT_LEAST : first});
    }
}

BoltzStatus boltz_engine_create(const char *typed, const BoltzRewritten *rewritten, const BoltzVocabulary *vocabulary,
                                BoltzEngine **engine, BoltzError *error) {
    (void)rewritten;
    Parser parser = { *engine = calloc(1, sizeof **engine), vocabulary, .token = boltz_next_token(typed)};
    if (!*engine || !(parser.numbers = newlocale(LC_ALL_MASK, "C", (locale_t)0)))
        return BOLTZ_FAIL_MEMORY(error);
    parse(&parser, CHOICE);
    expect(&parser, '\0');
    freelocale(parser.numbers);
    return parser.fault ? BOLTZ_FAIL(error, BOLTZ_INVALID, vocabulary->place, "%s", parser.fault) : BOLTZ_OK;
}

void boltz_engine_destroy(BoltzEngine *engine) {
    free(engine);
}

static double combine(int code, double a, double b) {
    switch (code) {
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    case '/':
        return a / b;
    case '^':
        return pow(a, b);
    case '<':
        return a < b;
    case '>':
        return a > b;
    case AT_MOST:
        return a <= b;
    case AT_LEAST:
        return a >= b;
    case '=':
        return a == b;
    case '!':
        return a != b;
    case '&':
        return a != 0 && b != 0;
    default:
        return a != 0 || b != 0;
    }
}

static double call(const BoltzFunction *function, const double *arguments, int count) {
    return function->unary    ? function->unary(arguments[0])
           : function->binary ? function->binary(arguments[0], arguments[1])
                              : function->variadic(arguments, count);
}

double boltz_engine_evaluate(BoltzEngine *engine, const double *variables) {
    double *end = engine->stack;
    for (const Step *step = engine->steps; step < engine->steps + engine->length; step++) {
        if (step->code == NUMBER || step->code == VARIABLE) {
            *end++ = step->code == NUMBER ? step->number : variables[step->count];
        } else if (step->code == NEGATE) {
            end[-1] = -end[-1];
        } else if (step->code == CALL) {
            end -= step->count - 1;
            end[-1] = call(step->function, end - 1, step->count);
        } else if (step->code == '?') {
            end -= 2;
            end[-1] = end[-1] != 0 ? end[0] : end[1];
        } else {
            end--;
            end[-1] = combine(step->code, end[-1], end[0]);
        }
    }
    return engine->stack[0];
}
