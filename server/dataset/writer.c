#include "server/dataset/writer.h"

#include "protocol/program/sibling.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define WRITER "boltz-netcdf"

typedef struct {
    pid_t process;
    int channel; /* a socket: its standard input, and its standard error */
    DatasetInterruptions interruptions;
    bool interrupted, ended;
    char complaint[400];
    size_t complaint_size;
} Writer;

static bool find_writer(char path[PATH_MAX], BoltzFaults *faults) {
    return find_sibling(WRITER, path) || boltz_fault(faults, NOT_IMPLEMENTED, "",
                                                     "this installation cannot write NetCDF, since it has no " WRITER
                                                     "; install libnetcdf-dev and build again");
}

bool dataset_writer_exists(BoltzFaults *faults) {
    char path[PATH_MAX];
    return find_writer(path, faults);
}

/* Returns 0 or an errno value. */
static int start(Writer *writer, const char *program, const char *folder, const char *name) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return errno;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int failure = 0;
    for (int stream = 0; stream < 3 && !failure; stream++)
        failure = posix_spawn_file_actions_adddup2(&actions, ends[1], stream);
    const char *command[] = {program, BOLTZ_VERSION, folder, name, NULL};
    if (!failure)
        failure = posix_spawn(&writer->process, program, &actions, NULL, (char *const *)command, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (failure)
        close(ends[0]);
    writer->channel = ends[0];
    return failure;
}

static void listen_to(Writer *writer) {
    char piece[1024];
    const ssize_t count = recv(writer->channel, piece, sizeof piece, MSG_DONTWAIT);
    writer->ended = count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR);
    for (ssize_t i = 0; i < count && writer->complaint_size + 1 < sizeof writer->complaint; i++)
        writer->complaint[writer->complaint_size++] = piece[i];
}

/* Waits for something to happen. False once the writer has ended, or is no longer wanted. */
static bool attend(Writer *writer, bool sending) {
    struct pollfd sources[] = {{writer->channel, POLLIN | (sending ? POLLOUT : 0), 0},
                               {writer->interruptions.stop, POLLIN, 0},
                               {writer->interruptions.client, POLLRDHUP, 0}};
    poll(sources, 3, -1);
    if (sources[0].revents & ~POLLOUT)
        listen_to(writer);
    writer->interrupted = sources[1].revents || sources[2].revents;
    return !writer->ended && !writer->interrupted;
}

static bool send_all(Writer *writer, const BoltzBuffer *bytes) {
    size_t sent = 0;
    while (sent < bytes->size && attend(writer, true)) {
        const ssize_t count =
            send(writer->channel, bytes->data + sent, bytes->size - sent, MSG_DONTWAIT | MSG_NOSIGNAL);
        sent += count > 0 ? count : 0;
    }
    return sent == bytes->size;
}

/* False if an output could not be read. How the writer fared shows in its exit status. */
static bool feed(Writer *writer, const BoltzRun *run, const BoltzDatasetPlan *plan, BoltzFaults *faults) {
    bool readable = true, going = send_all(writer, &plan->head);
    for (int i = 0; going && i < plan->count; i++) {
        BoltzBuffer output = {0};
        readable = run->read_output(run->context, plan->first + i, &output, faults);
        going = readable && send_all(writer, &output);
        boltz_buffer_release(&output);
    }
    shutdown(writer->channel, SHUT_WR);
    while (going)
        going = attend(writer, false);
    return readable;
}

static bool supervise(Writer *writer, const BoltzRun *run, const BoltzDatasetPlan *plan, const char *folder,
                      BoltzFaults *faults) {
    const bool readable = feed(writer, run, plan, faults);
    if (!writer->ended)
        kill(writer->process, SIGKILL);
    int status = 0;
    while (waitpid(writer->process, &status, 0) < 0 && errno == EINTR)
        continue;
    close(writer->channel);
    if (!readable)
        return false;
    if (writer->interrupted)
        return boltz_fault(faults, BOLTZ_EXHAUSTED, "", "the daemon is stopping, or the client has left");
    return status == 0 || boltz_fault(faults, BOLTZ_BROKEN, "", "cannot write the dataset in %s: %s", folder,
                                      WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : writer->complaint);
}

int dataset_write(const BoltzRun *run, const BoltzDatasetPlan *plan, const char *folder,
                  DatasetInterruptions interruptions, BoltzFaults *faults) {
    char program[PATH_MAX], path[PATH_MAX + 32];
    if (!find_writer(program, faults))
        return -1;
    snprintf(path, sizeof path, "%s/.boltz-XXXXXX", folder);
    const int file = mkostemp(path, O_CLOEXEC);
    if (file < 0) {
        boltz_fault(faults, BOLTZ_BROKEN, "", "cannot write the dataset in %s: %s", folder, strerror(errno));
        return -1;
    }
    Writer writer = {.interruptions = interruptions};
    const int failure = start(&writer, program, folder, strrchr(path, '/') + 1);
    const bool written =
        failure ? boltz_fault(faults, BOLTZ_EXHAUSTED, "", "cannot start %s: %s", program, strerror(failure))
                : supervise(&writer, run, plan, folder, faults);
    if (written)
        return file;
    unlink(path);
    close(file);
    return -1;
}
