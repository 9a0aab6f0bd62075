/* MPI's default error handler ends every rank, so no call here is checked. */
#include "server/solve/team.h"

#include <mpi.h>
#include <stdint.h>
#include <stdlib.h>

enum { LARGEST_MESSAGE = 1 << 30 };

static int rank;

/* MPI_Allreduce does not promise every rank the same bits, and ranks that disagree would take different steps. */
static void sum(void *context, double *values, size_t count) {
    (void)context;
    MPI_Reduce(rank == 0 ? MPI_IN_PLACE : values, rank == 0 ? values : NULL, (int)count, MPI_DOUBLE, MPI_SUM, 0,
               MPI_COMM_WORLD);
    MPI_Bcast(values, (int)count, MPI_DOUBLE, 0, MPI_COMM_WORLD);
}

BoltzTeam team_join(void) {
    int provided, size;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    return (BoltzTeam){rank, size, sum, NULL};
}

void team_share(BoltzBuffer *buffer) {
    uint64_t size = buffer->size;
    MPI_Bcast(&size, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    if (rank != 0 && !boltz_buffer_extend(buffer, size))
        team_abandon();
    for (uint64_t done = 0; done < size; done += LARGEST_MESSAGE)
        MPI_Bcast(buffer->data + done, size - done < LARGEST_MESSAGE ? (int)(size - done) : LARGEST_MESSAGE, MPI_BYTE,
                  0, MPI_COMM_WORLD);
}

void team_leave(void) {
    MPI_Finalize();
}

void team_abandon(void) {
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}
