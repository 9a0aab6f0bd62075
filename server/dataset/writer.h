/* Having boltz-netcdf write a dataset.
 *
 * A process of its own keeps libnetcdf and HDF5 out of the daemon: they are not made for threads, may crash on a full
 * disk, and would triple the time that boltz-solve takes to start. It gets the plan's head and then the outputs on its
 * standard input, so neither side holds more than one output. Its file loses its name as soon as both have it open,
 * and so goes away however they end. */
#ifndef BOLTZ_SERVER_DATASET_WRITER_H
#define BOLTZ_SERVER_DATASET_WRITER_H

#include "protocol/dataset.h"

enum { NOT_IMPLEMENTED = 501 };

/* Reports NOT_IMPLEMENTED if this installation has no writer. */
bool dataset_writer_exists(BoltzFaults *faults);

/* Descriptors that end the work early; -1 for none. */
typedef struct {
    int stop;   /* when it becomes readable */
    int client; /* a socket, when its other end closes */
} DatasetInterruptions;

/* Returns a file without a name in `folder` that holds the dataset, or -1. */
int dataset_write(const BoltzRun *run, const BoltzDatasetPlan *plan, const char *folder,
                  DatasetInterruptions interruptions, BoltzFaults *faults);

#endif
