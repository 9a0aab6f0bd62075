#include "client/cli/variations.h"

#include "client/cli/console.h"
#include "client/cli/edit.h"

#include <stdlib.h>
#include <string.h>

/* A comma inside brackets or quotes belongs to the value: [1,0] and max(vx,vy) are one each. */
static char *end_of_value(char *at) {
    int depth = 0;
    for (bool quoted = false; *at && (*at != ',' || depth > 0 || quoted); at++) {
        if (quoted && *at == '\\' && at[1])
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (!quoted)
            depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
    }
    return at;
}

static bool split_values(const char *key, char *list, Words *values) {
    if (!(values->items = calloc(strlen(list) / 2 + 1, sizeof *values->items)))
        return FAIL_MEMORY();
    for (bool more = true; more;) {
        char *start = list + strspn(list, " "), *end = end_of_value(start);
        more = *end == ',';
        list = end + 1;
        while (end > start && end[-1] == ' ')
            end--;
        *end = '\0';
        if (end == start)
            return FAIL_USAGE("--vary %s has an empty value", key);
        values->items[values->count++] = start;
    }
    return true;
}

bool variations_parse(Variations *variations, Words assignments) {
    if (assignments.count == 0 || assignments.count > MAX_VARIED_KEYS)
        return FAIL_USAGE("a sweep needs 1 to %d options such as --vary solver.modes=16,24,32", MAX_VARIED_KEYS);
    variations->combinations = 1;
    for (int i = 0; i < assignments.count; i++) {
        const char *key = variations->keys[variations->count++] = assignments.items[i];
        char *list = split_assignment("vary", assignments.items[i]);
        if (!list || !split_values(key, list, &variations->values[i]))
            return false;
        for (int earlier = 0; earlier < i; earlier++)
            if (same_key(key, variations->keys[earlier]))
                return FAIL_USAGE("--vary %s is given twice; put its values in one list", key);
        variations->combinations *= variations->values[i].count;
        if (variations->combinations > MAX_SWEEP_JOBS)
            return FAIL_USAGE("the sweep has more jobs than the limit of %d", MAX_SWEEP_JOBS);
    }
    return true;
}

void variations_release(Variations *variations) {
    for (int i = 0; i < variations->count; i++)
        free(variations->values[i].items);
}

const char *variations_value(const Variations *variations, size_t combination, int key) {
    for (int later = variations->count - 1; later > key; later--)
        combination /= variations->values[later].count;
    return variations->values[key].items[combination % variations->values[key].count];
}
