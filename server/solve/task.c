#include "server/solve/task.h"

#include "protocol/frame.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Builds between two releases share a version, so the signature also names what else the two ends must agree on. */
static void sign(TaskHeader *header) {
    snprintf(header->signature, sizeof header->signature, "boltz task %s %zu %d", BOLTZ_VERSION, sizeof *header,
             BOLTZ_FRAME_VERSION);
}

void task_split(const Task *task, TaskHeader *header, BoltzBytes pieces[TASK_PIECES]) {
    const BoltzBytes all[TASK_PIECES] = {
        {header, sizeof *header}, task->request, task->data, task->source, task->checkpoint};
    memcpy(pieces, all, sizeof all);
    *header = (TaskHeader){.settings = task->settings};
    sign(header);
    for (int i = 0; i < TASK_INPUTS; i++)
        header->sizes[i] = pieces[1 + i].size;
}

void task_encode(BoltzBuffer *out, const Task *task) {
    TaskHeader header;
    BoltzBytes pieces[TASK_PIECES];
    task_split(task, &header, pieces);
    for (int i = 0; i < TASK_PIECES; i++)
        boltz_buffer_append(out, pieces[i].data, pieces[i].size);
}

static bool receive(int descriptor, size_t size, BoltzBuffer *buffer) {
    char *bytes = boltz_buffer_extend(buffer, size);
    for (size_t done = 0; bytes && done < size;) {
        const ssize_t count = read(descriptor, bytes + done, size - done);
        if (count > 0)
            done += count;
        else if (count == 0 || errno != EINTR)
            return false;
    }
    return bytes != NULL;
}

/* The signature is read on its own, as another version's header may be shorter. */
bool task_receive(int descriptor, BoltzBuffer *encoded) {
    TaskHeader header = {0};
    sign(&header);
    if (!receive(descriptor, sizeof header.signature, encoded) ||
        memcmp(encoded->data, header.signature, sizeof header.signature) != 0 ||
        !receive(descriptor, sizeof header - sizeof header.signature, encoded))
        return false;
    memcpy(&header, encoded->data, sizeof header);
    bool complete = true;
    for (int i = 0; complete && i < TASK_INPUTS; i++)
        complete = receive(descriptor, header.sizes[i], encoded);
    return complete;
}

Task task_decode(const BoltzBuffer *encoded) {
    TaskHeader header;
    memcpy(&header, encoded->data, sizeof header);
    BoltzBytes pieces[TASK_INPUTS];
    const char *next = encoded->data + sizeof header;
    for (int i = 0; i < TASK_INPUTS; next += header.sizes[i++])
        pieces[i] = (BoltzBytes){header.sizes[i] ? next : NULL, header.sizes[i]};
    return (Task){header.settings, pieces[0], pieces[1], pieces[2], pieces[3]};
}

bool task_read_job(const Task *task, BoltzJob *job, BoltzFaults *faults) {
    return boltz_job_read(task->request, task->data, &BOLTZ_NO_LIMITS, job, faults) &&
           boltz_job_set_source(job, task->source, faults);
}
