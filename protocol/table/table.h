/* Samples of f from an uploaded file. Faults are reported at BOLTZ_TABLE_PLACE. */
#ifndef BOLTZ_TABLE_TABLE_H
#define BOLTZ_TABLE_TABLE_H

#include "core/base/arena.h"
#include "protocol/axis.h"
#include "protocol/faults.h"

#define BOLTZ_TABLE_PLACE "/initial/values"
#define BOLTZ_TABLE_FAULT(faults, ...) boltz_fault(faults, BOLTZ_SENSELESS, BOLTZ_TABLE_PLACE, __VA_ARGS__)

typedef struct {
    int rank; /* at most 3 */
    size_t shape[3];
    double *axes[3]; /* increasing; NULL unless the file has coordinates */
    double *values;  /* finite; last axis fastest */
} BoltzTable;

typedef struct {
    int dimension; /* 2 or 3 */
    size_t most_values;
    BoltzArena *memory; /* receives the table's arrays */
    BoltzFaults *faults;
} BoltzTableRequest;

/* Tells NPY from CSV by the contents. */
bool boltz_table_read(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table);

/* Axes of length 1 are dropped. The rank need not match the dimension. */
bool boltz_npy_read(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table);
bool boltz_csv_read(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table);

#endif
