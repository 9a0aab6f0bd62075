/* The two ways to use the solver program. Each gives the status of its run. */
#ifndef BOLTZ_SERVER_SOLVE_MODES_H
#define BOLTZ_SERVER_SOLVE_MODES_H

#include "core/base/machine.h"
#include "core/include/boltz.h"

/* For the daemon: a task on standard input, frames on standard output. */
BoltzStatus solve_as_worker(BoltzTeam team);

/* For a user: prints the result. `job_path` may be "-", and `data_path` NULL. */
BoltzStatus solve_files(BoltzTeam team, const char *job_path, const char *data_path, int threads);

#endif
