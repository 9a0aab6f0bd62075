#include "protocol/table/columns/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_UNIT = 80, MAX_DEPTH = 4, LARGEST_POWER = 99 };

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Lengths and times have a factor each, since a name such as s3_m6 loses the signs of their powers. */
typedef struct {
    Dimensions dimensions;
    double number, length_factor, time_factor;
} Unit;

static const Unit one = {{0, 0}, 1, 1, 1};

/* In lower case and ASCII, without the marks of LaTeX. */
static bool respell(Span text, char *plain) {
    static const char *const spellings[][2] = {{"\u207B", "-"},
                                               {"\u2212", "-"},
                                               {"\u00B9", "1"},
                                               {"\u00B2", "2"},
                                               {"\u00B3", "3"},
                                               {"\u2074", "4"},
                                               {"\u2075", "5"},
                                               {"\u2076", "6"},
                                               {"\xB9", "1"},
                                               {"\xB2", "2"},
                                               {"\xB3", "3"},
                                               {"\u00B5", "u"},
                                               {"\u03BC", "u"},
                                               {"\xB5", "u"},
                                               {"\u00B7", " "},
                                               {"\u22C5", " "},
                                               {"\u00D7", " "},
                                               {"\xB7", " "},
                                               {"\u00C5", "angstrom"},
                                               {"\u212B", "angstrom"},
                                               {"\u00A0", " "},
                                               {"**", "^"},
                                               {"[", "("},
                                               {"]", ")"},
                                               {"\\mathrm", ""},
                                               {"\\,", " "},
                                               {"$", ""},
                                               {"{", ""},
                                               {"}", ""},
                                               {"Mm", "megametre"}};
    size_t length = 0;
    while (text.start < text.end) {
        size_t i = isdigit((unsigned char)*text.start) || islower((unsigned char)*text.start) ? COUNT_OF(spellings) : 0;
        while (i < COUNT_OF(spellings) && !span_starts_with(text, spellings[i][0]))
            i++;
        const char *piece =
            i < COUNT_OF(spellings) ? spellings[i][1] : (char[]){(char)tolower((unsigned char)*text.start), 0};
        if (length + strlen(piece) >= LONGEST_UNIT)
            return false;
        length = stpcpy(plain + length, piece) - plain;
        text.start += i < COUNT_OF(spellings) ? strlen(spellings[i][0]) : 1;
    }
    plain[length] = '\0';
    return true;
}

typedef struct {
    const char *name;
    double factor;
} Named;

static const Named lengths[] = {{"m", 1},           {"km", 1e3},         {"cm", 1e-2},         {"mm", 1e-3},
                                {"um", 1e-6},       {"nm", 1e-9},        {"meter", 1},         {"metre", 1},
                                {"kilometer", 1e3}, {"kilometre", 1e3},  {"centimeter", 1e-2}, {"centimetre", 1e-2},
                                {"megametre", 1e6}, {"angstrom", 1e-10}, {"ft", 0.3048}};

static const Named times[] = {{"s", 1},      {"sec", 1},    {"second", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9},
                              {"ps", 1e-12}, {"fs", 1e-15}, {"min", 60},   {"h", 3600},  {"hr", 3600}, {"hour", 3600}};

/* The longest name that starts the text. A spelled-out one may be a plural. */
static size_t match(const char *text, const Named *names, size_t count, double *factor) {
    size_t longest = 0;
    for (const Named *named = names; named < names + count; named++) {
        const size_t length = strlen(named->name);
        if (length > longest && strncmp(text, named->name, length) == 0) {
            longest = length + (length > 3 && text[length] == 's');
            *factor = named->factor;
        }
    }
    return longest;
}

/* "ms" is a metre times a second, as in ms^-1, unless a length has come before it, as in mm/ms. */
static bool read_name(const char **at, bool after_length, Unit *unit) {
    double length_factor = 1, time_factor = 1;
    const size_t length = match(*at, lengths, COUNT_OF(lengths), &length_factor);
    const size_t time = match(*at, times, COUNT_OF(times), &time_factor);
    const bool is_time = time > 0 && (length == 0 || (after_length && time > length));
    *unit = is_time ? (Unit){{0, 1}, 1, 1, time_factor} : (Unit){{1, 0}, 1, length_factor, 1};
    *at += is_time ? time : length;
    return is_time || length > 0;
}

