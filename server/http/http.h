/* The HTTP API. Each connection has its own thread, so a handler may simply wait, and a slow client holds up nobody.
 * What costs memory or processor time is rationed instead (server/http/ration.h). */
#ifndef BOLTZ_SERVER_HTTP_HTTP_H
#define BOLTZ_SERVER_HTTP_HTTP_H

#include "server/http/service.h"

/* Takes over the listening socket. The service must last until http_finish. False on failure, which is logged. */
bool http_start(const Service *service, int socket);

/* After stop_request: lets the requests in progress be answered, briefly, and closes every connection. */
void http_finish(void);

#endif
