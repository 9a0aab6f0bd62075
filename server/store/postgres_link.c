#include "server/store/postgres_link.h"

#include "server/base/clock.h"
#include "server/base/stop.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

/* Of silence: a transfer that moves may take any time. */
static const double patience_seconds = 60, stopping_patience_seconds = 2;

/* Plans are kept for long, and one made while a table was small must still use the indexes once it is large. */
static StoreStatus set_up_session(PGconn *link) {
    char script[256];
    snprintf(script, sizeof script,
             "SET search_path = boltz; SET idle_in_transaction_session_timeout = '%ds';"
             "SET client_min_messages = error; SET enable_seqscan = off; SET jit = off;"
             "SET default_transaction_isolation = 'read committed'",
             POSTGRES_IDLE_SECONDS);
    return postgres_await(link, PQsendQuery(link, script), NULL);
}

static bool looks_like_password(const PQconninfoOption *option) {
    const char *value = option->val;
    if (!value)
        return false;
    if (strcmp(option->keyword, "port") == 0)
        return value[strspn(value, "0123456789,")] != '\0';
    return (strcmp(option->keyword, "host") == 0 || strcmp(option->keyword, "dbname") == 0) && strchr(value, '@');
}

StoreStatus postgres_check_url(const char *url) {
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    bool readable = options != NULL;
    for (const PQconninfoOption *option = options; readable && option->keyword; option++)
        readable = !looks_like_password(option);
    PQconninfoFree(options);
    return readable
               ? STORE_OK
               : store_fail(STORE_FAILED, "the URL is not of the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE "
                                          "(write @, / and %% in a password as %%40, %%2F and %%25)");
}

static StoreStatus link_failure(const PGconn *link) {
    const char *message = PQerrorMessage(link);
    return store_fail(STORE_UNAVAILABLE, "PostgreSQL: %.*s", (int)strcspn(message, "\n"), message);
}

static StoreStatus result_status(const PGconn *link, const PGresult *result) {
    if (PQresultStatus(result) == PGRES_COMMAND_OK || PQresultStatus(result) == PGRES_TUPLES_OK)
        return STORE_OK;
    const char *code = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (!code)
        return link_failure(link);
    /* The classes of connection, transaction state, rollback, resources, locks and operator intervention. */
    const char class[] = {code[0], code[1], '\0'};
    const StoreStatus status = strcmp(code, "53100") == 0           ? STORE_DISK_FULL
                               : strstr("08 25 40 53 55 57", class) ? STORE_UNAVAILABLE
                                                                    : STORE_FAILED;
    return store_fail(status, "PostgreSQL: %s", PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY));
}

static StoreStatus await_input(PGconn *link) {
    double deadline = boltz_clock() + patience_seconds;
    for (int unsent; (unsent = PQflush(link)) != 0 || PQisBusy(link);) {
        if (unsent < 0)
            return link_failure(link);
        if (stop_requested())
            deadline = fmin(deadline, boltz_clock() + stopping_patience_seconds);
        if (boltz_clock() > deadline)
            return store_fail(STORE_UNAVAILABLE, "PostgreSQL does not answer");
        if (poll(&(struct pollfd){PQsocket(link), unsent ? POLLIN | POLLOUT : POLLIN, 0}, 1, 200) > 0 &&
            !stop_requested())
            deadline = boltz_clock() + patience_seconds;
        if (!PQconsumeInput(link))
            return link_failure(link);
    }
    return STORE_OK;
}

StoreStatus postgres_await(PGconn *link, int sent, PGresult **result) {
    StoreStatus status = sent ? STORE_OK : link_failure(link), waited = status;
    PGresult *last = NULL, *next;
    while (waited == STORE_OK && (waited = await_input(link)) == STORE_OK && (next = PQgetResult(link))) {
        PQclear(last);
        last = next;
        if (status == STORE_OK)
            status = result_status(link, last);
    }
    if (result)
        *result = last;
    else
        PQclear(last);
    return waited == STORE_OK ? status : waited;
}

static void ignore_notice(void *context, const char *message) {
    (void)context, (void)message;
}

StoreStatus postgres_connect(const char *url, PGconn **link) {
    /* The URL comes last, so that it can override these. */
    const char *const names[] = {"fallback_application_name", "connect_timeout", "keepalives_idle",
                                 "tcp_user_timeout",          "dbname",          NULL};
    const char *const values[] = {"boltzd", "5", "10", "20000", url, NULL};
    *link = PQconnectdbParams(names, values, true);
    StoreStatus status =
        PQstatus(*link) == CONNECTION_OK && PQsetnonblocking(*link, true) == 0 ? STORE_OK : link_failure(*link);
    if (status == STORE_OK) {
        PQsetNoticeProcessor(*link, ignore_notice, NULL);
        status = set_up_session(*link);
    }
    if (status != STORE_OK) {
        PQfinish(*link);
        *link = NULL;
    }
    return status;
}

bool postgres_is_idle(PGconn *link) {
    /* An idle link has nothing to read but the server's farewell. */
    return PQtransactionStatus(link) == PQTRANS_IDLE && poll(&(struct pollfd){PQsocket(link), POLLIN, 0}, 1, 0) == 0;
}
