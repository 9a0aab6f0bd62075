/* A whole run as one NetCDF file. A process writes it to TMPDIR, and the daemon sends it from there, so what needs
 * bounds here is processes and disk, and not memory. */
#include "protocol/program/output_file.h"
#include "server/base/stop.h"
#include "server/dataset/writer.h"
#include "server/http/output.h"
#include "server/http/routes.h"

#include <math.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    MOST_WRITERS = 2,
    FIELDS_PER_DATASET = 16, /* of the largest size: 2 GiB by default, or 2,282 outputs on the default 3D grid */
    DATASETS_ON_DISK = 4,    /* of the largest size, being written or sent */
    TURN_POLL_MILLISECONDS = 20,
    OVERHEAD_BYTES = 64 << 10,  /* about what HDF5 and the attributes take */
    BYTES_PER_RECORD = 1 << 10, /* of moments */
};

static atomic_long writers, bytes_on_disk;

typedef struct {
    Request *request;
    JobRecord job;
    BoltzBuffer summary, echo;
    OutputList outputs;
} Source;

typedef struct {
    int file;
    long bytes_taken;
} Download;

static bool take(atomic_long *used, long amount, double most) {
    if ((double)(atomic_fetch_add(used, amount) + amount) <= most)
        return true;
    *used -= amount;
    return false;
}

static bool await_turn(Request *request) {
    struct pollfd endings[] = {{stop_descriptor(), POLLIN, 0}, {request_socket(request), POLLRDHUP, 0}};
    while (!take(&writers, 1, MOST_WRITERS))
        if (poll(endings, 2, TURN_POLL_MILLISECONDS) > 0)
            return reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                                 "the daemon is stopping, or the client has left");
    return true;
}

/* The summary first: a final one is stored with the last outputs, so these cannot be missing. */
static bool read_source(Source *source) {
    Request *request = source->request;
    Store *store = request->service->store;
    size_t size;
    return reply_unless_stored(request,
                               store_read_part(store, &source->job, PART_SUMMARY, 0, &source->summary, &size)) &&
           reply_unless_stored(request, read_job_echo(store, &source->job, &source->echo)) &&
           reply_unless_stored(request, store_list_outputs(store, &source->job, 0, INT_MAX, &source->outputs)) &&
           (source->outputs.count > 0 ||
            reply_problem(request, MHD_HTTP_CONFLICT, "the job has %s", lack_of_output(&source->job).text));
}

/* Replies with the store's own fault, and the first reply stands. */
static bool read_output(void *context, int index, BoltzBuffer *frame, BoltzFaults *faults) {
    const Source *source = context;
    Store *store = source->request->service->store;
    return reply_unless_stored(source->request, store_read_output(store, &source->job, index, frame)) ||
           boltz_fault(faults, BOLTZ_EXHAUSTED, "", "cannot read an output");
}

/* The bytes taken, or 0. The store may be on the same disk, so each writer leaves it more than it takes. */
static long take_disk(const BoltzDatasetPlan *plan, const BoltzLimits *limits, const char *folder,
                      BoltzFaults *faults) {
    const double most_values = FIELDS_PER_DATASET * (double)limits->field_points;
    const double bytes = plan->values * sizeof(double) + (double)plan->count * BYTES_PER_RECORD + OVERHEAD_BYTES;
    struct statvfs disk;
    if (plan->values > most_values)
        return boltz_fault(
            faults, BOLTZ_SENSELESS, "points",
            "%.0f values over all outputs are more than the limit of %.0f (%d times --max-field-points); "
            "ask for fewer points, a slice or one time",
            plan->values, most_values, FIELDS_PER_DATASET);
    if (statvfs(folder, &disk) == 0 && (MOST_WRITERS + 1) * bytes > (double)disk.f_bavail * (double)disk.f_frsize)
        return boltz_fault(
            faults, MHD_HTTP_INSUFFICIENT_STORAGE, "",
            "%s has too little room for a dataset of %.0f MB; free some, or give the daemon another TMPDIR", folder,
            bytes / 1e6);
    if (!take(&bytes_on_disk, (long)bytes, DATASETS_ON_DISK * fmax(bytes, most_values * sizeof(double))))
        return boltz_fault(faults, BOLTZ_EXHAUSTED, "", "too many datasets are being sent; try again shortly");
    return (long)bytes;
}

static ssize_t read_download(void *context, uint64_t position, char *bytes, size_t capacity) {
    const ssize_t count = pread(((Download *)context)->file, bytes, capacity, (off_t)position);
    return count > 0 ? count : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void close_download(void *context) {
    Download *download = context;
    if (download->file >= 0)
        close(download->file);
    bytes_on_disk -= download->bytes_taken;
    free(download);
}

static void send_dataset(Request *request, const BoltzRun *run, const BoltzDatasetPlan *plan, BoltzFaults *faults) {
    char folder[PATH_MAX];
    scratch_folder(NULL, folder);
    Download *download = malloc(sizeof *download);
    if (!download) {
        boltz_fault_no_memory(faults);
        return;
    }
    const DatasetInterruptions interruptions = {stop_descriptor(), request_socket(request)};
    download->bytes_taken = take_disk(plan, &request->service->options->limits, folder, faults);
    download->file = download->bytes_taken ? dataset_write(run, plan, folder, interruptions, faults) : -1;
    if (download->file < 0) {
        close_download(download);
        return;
    }
    reply_stream(request, BOLTZ_DATASET_MEDIA_TYPE, lseek(download->file, 0, SEEK_END), read_download, download,
                 close_download);
    reply_as_file(request, "run", "nc");
}

void handle_dataset(Request *request) {
    Source source = {.request = request};
    BoltzFaults faults = {0};
    BoltzDatasetPlan plan = {0};
    if (request_find_job(request, &source.job) && dataset_writer_exists(&faults) && await_turn(request)) {
        if (read_source(&source)) {
            const BoltzRun run = {{source.job.id, boltz_buffer_bytes(&source.summary), source.outputs.moments,
                                   source.outputs.count, boltz_buffer_bytes(&source.echo)},
                                  source.outputs.times,
                                  read_output,
                                  &source};
            if (boltz_dataset_plan(&run, request->parameters, request->parameter_count,
                                   &request->service->options->limits, &plan, &faults))
                send_dataset(request, &run, &plan, &faults);
        }
        writers--;
    }
    if (faults.count > 0)
        reply_faults(request, &faults);
    boltz_buffer_release(&plan.head);
    boltz_buffer_release(&source.summary);
    boltz_buffer_release(&source.echo);
    output_list_release(&source.outputs);
}
