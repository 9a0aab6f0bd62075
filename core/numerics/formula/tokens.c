#include "core/numerics/formula/tokens.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

/* Where both sides of && or || are constants, muParser works the result out beforehand, and cuts them to integers as
 * it does: 3 && 0.5 would be false. A variable between the two sides prevents that and changes nothing else. */
#define AND "&&" BOLTZ_TRUE_NAME "&&"
#define OR "||" BOLTZ_FALSE_NAME "||"

/* A longer symbol comes before any that it starts with. */
static const struct {
    const char *typed, *spelling;
    BoltzTokenType type;
} symbols[] = {
    {"**", "^", BOLTZ_TOKEN_ARITHMETIC},
    {".^", "^", BOLTZ_TOKEN_ARITHMETIC},
    {".*", "*", BOLTZ_TOKEN_ARITHMETIC},
    {"./", "/", BOLTZ_TOKEN_ARITHMETIC},
    {"+", "+", BOLTZ_TOKEN_ARITHMETIC},
    {"-", "-", BOLTZ_TOKEN_ARITHMETIC},
    {"*", "*", BOLTZ_TOKEN_ARITHMETIC},
    {"/", "/", BOLTZ_TOKEN_ARITHMETIC},
    {"^", "^", BOLTZ_TOKEN_ARITHMETIC},
    {"\u2212", "-", BOLTZ_TOKEN_ARITHMETIC},
    {"\u2013", "-", BOLTZ_TOKEN_ARITHMETIC},
    {"\u00d7", "*", BOLTZ_TOKEN_ARITHMETIC},
    {"\u00b7", "*", BOLTZ_TOKEN_ARITHMETIC},
    {"\u22c5", "*", BOLTZ_TOKEN_ARITHMETIC},
    {"\u00b2", "^2", BOLTZ_TOKEN_SUPERSCRIPT},
    {"\u00b3", "^3", BOLTZ_TOKEN_SUPERSCRIPT},
    {"\u03c0", "pi", BOLTZ_TOKEN_NAME},
    {"\u03b8", "theta", BOLTZ_TOKEN_NAME},
    {"(", "(", BOLTZ_TOKEN_OPEN},
    {")", ")", BOLTZ_TOKEN_CLOSE},
    {"[", "(", BOLTZ_TOKEN_OPEN},
    {"]", ")", BOLTZ_TOKEN_CLOSE},
    {"{", "(", BOLTZ_TOKEN_OPEN},
    {"}", ")", BOLTZ_TOKEN_CLOSE},
    {"<=", "<=", BOLTZ_TOKEN_COMPARISON},
    {">=", ">=", BOLTZ_TOKEN_COMPARISON},
    {"==", "==", BOLTZ_TOKEN_COMPARISON},
    {"!=", "!=", BOLTZ_TOKEN_COMPARISON},
    {"<", "<", BOLTZ_TOKEN_COMPARISON},
    {">", ">", BOLTZ_TOKEN_COMPARISON},
    {"&&", AND, BOLTZ_TOKEN_LOGIC},
    {"||", OR, BOLTZ_TOKEN_LOGIC},
    {"&", AND, BOLTZ_TOKEN_LOGIC},
    {"?", "?", BOLTZ_TOKEN_LOGIC},
    {":", ":", BOLTZ_TOKEN_LOGIC},
    {",", ",", BOLTZ_TOKEN_COMMA},
};

static const struct {
    const char *typed, *spelling;
} aliases[] = {{"v_x", "vx"}, {"v_y", "vy"}, {"v_z", "vz"}, {"costheta", "cos_theta"}, {"_pi", "pi"}, {"_e", "e"}};

static size_t match(const char *text, const char *prefix) {
    const size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? length : 0;
}

/* Blanks, and the module in front of a name such as np.exp. */
static const char *skip_ignored(const char *text) {
    static const char *const ignored[] = {" ", "\t", "\n", "\r", "\u00a0", "\u2009", "np.", "numpy.", "math.", "Math."};
    for (size_t i = 0; i < sizeof ignored / sizeof *ignored;) {
        const size_t length = match(text, ignored[i]);
        text += length;
        i = length ? 0 : i + 1;
    }
    return text;
}

static size_t number_length(const char *text) {
    size_t digits = strspn(text, DIGITS), length = digits;
    if (text[length] == '.') {
        digits += strspn(text + length + 1, DIGITS);
        length = digits + 1;
    }
    if (digits == 0)
        return 0;
    if (text[length] != 'e' && text[length] != 'E')
        return length;
    const size_t mark = text[length + 1] == '+' || text[length + 1] == '-' ? 2 : 1;
    const size_t power = strspn(text + length + mark, DIGITS);
    return power ? length + mark + power : length;
}

static BoltzToken make_token(BoltzTokenType type, const char *start, size_t length) {
    BoltzToken token = {.type = type, .start = start, .length = (int)length};
    snprintf(token.spelling, sizeof token.spelling, "%.*s", token.length, start);
    return token;
}

static BoltzToken respell(BoltzToken token, const char *spelling) {
    snprintf(token.spelling, sizeof token.spelling, "%s", spelling);
    return token;
}

static BoltzToken read_name(const char *text) {
    BoltzToken token = make_token(BOLTZ_TOKEN_NAME, text, strspn(text, LETTERS DIGITS));
    for (char *letter = token.spelling; *letter; letter++)
        if (*letter >= 'A' && *letter <= 'Z')
            *letter += 'a' - 'A';
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (strcmp(token.spelling, aliases[i].typed) == 0)
            return respell(token, aliases[i].spelling);
    return token;
}

BoltzToken boltz_next_token(const char *text) {
    text = skip_ignored(text);
    if (!*text)
        return make_token(BOLTZ_TOKEN_END, text, 0);
    size_t length = number_length(text);
    if (length)
        return make_token(BOLTZ_TOKEN_NUMBER, text, length);
    if (strchr(LETTERS, *text))
        return read_name(text);
    for (size_t i = 0; i < sizeof symbols / sizeof *symbols; i++) {
        length = match(text, symbols[i].typed);
        if (length)
            return respell(make_token(symbols[i].type, text, length), symbols[i].spelling);
    }
    for (length = 1; length < 4 && (text[length] & 0xc0) == 0x80;)
        length++;
    return make_token(BOLTZ_TOKEN_UNKNOWN, text, length);
}
