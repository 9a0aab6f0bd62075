/* Finding out whether the store takes writes. Only a write can tell. */
#include "server/store/rows.h"

#include <uuid/uuid.h>

/* Too large for a page, so that it takes the path of a real output. */
static const char filler[64 << 10];

StoreStatus store_try_writing(Store *store) {
    const BoltzBytes bytes = {filler, sizeof filler};
    uuid_t random;
    JobRecord job = {0};
    uuid_generate_random(random);
    uuid_unparse_lower(random, job.id);

    Transaction transaction = transaction_begin(store, ACCESS_GROW);
    transaction_run(&transaction,
                    "INSERT INTO jobs (id, state, created_at) VALUES ($1, 'queued', 0) RETURNING sequence",
                    VALUES(text_value(job.id)), read_integer, &job.sequence);
    const Value sequence = integer_value(job.sequence);
    transaction_run(&transaction, "UPDATE jobs SET state = 'running' WHERE sequence = $1", VALUES(sequence), NULL,
                    NULL);
    write_part(&transaction, &job, PART_CHECKPOINT, bytes);
    transaction_run(&transaction, INSERT_OUTPUT,
                    VALUES(sequence, integer_value(0), real_value(0), user_text_value(""), blob_value(bytes)), NULL,
                    NULL);
    transaction_run(&transaction, "DELETE FROM jobs WHERE sequence = $1", VALUES(sequence), NULL, NULL);
    return transaction_end(&transaction);
}
