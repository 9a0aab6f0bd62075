#include "protocol/text/json_scan.h"

#include "protocol/text/json_read.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MALFORMED(scanner, ...) json_scan_fail(scanner, BOLTZ_TEXT_MALFORMED, __VA_ARGS__)

bool json_scan_fail(JsonScanner *scanner, BoltzTextFailure failure, const char *format, ...) {
    size_t line = 1, column = 1;
    for (const char *c = scanner->start; c < scanner->at; c++) {
        line += *c == '\n';
        column = *c == '\n' ? 1 : column + ((*c & 0xC0) != 0x80);
    }
    BoltzTextError *error = scanner->error;
    error->failure = failure;
    const int used = snprintf(error->detail, sizeof error->detail, "line %zu, column %zu: ", line, column);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail + used, sizeof error->detail - used, format, arguments);
    va_end(arguments);
    return false;
}

/* What people write where JSON has no such thing. */
static const char *advice_for(const char *text) {
    static const struct {
        const char *start, *advice;
    } mistakes[] = {
        {"NaN", "NaN is not a finite number"},
        {"nan", "NaN is not a finite number"},
        {"Inf", "Infinity is not a finite number"},
        {"inf", "Infinity is not a finite number"},
        {"'", "JSON takes double quotes, not single ones"},
        {"\xE2\x80\x9C", "JSON takes plain double quotes, not curly ones"},
        {"\xE2\x80\x9D", "JSON takes plain double quotes, not curly ones"},
        {"\xE2\x88\x92", "write a minus sign as a plain hyphen"},
        {"\xC2\xA0", "this is a no-break space; use a plain one"},
        {"//", "JSON has no comments"},
        {"/*", "JSON has no comments"},
        {"#", "JSON has no comments"},
        {"True", "write true in lower case"},
        {"False", "write false in lower case"},
        {"None", "write null"},
        {".", "a number starts with a digit, as in 0.5"},
        {"+", "a number has no plus sign in front"},
    };
    for (size_t i = 0; i < sizeof mistakes / sizeof *mistakes; i++)
        if (strncmp(text, mistakes[i].start, strlen(mistakes[i].start)) == 0)
            return mistakes[i].advice;
    return NULL;
}

bool json_scan_expected(JsonScanner *scanner, const char *what) {
    const char *at = scanner->at, *advice = advice_for(at);
    if (at == scanner->end)
        return MALFORMED(scanner, "the JSON is truncated: it ends where %s should come", what);
    if (advice)
        return MALFORMED(scanner, "expected %s; %s", what, advice);
    size_t shown = 0, length;
    while (shown < 16 && (unsigned char)at[shown] >= ' ' &&
           (length = boltz_utf8_length(at + shown, scanner->end - at - shown)))
        shown += length;
    if (shown)
        return MALFORMED(scanner, "expected %s, found '%.*s'", what, (int)shown, at);
    return MALFORMED(scanner, "expected %s, found the byte 0x%02X%s", what, (unsigned char)*at,
                     *at & 0x80 ? ", which is invalid UTF-8" : "");
}

void json_scan_space(JsonScanner *scanner) {
    while (*scanner->at == ' ' || *scanner->at == '\n' || *scanner->at == '\r' || *scanner->at == '\t')
        scanner->at++;
}

bool json_scan_word(JsonScanner *scanner, const char *word) {
    const size_t length = strlen(word);
    if (strncmp(scanner->at, word, length) != 0)
        return false;
    scanner->at += length;
    return true;
}

/* One \uXXXX. */
static bool scan_code_unit(JsonScanner *scanner, unsigned long *unit) {
    char digits[5] = {0};
    if (!json_scan_word(scanner, "\\u"))
        return json_scan_expected(scanner, "the second half of a surrogate pair");
    for (int i = 0; i < 4; i++) {
        if (!isxdigit((unsigned char)*scanner->at))
            return json_scan_expected(scanner, "four hexadecimal digits after \\u");
        digits[i] = *scanner->at++;
    }
    *unit = strtoul(digits, NULL, 16);
    return true;
}

