#include "protocol/result.h"
#include "protocol/text/json_file.h"
#include "server/base/file.h"
#include "server/base/system.h"
#include "server/solve/modes.h"
#include "server/solve/run.h"
#include "server/solve/team.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    BoltzArena memory;
    BoltzBuffer outputs; /* BoltzBytes of moments frames */
    BoltzBytes summary;
} Collection;

static bool collect(void *context, const BoltzFrame *frame) {
    Collection *collection = context;
    if (frame->kind != BOLTZ_FRAME_OUTPUT && frame->kind != BOLTZ_FRAME_SUMMARY)
        return true;
    BoltzFrame kept = *frame;
    if (kept.kind == BOLTZ_FRAME_OUTPUT)
        kept.kind = BOLTZ_FRAME_MOMENTS;
    BoltzBuffer encoded = {0};
    boltz_frame_encode(&encoded, &kept);
    void *copy = encoded.failed ? NULL : boltz_arena_alloc(&collection->memory, encoded.size, 1);
    const BoltzBytes bytes = {copy ? memcpy(copy, encoded.data, encoded.size) : NULL, encoded.size};
    boltz_buffer_release(&encoded);
    if (kept.kind == BOLTZ_FRAME_SUMMARY)
        collection->summary = bytes;
    else
        boltz_buffer_append(&collection->outputs, &bytes, sizeof bytes);
    return copy && !collection->outputs.failed;
}

static BoltzStatus print_result(const Collection *collection, BoltzBytes job, BoltzError *error) {
    const BoltzResultPieces pieces = {NULL, collection->summary, (const BoltzBytes *)collection->outputs.data,
                                      (int)(collection->outputs.size / sizeof(BoltzBytes)), job};
    BoltzBuffer text = {0};
    BoltzStatus status = boltz_write_result(&text, &pieces, error);
    if (status == BOLTZ_OK && (puts(text.data) < 0 || fflush(stdout) != 0))
        status = BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "cannot write the result: %s", strerror(errno));
    boltz_buffer_release(&text);
    return status;
}

static void print_failure(BoltzFaults *faults, const BoltzError *error) {
    if (faults->count == 0)
        boltz_fault_from_error(faults, error);
    BoltzBuffer lines = {0};
    boltz_write_fault_lines(&lines, faults);
    fputs(lines.failed ? "out of memory\n" : lines.data, stderr);
    boltz_buffer_release(&lines);
}

static bool read_input(const char *path, BoltzBuffer *contents) {
    const bool was_read = file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, (size_t)1 << 32, contents);
    if (!was_read || contents->size == 0)
        fprintf(stderr, "boltz-solve: %s: %s\n", path, was_read ? "the file is empty" : strerror(errno));
    return was_read && contents->size > 0;
}

/* Leaves `encoded` empty if a file cannot be read. */
static void make_task(const char *job_path, const char *data_path, int threads, BoltzBuffer *encoded) {
    BoltzBuffer request = {0}, data = {0};
    const bool was_read = read_input(job_path, &request) && (!data_path || read_input(data_path, &data));
    if (was_read && !boltz_json_make_strict(&request))
        encoded->failed = true;
    else if (was_read)
        task_encode(encoded, &(Task){{TASK_SOLVE, threads, 0, system_memory_bytes(), INFINITY},
                                     .request = boltz_buffer_bytes(&request),
                                     .data = boltz_buffer_bytes(&data)});
    if (encoded->failed) {
        fputs("boltz-solve: out of memory\n", stderr);
        boltz_buffer_release(encoded);
    }
    boltz_buffer_release(&request);
    boltz_buffer_release(&data);
}

static BoltzStatus solve_and_print(const Task *task, BoltzTeam team) {
    Collection collection = {0};
    BoltzFaults faults = {0};
    BoltzError error;
    BoltzStatus status = run_task(task, team, (FrameSink){collect, &collection}, &faults, &error);
    if (team.rank == 0 && status == BOLTZ_OK)
        status = print_result(&collection, task->request, &error);
    if (team.rank == 0 && status != BOLTZ_OK)
        print_failure(&faults, &error);
    boltz_arena_release(&collection.memory);
    boltz_buffer_release(&collection.outputs);
    return status;
}

BoltzStatus solve_files(BoltzTeam team, const char *job_path, const char *data_path, int threads) {
    BoltzBuffer encoded = {0};
    if (team.rank == 0)
        make_task(job_path, data_path, threads, &encoded);
    team_share(&encoded);
    BoltzStatus status = BOLTZ_INVALID;
    if (encoded.size > 0) {
        const Task task = task_decode(&encoded);
        status = solve_and_print(&task, team);
    }
    boltz_buffer_release(&encoded);
    return status;
}
