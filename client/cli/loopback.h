#ifndef BOLTZ_CLI_LOOPBACK_H
#define BOLTZ_CLI_LOOPBACK_H

#include <stdbool.h>

/* Whether the host of a URL means this machine itself. It asks no name server, since a network that has a proxy often
 * has none that answers. */
bool is_loopback(const char *host);

#endif
