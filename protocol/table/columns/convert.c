/* A job with a gas is in SI units, so its table is converted. Any other job is in the units of its table, whatever
 * they are, as long as the velocities share one. */
#include "protocol/table/columns/columns.h"
#include "protocol/table/columns/units.h"

#include <math.h>
#include <string.h>

static const Dimensions velocity = {1, -1}, phase_density = {-6, 3}, probability_density = {-3, 3};

/* A row of units goes before a part of the name that only might be one. */
static Span unit_of(const Sheet *sheet, const Columns *columns, int slot, bool *is_stated) {
    const Meaning *meaning = &columns->meaning[slot];
    const Span own_row = sheet->columns[columns->column[slot]].unit;
    const bool in_name = !span_size(own_row) || (unit_is_unspecified(own_row) && unit_is_known(meaning->unit));
    *is_stated = !in_name || meaning->states_unit;
    return in_name ? meaning->unit : own_row;
}

/* Leaves a factor of 0 where there is no unit. */
static bool read_factor(const Sheet *sheet, const BoltzTableRequest *request, Columns *columns, int slot) {
    bool is_stated;
    const Span unit = unit_of(sheet, columns, slot, &is_stated);
    const SheetPlace place = sheet_column_place(sheet, columns->column[slot]);
    double *factor = &columns->factor[slot];
    *factor = unit_factor(unit, slot == VALUE ? phase_density : velocity);
    if (*factor || !request->si_units || !span_size(unit))
        return true;
    if (slot == VALUE && (*factor = unit_factor(unit, probability_density))) {
        boltz_warn(request->warnings,
                   "%s of the table is a probability density, in %s; it was taken for one particle in a cubic metre",
                   place.text, span_excerpt(unit).text);
        return true;
    }
    if (unit_is_unspecified(unit) || (!is_stated && !unit_is_known(unit))) {
        if (!span_contains(unit, "SI"))
            boltz_warn(request->warnings,
                       "\"%s\" in %s of the table is no known unit, so no conversion was made for it",
                       span_excerpt(unit).text, place.text);
        return true;
    }
    return BOLTZ_TABLE_FAULT(request->faults,
                             "%s of the table has the unit \"%s\", which cannot be converted to %s; a job with \"gas\" "
                             "is in SI units, so convert the column, or leave the unit out if it is SI",
                             place.text, span_excerpt(unit).text, slot == VALUE ? "s^3/m^6" : "m/s");
}

/* A unit other than SI that the titles mention in one word or two, as in "# velocities in km/s". */
static Span unit_in_titles(Span text, Dimensions dimensions) {
    static const char *const breaks = " \t\r\n,;:=()[]\"";
    for (const char *previous = text.start; text.start < text.end;) {
        const Span word = {text.start, text.start + strcspn(text.start, breaks)}, pair = {previous, word.end};
        const bool divides = span_contains(word, "/") || span_contains(word, "-");
        const Span unit = divides && !unit_factor(word, dimensions) ? pair : word;
        const double factor = divides && word.end <= text.end ? unit_factor(unit, dimensions) : 0;
        if (factor && factor != 1)
            return unit;
        previous = word.start;
        text.start = word.end + 1;
    }
    return (Span){0};
}

static void warn_of_missing_units(const Sheet *sheet, const BoltzTableRequest *request, const Columns *columns,
                                  double shared) {
    bool lacking = false;
    for (int slot = 0; slot < VALUE; slot++)
        lacking |= columns->column[slot] != NO_COLUMN && !columns->factor[slot];
    const bool value_lacks = columns->column[VALUE] != NO_COLUMN && !columns->factor[VALUE];
    Span mentioned = shared ? (Span){0} : unit_in_titles(sheet->preamble, velocity);
    if (!span_size(mentioned) && value_lacks)
        mentioned = unit_in_titles(sheet->preamble, phase_density);
    if (span_size(mentioned))
        boltz_warn(request->warnings,
                   "the table mentions %s above its rows, but a column without a unit was taken as SI; write a unit as "
                   "in \"vx [km/s]\"",
                   span_excerpt(mentioned).text);
    if (shared && shared != 1 && lacking)
        boltz_warn(request->warnings,
                   "only some velocities of the table have a unit; the others were taken to have the same");
    if (shared && shared != 1 && value_lacks)
        boltz_warn(request->warnings,
                   "the velocities of the table were converted to m/s; f has no unit, and was taken to be in s^3/m^6");
}

bool columns_convert(const Sheet *sheet, const BoltzTableRequest *request, Columns *columns) {
    double shared = 0;
    for (int slot = 0; slot < SLOTS; slot++) {
        columns->factor[slot] = 0;
        if (columns->column[slot] != NO_COLUMN && !read_factor(sheet, request, columns, slot))
            return false;
        if (slot == VALUE || !columns->factor[slot])
            continue;
        if (shared && !request->si_units && fabs(columns->factor[slot] / shared - 1) > 1e-12)
            return BOLTZ_TABLE_FAULT(request->faults,
                                     "%s of the table has another unit than the velocity before it; give them the same",
                                     sheet_column_place(sheet, columns->column[slot]).text);
        shared = columns->factor[slot];
    }
    if (request->si_units)
        warn_of_missing_units(sheet, request, columns, shared);
    for (int slot = 0; slot < SLOTS; slot++)
        if (!request->si_units || !columns->factor[slot])
            columns->factor[slot] = request->si_units && slot != VALUE && shared ? shared : 1;
    return true;
}
