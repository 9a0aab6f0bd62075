/* What a job was given. A large part is sent a slice at a time, as the client reads it. */
#include "server/http/routes.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Store *store;
    JobRecord job;
    JobPart part;
    size_t size, slice_start;
    BoltzBuffer slice;
} Download;

static StoreStatus read_slice(Download *download, size_t start) {
    boltz_buffer_release(&download->slice);
    download->slice_start = start;
    ration_begin(WORK_FILE_SLICE);
    const StoreStatus status =
        store_read_part(download->store, &download->job, download->part, start, &download->slice, &download->size);
    ration_end(WORK_FILE_SLICE);
    return status;
}

/* If the job is deleted meanwhile, the answer ends short of its stated length. */
static ssize_t read_download(void *context, uint64_t position, char *bytes, size_t capacity) {
    Download *download = context;
    if (position >= download->slice_start + download->slice.size &&
        (read_slice(download, position) != STORE_OK || download->slice.size == 0))
        return MHD_CONTENT_READER_END_WITH_ERROR;
    const size_t offset = position - download->slice_start, left = download->slice.size - offset;
    const size_t count = left < capacity ? left : capacity;
    memcpy(bytes, download->slice.data + offset, count);
    return (ssize_t)count;
}

static void close_download(void *context) {
    Download *download = context;
    boltz_buffer_release(&download->slice);
    free(download);
}

static void send_part(Request *request, JobPart part, const char *type) {
    Download *download = malloc(sizeof *download);
    if (!download) {
        reply_busy(request);
        return;
    }
    *download = (Download){request->service->store, .part = part};
    if (request_find_job(request, &download->job) && reply_unless_stored(request, read_slice(download, 0))) {
        if (download->size == 0) {
            reply_problem(request, MHD_HTTP_NOT_FOUND, "the job came without a file");
        } else if (download->size == download->slice.size) {
            reply_buffer(request, MHD_HTTP_OK, type, &download->slice);
        } else if (reply_hold_memory(request, HOLD_STREAM, download->slice.capacity)) {
            reply_stream(request, type, download->size, read_download, download, close_download);
            return;
        }
    }
    close_download(download);
}

void handle_request(Request *request) {
    send_part(request, PART_REQUEST, JSON_MEDIA_TYPE);
}

void handle_data(Request *request) {
    send_part(request, PART_DATA, "application/octet-stream");
}
