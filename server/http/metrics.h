#ifndef BOLTZ_SERVER_HTTP_METRICS_H
#define BOLTZ_SERVER_HTTP_METRICS_H

#include "server/http/request.h"

/* `route` is NULL for a request that has none. Safe on any thread. */
void metrics_count(const Route *route, int status, double seconds);

/* The open connections. `change` is 1 or -1. */
void metrics_add_connections(int change);
int metrics_connections(void);

#endif
