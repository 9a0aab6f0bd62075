/* A picture of a job's initial data, which needs no choice of a resolution and no collisions. */
#ifndef BOLTZ_SERVER_SOLVE_PREVIEW_H
#define BOLTZ_SERVER_SOLVE_PREVIEW_H

#include "server/solve/task.h"

/* Appends an outline (server/solve/outline.h) whose text is the answer of POST /v1/previews. */
void preview_write(BoltzBuffer *out, const Task *task);

#endif
