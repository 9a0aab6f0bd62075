/* Talking to PostgreSQL without ever waiting for good, and without repeating a password. */
#ifndef BOLTZ_SERVER_STORE_POSTGRES_LINK_H
#define BOLTZ_SERVER_STORE_POSTGRES_LINK_H

#include "server/store/engine.h"

#include <libpq-fe.h>

/* A transaction left open by a frozen node would hold its job's row for ever, so the server ends it after this. */
enum { POSTGRES_IDLE_SECONDS = 10 };

/* libpq quotes a URL that it cannot read, and mistakes part of an unescaped password for a host. Check it first. */
StoreStatus postgres_check_url(const char *url);

StoreStatus postgres_connect(const char *url, PGconn **link);

/* Waits for the outcome of a PQsend call, which returned `sent`. `result` may be NULL; else clear it. */
StoreStatus postgres_await(PGconn *link, int sent, PGresult **result);

/* Whether the link is between transactions and the server has not closed it. */
bool postgres_is_idle(PGconn *link);

#endif