static bool scan_code_point(JsonScanner *scanner) {
    unsigned long code_point = 0, second = 0;
    if (!scan_code_unit(scanner, &code_point) || (code_point >> 10 == 0x36 && !scan_code_unit(scanner, &second)))
        return false;
    if (second >> 10 == 0x37)
        code_point = 0x10000 + ((code_point & 0x3FF) << 10 | (second & 0x3FF));
    if (code_point >> 11 == 0x1B)
        return MALFORMED(scanner, "a string holds half of a surrogate pair");
    if (code_point == 0)
        return MALFORMED(scanner, "a string may not hold \\u0000");
    boltz_utf8_append(&scanner->string, code_point);
    return true;
}

static bool scan_escape(JsonScanner *scanner) {
    static const char written[] = "\"\\/bfnrt", meant[] = "\"\\/\b\f\n\r\t";
    if (scanner->at[1] == 'u')
        return scan_code_point(scanner);
    const char *found = memchr(written, *++scanner->at, sizeof written - 1);
    if (!found)
        return json_scan_expected(scanner, "one of \" \\ / b f n r t u after a backslash");
    boltz_buffer_append(&scanner->string, meant + (found - written), 1);
    scanner->at++;
    return true;
}

bool json_scan_string(JsonScanner *scanner) {
    boltz_buffer_truncate(&scanner->string, 0);
    scanner->at++;
    for (;;) {
        const char *run = scanner->at;
        size_t length;
        while (scanner->at - run <= BOLTZ_JSON_MAX_STRING_BYTES && (unsigned char)*scanner->at >= ' ' &&
               *scanner->at != '"' && *scanner->at != '\\' &&
               (length = boltz_utf8_length(scanner->at, scanner->end - scanner->at)))
            scanner->at += length;
        boltz_buffer_append(&scanner->string, run, scanner->at - run);
        if (scanner->string.failed)
            return json_scan_fail(scanner, BOLTZ_TEXT_NO_MEMORY, "out of memory");
        if (scanner->string.size > BOLTZ_JSON_MAX_STRING_BYTES)
            return json_scan_fail(scanner, BOLTZ_TEXT_PAST_LIMIT, "a string is longer than the limit of %d bytes",
                                  BOLTZ_JSON_MAX_STRING_BYTES);
        if (json_scan_word(scanner, "\""))
            return true;
        if (*scanner->at & 0x80)
            return MALFORMED(scanner, "the byte 0x%02X is invalid UTF-8; save the text as UTF-8",
                             (unsigned char)*scanner->at);
        if (*scanner->at != '\\')
            return json_scan_expected(scanner, "the closing quote of a string");
        if (!scan_escape(scanner))
            return false;
    }
}

static bool scan_digits(JsonScanner *scanner, const char *what) {
    if (!isdigit((unsigned char)*scanner->at))
        return json_scan_expected(scanner, what);
    while (isdigit((unsigned char)*scanner->at))
        scanner->at++;
    return true;
}

bool json_scan_number(JsonScanner *scanner, double *value, bool *whole) {
    const char *start = scanner->at;
    const bool negative = json_scan_word(scanner, "-");
    if (scanner->at[0] == '0' && isdigit((unsigned char)scanner->at[1]))
        return MALFORMED(scanner, "a number has no leading zeros");
    if (!scan_digits(scanner, negative ? "a digit" : "a value"))
        return false;
    const char *integer_end = scanner->at;
    if (json_scan_word(scanner, ".") && !scan_digits(scanner, "a digit after the decimal point"))
        return false;
    if (*scanner->at == 'e' || *scanner->at == 'E') {
        scanner->at += scanner->at[1] == '+' || scanner->at[1] == '-' ? 2 : 1;
        if (!scan_digits(scanner, "the digits of an exponent"))
            return false;
    }
    if (*scanner->at == 'x' || *scanner->at == 'X')
        return MALFORMED(scanner, "JSON has no hexadecimal numbers");
    *value = strtod(start, NULL);
    *whole = scanner->at == integer_end && fabs(*value) < 0x1p53 && !(negative && *value == 0);
    if (isfinite(*value))
        return true;
    const int shown = scanner->at - start < 32 ? (int)(scanner->at - start) : 32;
    scanner->at = start;
    return MALFORMED(scanner, "%.*s is out of range: a finite number stays below 1.8e308", shown, start);
}
