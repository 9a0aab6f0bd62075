/* The daemon's one request to stop. Every wait also watches for it, which is what makes stopping prompt. */
#ifndef BOLTZ_SERVER_STOP_H
#define BOLTZ_SERVER_STOP_H

#include <stdbool.h>

/* Call before starting any thread. */
bool stop_prepare(void);

void stop_request(void);
bool stop_requested(void);

/* Readable from the request on. */
int stop_descriptor(void);

/* Returns false, early, once a stop is requested. */
bool stop_or_sleep(double seconds);

/* Returns on stop_request, SIGTERM, SIGINT or SIGHUP, with the stop requested. */
void stop_await(void);

#endif
