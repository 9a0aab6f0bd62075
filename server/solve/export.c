#include "server/solve/export.h"

#include "protocol/integral.h"
#include "protocol/job.h"
#include "protocol/program/output_file.h"
#include "server/dataset/writer.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static bool fail_to_write(const char *path, BoltzFaults *faults) {
    return boltz_fault(faults, BOLTZ_BROKEN, "", "cannot write %s: %s",
                       is_standard_stream(path) ? "to standard output" : path, strerror(errno));
}

bool export_commit(int file, const char *path, BoltzFaults *faults) {
    return output_commit(file, path) || fail_to_write(path, faults);
}

static bool read_query(const Export *export, BoltzFieldQuery *query, BoltzFaults *faults) {
    BoltzParameter parameters[MAX_FIELD_PARAMETERS + 1] = {
        {"format", format_name(export->format == FORMAT_NETCDF ? FORMAT_NPY : export->format)}};
    memcpy(parameters + 1, export->parameters, sizeof export->parameters);
    return boltz_field_query_read(parameters, export->parameter_count + 1, query, faults);
}

static BoltzField *open_field(const Export *export, const BoltzRun *run, BoltzFaults *faults) {
    BoltzFieldQuery query;
    if (!read_query(export, &query, faults))
        return NULL;
    query.error_estimate = boltz_summary_doubt(run->pieces.summary, query.species).error_estimate;
    const int count = run->pieces.output_count;
    const int index = query.has_time ? boltz_find_output(run->times, count, query.time, "time", faults) : count - 1;
    BoltzBuffer output = {0};
    BoltzField *field = index >= 0 && run->read_output(run->context, index, &output, faults)
                            ? boltz_field_open(&query, boltz_buffer_bytes(&output), &BOLTZ_NO_LIMITS, faults)
                            : NULL;
    boltz_buffer_release(&output);
    return field;
}

static bool plan_dataset(const Export *export, const BoltzRun *run, BoltzDatasetPlan *plan, BoltzFaults *faults) {
    return boltz_dataset_plan(run, export->parameters, export->parameter_count, &BOLTZ_NO_LIMITS, plan, faults);
}

bool export_check(const Export *export, const BoltzRun *run, BoltzFaults *faults) {
    BoltzFieldQuery query;
    BoltzDatasetPlan plan = {0};
    if (!export->is_field)
        return true;
    if (!run)
        return read_query(export, &query, faults) && (export->format != FORMAT_NETCDF || dataset_writer_exists(faults));
    if (export->format == FORMAT_NETCDF)
        plan_dataset(export, run, &plan, faults);
    else
        boltz_field_close(open_field(export, run, faults));
    boltz_buffer_release(&plan.head);
    return faults->count == 0;
}

static bool write_result(const Export *export, const BoltzRun *run, int file, BoltzFaults *faults) {
    BoltzBuffer text = {0};
    BoltzError error;
    const bool as_csv = export->format == FORMAT_CSV;
    const bool written =
        (as_csv ? boltz_write_moments_csv : boltz_write_result)(&text, &run->pieces, &error) == BOLTZ_OK
            ? (write_all(file, text.data, text.size) && write_all(file, "\n", !as_csv)) ||
                  fail_to_write(export->path, faults)
            : boltz_fault_from_error(faults, &error);
    boltz_buffer_release(&text);
    return written;
}

static bool write_field(const Export *export, const BoltzRun *run, int file, BoltzFaults *faults) {
    BoltzField *field = open_field(export, run, faults);
    char block[1 << 16];
    bool going = field;
    for (ssize_t count; going && (count = boltz_field_read(field, block, sizeof block)) != 0;)
        going = count < 0 ? boltz_fault_no_memory(faults)
                          : write_all(file, block, count) || fail_to_write(export->path, faults);
    boltz_field_close(field);
    return going;
}

static bool write_dataset(const Export *export, const BoltzRun *run, int file, BoltzFaults *faults) {
    char folder[PATH_MAX];
    BoltzDatasetPlan plan = {0};
    scratch_folder(export->path, folder);
    const int dataset = plan_dataset(export, run, &plan, faults)
                            ? dataset_write(run, &plan, folder, (DatasetInterruptions){-1, -1}, faults)
                            : -1;
    boltz_buffer_release(&plan.head);
    if (dataset < 0)
        return false;
    const bool copied = copy_all(dataset, file) || fail_to_write(export->path, faults);
    close(dataset);
    return copied;
}

static bool write_integral(const Export *export, const BoltzRun *run, int file, BoltzFaults *faults) {
    BoltzBuffer text = {0};
    const BoltzIntegralQuery query = {export->formula, .as_csv = export->format == FORMAT_CSV,
                                      .species = export->parameter_count ? export->parameters->value : NULL};
    const bool written = boltz_write_integral(&text, run, &query, faults) &&
                         (write_all(file, text.data, text.size) || fail_to_write(export->path, faults));
    boltz_buffer_release(&text);
    return written;
}

bool export_write(const Export *export, const BoltzRun *run, BoltzFaults *faults) {
    if (export->is_field && run->pieces.output_count == 0)
        return boltz_fault(faults, BOLTZ_SENSELESS, "", "the job has no field; ask for json or csv");
    bool (*const write_contents)(const Export *, const BoltzRun *, int, BoltzFaults *) =
        export->formula                   ? write_integral
        : !export->is_field               ? write_result
        : export->format == FORMAT_NETCDF ? write_dataset
                                          : write_field;
    if (is_standard_stream(export->path))
        return write_contents(export, run, STDOUT_FILENO, faults);
    const int file = scratch_open(export->path);
    if (file < 0)
        return fail_to_write(export->path, faults);
    const bool written = write_contents(export, run, file, faults) && export_commit(file, export->path, faults);
    close(file);
    return written;
}
