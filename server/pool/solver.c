#include "server/pool/solver.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/base/stop.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { READ_SIZE = 1 << 16, LONGEST_MESSAGE = 1000 };

/* A launcher needs a moment to end its ranks and remove its files. */
static const double launcher_grace = 2;

TaskSettings solver_settings(const Options *options, TaskKind kind) {
    const bool is_brief = kind == TASK_CHECK || kind == TASK_READ; /* and a submission waits for it */
    return (TaskSettings){.kind = kind,
                          .threads = is_brief ? 1 : options->threads,
                          .nice = is_brief ? 0 : options->nice,
                          .memory_limit = options->max_job_memory,
                          .checkpoint_interval = options->checkpoint_interval,
                          .storage_limit = options->max_job_storage,
                          .limits = options->limits};
}

static void close_pipe(int *end) {
    if (*end >= 0)
        close(*end);
    *end = -1;
}

/* In a process group of its own, so that one signal reaches a launcher's children and Ctrl-C reaches only us. */
static int spawn(pid_t *process, const char **command, const int streams[3]) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int failure = 0;
    for (int i = 0; i < 3 && !failure; i++)
        failure = posix_spawn_file_actions_adddup2(&actions, streams[i], i);

    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    if (!failure)
        failure = posix_spawnp(process, command[0], &actions, &attributes, (char *const *)command, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* Returns 0 or an errno value. */
static int connect_and_spawn(Solver *solver, const char **command) {
    int *const ours[3] = {&solver->input, &solver->output, &solver->messages};
    int theirs[3] = {-1, -1, -1}, failure = 0;
    for (int i = 0; i < 3 && !failure; i++) {
        int ends[2];
        if (pipe2(ends, O_CLOEXEC) == 0) {
            *ours[i] = ends[i == 0];
            theirs[i] = ends[i != 0];
            fcntl(*ours[i], F_SETFL, O_NONBLOCK);
        } else {
            failure = errno;
        }
    }
    if (!failure)
        failure = spawn(&solver->process, command, theirs);
    for (int i = 0; i < 3; i++)
        close_pipe(&theirs[i]);
    return failure;
}

void solver_start(Solver *solver, const Options *options, const Task *task, const char *job) {
    const int launcher_words = task->settings.kind == TASK_SOLVE ? options->launcher_words.count : 0;
    const char *command[MAX_LIST_ITEMS + 3] = {0};
    memcpy(command, options->launcher_words.items, launcher_words * sizeof *command);
    command[launcher_words] = task->settings.kind == TASK_SOLVE ? options->solver : options->assessor;
    command[launcher_words + 1] = WORKER_FLAG;

    *solver = (Solver){job, .launched = launcher_words > 0, .input = -1, .output = -1, .messages = -1};
    task_split(task, &solver->header, solver->unsent);
    const int failure = connect_and_spawn(solver, command);
    if (failure) {
        solver->process = 0;
        solver->never_started = true;
        close_pipe(&solver->output);
        snprintf(solver->trouble, sizeof solver->trouble, "cannot start %s: %s", command[0], strerror(failure));
    }
}

/* TASK_PIECES once all are sent. */
static int next_piece(const Solver *solver) {
    int piece = 0;
    while (piece < TASK_PIECES && solver->unsent[piece].size == 0)
        piece++;
    return piece;
}

bool solver_is_being_sent_task(const Solver *solver) {
    return next_piece(solver) < TASK_PIECES;
}

/* The pipe stays open afterwards: the solver exits when it closes. */
static void send_task(Solver *solver) {
    BoltzBytes *piece = &solver->unsent[next_piece(solver)];
    const ssize_t count = write(solver->input, piece->data, piece->size);
    if (count > 0)
        *piece = (BoltzBytes){(const char *)piece->data + count, piece->size - count};
    else if (errno != EAGAIN)
        memset(solver->unsent, 0, sizeof solver->unsent);
}

static void receive(int *end, BoltzBuffer *buffer) {
    const size_t kept = buffer->size;
    char *space = boltz_buffer_extend(buffer, READ_SIZE);
    const ssize_t count = space ? read(*end, space, READ_SIZE) : 0;
    if (count == 0 || (count < 0 && errno != EAGAIN))
        close_pipe(end);
    boltz_buffer_truncate(buffer, kept + (count > 0 ? count : 0));
}

static void drop_front(BoltzBuffer *buffer, size_t size) {
    if (size == 0)
        return;
    memmove(buffer->data, buffer->data + size, buffer->size - size);
    boltz_buffer_truncate(buffer, buffer->size - size);
}

static void relay_messages(Solver *solver) {
    BoltzBuffer *text = &solver->message;
    receive(&solver->messages, text);
    size_t taken = 0;
    while (taken < text->size) {
        const char *line = text->data + taken;
        const int length = (int)strcspn(line, "\n");
        const bool is_whole = taken + length < text->size;
        if (!is_whole && length < LONGEST_MESSAGE && solver->messages >= 0)
            break;
        if ((int)strspn(line, "-= \r") < length) { /* launchers draw rules around their messages */
            log_line(LOG_INFO, solver->job, "solver: %.*s", length, line);
            snprintf(solver->trouble, sizeof solver->trouble, "%.*s", length, line);
        }
        taken += length + is_whole;
    }
    drop_front(text, taken);
}

void solver_exchange(Solver *solver, struct pollfd *other, double seconds, bool listening) {
    struct pollfd sources[] = {{solver_is_being_sent_task(solver) ? solver->input : -1, POLLOUT, 0},
                               {listening ? solver->output : -1, POLLIN, 0},
                               {solver->messages, POLLIN, 0},
                               {stop_descriptor(), POLLIN, 0},
                               *other};
    poll(sources, 5, solver_has_ended(solver) ? 0 : clock_milliseconds(seconds));
    other->revents = sources[4].revents;
    if (sources[0].revents)
        send_task(solver);
    if (sources[1].revents) {
        drop_front(&solver->received, solver->received_taken);
        solver->received_taken = 0;
        receive(&solver->output, &solver->received);
    }
    if (sources[2].revents)
        relay_messages(solver);
}

bool solver_next_frame(Solver *solver, BoltzFrame *frame, BoltzBytes *bytes) {
    const size_t available = solver->received.size - solver->received_taken;
    if (available < BOLTZ_FRAME_HEADER_SIZE)
        return false;
    BoltzFrameKind kind;
    BoltzError error;
    bytes->data = solver->received.data + solver->received_taken;
    BoltzStatus status = boltz_frame_peek(bytes->data, &kind, &bytes->size, &error);
    if (status == BOLTZ_OK && available < bytes->size)
        return false;
    if (status == BOLTZ_OK)
        status = boltz_frame_decode(*bytes, frame, &error);
    if (status != BOLTZ_OK) {
        snprintf(solver->trouble, sizeof solver->trouble, "its output is unreadable: %.300s", error.detail);
        close_pipe(&solver->output);
    }
    solver->received_taken += status == BOLTZ_OK ? bytes->size : available;
    return status == BOLTZ_OK;
}

BoltzBuffer solver_take_output(Solver *solver) {
    const BoltzBuffer output = solver->received;
    solver->received = (BoltzBuffer){0};
    return output;
}

bool solver_has_ended(const Solver *solver) {
    return solver->output < 0;
}

/* It stays a zombie, so that its group cannot become another's. */
static bool has_exited(const Solver *solver) {
    siginfo_t ending = {0};
    return waitid(P_PID, solver->process, &ending, WEXITED | WNOHANG | WNOWAIT) != 0 || ending.si_pid != 0;
}

/* The pipe of messages closes when the process exits, or a moment before. */
static void await_exit(Solver *solver, double seconds) {
    const double deadline = boltz_clock() + seconds;
    while (solver->messages >= 0 && boltz_clock() < deadline &&
           poll(&(struct pollfd){solver->messages, POLLIN, 0}, 1, clock_milliseconds(deadline - boltz_clock())) > 0)
        relay_messages(solver);
    while (boltz_clock() < deadline && !has_exited(solver))
        usleep(200);
}

static void describe_exit(Solver *solver, int status) {
    char last_words[sizeof solver->trouble];
    memcpy(last_words, solver->trouble, sizeof last_words);
    const bool signalled = WIFSIGNALED(status);
    const int number = signalled ? WTERMSIG(status) : WEXITSTATUS(status);
    solver->exceeded_memory = !signalled && number == EXIT_MEMORY_LIMIT;
    snprintf(solver->trouble, sizeof solver->trouble, "the solver %s %d%s%s%.250s",
             signalled ? "was ended by signal" : "exited with status", number,
             signalled && number == SIGKILL ? ", as when the machine runs out of memory" : "",
             *last_words ? "; it last said: " : "", last_words);
}

void solver_stop(Solver *solver, double grace) {
    if (solver->process > 0) {
        await_exit(solver, grace);
        if (solver->launched && solver->messages >= 0) {
            kill(solver->process, SIGTERM);
            close_pipe(&solver->input);
            await_exit(solver, launcher_grace);
        }
        kill(-solver->process, SIGKILL);
        int status = 0;
        while (waitpid(solver->process, &status, 0) < 0 && errno == EINTR)
            continue;
        describe_exit(solver, status);
        solver->process = 0;
    }
    close_pipe(&solver->input);
    close_pipe(&solver->output);
    close_pipe(&solver->messages);
    boltz_buffer_release(&solver->received);
    boltz_buffer_release(&solver->message);
}
