/* The commands. Each reports its own failure. */
#ifndef BOLTZ_CLI_COMMANDS_H
#define BOLTZ_CLI_COMMANDS_H

#include "client/cli/connection.h"

typedef bool CommandFunction(Connection *connection, const Options *options);

/* Those that take a job file. With --local, run gets no connection. */
CommandFunction command_run, command_submit, command_estimate, command_sweep;

/* Those that take the ids of stored jobs, or list them. */
CommandFunction command_status, command_wait, command_result, command_field, command_integral, command_list,
    command_cancel, command_retry, command_delete;

/* Those that need no daemon, and get no connection. */
CommandFunction command_init;

#endif
