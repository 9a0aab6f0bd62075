#include "client/cli/variations.h"

#include "client/cli/console.h"
#include "client/cli/edit.h"
#include "protocol/text/number.h"

#include <math.h>
#include <stdio.h>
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

static size_t count_values(const Variations *variations, int key) {
    return variations->starts[key].size / sizeof(size_t);
}

static bool add_value(Variations *variations, int key, const char *value) {
    BoltzBuffer *text = &variations->texts[key], *starts = &variations->starts[key];
    boltz_buffer_append(starts, &text->size, sizeof text->size);
    boltz_buffer_append(text, value, strlen(value) + 1);
    if (text->failed || starts->failed)
        return FAIL_MEMORY();
    return variations->combinations * count_values(variations, key) <= MAX_SWEEP_JOBS ||
           FAIL_USAGE("the sweep has more jobs than the limit of %d", MAX_SWEEP_JOBS);
}

/* How many numbers `value` has with colons between, of which the first three are kept; 0 if it holds anything else. */
static int read_range(const char *value, double numbers[3]) {
    int count = 0;
    for (bool more = true; more; count++) {
        value += strspn(value, " ");
        const size_t length = strcspn(value, ": ");
        double number;
        if (!boltz_number_parse(value, length, count < 3 ? &numbers[count] : &number))
            return 0;
        value += length + strspn(value + length, " ");
        if (*value && *value != ':')
            return 0;
        more = *value++ == ':';
    }
    return count;
}

static bool add_value_or_range(Variations *variations, int key, const char *value) {
    double range[3];
    const int numbers = same_key(variations->keys[key], "name") ? 0 : read_range(value, range);
    if (numbers < 2)
        return add_value(variations, key, value);
    if (numbers != 3 || range[2] < 2 || range[2] != floor(range[2]))
        return FAIL_USAGE("--vary %s: a range is FIRST:LAST:COUNT with a whole count from 2, such as 0:1:11, not %s",
                          variations->keys[key], value);
    const double steps = range[2] - 1, size = fmax(fabs(range[0]), fabs(range[1]));
    bool added = true;
    for (int i = 0; added && i <= steps; i++) {
        /* Rounding must not show, as 0.30000000000000004 or as 1e-17 for 0. */
        const double number = range[0] * ((steps - i) / steps) + range[1] * (i / steps);
        const bool is_end = i == 0 || i == steps;
        const int digits = is_end ? 15 : number == 0 ? 0 : 14 - (int)(floor(log10(size)) - floor(log10(fabs(number))));
        char text[BOLTZ_NUMBER_SIZE];
        snprintf(text, sizeof text, "%.*g", digits, digits > 0 ? number : 0);
        added = add_value(variations, key, text);
    }
    return added;
}

static bool split_values(Variations *variations, int key, char *list) {
    for (bool more = true; more;) {
        char *start = list + strspn(list, " "), *end = end_of_value(start);
        more = *end == ',';
        list = end + 1;
        while (end > start && end[-1] == ' ')
            end--;
        *end = '\0';
        if (end == start)
            return FAIL_USAGE("--vary %s has an empty value", variations->keys[key]);
        if (!add_value_or_range(variations, key, start))
            return false;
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
        if (!list || !split_values(variations, i, list))
            return false;
        for (int earlier = 0; earlier < i; earlier++)
            if (same_key(key, variations->keys[earlier]))
                return FAIL_USAGE("--vary %s is given twice; put its values in one list", key);
        variations->combinations *= count_values(variations, i);
    }
    return true;
}

void variations_release(Variations *variations) {
    for (int i = 0; i < variations->count; i++) {
        boltz_buffer_release(&variations->texts[i]);
        boltz_buffer_release(&variations->starts[i]);
    }
}

const char *variations_value(const Variations *variations, size_t combination, int key) {
    for (int later = variations->count - 1; later > key; later--)
        combination /= count_values(variations, later);
    const size_t *starts = (const size_t *)variations->starts[key].data;
    return variations->texts[key].data + starts[combination % count_values(variations, key)];
}
