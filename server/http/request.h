/* One request, and the reply that is made for it. */
#ifndef BOLTZ_SERVER_HTTP_REQUEST_H
#define BOLTZ_SERVER_HTTP_REQUEST_H

#include "protocol/field.h"
#include "server/http/ration.h"
#include "server/http/service.h"

#include <microhttpd.h>

#define JSON_MEDIA_TYPE "application/json"

enum { MAX_PARAMETERS = 16 };

typedef struct Request Request;

typedef struct {
    const char *method, *pattern; /* GET answers HEAD too */
    void (*handle)(Request *request);
    const char *parameters; /* the names allowed, each between spaces; NULL leaves the query to the handler */
    bool is_public, takes_job;
} Route;

typedef struct {
    BoltzBuffer bytes;
    size_t received, rationed;
    BoltzBytes job, data; /* within `bytes`, once they have all arrived; `data` is absent without a file */
} Body;

struct Request {
    const Service *service;
    struct MHD_Connection *connection;
    const char *method, *path;
    const Route *route; /* NULL until one is found */
    char id[BOLTZ_ID_SIZE];
    BoltzParameter parameters[MAX_PARAMETERS];
    int parameter_count;
    Body body;
    double began;

    int status; /* 0 until there is a reply; the first one stands */
    struct MHD_Response *response;
    size_t rationed[HOLD_KINDS]; /* for the reply */
};

/* NULL if absent. */
const char *request_header(const Request *request, const char *name);
const char *request_parameter(const Request *request, const char *name);

int request_socket(const Request *request);

/* Those that give false have replied with the cause. */
bool request_read_query(Request *request);
bool request_find_job(Request *request, JobRecord *job);

/* Leaves `value` as it is if the parameter is absent. */
bool request_number(Request *request, const char *name, double least, double most, bool whole, double *value);

/* A parameter with two values, the first being the default. */
bool request_choice(Request *request, const char *name, const char *first, const char *second, bool *is_second);

/* ---- Replies. Those that return false do so for the sake of `return reply_...`. ---- */

/* Takes over the response, which may be NULL if memory ran out. `type` may be NULL. */
void reply_with(Request *request, int status, const char *type, struct MHD_Response *response);

/* Status 200, with a body that is made as the client reads it. `size` is 0 if unknown. Takes over `source`. */
void reply_stream(Request *request, const char *type, size_t size, MHD_ContentReaderCallback read, void *source,
                  MHD_ContentReaderFreeCallback release);

/* Takes over the buffer. */
void reply_buffer(Request *request, int status, const char *type, BoltzBuffer *body);
void reply_json(Request *request, int status, BoltzBuffer *json);
void reply_empty(Request *request, int status);
void reply_job(Request *request, int status, const JobRecord *job);

bool reply_problem(Request *request, int status, const char *format, ...) __attribute__((format(printf, 3, 4)));
bool reply_faults(Request *request, const BoltzFaults *faults);
bool reply_bad_parameter(Request *request, const char *name, const char *detail);
bool reply_busy(Request *request);

/* True for STORE_OK; else replies with what went wrong. */
bool reply_unless_stored(Request *request, StoreStatus status);

/* Counts memory against the ration until the request ends. */
bool reply_hold_memory(Request *request, Hold kind, size_t bytes);

/* After the reply is made. */
void reply_header(Request *request, const char *name, const char *value);
void reply_as_file(Request *request, const char *what, const char *extension);

#endif
