/* The parts of the writer. After a failure each does nothing more, so only the last step needs to be checked. */
#ifndef BOLTZ_DATASET_NETCDF_FILE_H
#define BOLTZ_DATASET_NETCDF_FILE_H

#include "protocol/dataset/head.h"

#include <netcdf.h>

struct BoltzDataset {
    int file; /* NetCDF's id */
    json_object *head, *result;
    size_t added, outputs;
    int time_dimension, species_dimension;
    int field_variable;
    BoltzFaults *faults;
};

static inline bool dataset_is_sound(const BoltzDataset *dataset) {
    return dataset->faults->count == 0;
}

/* Makes a call to libnetcdf, unless something has failed. True if all is well afterwards. */
#define NETCDF(dataset, call) (dataset_is_sound(dataset) && dataset_check(dataset, call))
bool dataset_check(BoltzDataset *dataset, int status);

void dataset_put_text(BoltzDataset *dataset, int variable, const char *name, const char *text);

/* The result's unit for that name, or "1" in a job without units. */
const char *dataset_unit(const BoltzDataset *dataset, const char *name);

/* A variable of doubles in one piece on disk. Returns its id. */
int dataset_define(BoltzDataset *dataset, const char *name, int rank, const int *dimensions, const char *unit);

/* Each writes its part of output number `dataset->added`. */
void dataset_write_fields(BoltzDataset *dataset, BoltzBytes output);
void dataset_write_moments(BoltzDataset *dataset, BoltzBytes output);

#endif
