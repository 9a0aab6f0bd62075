/* The processes that solve one job: MPI's ranks in boltz-solve-mpi, and this one alone in boltz-solve. */
#ifndef BOLTZ_SERVER_SOLVE_TEAM_H
#define BOLTZ_SERVER_SOLVE_TEAM_H

#include "core/base/machine.h"
#include "protocol/text/buffer.h"

BoltzTeam team_join(void);

/* Gives every rank the contents of rank 0's buffer. */
void team_share(BoltzBuffer *buffer);

/* Every rank leaves together. */
void team_leave(void);

/* After a failure that the other ranks may not share: ends them too, rather than leave them waiting. */
void team_abandon(void);

#endif
