/* Samples of f, or particles, from an uploaded file. Faults are reported at BOLTZ_TABLE_PLACE.
 *
 * A file is read in three steps, each blind to the next:
 *   1. Its format gives a sheet: numbers in rows and columns, with their names (text/ and npy.c).
 *   2. The names give the meaning and the unit of each column (columns/).
 *   3. The rows become a grid, as one point each or as a matrix (grid/), or they become particles (particles/). */
#ifndef BOLTZ_TABLE_TABLE_H
#define BOLTZ_TABLE_TABLE_H

#include "core/base/arena.h"
#include "core/solve.h"
#include "protocol/axis.h"
#include "protocol/faults.h"
#include "protocol/limits.h"

#define BOLTZ_TABLE_PLACE "/initial/values"
#define BOLTZ_TABLE_FAULT(faults, ...) boltz_fault(faults, BOLTZ_SENSELESS, BOLTZ_TABLE_PLACE, __VA_ARGS__)

typedef struct {
    int rank; /* at most 3 */
    size_t shape[3];
    double *axes[3]; /* increasing; NULL where the file has no coordinates */
    double *values;  /* finite; last axis fastest */
    bool about_x;    /* the two axes are vx and the distance from the vx axis, for a job in 3D */
} BoltzTable;

typedef struct {
    int dimension;        /* 2 or 3 */
    bool si_units;        /* the job is in SI units, so a column in others is converted */
    bool has_coordinates; /* the job states them, so the file need not */
    const BoltzLimits *limits;
    BoltzArena *memory; /* receives the table's arrays */
    BoltzFaults *faults;
    BoltzWarnings *warnings; /* receives a sentence for each guess */
    bool of_particles;       /* only the size of the file limits their count, and their rows are checked later */
} BoltzTableRequest;

/* Tells the format by the contents. An NPY array loses its axes of length 1, and its rank need not match the
 * dimension.
 *
 * The limits bound the memory: gzip unpacks to at most `body_bytes`, and reading takes at most 19 bytes for each
 * unpacked one, and 1 MiB. The worst file is a matrix of empty cells, where one byte becomes itself unpacked, itself
 * decoded, a cell of the sheet and a value of the grid. */
bool boltz_table_read(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table);

/* What to take from a dump that has several snapshots or types. */
typedef struct {
    bool has_timestep;
    double timestep;
    const char *type; /* as the dump writes it, or "all", or NULL */
} BoltzDumpChoice;

/* The same for a file of particles. Its faults are reported at /initial/velocities. */
bool boltz_table_read_particles(BoltzBytes file, const BoltzDumpChoice *choice, const BoltzTableRequest *request,
                                BoltzParticles *particles);

#endif
