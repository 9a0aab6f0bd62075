/* Completes what the names say by what the numbers show. Whatever the names leave open is a guess, and the user is
 * told how the columns were taken. */
#include "protocol/table/grid/grid.h"
#include "protocol/table/grid/scatter.h"

#include <stdio.h>

enum { MAX_SPARE_COLUMNS = 16 };

typedef struct {
    const Sheet *sheet;
    const BoltzTableRequest *request;
    Columns columns;
    int rank; /* of the grid: the dimension, or 2 for data that is symmetric about an axis */
    bool about_x, guessed;
} Choice;

#define HEADER_FAULT(choice, format, ...)                                                                              \
    BOLTZ_TABLE_FAULT((choice)->request->faults, "the table's header, on line %zu, " format,                           \
                      (choice)->sheet->header_line, __VA_ARGS__)

static bool has(const Choice *choice, int slot) {
    return choice->columns.column[slot] != NO_COLUMN;
}

static bool is_needed(const Choice *choice, int slot) {
    return slot < choice->rank || slot == VALUE;
}

static void drop_axis(Choice *choice, int axis) {
    for (; axis < VALUE; axis++)
        columns_assign(choice->sheet, &choice->columns, axis,
                       axis + 1 < VALUE ? choice->columns.column[axis + 1] : NO_COLUMN);
}

/* A speed across the axis is never negative. If vperp is, it is one component, and the data lies in a plane. */
static bool read_symmetry(Choice *choice) {
    if (!has(choice, 1) || !choice->columns.meaning[1].transverse)
        return true;
    for (size_t row = 0; row < choice->sheet->rows; row++)
        if (sheet_cell(choice->sheet, row, choice->columns.column[1]) < 0)
            return choice->guessed = true;
    if (choice->request->dimension == 2)
        return HEADER_FAULT(
            choice, "has %s, so f is symmetric about an axis in 3D, and is not f in a plane; set \"dimension\" to 3",
            sheet_column_place(choice->sheet, choice->columns.column[1]).text);
    choice->about_x = true;
    choice->rank = 2;
    drop_axis(choice, 2);
    return true;
}

/* In 2D, a third axis may be that of a slice, or a position; and "x,y,z" is how a surface is written. */
static bool reduce_to_plane(Choice *choice) {
    const Columns *columns = &choice->columns;
    if (choice->request->dimension != 2 || !has(choice, 2))
        return true;
    const Meaning third = columns->meaning[2];
    const bool is_velocity = third.sureness >= SURE_AS_SYMBOL && !third.numbered;
    if (!has(choice, 0) || !has(choice, 1)) {
        if (is_velocity)
            return HEADER_FAULT(choice, "has a column vz, but the dimension is %d", 2);
        drop_axis(choice, has(choice, 0));
        return choice->guessed = true;
    }
    for (int axis = 2; axis >= 0; axis--)
        if (sheet_is_constant(choice->sheet, columns->column[axis])) {
            drop_axis(choice, axis);
            choice->guessed |= axis != 2 || is_velocity;
            return true;
        }
    if (third.sureness >= columns->meaning[0].sureness && (is_velocity || has(choice, VALUE)))
        return HEADER_FAULT(choice, "has a column vz, but the dimension is %d", 2);
    drop_axis(choice, 2);
    return true;
}

typedef struct {
    int count, column[MAX_SPARE_COLUMNS];
} Spare;

/* A column that counts the rows, or is named as something else, can be neither a velocity nor f. */
static bool is_spare(const Choice *choice, int column, int wanted) {
    const Sheet *sheet = choice->sheet;
    const Span name = sheet->columns[column].name;
    const bool counts_rows =
        sheet_counts_up(sheet->cells + column * sheet->column_stride, sheet->rows, sheet->row_stride);
    const bool is_label = column == 0 && sheet->header_line && !span_size(name);
    const Role role = meaning_of(name).role;
    const bool would_be_f = !has(choice, VALUE) && (column + 1 == sheet->width || wanted == 1);
    return !columns_include(&choice->columns, column) && role != ROLE_LOGARITHM &&
           (role != ROLE_CURVILINEAR || would_be_f) && !is_label &&
           !(counts_rows && (column == 0 || sheet->width > choice->rank + 1));
}

/* Columns without numbers, and then constant ones, are left out only while there are too many. */
static Spare find_spare(const Choice *choice, int wanted) {
    Spare spare = {0};
    for (int strictness = 0; strictness < 3 && (strictness == 0 || spare.count > wanted); strictness++) {
        spare.count = 0;
        for (int column = 0; column < choice->sheet->width && spare.count < MAX_SPARE_COLUMNS; column++)
            if (is_spare(choice, column, wanted) && (strictness < 1 || sheet_has_numbers(choice->sheet, column)) &&
                (strictness < 2 || !sheet_is_constant(choice->sheet, column)))
                spare.column[spare.count++] = column;
    }
    return spare;
}

/* f comes last, unless it is the one column whose values do not recur. Returns whether it moved. */
static bool move_value_last(const Sheet *sheet, Spare *spare, Tally *scratch) {
    int value = NO_COLUMN;
    if (tally_suggests_axis(sheet, spare->column[spare->count - 1], scratch))
        for (int i = 0, others = 0; i + 1 < spare->count; i++)
            if (!tally_suggests_axis(sheet, spare->column[i], scratch))
                value = others++ ? NO_COLUMN : i;
    if (value == NO_COLUMN)
        return false;
    const int column = spare->column[value];
    for (; value + 1 < spare->count; value++)
        spare->column[value] = spare->column[value + 1];
    spare->column[value] = column;
    return true;
}

