#include "protocol/table/columns/columns.h"

const char *const slot_names[SLOTS] = {"vx", "vy", "vz", "f"};

static int strength(Meaning meaning) {
    return 2 * (int)meaning.sureness + !meaning.has_extras;
}

/* The columns that name their axes in one way, such as u, v, w. */
typedef struct {
    int members;
    bool has_zero; /* so v1 is the second axis */
} Family;

static void count_families(const Sheet *sheet, Family *families) {
    for (int column = 0; column < sheet->width; column++) {
        const Meaning meaning = meaning_of(sheet->columns[column].name);
        families[meaning.sureness].members += meaning.role == ROLE_AXIS;
        families[meaning.sureness].has_zero |= meaning.numbered && meaning.axis == 0;
    }
}

/* One letter alone may stand for anything: in "x,y,u", u is f. */
static int slot_of(Meaning meaning, const Family *family) {
    if (meaning.role != ROLE_AXIS)
        return meaning.role == ROLE_VALUE ? VALUE : NO_COLUMN;
    const int axis = meaning.axis - (meaning.numbered && !family->has_zero);
    return axis < VALUE && (family->members > 1 || meaning.sureness >= SURE_AS_SYMBOL) ? axis : NO_COLUMN;
}

bool columns_by_name(const Sheet *sheet, Columns *columns, BoltzFaults *faults) {
    int rival[SLOTS] = {NO_COLUMN, NO_COLUMN, NO_COLUMN, NO_COLUMN};
    Family families[SURE_AS_OURS + 1] = {0};
    count_families(sheet, families);
    *columns = (Columns){.column = {NO_COLUMN, NO_COLUMN, NO_COLUMN, NO_COLUMN}};
    for (int column = 0; column < sheet->width; column++) {
        const Meaning meaning = meaning_of(sheet->columns[column].name);
        const int slot = slot_of(meaning, &families[meaning.sureness]);
        if (slot == NO_COLUMN)
            continue;
        const int lead = columns->column[slot] == NO_COLUMN ? 1 : strength(meaning) - strength(columns->meaning[slot]);
        if (lead > 0)
            columns_assign(sheet, columns, slot, column);
        if (lead >= 0)
            rival[slot] = lead == 0 ? column : NO_COLUMN;
    }
    for (int slot = 0; slot < SLOTS; slot++) {
        if (rival[slot] == NO_COLUMN)
            continue;
        const Meaning *meaning = &columns->meaning[slot];
        if (meaning->has_extras && meaning->sureness < SURE_AS_SYMBOL) {
            columns->column[slot] = NO_COLUMN; /* "x_min" and "x_max" only seemed to say something */
            continue;
        }
        return BOLTZ_TABLE_FAULT(faults,
                                 "the table's header, on line %zu, names a column twice: %s and %s could both be %s",
                                 sheet->header_line, sheet_column_place(sheet, columns->column[slot]).text,
                                 sheet_column_place(sheet, rival[slot]).text, slot_names[slot]);
    }
    return true;
}

void columns_assign(const Sheet *sheet, Columns *columns, int slot, int column) {
    columns->column[slot] = column;
    columns->meaning[slot] = column == NO_COLUMN ? (Meaning){0} : meaning_of(sheet->columns[column].name);
}

bool columns_include(const Columns *columns, int column) {
    for (int slot = 0; slot < SLOTS; slot++)
        if (columns->column[slot] == column)
            return true;
    return false;
}

bool columns_check(const Sheet *sheet, const Columns *columns, BoltzFaults *faults) {
    for (size_t row = 0; row < sheet->rows; row++)
        for (int slot = 0; slot < SLOTS; slot++)
            if (columns->column[slot] != NO_COLUMN &&
                !sheet_check_cell(sheet, row, columns->column[slot], slot_names[slot], faults))
                return false;
    return true;
}
