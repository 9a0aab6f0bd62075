/* Gathers rows, one for each point and in any order, into a tensor grid. */
#ifndef BOLTZ_TABLE_SCATTER_H
#define BOLTZ_TABLE_SCATTER_H

#include "protocol/table/columns/columns.h"

/* The grid has an axis for each velocity that has a column. Fails unless every point has exactly one row. */
bool scatter_rows(const Sheet *sheet, const Columns *columns, const BoltzTableRequest *request, BoltzTable *table);

/* How many rows at the top are none, because the others make a whole grid without them: a line of parameters, or the
 * column numbers 0, 1, 2 that pandas writes for a header. */
size_t scatter_count_strays(const Sheet *sheet, const Columns *columns);

#endif
