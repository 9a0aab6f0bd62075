#include "server/http/request.h"

#include "protocol/text/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

const char *request_header(const Request *request, const char *name) {
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *request_parameter(const Request *request, const char *name) {
    for (int i = 0; i < request->parameter_count; i++)
        if (strcmp(request->parameters[i].name, name) == 0)
            return request->parameters[i].value;
    return NULL;
}

int request_socket(const Request *request) {
    return MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
}

static bool is_allowed(Request *request, const char *name) {
    const char *allowed = request->route->parameters;
    char word[40], detail[160];
    snprintf(word, sizeof word, " %s ", name);
    if (!strchr(name, ' ') && strstr(allowed, word))
        return !request_parameter(request, name) || reply_bad_parameter(request, name, "is given twice");
    snprintf(detail, sizeof detail, "unknown parameter; this route takes%.*s", *allowed ? (int)strlen(allowed) - 1 : 5,
             *allowed ? allowed : " none");
    return reply_bad_parameter(request, name, detail);
}

static enum MHD_Result add_parameter(void *context, enum MHD_ValueKind kind, const char *name, const char *value) {
    (void)kind;
    Request *request = context;
    if (!*name && !value) /* a stray & */
        return MHD_YES;
    if (request->parameter_count == MAX_PARAMETERS)
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "the query has more than %d parameters", MAX_PARAMETERS);
    else if (!request->route->parameters || is_allowed(request, name))
        request->parameters[request->parameter_count++] = (BoltzParameter){name, value ? value : ""};
    return request->status ? MHD_NO : MHD_YES;
}

bool request_read_query(Request *request) {
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, add_parameter, request);
    return !request->status;
}

bool request_number(Request *request, const char *name, double least, double most, bool whole, double *value) {
    const char *given = request_parameter(request, name);
    if (!given)
        return true;
    char text[100];
    const size_t length = snprintf(text, sizeof text, "%s", given);
    for (char *space; (space = strchr(text, ' '));) /* the plus of 1e+1 arrives as a space */
        *space = '+';
    if (length < sizeof text && boltz_number_parse(text, length, value) && *value >= least && *value <= most &&
        (!whole || *value == floor(*value)))
        return true;
    snprintf(text, sizeof text, "must be a %snumber from %.16g to %.16g", whole ? "whole " : "", least, most);
    return reply_bad_parameter(request, name, text);
}

bool request_choice(Request *request, const char *name, const char *first, const char *second, bool *is_second) {
    const char *text = request_parameter(request, name);
    *is_second = text && strcasecmp(text, second) == 0;
    if (!text || *is_second || strcasecmp(text, first) == 0)
        return true;
    char detail[64];
    snprintf(detail, sizeof detail, "must be %s or %s", first, second);
    return reply_bad_parameter(request, name, detail);
}

bool request_find_job(Request *request, JobRecord *job) {
    return reply_unless_stored(request, store_find(request->service->store, request->id, job));
}
