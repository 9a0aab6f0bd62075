/* Receiving a body: a job alone, or a form with the parts `job` and `data`. Once a request has its reply, or if its
 * route takes no job, the bytes are counted and dropped. */
#ifndef BOLTZ_SERVER_HTTP_BODY_H
#define BOLTZ_SERVER_HTTP_BODY_H

#include "server/http/request.h"

/* Looks at the headers. */
void body_begin(Request *request);
void body_add(Request *request, const char *bytes, size_t size);
void body_end(Request *request);
void body_release(Body *body);

/* Whether a refused body is worth reading to its end. A client that is still sending when its connection closes often
 * sees a reset instead of the reply. */
bool body_is_worth_draining(const Request *request);

#endif
