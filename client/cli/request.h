/* Requests to the daemon. Every function reports its own failure, the daemon's problem documents included. */
#ifndef BOLTZ_CLI_REQUEST_H
#define BOLTZ_CLI_REQUEST_H

#include "client/cli/connection.h"
#include "protocol/text/buffer.h"

#include <json-c/json.h>

typedef struct {
    const char *method; /* NULL: GET */
    const char *path;   /* with its query */
    BoltzBytes job, data;
    const char *idempotency_key;
    bool wait_for_room; /* in a full queue, for as long as it takes */
    bool takes_long;    /* the daemon may compute for minutes before it answers */
    long tolerated;     /* a status that counts as success */
} Request;

/* Replaces `body` with the answer. */
bool fetch(Connection *connection, Request request, BoltzBuffer *body);

/* Writes the answer to the file `path` once all of it has arrived, and holds none of it in memory. */
bool fetch_file(Connection *connection, Request request, const char *path);

/* The answer as an object, to release with json_object_put; NULL after a failure. */
json_object *fetch_json(Connection *connection, Request request);

/* Why the daemon last refused a request, on one line. */
const char *last_problem(const Connection *connection);

/* Adds those of the chosen options that were given to the query of `path`, under their own names. */
void add_options_to_query(BoltzBuffer *path, const Options *options, unsigned chosen);
void add_to_query(BoltzBuffer *path, const char *name, const char *value);

#endif
