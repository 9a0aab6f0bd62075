/* Splits a typed formula into tokens, each in the spelling that muParser knows. */
#ifndef BOLTZ_FORMULA_TOKENS_H
#define BOLTZ_FORMULA_TOKENS_H

#include <stddef.h>

typedef enum {
    BOLTZ_TOKEN_END,
    BOLTZ_TOKEN_NUMBER,
    BOLTZ_TOKEN_NAME,
    BOLTZ_TOKEN_OPEN,
    BOLTZ_TOKEN_CLOSE,
    BOLTZ_TOKEN_ARITHMETIC,
    BOLTZ_TOKEN_SUPERSCRIPT,
    BOLTZ_TOKEN_COMPARISON,
    BOLTZ_TOKEN_LOGIC,
    BOLTZ_TOKEN_COMMA,
    BOLTZ_TOKEN_UNKNOWN
} BoltzTokenType;

/* Variables that hold 1 and 0, for spellings to use. Typed names are put in lower case, so none is one of these. */
#define BOLTZ_TRUE_NAME "T"
#define BOLTZ_FALSE_NAME "F"

enum { BOLTZ_TOKEN_SIZE = 80 };

typedef struct {
    BoltzTokenType type;
    const char *start; /* in the typed text */
    int length;
    char spelling[BOLTZ_TOKEN_SIZE]; /* cut short if it does not fit */
} BoltzToken;

/* The first token of `text`, after any blanks. */
BoltzToken boltz_next_token(const char *text);

#endif
