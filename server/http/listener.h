#ifndef BOLTZ_SERVER_HTTP_LISTENER_H
#define BOLTZ_SERVER_HTTP_LISTENER_H

#include "server/options/options.h"

typedef struct {
    int socket;
    char url[320]; /* with the port that was chosen */
} Listener;

/* Refuses an address beyond loopback that is neither guarded by tokens nor declared open. Logs any failure. */
bool listener_open(Listener *listener, const Options *options);

#endif
