/* Driving libmicrohttpd. It calls back once with the headers, once per piece of the body and once at the end, and
 * takes a reply only on the first call, which closes the connection, or on the last. */
#include "server/http/http.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/http/body.h"
#include "server/http/metrics.h"
#include "server/http/ration.h"
#include "server/http/routes.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Connections past the limit are accepted, up to this many, to be told so. */
enum { SPARE_CONNECTIONS = 64, THREAD_STACK_BYTES = 1 << 20, CONNECTION_BYTES = 64 << 10 };

static struct MHD_Daemon *server;
static int connection_limit;
static atomic_int requests;

/* A connection's context is set if it came past the limit. */
static void on_connection(void *context, struct MHD_Connection *connection, void **is_excess,
                          enum MHD_ConnectionNotificationCode event) {
    (void)context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED && metrics_connections() >= connection_limit) {
        *is_excess = &connection_limit;
        MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, 2U);
    } else if (!*is_excess) {
        metrics_add_connections(event == MHD_CONNECTION_NOTIFY_STARTED ? 1 : -1);
    }
}

static enum MHD_Result send_reply(Request *request) {
    if (!request->response)
        return MHD_NO;
    route_decorate(request);
    metrics_count(request->route, request->status, boltz_clock() - request->began);
    return MHD_queue_response(request->connection, request->status, request->response);
}

/* In the middle of an endless body the library can only hang up, so the refusal goes around it. */
static enum MHD_Result interrupt_upload(const Request *request) {
    BoltzBuffer problem = {0};
    boltz_write_problem(&problem, BOLTZ_OVERSIZED, "the body is far larger than the limit (--max-body)");
    if (!problem.failed)
        dprintf(request_socket(request),
                "HTTP/1.1 413 Content Too Large\r\nConnection: close\r\nContent-Type: " BOLTZ_PROBLEM_MEDIA_TYPE
                "\r\nContent-Length: %zu\r\n\r\n%s",
                problem.size, problem.data);
    boltz_buffer_release(&problem);
    return MHD_NO;
}

static enum MHD_Result on_headers(Request *request) {
    if (MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context) {
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is at its %d connections (--max-connections)",
                      connection_limit);
        reply_header(request, MHD_HTTP_HEADER_CONNECTION, "close");
    } else {
        route_request(request);
        body_begin(request);
    }
    return request->status && !body_is_worth_draining(request) ? send_reply(request) : MHD_YES;
}

static enum MHD_Result on_request(void *service, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes, size_t *size,
                                  void **state) {
    (void)version;
    Request *request = *state;
    if (!request) {
        *state = request = malloc(sizeof *request);
        if (!request)
            return MHD_NO;
        *request = (Request){service, connection, method, path, .began = boltz_clock()};
        requests++;
        return on_headers(request);
    }
    if (*size > 0) {
        body_add(request, bytes, *size);
        *size = 0;
        return !request->status || body_is_worth_draining(request) ? MHD_YES : interrupt_upload(request);
    }
    body_end(request);
    if (!request->status)
        request->route->handle(request);
    body_release(&request->body);
    return send_reply(request);
}

static void on_completion(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_RequestTerminationCode cause) {
    (void)context, (void)connection, (void)cause;
    Request *request = *state;
    if (!request)
        return;
    body_release(&request->body);
    MHD_destroy_response(request->response);
    for (Hold kind = 0; kind < HOLD_KINDS; kind++)
        ration_release(kind, &request->rationed[kind]);
    free(request);
    *state = NULL;
    requests--;
}

/* A decoded NUL would cut a path or a value short, and so change its meaning. */
static size_t unescape(void *context, struct MHD_Connection *connection, char *text) {
    (void)context, (void)connection;
    const size_t length = MHD_http_unescape(text);
    for (char *nul; (nul = memchr(text, '\0', length));)
        *nul = '?';
    return length;
}

/* A waiting client takes two descriptors. */
static int fit_connections(const Options *options) {
    struct rlimit files = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_NOFILE, &files);
    const double room = floor(((double)files.rlim_cur - SPARE_CONNECTIONS - 64 - 8.0 * options->workers) / 2);
    const int limit = (int)fmin(options->max_connections, fmax(room, 8));
    if (limit < options->max_connections)
        log_line(LOG_WARNING, NULL, "the limit on open files leaves room for only %d connections", limit);
    return limit;
}

bool http_start(const Service *service, int socket) {
    ration_prepare(service->options->limits.body_bytes);
    connection_limit = fit_connections(service->options);
    server = MHD_start_daemon(MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL,
                              on_request, (void *)service,                                                   //
                              MHD_OPTION_LISTEN_SOCKET, socket,                                              //
                              MHD_OPTION_CONNECTION_LIMIT, (unsigned)(connection_limit + SPARE_CONNECTIONS), //
                              MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)ceil(service->options->idle_timeout), //
                              MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_BYTES,                  //
                              MHD_OPTION_THREAD_STACK_SIZE, (size_t)THREAD_STACK_BYTES,                      //
                              MHD_OPTION_NOTIFY_CONNECTION, on_connection, NULL,                             //
                              MHD_OPTION_NOTIFY_COMPLETED, on_completion, NULL,                              //
                              MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL, MHD_OPTION_END);
    return server || LOG_FAILURE("cannot start the HTTP server");
}

void http_finish(void) {
    if (!server)
        return;
    const int socket = MHD_quiesce_daemon(server);
    for (const double deadline = boltz_clock() + 1; requests > 0 && boltz_clock() < deadline;)
        usleep(5000);
    MHD_stop_daemon(server);
    close(socket);
}
