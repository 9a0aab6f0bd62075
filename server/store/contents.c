/* The bytes that a job holds: its parts and its outputs. */
#include "server/store/rows.h"

static const char *const part_names[JOB_PARTS] = {"request", "data", "source", "checkpoint", "summary"};

void write_part(Transaction *transaction, const JobRecord *job, JobPart part, BoltzBytes bytes) {
    if (bytes.data)
        transaction_run(transaction, INSERT_PART " ON CONFLICT (job, part) DO UPDATE SET content = excluded.content",
                        VALUES(integer_value(job->sequence), text_value(part_names[part]), blob_value(bytes)), NULL,
                        NULL);
}

void drop_checkpoint(Transaction *transaction, const JobRecord *job) {
    transaction_run(transaction, "DELETE FROM parts WHERE job = $1 AND part = 'checkpoint'",
                    VALUES(integer_value(job->sequence)), NULL, NULL);
}

/* A job that was deleted after it was found must not look like one that holds nothing. */
static Transaction begin_reading(Store *store, const JobRecord *job) {
    Transaction transaction = transaction_begin(store, ACCESS_READ);
    if (!transaction_run(&transaction, "SELECT 1 FROM jobs WHERE sequence = $1", VALUES(integer_value(job->sequence)),
                         NULL, NULL))
        transaction_refuse(&transaction, STORE_NOT_FOUND);
    return transaction;
}

static void read_bytes(void *buffer, Values row) {
    boltz_buffer_append(buffer, row.items[0].bytes.data, row.items[0].bytes.size);
}

typedef struct {
    BoltzBuffer *bytes;
    size_t whole_size;
} Slice;

static void read_slice(void *context, Values row) {
    Slice *slice = context;
    read_bytes(slice->bytes, row);
    slice->whole_size = row.items[1].integer;
}

StoreStatus store_read_part(Store *store, const JobRecord *job, JobPart part, size_t offset, BoltzBuffer *bytes,
                            size_t *size) {
    Slice slice = {.bytes = bytes};
    Transaction transaction = begin_reading(store, job);
    transaction_run(&transaction, store_engine(store)->read_slice,
                    VALUES(integer_value(job->sequence), text_value(part_names[part]), integer_value((int64_t)offset),
                           integer_value(STORE_SLICE_BYTES)),
                    read_slice, &slice);
    transaction_check_memory(&transaction, bytes);
    *size = slice.whole_size;
    return transaction_end(&transaction);
}

StoreStatus store_read_output(Store *store, const JobRecord *job, int index, BoltzBuffer *frame) {
    Transaction transaction = begin_reading(store, job);
    transaction_run(&transaction, "SELECT frame FROM outputs WHERE job = $1 AND number = $2",
                    VALUES(integer_value(job->sequence), integer_value(index)), read_bytes, frame);
    transaction_check_memory(&transaction, frame);
    return transaction_end(&transaction);
}

static void read_listed_output(void *context, Values row) {
    OutputList *list = context;
    const BoltzBytes moments = row.items[1].bytes;
    boltz_buffer_append(&list->time_memory, &row.items[0].real, sizeof(double));
    boltz_buffer_append(&list->list_memory, &moments, sizeof moments);
    boltz_buffer_append(&list->frame_memory, moments.data, moments.size);
}

StoreStatus store_list_outputs(Store *store, const JobRecord *job, int first, int limit, OutputList *list) {
    Transaction transaction = begin_reading(store, job);
    const long count = transaction_run(
        &transaction, "SELECT time, moments FROM outputs WHERE job = $1 AND number >= $2 ORDER BY number LIMIT $3",
        VALUES(integer_value(job->sequence), integer_value(first), integer_value(limit)), read_listed_output, list);
    transaction_check_memory(&transaction, &list->time_memory);
    transaction_check_memory(&transaction, &list->list_memory);
    transaction_check_memory(&transaction, &list->frame_memory);
    if (transaction_end(&transaction) != STORE_OK)
        return transaction.status;

    /* The frames have stopped moving, so the list can point at them. */
    list->count = (int)count;
    list->times = (double *)list->time_memory.data;
    list->moments = (BoltzBytes *)list->list_memory.data;
    const char *frame = list->frame_memory.data;
    for (int i = 0; i < list->count; frame += list->moments[i++].size)
        list->moments[i].data = frame;
    return STORE_OK;
}

void output_list_release(OutputList *list) {
    boltz_buffer_release(&list->time_memory);
    boltz_buffer_release(&list->list_memory);
    boltz_buffer_release(&list->frame_memory);
}
