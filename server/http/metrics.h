#ifndef BOLTZ_SERVER_HTTP_METRICS_H
#define BOLTZ_SERVER_HTTP_METRICS_H

#include "server/http/request.h"

/* `route` is NULL for a request that has none. Safe on any thread. */
void metrics_count(const Route *route, int status, double seconds);

#endif
