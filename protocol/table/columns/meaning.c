/* A name is read as a number of its column, some words, a quantity, an axis and a unit, of which most may be absent:
 * "2: argon velocity_y [km/s]". Case and punctuation between the parts do not matter. */
#include "protocol/table/columns/meaning.h"

#include "protocol/table/columns/units.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 120, NO_AXIS = -1 };

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct {
    const char *word;
    Sureness sureness;
} Word;

static const Word axis_quantities[] = {
    {"v", SURE_AS_OURS},         {"vel", SURE_AS_WORD},
    {"velocity", SURE_AS_WORD},  {"velocities", SURE_AS_WORD},
    {"speed", SURE_AS_WORD},     {"c", SURE_AS_SYMBOL},
    {"u", SURE_AS_SYMBOL},       {"w", SURE_AS_SYMBOL},
    {"xi", SURE_AS_SYMBOL},      {"\u03BE", SURE_AS_SYMBOL},
    {"x", SURE_AS_POSITION},     {"points", SURE_AS_POSITION},
    {"coord", SURE_AS_POSITION}, {"coordinate", SURE_AS_POSITION},
    {"axis", SURE_AS_POSITION},  {"i", SURE_AS_INDEX},
    {"iv", SURE_AS_INDEX},       {"index", SURE_AS_INDEX},
};

static const Word value_words[] = {
    {"f", SURE_AS_OURS},         {"fv", SURE_AS_SYMBOL},           {"pdf", SURE_AS_SYMBOL},
    {"vdf", SURE_AS_SYMBOL},     {"df", SURE_AS_SYMBOL},           {"psd", SURE_AS_SYMBOL},
    {"dist", SURE_AS_SYMBOL},    {"distribution", SURE_AS_SYMBOL}, {"value", SURE_AS_LETTER},
    {"values", SURE_AS_LETTER},  {"density", SURE_AS_POSITION},    {"probability", SURE_AS_POSITION},
    {"count", SURE_AS_POSITION}, {"counts", SURE_AS_POSITION},
};

static const char *const curvilinear_words[] = {"speed", "theta", "phi",    "angle", "pitch",  "mu",     "energy",
                                                "r",     "vr",    "vtheta", "vphi",  "\u03B8", "\u03C6", NULL};
static const char *const logarithm_words[] = {"log", "log10", "ln", "logf", "log10f", "lnf", NULL};

static Span skip_any(Span text, const char *characters) {
    while (text.start < text.end && strchr(characters, *text.start))
        text.start++;
    return text;
}

/* Includes that of LaTeX: $v_{\perp}$. */
#define PUNCTUATION " \t_-.:$\\{}'\""

static bool take(Span *text, const char *word) {
    if (text->start == text->end || (isalnum((unsigned char)*text->start) && tolower(*text->start) != *word))
        return false;
    const Span rest = skip_any(*text, PUNCTUATION);
    const size_t length = strlen(word);
    if (span_size(rest) < length || strncasecmp(rest.start, word, length) != 0)
        return false;
    text->start = rest.start + length;
    return true;
}

/* Takes `word` only if the text has a break after it, which may be a capital: vxKmPerS. */
static bool take_whole(Span *text, const char *word) {
    Span rest = *text;
    if (!take(&rest, word))
        return false;
    const unsigned char next = rest.start < rest.end ? *rest.start : ' ';
    if (isalnum(next) && !(isupper(next) && islower((unsigned char)rest.start[-1])))
        return false;
    *text = rest;
    return true;
}

static bool take_axis(Span *text, Meaning *meaning) {
    static const struct {
        const char *word;
        int axis;
        bool numbered, transverse;
    } axes[] = {{"x", 0, false, false},
                {"y", 1, false, false},
                {"z", 2, false, false},
                {"0", 0, true, false},
                {"1", 1, true, false},
                {"2", 2, true, false},
                {"3", 3, true, false},
                {"par", 0, false, false},
                {"para", 0, false, false},
                {"parallel", 0, false, false},
                {"||", 0, false, false},
                {"\u2225", 0, false, false},
                {"perp1", 1, false, false},
                {"perp2", 2, false, false},
                {"perp_1", 1, false, false},
                {"perp_2", 2, false, false},
                {"perp", 1, false, true},
                {"per", 1, false, true},
                {"perpendicular", 1, false, true},
                {"\u22A5", 1, false, true}};
    const Span start = skip_any(*text, " ");
    const bool in_brackets = span_starts_with(start, "(") || span_starts_with(start, "[");
    for (size_t i = 0; i < COUNT_OF(axes); i++) {
        Span rest = {start.start + in_brackets, start.end};
        if (take_whole(&rest, axes[i].word) && (!in_brackets || take(&rest, ")") || take(&rest, "]"))) {
            *meaning = (Meaning){ROLE_AXIS, .axis = axes[i].axis, axes[i].numbered, axes[i].transverse};
            *text = rest;
            return true;
        }
    }
    return false;
}

