#include "server/solve/task.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { PIECES = 4 };

static const char signature[32] = "boltz task " BOLTZ_VERSION;

typedef struct {
    char signature[sizeof signature];
    TaskSettings settings;
    size_t sizes[PIECES];
} Header;

void task_encode(BoltzBuffer *out, const Task *task) {
    const BoltzBytes pieces[PIECES] = {task->request, task->data, task->source, task->checkpoint};
    Header header = {.settings = task->settings};
    memcpy(header.signature, signature, sizeof signature);
    for (int i = 0; i < PIECES; i++)
        header.sizes[i] = pieces[i].size;
    boltz_buffer_append(out, &header, sizeof header);
    for (int i = 0; i < PIECES; i++)
        if (pieces[i].size > 0)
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

bool task_receive(int descriptor, BoltzBuffer *encoded) {
    Header header;
    if (!receive(descriptor, sizeof header, encoded))
        return false;
    memcpy(&header, encoded->data, sizeof header);
    bool complete = memcmp(header.signature, signature, sizeof signature) == 0;
    for (int i = 0; complete && i < PIECES; i++)
        complete = receive(descriptor, header.sizes[i], encoded);
    return complete;
}

Task task_decode(const BoltzBuffer *encoded) {
    Header header;
    memcpy(&header, encoded->data, sizeof header);
    BoltzBytes pieces[PIECES];
    const char *next = encoded->data + sizeof header;
    for (int i = 0; i < PIECES; next += header.sizes[i++])
        pieces[i] = (BoltzBytes){header.sizes[i] ? next : NULL, header.sizes[i]};
    return (Task){header.settings, pieces[0], pieces[1], pieces[2], pieces[3]};
}
