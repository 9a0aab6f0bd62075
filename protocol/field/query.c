#include "protocol/field.h"
#include "protocol/names.h"
#include "protocol/text/number.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    TIME,
    FORMAT,
    MIN,
    MAX,
    POINTS,
    MARGINAL,
    QUANTITY,
    SPECIES,
    SLICE_X,
    SLICE_Y,
    SLICE_Z,
    PARAMETERS,
    LONGEST_VALUE = 255
};

static const char *const parameter_names[] = {"time",     "format",  "min", "max", "points", "marginal",
                                              "quantity", "species", "vx",  "vy",  "vz",     NULL};
static const char *const format_names[] = {"json", "npy", "csv", "vtk", NULL};
static const char *const marginal_names[] = {"vx", "vy", "vz", "directions", NULL};
static const char *const quantity_names[] = {"f", "ratio", NULL};
enum { DIRECTIONS = 3, RATIO = 1 };

const char *boltz_field_extension(BoltzFieldFormat format) {
    return format_names[format];
}

const char *boltz_field_media_type(BoltzFieldFormat format) {
    return format == BOLTZ_FIELD_JSON  ? "application/json"
           : format == BOLTZ_FIELD_CSV ? "text/csv; charset=utf-8"
                                       : "application/octet-stream";
}

/* In lower case and without the blanks around commas. A query's decoding turns the plus of 1e+1 into a space, so any
 * other space was a plus. Brackets around a list are dropped. */
static void tidy(const char *value, char text[LONGEST_VALUE + 1]) {
    size_t length = strlen(value), used = 0;
    if (length >= 2 && value[0] == '[' && value[length - 1] == ']')
        value++, length -= 2;
    for (size_t i = 0; i < length; i++) {
        const bool at_edge = used == 0 || text[used - 1] == ',' || i + 1 == length || value[i + 1] == ',';
        if (value[i] != ' ' || !at_edge)
            text[used++] = value[i] == ' ' ? '+' : (char)tolower((unsigned char)value[i]);
    }
    text[used] = '\0';
}

static bool read_numbers(const BoltzParameter *parameter, char *text, int most, BoltzAxisNumbers *numbers,
                         BoltzFaults *faults) {
    for (const char *item; (item = strsep(&text, ","));)
        if (numbers->count == most || !boltz_number_parse(item, strlen(item), &numbers->values[numbers->count++]))
            return boltz_fault(faults, BOLTZ_MALFORMED, parameter->name, "must be a finite number%s, not \"%s\"",
                               most > 1 ? ", or one for each axis with commas between" : "", parameter->value);
    return true;
}

static bool read_number(const BoltzParameter *parameter, char *text, double *number, BoltzFaults *faults) {
    BoltzAxisNumbers numbers = {0};
    const bool valid = read_numbers(parameter, text, 1, &numbers, faults);
    *number = numbers.values[0];
    return valid;
}

static int read_word(const BoltzParameter *parameter, const char *word, const char *const *names, BoltzFaults *faults) {
    const int index = boltz_name_index(word, names);
    if (index < 0)
        boltz_fault(faults, BOLTZ_MALFORMED, parameter->name, "unknown value \"%s\"; %s", word,
                    boltz_name_hint("", names).text);
    return index;
}

static void read_value(int kind, const BoltzParameter *parameter, BoltzFieldQuery *query, BoltzFaults *faults) {
    char storage[LONGEST_VALUE + 1], *text = storage;
    tidy(parameter->value, text);
    if (kind == TIME) {
        query->has_time = read_number(parameter, text, &query->time, faults);
    } else if (kind == FORMAT) {
        const int format = read_word(parameter, text, format_names, faults);
        query->format = format < 0 ? BOLTZ_FIELD_JSON : format;
    } else if (kind == MARGINAL) {
        for (const char *word; (word = strsep(&text, ","));) {
            const int axis = read_word(parameter, word, marginal_names, faults);
            if (axis < 0)
                break;
            *(axis == DIRECTIONS ? &query->by_speed : &query->integrated[axis]) = true;
        }
    } else if (kind == QUANTITY) {
        query->as_ratio = read_word(parameter, text, quantity_names, faults) == RATIO;
    } else if (kind == SPECIES) {
        snprintf(query->species, sizeof query->species, "%s", parameter->value);
    } else if (kind >= SLICE_X) {
        query->sliced[kind - SLICE_X] = read_number(parameter, text, &query->slice[kind - SLICE_X], faults);
    } else {
        read_numbers(parameter, text, 3,
                     kind == MIN   ? &query->min
                     : kind == MAX ? &query->max
                                   : &query->points,
                     faults);
    }
}

bool boltz_field_query_read(const BoltzParameter *parameters, int count, BoltzFieldQuery *query, BoltzFaults *faults) {
    const int earlier_faults = faults->count + faults->omitted;
    bool seen[PARAMETERS] = {false};
    *query = (BoltzFieldQuery){0};
    for (int i = 0; i < count; i++) {
        const BoltzParameter parameter = {parameters[i].name, parameters[i].value ? parameters[i].value : ""};
        const int kind = boltz_name_index(parameter.name, parameter_names);
        if (kind < 0)
            boltz_fault(faults, BOLTZ_MALFORMED, parameter.name, "unknown parameter \"%.60s\"; %s", parameter.name,
                        boltz_name_hint(parameter.name, parameter_names).text);
        else if (seen[kind])
            boltz_fault(faults, BOLTZ_MALFORMED, parameter.name, "is given twice");
        else if (strlen(parameter.value) > LONGEST_VALUE)
            boltz_fault(faults, BOLTZ_MALFORMED, parameter.name, "is longer than %d bytes", LONGEST_VALUE);
        else
            read_value(kind, &parameter, query, faults);
        if (kind >= 0)
            seen[kind] = true;
    }
    return faults->count + faults->omitted == earlier_faults;
}
