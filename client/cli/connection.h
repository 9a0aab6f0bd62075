/* Where the daemon is and how to get in. One connection serves all requests. */
#ifndef BOLTZ_CLI_CONNECTION_H
#define BOLTZ_CLI_CONNECTION_H

#include "client/cli/options.h"
#include "protocol/text/buffer.h"

#include <curl/curl.h>

typedef struct {
    CURL *curl;
    char *url;               /* without a final slash */
    const char *certificate; /* or NULL */
    bool is_local;           /* and so reached without a proxy */
    long patience;           /* seconds for which to repeat a request that finds the daemon away */
    bool contacted;          /* it has answered once; until then its absence more likely means a wrong address */
    long status;             /* of the last answer; 0 if there was none */
    BoltzBuffer problem;     /* on one line, why the daemon last refused a request */
    char error[CURL_ERROR_SIZE];
} Connection;

/* `connection` starts as all zeros, and is closed even if this fails. */
bool connection_open(Connection *connection, const Options *options, long patience);
void connection_close(Connection *connection);

/* For a request beside the one in progress. It sends no token. NULL on failure. */
CURL *connection_new_handle(const Connection *connection);

#endif
