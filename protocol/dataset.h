/* A whole run as one NetCDF-4 file. docs/formats.md has its layout.
 *
 * The work has two halves. A plan checks the request and fixes one grid for all outputs. The writer then takes the
 * plan's head and the outputs, one at a time. Only the writer needs libnetcdf, which is slow to load and not made for
 * threads, so only the program boltz-netcdf links it. */
#ifndef BOLTZ_PROTOCOL_DATASET_H
#define BOLTZ_PROTOCOL_DATASET_H

#include "protocol/field.h"
#include "protocol/result.h"

#define BOLTZ_DATASET_MEDIA_TYPE "application/x-netcdf"

/* A run with at least one output, wherever it is stored. */
typedef struct {
    BoltzResultPieces pieces;
    const double *times;
    /* Appends a BOLTZ_FRAME_OUTPUT to an empty `frame`, or reports why it cannot. */
    bool (*read_output)(void *context, int index, BoltzBuffer *frame, BoltzFaults *faults);
    void *context;
} BoltzRun;

typedef struct {
    int first, count; /* of the outputs */
    double values;    /* of f, in all */
    BoltzBuffer head; /* one line of JSON, with its newline */
} BoltzDatasetPlan;

/* Takes the parameters of a field, but for `format`. `limits` applies to each output's field. `plan` starts as all
 * zeros, and its head is released even if this fails. */
bool boltz_dataset_plan(const BoltzRun *run, const BoltzParameter *parameters, int count, const BoltzLimits *limits,
                        BoltzDatasetPlan *plan, BoltzFaults *faults);

typedef struct BoltzDataset BoltzDataset;

/* NULL on failure. The file may be unlinked once this returns. */
BoltzDataset *boltz_dataset_create(const char *path, BoltzBytes head, BoltzFaults *faults);

bool boltz_dataset_wants_more(const BoltzDataset *dataset);
bool boltz_dataset_add(BoltzDataset *dataset, BoltzBytes output);

/* Releases the dataset. False if this or any earlier step failed, which is reported to the faults of its creation. */
bool boltz_dataset_close(BoltzDataset *dataset);

#endif