static int read_power(const char **at) {
    const char *start = *at + (**at == '^');
    const bool in_brackets = start > *at && *start == '(';
    start += in_brackets;
    if (!isdigit((unsigned char)start[*start == '-' || *start == '+']))
        return 1;
    char *end;
    const long power = strtol(start, &end, 10);
    *at = end + (in_brackets && *end == ')');
    return power < -LARGEST_POWER || power > LARGEST_POWER ? 0 : (int)power;
}

static bool multiply(Unit *product, Unit unit, int power) {
    product->dimensions.length += power * unit.dimensions.length;
    product->dimensions.time += power * unit.dimensions.time;
    product->number *= pow(unit.number, power);
    product->length_factor *= pow(unit.length_factor, power);
    product->time_factor *= pow(unit.time_factor, power);
    return power != 0 && abs(product->dimensions.length) <= LARGEST_POWER &&
           abs(product->dimensions.time) <= LARGEST_POWER;
}

/* "/", "per", or the "p" of "kmps". */
static bool read_division(const char **at) {
    const bool abbreviated = strcmp(*at, "ps") == 0;
    const size_t length = **at == '/' || (abbreviated && (*at)[-1] == 'm') ? 1 : strncmp(*at, "per", 3) == 0 ? 3 : 0;
    *at += length;
    return length > 0;
}

/* Up to the end or a closing bracket. A division holds for one factor. */
static bool read_product(const char **at, int depth, bool after_length, Unit *product) {
    *product = one;
    for (int sign = 1; *(*at += strspn(*at, " *._#")) && **at != ')';) {
        Unit factor = one;
        if (read_division(at)) {
            sign = -1;
            continue;
        }
        after_length |= product->dimensions.length != 0;
        if (**at == '(') {
            ++*at;
            if (depth == MAX_DEPTH || !read_product(at, depth + 1, after_length, &factor) || **at != ')')
                return false;
            ++*at;
        } else if (isdigit((unsigned char)(*at)[**at == 'x'])) {
            char *end;
            factor.number = strtod(*at + (**at == 'x'), &end);
            *at = end;
        } else if (!read_name(at, after_length, &factor)) {
            return false;
        }
        if (!multiply(product, factor, sign * read_power(at)))
            return false;
        sign = 1;
    }
    return true;
}

/* `is_signed` says whether the text has any way to show a negative power. */
static bool parse(Span text, Unit *unit, bool *is_signed) {
    char padded[1 + LONGEST_UNIT] = " ";
    const char *at = padded + 1;
    if (!span_size(text) || !respell(text, padded + 1))
        return false;
    *is_signed = strpbrk(at, "/-^*") != NULL;
    return read_product(&at, 0, false, unit) && !*at;
}

bool unit_is_known(Span text) {
    Unit unit;
    return parse(text, &unit, &(bool){false}) && unit.dimensions.length != 0 && unit.dimensions.time != 0;
}

double unit_factor(Span text, Dimensions dimensions) {
    Unit unit;
    bool is_signed;
    if (!parse(text, &unit, &is_signed))
        return 0;
    const bool flip_length = !is_signed && unit.dimensions.length == -dimensions.length && dimensions.length < 0;
    const bool flip_time = !is_signed && unit.dimensions.time == -dimensions.time && dimensions.time < 0;
    if ((!flip_length && unit.dimensions.length != dimensions.length) ||
        (!flip_time && unit.dimensions.time != dimensions.time))
        return 0;
    const double factor =
        unit.number * pow(unit.length_factor, flip_length ? -1 : 1) * pow(unit.time_factor, flip_time ? -1 : 1);
    return isnormal(factor) ? factor : 0;
}

bool unit_is_unspecified(Span text) {
    static const char *const words[] = {"",     "1",        "si",        "siunits",        "au",    "arb",
                                        "arbu", "arbunits", "arbitrary", "arbitraryunits", "count", "counts"};
    char letters[LONGEST_UNIT];
    size_t length = 0;
    for (const char *at = text.start; at < text.end && length + 1 < sizeof letters; at++)
        if (isalnum((unsigned char)*at) || *at & 0x80)
            letters[length++] = (char)tolower((unsigned char)*at);
    letters[length] = '\0';
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcmp(letters, words[i]) == 0)
            return true;
    return false;
}
