/* Giving up on a daemon that takes a request and says nothing.
 *
 * A fixed time limit would not do, because an estimate can rightly take many minutes. So after some silence the client
 * asks for /healthz on a second connection, and waits on only if anything answers that. */
#ifndef BOLTZ_CLI_SILENCE_H
#define BOLTZ_CLI_SILENCE_H

#include "client/cli/connection.h"

typedef struct {
    const Connection *connection;
    double longest; /* seconds of silence that even a daemon in good health gets */
    double last_byte, last_sign_of_life;
    curl_off_t bytes;
} Silence;

/* Makes the connection's next transfer end with CURLE_ABORTED_BY_CALLBACK if the daemon falls silent. */
void silence_watch(Silence *silence, const Connection *connection, bool takes_long);

#endif