static bool refuse_columns(const Choice *choice, const Spare *spare) {
    const Sheet *sheet = choice->sheet;
    const char *expected = choice->rank == 3 ? "vx,vy,vz,f" : choice->about_x ? "vpar,vperp,f" : "vx,vy,f";
    int lacking = 0;
    while (has(choice, lacking) || !is_needed(choice, lacking))
        lacking++;
    if (!sheet->header_line)
        return BOLTZ_TABLE_FAULT(choice->request->faults,
                                 "%s of the table has %d columns and no header to name them; a %dD table has one row "
                                 "for each point, with the columns %s",
                                 sheet_row_place(sheet, 0).text, sheet->width, choice->request->dimension, expected);
    if (lacking == VALUE && spare->count > 1)
        return HEADER_FAULT(choice, "lacks the column f: %s and %s could both be it, so name one of them f",
                            sheet_column_place(sheet, spare->column[0]).text,
                            sheet_column_place(sheet, spare->column[1]).text);
    const bool misses_value = !has(choice, VALUE) && spare->count == 0;
    return HEADER_FAULT(choice, "lacks the column %s; a %dD table has %s%s", slot_names[lacking],
                        choice->request->dimension, expected, misses_value ? ", and this one has no column for f" : "");
}

static bool guess_the_rest(Choice *choice, Tally *scratch) {
    const Sheet *sheet = choice->sheet;
    int wanted = 0;
    for (int slot = 0; slot < SLOTS; slot++)
        wanted += is_needed(choice, slot) && !has(choice, slot);
    if (wanted == 0)
        return true;
    Spare spare = find_spare(choice, wanted);
    if (spare.count != wanted)
        return refuse_columns(choice, &spare);
    const bool reordered = wanted > 1 && !has(choice, VALUE) && move_value_last(sheet, &spare, scratch);
    for (int slot = 0, next = 0; slot < SLOTS; slot++)
        if (is_needed(choice, slot) && !has(choice, slot))
            columns_assign(sheet, &choice->columns, slot, spare.column[next++]);
    /* Bare numbers in the usual order are the one case that needs no names. */
    choice->guessed |= reordered || sheet->width != wanted || span_size(sheet->preamble) > 0;
    return true;
}

static bool has_doubtful_name(const Choice *choice) {
    const Meaning *meanings = choice->columns.meaning;
    for (int slot = 0; slot < SLOTS; slot++) {
        const Meaning *meaning = &meanings[slot];
        if (!is_needed(choice, slot) || meaning->role == ROLE_UNKNOWN)
            continue;
        const bool is_weak = slot == VALUE
                                 ? meaning->sureness < SURE_AS_SYMBOL && choice->sheet->width > choice->rank + 1
                                 : meaning->sureness == SURE_AS_INDEX || meaning->sureness == SURE_AS_LETTER ||
                                       meaning->sureness != meanings[0].sureness;
        if (is_weak || meaning->has_extras)
            return true;
    }
    return false;
}

static void report_choice(const Choice *choice) {
    char text[BOLTZ_WARNING_SIZE];
    for (int slot = 0, used = 0; slot < SLOTS; slot++)
        if (is_needed(choice, slot))
            used += snprintf(text + used, sizeof text - used, "%s%s as %s",
                             slot == 0       ? ""
                             : slot == VALUE ? " and "
                                             : ", ",
                             sheet_column_place(choice->sheet, choice->columns.column[slot]).text, slot_names[slot]);
    if (choice->about_x)
        boltz_warn(choice->request->warnings,
                   "the table was taken as symmetric about the vx axis, with %s as vx, %s as the distance from that "
                   "axis, and %s as f, without a factor of 2 pi vperp",
                   sheet_column_place(choice->sheet, choice->columns.column[0]).text,
                   sheet_column_place(choice->sheet, choice->columns.column[1]).text,
                   sheet_column_place(choice->sheet, choice->columns.column[VALUE]).text);
    else if (choice->guessed || has_doubtful_name(choice))
        boltz_warn(choice->request->warnings, "the table was read with %s; a header vx,vy,%sf leaves no doubt", text,
                   choice->rank == 3 ? "vz," : "");
}

bool grid_from_points(const Sheet *sheet, const Columns *named, Tally *scratch, const BoltzTableRequest *request,
                      BoltzTable *table) {
    Choice choice = {sheet, request, *named, .rank = request->dimension};
    if (!read_symmetry(&choice) || !reduce_to_plane(&choice) || !guess_the_rest(&choice, scratch) ||
        !columns_check(sheet, &choice.columns, request->faults))
        return false;
    /* Under names, and in an array, every row is meant as one. */
    const size_t strays =
        sheet->lines && named->column[0] == NO_COLUMN ? scatter_count_strays(sheet, &choice.columns) : 0;
    const Sheet rows = sheet_from_row(sheet, strays);
    choice.guessed |= strays > 0;
    report_choice(&choice);
    if (strays > 0)
        boltz_warn(
            request->warnings,
            "the rows of the table were taken to start on %s, as the numbers above it are no point of their grid",
            sheet_row_place(&rows, 0).text);
    if (!columns_convert(sheet, request, &choice.columns) || !scatter_rows(&rows, &choice.columns, request, table))
        return false;
    table->about_x = choice.about_x;
    return true;
}
