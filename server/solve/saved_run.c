#include "server/solve/saved_run.h"

#include "server/base/frame_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char signature[] = "boltz run\n";

static bool fail_to_keep(BoltzFaults *faults) {
    return boltz_fault(faults, BOLTZ_BROKEN, "", "cannot keep the outputs on disk: %s", strerror(errno));
}

bool saved_run_start(SavedRun *run, BoltzBytes request, int file, BoltzFaults *faults) {
    if (file >= 0 && !(run->file = fdopen(file, "w+"))) {
        close(file);
        return boltz_fault_no_memory(faults);
    }
    BoltzBuffer text = {0};
    BoltzTextError ignored; /* the job's reader reports it */
    boltz_text_decode(request, &text, &ignored);
    boltz_write_job_echo(&run->job, boltz_buffer_bytes(&text));
    const bool had_memory = !text.failed && !run->job.failed;
    boltz_buffer_release(&text);
    return had_memory ? !run->file || fprintf(run->file, "%s%s\n", signature, run->job.data) > 0 || fail_to_keep(faults)
                      : boltz_fault_no_memory(faults);
}

/* The file is at the place where the output itself follows. */
static bool list_output(SavedRun *run, const BoltzBuffer *moments, double time) {
    void *copy = moments->failed ? NULL : boltz_arena_alloc(&run->memory, moments->size, 1);
    if (!copy)
        return false;
    boltz_buffer_append(&run->moments, &(BoltzBytes){memcpy(copy, moments->data, moments->size), moments->size},
                        sizeof(BoltzBytes));
    boltz_buffer_append(&run->times, &time, sizeof time);
    boltz_buffer_append(&run->places, &(off_t){run->file ? ftello(run->file) : 0}, sizeof(off_t));
    run->count++;
    return !run->moments.failed && !run->times.failed && !run->places.failed;
}

/* Replaces `bytes` with the frame, and writes them to the file. */
static bool keep(SavedRun *run, const BoltzFrame *frame, BoltzBuffer *bytes, BoltzFaults *faults) {
    boltz_buffer_truncate(bytes, 0);
    boltz_frame_encode(bytes, frame);
    if (bytes->failed)
        return boltz_fault_no_memory(faults);
    return !run->file || (fwrite(bytes->data, bytes->size, 1, run->file) == 1 && fflush(run->file) == 0) ||
           fail_to_keep(faults);
}

bool saved_run_add(SavedRun *run, const BoltzFrame *frame, BoltzFaults *faults) {
    if (frame->kind == BOLTZ_FRAME_SUMMARY)
        return keep(run, frame, &run->summary, faults);
    if (frame->kind != BOLTZ_FRAME_OUTPUT)
        return true;
    BoltzFrame moments = *frame;
    BoltzBuffer bytes = {0};
    moments.kind = BOLTZ_FRAME_MOMENTS;
    const bool kept = keep(run, &moments, &bytes, faults) &&
                      (list_output(run, &bytes, frame->output.time) || boltz_fault_no_memory(faults)) &&
                      keep(run, frame, &run->last_output, faults);
    boltz_buffer_release(&bytes);
    return kept;
}

static bool load_job(SavedRun *run) {
    char start[sizeof signature] = "", *line = NULL;
    size_t capacity = 0;
    const bool is_signed = fread(start, strlen(signature), 1, run->file) == 1 && strcmp(start, signature) == 0;
    const ssize_t length = is_signed ? getline(&line, &capacity, run->file) : 0;
    if (length > 1)
        boltz_buffer_append(&run->job, line, length - 1);
    free(line);
    return run->job.size > 0;
}

static bool load_frames(SavedRun *run) {
    BoltzFrameKind kind = BOLTZ_FRAME_OUTPUT;
    bool sound = true;
    while (sound && kind != BOLTZ_FRAME_SUMMARY) {
        BoltzFrame frame;
        sound = frame_file_read(run->file, true, &kind, &run->summary);
        if (!sound || kind != BOLTZ_FRAME_MOMENTS)
            continue;
        if ((sound = boltz_frame_decode(boltz_buffer_bytes(&run->summary), &frame, NULL) == BOLTZ_OK)) {
            sound = list_output(run, &run->summary, frame.output.time);
            boltz_frame_release(&frame);
        }
    }
    return sound;
}

bool saved_run_load(SavedRun *run, const char *path, BoltzFaults *faults) {
    if (!(run->file = fopen(path, "rbe")))
        return boltz_fault(faults, BOLTZ_SENSELESS, "", "%s: %s", path, strerror(errno));
    if (!load_job(run))
        return boltz_fault(faults, BOLTZ_SENSELESS, "", "%s is not a file that --save wrote", path);
    return load_frames(run) ||
           boltz_fault(faults, BOLTZ_SENSELESS, "", "%s is cut short, damaged, or from a later version", path);
}

static bool read_output(void *context, int index, BoltzBuffer *frame, BoltzFaults *faults) {
    SavedRun *run = context;
    BoltzFrameKind kind;
    if (index == run->count - 1 && run->last_output.size > 0) {
        boltz_buffer_append(frame, run->last_output.data, run->last_output.size);
        return !frame->failed || boltz_fault_no_memory(faults);
    }
    return (run->file && fseeko(run->file, ((const off_t *)run->places.data)[index], SEEK_SET) == 0 &&
            frame_file_read(run->file, false, &kind, frame)) ||
           boltz_fault(faults, BOLTZ_BROKEN, "", "cannot read output %d again", index);
}

BoltzRun saved_run_view(SavedRun *run) {
    return (BoltzRun){{NULL, boltz_buffer_bytes(&run->summary), (const BoltzBytes *)run->moments.data, run->count,
                       boltz_buffer_bytes(&run->job)},
                      (const double *)run->times.data,
                      read_output,
                      run};
}

void saved_run_release(SavedRun *run) {
    BoltzBuffer *buffers[] = {&run->job, &run->summary, &run->last_output, &run->moments, &run->times, &run->places};
    for (size_t i = 0; i < sizeof buffers / sizeof(BoltzBuffer *); i++)
        boltz_buffer_release(buffers[i]);
    boltz_arena_release(&run->memory);
    if (run->file)
        fclose(run->file);
}