/* "vx" or "x velocity". */
static bool take_component(Span *text, Meaning *meaning) {
    for (const Word *quantity = axis_quantities; quantity < axis_quantities + COUNT_OF(axis_quantities); quantity++) {
        Span after = *text;
        bool found = take(&after, quantity->word) && take_axis(&after, meaning);
        for (int axis = 0; !found && axis < 3 && quantity->sureness == SURE_AS_WORD; axis++) {
            after = *text;
            found = take(&after, (char[]){"xyz"[axis], '\0'}) && take_whole(&after, quantity->word);
            if (found)
                *meaning = (Meaning){ROLE_AXIS, .axis = axis};
        }
        if (found) {
            meaning->sureness = quantity->sureness;
            *text = after;
            return true;
        }
    }
    return false;
}

static bool take_letter(Span *text, Meaning *meaning) {
    static const Word trios[] = {{"xyz", SURE_AS_POSITION}, {"uvw", SURE_AS_LETTER}, {"ijk", SURE_AS_INDEX}};
    for (size_t i = 0; i < COUNT_OF(trios); i++)
        for (int axis = 0; axis < 3; axis++)
            if (take_whole(text, (char[]){trios[i].word[axis], '\0'})) {
                *meaning = (Meaning){ROLE_AXIS, trios[i].sureness, .axis = axis};
                return true;
            }
    return false;
}

static bool take_any(Span *text, const char *const *words) {
    while (*words && !take_whole(text, *words))
        words++;
    return *words != NULL;
}

static bool take_word(Span *text, Meaning *meaning) {
    for (size_t i = 0; i < COUNT_OF(value_words); i++)
        if (take_whole(text, value_words[i].word)) {
            *meaning = (Meaning){ROLE_VALUE, value_words[i].sureness, .axis = NO_AXIS};
            return true;
        }
    meaning->role = take_any(text, curvilinear_words) ? ROLE_CURVILINEAR
                    : take_any(text, logarithm_words) ? ROLE_LOGARITHM
                                                      : ROLE_UNKNOWN;
    return meaning->role != ROLE_UNKNOWN;
}

/* The arguments of f(vx, vy) are no unit. */
static Span skip_arguments(Span text) {
    Span inside = skip_any(text, " ");
    if (!take(&inside, "(") || !(take(&inside, "v") || take(&inside, "x") || take_whole(&inside, "c") ||
                                 take(&inside, "u") || take(&inside, "t,")))
        return text;
    const char *close = memchr(inside.start, ')', span_size(inside));
    return close && !span_contains((Span){inside.start, close}, "/") && !unit_is_known(text)
               ? (Span){close + 1, text.end}
               : text;
}

/* The last bracket of a name, as in "vx of argon (m/s)". It is empty if the name does not end in one. */
static Span last_bracket(Span text) {
    int depth = 0;
    for (const char *at = text.end; at > text.start; at--) {
        depth += (at[-1] == ')' || at[-1] == ']') - (at[-1] == '(' || at[-1] == '[');
        if (depth <= 0)
            return at == text.end ? (Span){0} : (Span){at - 1, text.end};
    }
    return (Span){0};
}

static void read_unit(Span rest, Meaning *meaning) {
    rest = span_trim(skip_any(rest, PUNCTUATION ","));
    while (rest.end > rest.start && strchr(",;", rest.end[-1]))
        rest.end--;
    meaning->states_unit = take(&rest, "/") || take_whole(&rest, "in");
    rest = span_trim(skip_any(rest, "_ "));
    const Span bracket = last_bracket(rest);
    if (!meaning->states_unit && span_size(bracket) && (bracket.start == rest.start || !unit_is_known(rest))) {
        meaning->has_extras |= bracket.start > rest.start;
        meaning->states_unit = true;
        rest = bracket;
    }
    meaning->unit = rest;
    meaning->has_extras |= span_size(rest) && !meaning->states_unit && !unit_is_known(rest);
}

/* "2:", "[2]" or "(2)". */
static Span skip_column_number(Span name) {
    const Span digits = skip_any(name, "[($"), rest = skip_any(digits, "0123456789");
    return rest.start > digits.start ? skip_any(rest, "])") : name;
}

Meaning meaning_of(Span name) {
    Meaning meaning = {ROLE_UNKNOWN, .axis = NO_AXIS};
    if (span_size(name) == 0 || span_size(name) > LONGEST_NAME)
        return meaning;
    Span rest = skip_column_number(name);
    for (bool skipped_words = false;; skipped_words = true) {
        rest = skip_any(rest, PUNCTUATION);
        if (take_component(&rest, &meaning) || take_word(&rest, &meaning) || take_letter(&rest, &meaning)) {
            meaning.has_extras = skipped_words;
            break;
        }
        Span next = rest;
        const char *word = next.start;
        while (next.start < next.end && isalnum((unsigned char)*next.start))
            next.start++;
        if (next.start == word || (skipped_words && unit_is_known((Span){word, next.end})))
            break;
        rest = next;
    }
    if (span_starts_with(skip_any(rest, " "), "=")) /* a parameter, as in "x = 0.5" */
        return (Meaning){ROLE_UNKNOWN, .axis = NO_AXIS};
    read_unit(meaning.role == ROLE_AXIS ? rest : skip_arguments(rest), &meaning);
    return meaning;
}
