/* A table in text, as programs and spreadsheets save it. */
#ifndef BOLTZ_TABLE_CSV_H
#define BOLTZ_TABLE_CSV_H

#include "protocol/table/sheet.h"

/* `sheet` starts as all zeros, and is released even if this fails. It has at most one cell for each byte of its text,
 * and a few rows more. */
bool csv_read_sheet(BoltzBytes file, const BoltzTableRequest *request, Sheet *sheet);

/* The file as UTF-8. `text` starts as all zeros, and is released even if this fails. */
bool csv_decode(BoltzBytes file, BoltzBuffer *text, BoltzFaults *faults);

#endif
