#include "protocol/names.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

const char *const boltz_task_names[] = {"evolve", "collide", "transport", NULL};
const char *const boltz_axis_names[] = {"vx", "vy", "vz", NULL};

enum { LONGEST = 40 };

int boltz_name_index(const char *name, const char *const *names) {
    for (int i = 0; names[i]; i++)
        if (strcmp(name, names[i]) == 0)
            return i;
    return -1;
}

int boltz_choice_index(const char *choice, const char *const *names) {
    for (int i = 0; names[i]; i++)
        if (strcasecmp(choice, names[i]) == 0)
            return i;
    return -1;
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours; case is free. */
static int edit_distance(const char *typed, int typed_length, const char *name, int name_length) {
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= typed_length; i++)
        for (int j = 0; j <= name_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const int letter = tolower((unsigned char)typed[i - 1]);
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + (letter != name[j - 1]));
            if (i > 1 && j > 1 && letter == name[j - 2] && tolower((unsigned char)typed[i - 2]) == name[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[typed_length][name_length];
}

/* Symbols and synonyms that no count of edits would find. */
static const char *synonym_among(const char *typed, const char *const *names) {
    static const char *const synonyms[][2] = {
        {"n", "modes"},      {"n", "density"},          {"rho", "density"},    {"u", "velocity"},
        {"v", "velocity"},   {"t", "temperature"},      {"t", "time"},         {"dt", "step"},
        {"s", "scale"},      {"l", "half_width"},       {"m", "directions"},   {"method", "algorithm"},
        {"tol", "accuracy"}, {"tolerance", "accuracy"}, {"formula", "f"},      {"formula", "b"},
        {"expression", "f"}, {"expression", "b"},       {"gamma", "exponent"}, {"lambda", "exponent"},
        {"final", "end"},    {"stop", "end"},           {"data", "values"},    {"kind", "type"},
    };
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++)
        if (strcasecmp(typed, synonyms[i][0]) == 0 && boltz_name_index(synonyms[i][1], names) >= 0)
            return synonyms[i][1];
    return NULL;
}

static const char *nearest_name(const char *typed, const char *const *names) {
    const int length = (int)strnlen(typed, LONGEST + 1);
    const char *nearest = synonym_among(typed, names);
    if (nearest || length > LONGEST)
        return nearest;
    for (int shortest = LONGEST; *names; names++) {
        const int name_length = (int)strnlen(*names, LONGEST);
        const int distance = edit_distance(typed, length, *names, name_length);
        const bool contained =
            least(length, name_length) >= 3 && (strcasestr(*names, typed) || strcasestr(typed, *names));
        if (distance < shortest && (contained || distance <= (name_length + 1) / 3)) {
            shortest = distance;
            nearest = *names;
        }
    }
    return nearest;
}

BoltzHint boltz_name_hint(const char *name, const char *const *names) {
    BoltzHint hint = {""};
    const char *nearest = nearest_name(name, names);
    if (nearest) {
        snprintf(hint.text, sizeof hint.text, "did you mean \"%s\"?", nearest);
        return hint;
    }
    for (size_t i = 0, used = 0; names[i] && used < sizeof hint.text; i++)
        used += snprintf(hint.text + used, sizeof hint.text - used, "%s\"%s\"",
                         i == 0         ? "use "
                         : names[i + 1] ? ", "
                                        : " or ",
                         names[i]);
    return hint;
}
