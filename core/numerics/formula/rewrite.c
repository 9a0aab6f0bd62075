#include "core/numerics/formula/rewrite.h"

#include "core/numerics/formula/tokens.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 100 };

typedef struct {
    int position;
    bool is_call, has_comparison;
} Bracket;

typedef struct {
    const BoltzVocabulary *vocabulary;
    BoltzFormulaTraits *traits;
    BoltzError *error;
    locale_t numbers; /* a program that embeds the library may have set a decimal comma */
    BoltzToken token;
    int position, depth;
    bool after_value, after_function, after_superscript;
    Bracket brackets[MAX_DEPTH + 1];
} Reader;

/* `format` takes the token as typed and its position, then any further arguments. */
#define REFUSE(reader, format, ...)                                                                                    \
    BOLTZ_FAIL((reader)->error, BOLTZ_INVALID, (reader)->vocabulary->place, "\"%.*s\" at position %d " format,         \
               (reader)->token.length < 40 ? (reader)->token.length : 40, (reader)->token.start, (reader)->position,   \
               __VA_ARGS__)

static BoltzStatus refuse(const Reader *reader, const char *cause) {
    return REFUSE(reader, "%s", cause);
}

static BoltzStatus read_number(Reader *reader) {
    const double number = strtod_l(reader->token.spelling, NULL, reader->numbers);
    if (reader->token.length >= BOLTZ_TOKEN_SIZE)
        return refuse(reader, "has too many digits");
    if (isinf(number))
        return refuse(reader, "is too large for double precision");
    BoltzFormulaTraits *traits = reader->traits;
    bool known = number == 0;
    for (int i = 0; i < traits->number_count; i++)
        known = known || traits->numbers[i] == number;
    if (!known && traits->number_count < BOLTZ_MAX_FORMULA_NUMBERS)
        traits->numbers[traits->number_count++] = number;
    return BOLTZ_OK;
}

static BoltzStatus read_name(Reader *reader) {
    const BoltzToken *token = &reader->token;
    const bool called = boltz_next_token(token->start + token->length).type == BOLTZ_TOKEN_OPEN;
    if (boltz_find_function(token->spelling))
        return called ? BOLTZ_OK : refuse(reader, "is a function and needs its argument in brackets");
    for (int i = 0; reader->vocabulary->variables[i]; i++)
        if (strcmp(token->spelling, reader->vocabulary->variables[i]) == 0) {
            reader->traits->uses[i] = true;
            return BOLTZ_OK;
        }
    if (boltz_is_constant(token->spelling))
        return BOLTZ_OK;
    if (called)
        return refuse(reader, "is an unknown function; known ones include exp, log, sqrt, abs, sin, cos, tanh, erf, "
                              "gamma, min and max, and a choice is written test ? a : b");
    return REFUSE(reader, "is an unknown name; the variables are %s, and the constants are pi and e",
                  reader->vocabulary->listed);
}

static BoltzStatus read_unknown(const Reader *reader) {
    const unsigned char first = (unsigned char)*reader->token.start;
    if (first == '=')
        return refuse(reader, "would assign; give only the right-hand side, and compare with ==");
    if (first == '|')
        return refuse(reader, "is not an operator; write abs(x) for a magnitude and || for \"or\"");
    if (first < ' ' || first == 0x7f)
        return BOLTZ_FAIL(reader->error, BOLTZ_INVALID, reader->vocabulary->place,
                          "the control character at position %d has no meaning in a formula", reader->position);
    return refuse(reader, "has no meaning in a formula");
}

