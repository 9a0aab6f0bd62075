#include "protocol/program/output_file.h"
#include "protocol/text/json_file.h"
#include "server/base/file.h"
#include "server/base/system.h"
#include "server/solve/modes.h"
#include "server/solve/report.h"
#include "server/solve/run.h"
#include "server/solve/saved_run.h"
#include "server/solve/team.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>

/* Only rank 0 uses any of it. */
typedef struct {
    const FileOptions *options;
    Reporter reporter;
    SavedRun saved;
    BoltzFaults faults;
    bool started;
} LocalRun;

static bool read_input(const char *path, BoltzBuffer *contents, BoltzFaults *faults) {
    const bool was_read = file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, (size_t)1 << 32, contents);
    return (was_read && contents->size > 0) ||
           boltz_fault(faults, BOLTZ_MALFORMED, "", "%s: %s", path, was_read ? "the file is empty" : strerror(errno));
}

static bool read_data(const FileOptions *options, BoltzBuffer *data, BoltzFaults *faults) {
    bool was_read = true;
    for (int i = 0; was_read && i < options->data_count; i++) {
        char name[BOLTZ_PART_NAME_SIZE];
        const char *path = boltz_split_part(options->data[i], name);
        if (options->data_count == 1 && path == options->data[i])
            return read_input(path, data, faults);
        BoltzBuffer part = {0};
        was_read = read_input(path, &part, faults);
        boltz_bundle_add(data, name, boltz_buffer_bytes(&part));
        boltz_buffer_release(&part);
    }
    return was_read && (!data->failed || boltz_fault_no_memory(faults));
}

static bool start_saving(LocalRun *run, BoltzBytes request) {
    const FileOptions *options = run->options;
    const bool keeps_all = options->save || options->export.format == FORMAT_NETCDF;
    const int file = keeps_all ? scratch_open(options->save ? options->save : options->export.path) : -1;
    if (keeps_all && file < 0)
        return boltz_fault(&run->faults, BOLTZ_BROKEN, "", "cannot make a file for the outputs: %s", strerror(errno));
    return saved_run_start(&run->saved, request, file, &run->faults);
}

/* Leaves `encoded` empty after a fault. */
static void make_task(LocalRun *run, BoltzBuffer *encoded) {
    const FileOptions *options = run->options;
    BoltzBuffer request = {0}, data = {0};
    if (export_check(&options->export, NULL, &run->faults) && read_input(options->job, &request, &run->faults) &&
        read_data(options, &data, &run->faults) &&
        (boltz_json_make_strict(&request) || boltz_fault_no_memory(&run->faults)) &&
        start_saving(run, boltz_buffer_bytes(&request)))
        task_encode(encoded,
                    &(Task){{TASK_SOLVE, options->threads, 0, system_memory_bytes(), .checkpoint_interval = INFINITY},
                            .request = boltz_buffer_bytes(&request),
                            .data = boltz_buffer_bytes(&data)});
    if (encoded->failed) {
        boltz_fault_no_memory(&run->faults);
        boltz_buffer_release(encoded);
    }
    boltz_buffer_release(&request);
    boltz_buffer_release(&data);
}

static bool take_frame(void *context, const BoltzFrame *frame) {
    LocalRun *run = context;
    run->started = true;
    if (frame->kind == BOLTZ_FRAME_PROGRESS)
        report_progress(&run->reporter, frame->progress.fraction, frame->progress.time);
    if (!saved_run_add(&run->saved, frame, &run->faults))
        return false;
    if (frame->kind != BOLTZ_FRAME_OUTPUT || run->saved.count > 1)
        return true;
    const BoltzRun so_far = saved_run_view(&run->saved);
    return export_check(&run->options->export, &so_far, &run->faults);
}

static bool deliver(LocalRun *run) {
    const FileOptions *options = run->options;
    const Export *export = &options->export;
    const BoltzRun whole = saved_run_view(&run->saved);
    const bool gives_result = export->format == FORMAT_JSON;
    if (report_result(&run->reporter, &whole.pieces, gives_result, &run->faults) &&
        (!options->save || export_commit(fileno(run->saved.file), options->save, &run->faults)) &&
        (!options->exports || export_write(export, &whole, &run->faults)))
        return true;
    /* A full disk must not lose all that the run has found. */
    if (!options->events && (!is_standard_stream(export->path) || (options->save && gives_result)))
        export_write(&(Export){.format = FORMAT_JSON}, &whole, &run->faults);
    return false;
}

static BoltzStatus solve(LocalRun *run, const Task *task, BoltzTeam team) {
    BoltzError error;
    BoltzFaults job_faults = {0};
    if (team.rank == 0)
        report_progress(&run->reporter, 0, 0);
    const BoltzStatus status = run_task(task, team, (FrameSink){take_frame, run}, &job_faults, &error);
    if (team.rank != 0)
        return status;
    if (status == BOLTZ_OK && deliver(run))
        return BOLTZ_OK;
    const bool solver_failed = run->faults.count == 0;
    if (solver_failed && job_faults.count == 0)
        boltz_fault_from_error(&job_faults, &error);
    report_faults(&run->reporter, solver_failed ? &job_faults : &run->faults,
                  solver_failed && run->started ? status : BOLTZ_OK);
    return status == BOLTZ_OK ? BOLTZ_INVALID : status;
}

static BoltzStatus export_saved(LocalRun *run) {
    const bool loaded = saved_run_load(&run->saved, run->options->from, &run->faults);
    const BoltzRun whole = saved_run_view(&run->saved);
    return loaded && export_write(&run->options->export, &whole, &run->faults) ? BOLTZ_OK : BOLTZ_INVALID;
}

BoltzStatus solve_files(BoltzTeam team, const FileOptions *options) {
    signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files shows as a failed write */
    LocalRun run = {options, .reporter = report_start(options->events && team.rank == 0, options->quiet)};
    BoltzBuffer encoded = {0};
    BoltzStatus status = options->from ? BOLTZ_OK : BOLTZ_INVALID;
    if (team.rank == 0 && options->from)
        status = export_saved(&run);
    else if (team.rank == 0)
        make_task(&run, &encoded);
    if (run.faults.count > 0)
        report_faults(&run.reporter, &run.faults, BOLTZ_OK);
    team_share(&encoded);
    if (encoded.size > 0) {
        const Task task = task_decode(&encoded);
        status = solve(&run, &task, team);
    }
    boltz_buffer_release(&encoded);
    saved_run_release(&run.saved);
    return status;
}
