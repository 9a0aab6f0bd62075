/* Which columns of a sheet hold the velocities and f, as far as their names tell, and in what units. */
#ifndef BOLTZ_TABLE_COLUMNS_H
#define BOLTZ_TABLE_COLUMNS_H

#include "protocol/table/columns/meaning.h"
#include "protocol/table/sheet.h"

enum { NO_COLUMN = -1, VALUE = 3, SLOTS = 4 };

/* The slots are vx, vy, vz and VALUE. */
typedef struct {
    int column[SLOTS];
    Meaning meaning[SLOTS];
    double factor[SLOTS]; /* into the job's units, after columns_convert */
} Columns;

extern const char *const slot_names[SLOTS];

/* Gives each slot the column whose name claims it most surely, or NO_COLUMN. Fails if two claim it alike. */
bool columns_by_name(const Sheet *sheet, Columns *columns, BoltzFaults *faults);

void columns_assign(const Sheet *sheet, Columns *columns, int slot, int column);
bool columns_include(const Columns *columns, int column);

/* Sets the factors of the slots that have a column. Fails on a unit that cannot be converted. */
bool columns_convert(const Sheet *sheet, const BoltzTableRequest *request, Columns *columns);

/* Fails at the first cell of those columns that is not a finite number. */
bool columns_check(const Sheet *sheet, const Columns *columns, BoltzFaults *faults);

#endif
