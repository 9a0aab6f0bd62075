/* What boltz-solve keeps of a run in place of a store. Moments are in memory, and coefficients on disk.
 *
 * The file, which --save writes and --from reads, is a signature, the job without its bulk data on one line, and then
 * frames: each output after its moments, and last the summary. So it is read without touching the coefficients. */
#ifndef BOLTZ_SERVER_SOLVE_SAVED_RUN_H
#define BOLTZ_SERVER_SOLVE_SAVED_RUN_H

#include "protocol/dataset.h"

#include <stdio.h>

/* Starts as all zeros, and is released even after a failure. */
typedef struct {
    FILE *file; /* NULL if only the last output is kept */
    BoltzBuffer job, summary, last_output;
    int count;
    BoltzBuffer moments, times, places; /* for each output a BoltzBytes, a double, and its offset in the file */
    BoltzArena memory;
} SavedRun;

/* Takes over `file`, an empty one for all outputs; or with -1 keeps only the last. */
bool saved_run_start(SavedRun *run, BoltzBytes request, int file, BoltzFaults *faults);

/* Keeps outputs and the summary, and ignores other frames. */
bool saved_run_add(SavedRun *run, const BoltzFrame *frame, BoltzFaults *faults);

bool saved_run_load(SavedRun *run, const char *path, BoltzFaults *faults);

/* Lasts until the next change. */
BoltzRun saved_run_view(SavedRun *run);

void saved_run_release(SavedRun *run);

#endif
