/* Taking a job in, to queue, estimate or preview it.
 *
 * The daemon itself reads and checks only what is sure to be small and quick. The rest goes to a solver process, which
 * can be stopped when time is up or the client leaves, can crash alone, and gives all its memory back.
 *
 * A function that gives false has replied, or has left faults for intake_finish to reply with. */
#ifndef BOLTZ_SERVER_HTTP_INTAKE_H
#define BOLTZ_SERVER_HTTP_INTAKE_H

#include "server/http/request.h"
#include "server/solve/outline.h"

/* Starts as all zeros but for the first two members. */
typedef struct {
    Request *request;
    bool ends_with_client; /* an estimate does; a submission goes on, as its client may only have stopped sending */

    JobOutline job; /* its faults are those of every step */
    BoltzBytes text;
    bool is_large; /* too large to read in the daemon */
    BoltzBuffer outline_bytes, source;
    size_t rationed;

    Solver solver;
    BoltzSubject subject; /* with the estimate, once there is one */
    BoltzEstimate estimate;
} Intake;

bool intake_read(Intake *intake);

/* Fetches the state that the job starts from, if it names one. */
bool intake_read_source(Intake *intake);

/* The solver's quick check, in this thread. */
bool intake_check_here(Intake *intake);

/* Starts a process on TASK_CHECK, TASK_ESTIMATE or TASK_PREVIEW. The last leaves its answer in `text`. */
void intake_ask(Intake *intake, TaskKind kind);

/* After INTAKE_WAITING the process runs on: wait again, or hang up. */
typedef enum { INTAKE_ANSWERED, INTAKE_REFUSED, INTAKE_WAITING } IntakeProgress;

IntakeProgress intake_await(Intake *intake, double seconds);
void intake_hang_up(Intake *intake);

/* False once the daemon is stopping, or the client has left and the work ends with it. */
bool intake_is_wanted(Intake *intake);

void intake_finish(Intake *intake);

#endif