static BoltzStatus read_token(Reader *reader) {
    Bracket *bracket = &reader->brackets[reader->depth];
    switch (reader->token.type) {
    case BOLTZ_TOKEN_NUMBER:
        return read_number(reader);
    case BOLTZ_TOKEN_NAME:
        return read_name(reader);
    case BOLTZ_TOKEN_OPEN:
        if (reader->depth == MAX_DEPTH)
            return REFUSE(reader, "nests more than %d deep", MAX_DEPTH);
        reader->brackets[++reader->depth] = (Bracket){reader->position, reader->after_function, false};
        return BOLTZ_OK;
    case BOLTZ_TOKEN_CLOSE:
        return reader->depth-- > 0 ? BOLTZ_OK : refuse(reader, "closes a bracket that was not opened");
    case BOLTZ_TOKEN_COMPARISON:
        if (bracket->has_comparison)
            return refuse(reader, "chains comparisons; write a < x && x < b");
        bracket->has_comparison = reader->traits->compares = true;
        return BOLTZ_OK;
    case BOLTZ_TOKEN_COMMA:
        bracket->has_comparison = false;
        return bracket->is_call ? BOLTZ_OK
                                : refuse(reader, "is outside a function's arguments; write decimals with a point");
    case BOLTZ_TOKEN_LOGIC:
        bracket->has_comparison = false;
        return BOLTZ_OK;
    case BOLTZ_TOKEN_UNKNOWN:
        return read_unknown(reader);
    default:
        return BOLTZ_OK;
    }
}

/* Values and operators must alternate, but for signs. */
static BoltzStatus check_order(Reader *reader) {
    const BoltzToken *token = &reader->token;
    const bool is_operand = token->type == BOLTZ_TOKEN_NUMBER || token->type == BOLTZ_TOKEN_NAME;
    const bool starts_value = is_operand || token->type == BOLTZ_TOKEN_OPEN;
    if (starts_value && reader->after_value)
        return refuse(reader, "needs an operator before it; write a product with *");
    if (!starts_value && !reader->after_value && !strchr("+-", token->spelling[0]))
        return refuse(reader, "needs a value before it");
    /* Typeset, such a power would apply to all that stands before it; spelt with ^, to the superscript alone. */
    if (reader->after_superscript && token->spelling[0] == '^')
        return refuse(reader, "follows a superscript; write the power with ^ and brackets");
    reader->after_superscript = token->type == BOLTZ_TOKEN_SUPERSCRIPT;
    reader->after_function = boltz_find_function(token->spelling);
    reader->after_value = (is_operand && !reader->after_function) || token->type == BOLTZ_TOKEN_CLOSE ||
                          token->type == BOLTZ_TOKEN_SUPERSCRIPT;
    return BOLTZ_OK;
}

static BoltzStatus read_all(Reader *reader, const char *typed, BoltzRewritten *rewritten) {
    for (reader->token = boltz_next_token(typed); reader->token.type != BOLTZ_TOKEN_END;
         reader->token = boltz_next_token(reader->token.start + reader->token.length)) {
        for (; typed <= reader->token.start; typed++)
            reader->position += (*typed & 0xc0) != 0x80;
        BOLTZ_TRY(read_token(reader));
        BOLTZ_TRY(check_order(reader));
        for (const char *byte = reader->token.spelling; *byte; byte++) {
            rewritten->position[rewritten->length] = (short)reader->position;
            rewritten->text[rewritten->length++] = *byte;
        }
    }
    const char *place = reader->vocabulary->place;
    if (rewritten->length == 0)
        return BOLTZ_FAIL(reader->error, BOLTZ_INVALID, place, "the formula is empty");
    if (!reader->after_value)
        return BOLTZ_FAIL(reader->error, BOLTZ_INVALID, place,
                          "the formula ends early: position %d needs a value after it", reader->position);
    if (reader->depth > 0)
        return BOLTZ_FAIL(reader->error, BOLTZ_INVALID, place, "the bracket at position %d is never closed",
                          reader->brackets[reader->depth].position);
    return BOLTZ_OK;
}

BoltzStatus boltz_formula_rewrite(const char *typed, const BoltzVocabulary *vocabulary, BoltzRewritten *rewritten,
                                  BoltzFormulaTraits *traits, BoltzError *error) {
    if (strnlen(typed, BOLTZ_MAX_FORMULA_LENGTH + 1) > BOLTZ_MAX_FORMULA_LENGTH)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, vocabulary->place, "the formula is longer than the limit of %d bytes",
                          BOLTZ_MAX_FORMULA_LENGTH);
    Reader reader = {.vocabulary = vocabulary, .traits = traits, .error = error};
    reader.numbers = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!reader.numbers)
        return BOLTZ_FAIL_MEMORY(error);
    const BoltzStatus status = read_all(&reader, typed, rewritten);
    freelocale(reader.numbers);
    return status;
}
