/* What a plan is asked for, from either form of the options. */
#ifndef BOLTZ_LIBRARY_REQUEST_H
#define BOLTZ_LIBRARY_REQUEST_H

#include "core/library/grid.h"
#include "core/library/options.h"

/* It borrows from the options, and from the arena that it was read with. */
typedef struct {
    int species_count;
    BoltzGrid grids[BOLTZ_MAX_SPECIES];                             /* not yet complete */
    BoltzKernelModel kernels[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES]; /* [a][b] for a <= b */
    double restitutions[BOLTZ_MAX_SPECIES][BOLTZ_MAX_SPECIES];      /* likewise */
    double accuracy;
    int threads;
    bool conserve;
} BoltzRequest;

BoltzStatus boltz_request_of_struct(const BoltzGridOptions *options, BoltzRequest *request, BoltzError *error);
BoltzStatus boltz_request_of_options(const BoltzOptions *options, BoltzArena *arena, BoltzRequest *request,
                                     BoltzError *error);

/* The part of the second that sets the masses, the kernels and the restitutions, in a request that has its grids. */
void boltz_request_read_collisions(BoltzOptionReader *reader, BoltzRequest *request);

#endif
