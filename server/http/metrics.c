/* Prometheus's text format. Labels come from fixed tables, so no request can add a series. */
#include "server/http/metrics.h"

#include "server/base/system.h"
#include "server/http/routes.h"

#include <stdatomic.h>
#include <stdio.h>

enum { BOUNDS = 8, STATUSES = 600 };

static const double bounds[BOUNDS] = {0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60};

typedef struct {
    atomic_long replies[STATUSES], durations[BOUNDS + 1], microseconds;
} Tally;

/* The last is for requests without a route. */
static Tally tallies[ROUTE_COUNT + 1];
static atomic_int connections;

void metrics_add_connections(int change) {
    connections += change;
}

int metrics_connections(void) {
    return connections;
}

void metrics_count(const Route *route, int status, double seconds) {
    Tally *tally = &tallies[route ? route - routes : ROUTE_COUNT];
    int bucket = 0;
    while (bucket < BOUNDS && seconds > bounds[bucket])
        bucket++;
    tally->replies[status]++;
    tally->durations[bucket]++;
    tally->microseconds += (long)(1e6 * seconds);
}

static void describe(BoltzBuffer *out, const char *name, const char *type, const char *help) {
    boltz_buffer_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_gauge(BoltzBuffer *out, const char *name, const char *help, double value) {
    describe(out, name, "gauge", help);
    boltz_buffer_printf(out, "%s %.15g\n", name, value);
}

static void write_replies(BoltzBuffer *out, const char *labels, const Tally *tally) {
    for (int status = 0; status < STATUSES; status++)
        if (tally->replies[status] > 0)
            boltz_buffer_printf(out, "boltzd_http_requests_total{%s,code=\"%d\"} %ld\n", labels, status,
                                (long)tally->replies[status]);
}

#define DURATION "boltzd_http_request_duration_seconds"

static void write_durations(BoltzBuffer *out, const char *labels, const Tally *tally) {
    long count = 0;
    for (int bucket = 0; bucket < BOUNDS; bucket++) {
        count += tally->durations[bucket];
        boltz_buffer_printf(out, DURATION "_bucket{%s,le=\"%g\"} %ld\n", labels, bounds[bucket], count);
    }
    count += tally->durations[BOUNDS];
    boltz_buffer_printf(out, DURATION "_bucket{%s,le=\"+Inf\"} %ld\n", labels, count);
    boltz_buffer_printf(out, DURATION "_sum{%s} %.6f\n", labels, 1e-6 * (double)tally->microseconds);
    boltz_buffer_printf(out, DURATION "_count{%s} %ld\n", labels, count);
}

static void for_each_route(BoltzBuffer *out, void (*write)(BoltzBuffer *, const char *, const Tally *)) {
    for (int i = 0; i <= ROUTE_COUNT; i++) {
        char labels[96];
        snprintf(labels, sizeof labels, "method=\"%s\",route=\"%s\"", i < ROUTE_COUNT ? routes[i].method : "other",
                 i < ROUTE_COUNT ? routes[i].pattern : "other");
        write(out, labels, &tallies[i]);
    }
}

static void write_jobs(BoltzBuffer *out, const Service *service) {
    int64_t counts[JOB_STATES];
    const bool counted = store_count(service->store, counts) == STORE_OK;
    write_gauge(out, "boltzd_store_up", "Whether the store answers, takes writes and has room.",
                counted && store_check(service->store) == STORE_OK);
    describe(out, "boltzd_jobs", "gauge", "Jobs in the store, over all nodes.");
    for (JobState state = JOB_QUEUED; counted && state < JOB_STATES; state++)
        boltz_buffer_printf(out, "boltzd_jobs{state=\"%s\"} %lld\n", job_state_name(state), (long long)counts[state]);

    static const char *const outcomes[JOB_STATES] = {
        [JOB_QUEUED] = "requeued", [JOB_SUCCEEDED] = "succeeded", [JOB_FAILED] = "failed", [JOB_CANCELLED] = "dropped"};
    describe(out, "boltzd_attempts_total", "counter", "Attempts that have ended on this node.");
    for (JobState outcome = JOB_QUEUED; outcome < JOB_STATES; outcome++)
        if (outcomes[outcome])
            boltz_buffer_printf(out, "boltzd_attempts_total{outcome=\"%s\"} %ld\n", outcomes[outcome],
                                pool_outcomes(service->pool, outcome));
}

void handle_metrics(Request *request) {
    const Service *service = request->service;
    BoltzBuffer out = {0};
    describe(&out, "boltzd_build_info", "gauge", "The version and the kind of store.");
    boltz_buffer_printf(&out, "boltzd_build_info{version=\"" BOLTZ_VERSION "\",store=\"%s\"} 1\n",
                        store_name(service->store));
    write_jobs(&out, service);
    char cause[AILMENT_CAUSE_SIZE];
    write_gauge(&out, "boltzd_solver_up", "Whether this node can run its solver.",
                fitness_is_good(service->fitness, cause));
    write_gauge(&out, "boltzd_workers", "Jobs that this node can run at once.", service->options->workers);
    write_gauge(&out, "boltzd_workers_busy", "Jobs that this node is running.", pool_busy(service->pool));
    write_gauge(&out, "boltzd_http_connections", "Open connections.", connections);
    write_gauge(&out, "process_resident_memory_bytes", "Memory in use, without the solvers.", system_resident_bytes());
    describe(&out, "boltzd_http_requests_total", "counter", "Requests answered.");
    for_each_route(&out, write_replies);
    describe(&out, DURATION, "histogram", "Time from a request's headers to the start of its answer.");
    for_each_route(&out, write_durations);
    reply_buffer(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &out);
}
