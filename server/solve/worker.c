#include "server/base/system.h"
#include "server/solve/modes.h"
#include "server/solve/outline.h"
#include "server/solve/preview.h"
#include "server/solve/run.h"
#include "server/solve/team.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct {
    int lifeline; /* the daemon holds its other end; -1 on ranks that have none */
    double resident_limit;
} Watchdog;

/* A thread of its own, so that it acts inside a long evaluation too. The limit is on memory in use: one on address
 * space would count stacks and mappings that are never touched. */
static void *keep_watch(void *context) {
    const Watchdog *watchdog = context;
    while (poll(&(struct pollfd){watchdog->lifeline, POLLIN, 0}, 1, 50) < 1)
        if (system_resident_bytes() > watchdog->resident_limit)
            _exit(EXIT_MEMORY_LIMIT);
    _exit(EXIT_FAILURE);
}

/* Yields to the API for the processor, and goes first if the machine runs out of memory. */
static void step_back(int niceness) {
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + niceness);
    const int file = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (file >= 0) {
        dprintf(file, "500");
        close(file);
    }
}

/* Releases the bytes. */
static bool send_bytes(FILE *stream, BoltzBuffer *bytes) {
    const bool sent = !bytes->failed && fwrite(bytes->data, bytes->size, 1, stream) == 1 && fflush(stream) == 0;
    boltz_buffer_release(bytes);
    return sent;
}

static bool send_frame(void *stream, const BoltzFrame *frame) {
    BoltzBuffer bytes = {0};
    boltz_frame_encode(&bytes, frame);
    return send_bytes(stream, &bytes);
}

static bool send_outline(FILE *stream, const Task *task) {
    BoltzBuffer bytes = {0};
    if (task->settings.kind == TASK_PREVIEW)
        preview_write(&bytes, task);
    else
        outline_write(&bytes, task->request, task->data, &task->settings.limits);
    return send_bytes(stream, &bytes);
}

static BoltzStatus work(const Task *task, BoltzTeam team, FILE *frames) {
    static Watchdog watchdog;
    watchdog =
        (Watchdog){team.rank == 0 ? STDIN_FILENO : -1,
                   task->settings.is_unwatched ? INFINITY : system_resident_bytes() + task->settings.memory_limit};
    pthread_t thread;
    if (pthread_create(&thread, NULL, keep_watch, &watchdog) != 0)
        return BOLTZ_NO_MEMORY;
    pthread_detach(thread);
    step_back(task->settings.nice);
    if (task_answers_with_outline(task->settings.kind))
        return send_outline(frames, task) ? BOLTZ_OK : BOLTZ_NO_MEMORY;

    BoltzFaults faults = {0};
    BoltzFrame frame = {.kind = BOLTZ_FRAME_FAILURE};
    const BoltzStatus status = run_task(task, team, (FrameSink){send_frame, frames}, &faults, &frame.failure);
    if (status != BOLTZ_OK && team.rank == 0)
        send_frame(frames, &frame);
    return status;
}

BoltzStatus solve_as_worker(BoltzTeam team) {
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* ends even a stopped process, which cannot watch its lifeline */

    /* Whatever a library prints must not land among the frames. */
    FILE *frames = fdopen(dup(STDOUT_FILENO), "w");
    if (!frames)
        return BOLTZ_INTERNAL;
    dup2(STDERR_FILENO, STDOUT_FILENO);

    BoltzBuffer encoded = {0};
    BoltzStatus status = BOLTZ_INTERNAL;
    if (team.rank != 0 || task_receive(STDIN_FILENO, &encoded)) {
        team_share(&encoded);
        const Task task = task_decode(&encoded);
        status = work(&task, team, frames);
    } else {
        fputs("no task came from a boltzd of the same build as this solver, version " BOLTZ_VERSION "\n", stderr);
    }
    boltz_buffer_release(&encoded);
    fclose(frames);
    return status;
}
