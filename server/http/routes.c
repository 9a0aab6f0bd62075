#include "server/http/routes.h"

#include <stdio.h>
#include <string.h>
#include <uuid/uuid.h>

#define ID "{id}"
#define ANY_ASSET "static"

const Route routes[ROUTE_COUNT] = {
    {"GET", "/v1/jobs", handle_list, .parameters = " state limit after prefix q "},
    {"POST", "/v1/jobs", handle_submit, .parameters = "", .takes_job = true},
    {"POST", "/v1/estimates", handle_estimate, .parameters = "", .takes_job = true},
    {"POST", "/v1/previews", handle_preview, .parameters = "", .takes_job = true},
    {"GET", "/v1/jobs/" ID, handle_status, .parameters = " wait "},
    {"DELETE", "/v1/jobs/" ID, handle_delete, .parameters = ""},
    {"POST", "/v1/jobs/" ID "/cancel", handle_cancel, .parameters = ""},
    {"POST", "/v1/jobs/" ID "/retry", handle_retry, .parameters = ""},
    {"GET", "/v1/jobs/" ID "/request", handle_request, .parameters = ""},
    {"GET", "/v1/jobs/" ID "/data", handle_data, .parameters = ""},
    {"GET", "/v1/jobs/" ID "/events", handle_events, .parameters = " after "},
    {"GET", "/v1/jobs/" ID "/result", handle_result, .parameters = " format partial "},
    {"GET", "/v1/jobs/" ID "/field", handle_field, .parameters = NULL},
    {"GET", "/v1/jobs/" ID "/integral", handle_integral, .parameters = " of format species "},
    {"GET", "/v1/jobs/" ID "/dataset", handle_dataset, .parameters = NULL},
    {"GET", "/metrics", handle_metrics, .parameters = NULL},
    {"GET", "/healthz", handle_health, .is_public = true},
    {"GET", ANY_ASSET, handle_asset, .is_public = true},
};

/* If the pattern has an id, `id` gets where it starts in the path. */
static bool matches(const char *pattern, const char *path, const char **id) {
    if (strcmp(pattern, ANY_ASSET) == 0)
        return find_asset(path) != NULL;
    const char *hole = strstr(pattern, ID);
    if (!hole)
        return strcmp(pattern, path) == 0;
    if (strncmp(pattern, path, hole - pattern) != 0)
        return false;
    const char *start = path + (hole - pattern);
    const size_t length = strcspn(start, "/");
    if (length == 0 || strcmp(start + length, hole + strlen(ID)) != 0)
        return false;
    *id = start;
    return true;
}

static bool read_id(Request *request, const char *start) {
    char text[BOLTZ_ID_SIZE + 1];
    uuid_t id;
    snprintf(text, sizeof text, "%.*s", (int)strcspn(start, "/"), start);
    if (uuid_parse(text, id) != 0)
        return reply_problem(request, MHD_HTTP_NOT_FOUND, "there is no such job: an id is a whole UUID");
    uuid_unparse_lower(id, request->id);
    return true;
}

static bool comes_from_a_friend(Request *request) {
    const AccessRules *rules = request->service->access;
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    if (!access_knows_host(rules, host))
        return reply_problem(request, MHD_HTTP_FORBIDDEN,
                             "the daemon does not answer to the Host %.255s (--allow-host)", host);
    if (!access_accepts_origin(rules, origin, host))
        return reply_problem(request, MHD_HTTP_FORBIDDEN, "the Origin %.255s may not use the daemon (--allow-origin)",
                             origin);
    return true;
}

static bool is_authorised(Request *request) {
    const char *authorization = request_header(request, MHD_HTTP_HEADER_AUTHORIZATION);
    if (access_accepts_credentials(request->service->access, authorization))
        return true;
    reply_problem(request, MHD_HTTP_UNAUTHORIZED, "%s",
                  authorization ? "the bearer token is not valid" : "send a token, as 'Authorization: Bearer TOKEN'");
    reply_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "Bearer realm=\"boltzd\"");
    return false;
}

/* A browser sends no token with a preflight. */
static void answer_options(Request *request, const char *methods) {
    reply_empty(request, MHD_HTTP_NO_CONTENT);
    reply_header(request, MHD_HTTP_HEADER_ALLOW, methods);
    if (!access_lists_origin(request->service->access, request_header(request, MHD_HTTP_HEADER_ORIGIN)))
        return;
    reply_header(request, "Access-Control-Allow-Methods", methods);
    reply_header(request, "Access-Control-Allow-Headers",
                 "Authorization, Content-Type, Idempotency-Key, Last-Event-ID");
    reply_header(request, "Access-Control-Allow-Private-Network", "true");
    reply_header(request, "Access-Control-Max-Age", "600");
}

void route_request(Request *request) {
    const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method, *id = NULL;
    char methods[64] = "";
    size_t length = 0;
    bool is_public = false;
    for (const Route *route = routes; route < routes + ROUTE_COUNT; route++) {
        if (!matches(route->pattern, request->path, &id))
            continue;
        length += snprintf(methods + length, sizeof methods - length, "%s, %s", route->method,
                           strcmp(route->method, "GET") == 0 ? "HEAD, " : "");
        is_public = route->is_public;
        if (strcmp(route->method, method) == 0)
            request->route = route;
    }
    snprintf(methods + length, sizeof methods - length, "OPTIONS");

    const bool asks_options = length > 0 && strcmp(method, "OPTIONS") == 0;
    if (!comes_from_a_friend(request) || !(is_public || asks_options || is_authorised(request)))
        return;
    if (asks_options) {
        answer_options(request, methods);
    } else if (length == 0) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "there is no such route; /v1/openapi.json lists them");
    } else if (!request->route) {
        reply_problem(request, MHD_HTTP_METHOD_NOT_ALLOWED, "this route takes %s", methods);
        reply_header(request, MHD_HTTP_HEADER_ALLOW, methods);
    } else if (!id || read_id(request, id)) {
        request_read_query(request);
    }
}

void route_decorate(Request *request) {
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    if (access_lists_origin(request->service->access, origin)) {
        reply_header(request, MHD_HTTP_HEADER_ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        reply_header(request, "Access-Control-Expose-Headers",
                     "Location, Retry-After, Content-Disposition, Idempotency-Replayed");
    }
    reply_header(request, MHD_HTTP_HEADER_VARY, "Origin");
    reply_header(request, "X-Content-Type-Options", "nosniff");
    const bool is_asset = request->route && request->route->handle == handle_asset;
    reply_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, is_asset ? "no-cache" : "no-store");
}
