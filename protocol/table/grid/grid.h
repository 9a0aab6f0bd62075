/* The two ways in which a sheet holds a grid. */
#ifndef BOLTZ_TABLE_GRID_H
#define BOLTZ_TABLE_GRID_H

#include "protocol/table/columns/columns.h"
#include "protocol/table/grid/tally.h"

/* One point a row. `named` is from columns_by_name; the columns that it lacks are guessed. */
bool grid_from_points(const Sheet *sheet, const Columns *named, Tally *scratch, const BoltzTableRequest *request,
                      BoltzTable *table);

/* A matrix of f in 2D, with or without its coordinates in the first row and the first column. Four or more
 * columns have numbers. */
bool grid_from_matrix(const Sheet *whole, const BoltzTableRequest *request, BoltzTable *table);

/* Tells which way it is, and reads it. */
bool grid_from_sheet(const Sheet *sheet, const BoltzTableRequest *request, BoltzTable *table);

#endif
