/* Who may talk to the daemon.
 *
 * A job is accepted under any content type, so any web page could post one to a daemon on loopback: Origin stops
 * that. A page could also point its own name at loopback and become same-origin: Host stops that. An address cannot
 * be repointed, so every literal one is accepted. */
#ifndef BOLTZ_SERVER_HTTP_ACCESS_H
#define BOLTZ_SERVER_HTTP_ACCESS_H

#include "server/options/options.h"

typedef struct {
    const Options *options;
    char machine_name[256];
    BoltzBuffer tokens; /* each ends in a newline */
} AccessRules;

/* Reads the token file. Logs any failure. Release the rules either way. */
bool access_load(AccessRules *rules, const Options *options);
void access_release(AccessRules *rules);

/* Each takes the header's value, or NULL if it is absent. */
bool access_knows_host(const AccessRules *rules, const char *host);
bool access_lists_origin(const AccessRules *rules, const char *origin);
bool access_accepts_origin(const AccessRules *rules, const char *origin, const char *host);
bool access_accepts_credentials(const AccessRules *rules, const char *authorization);

#endif
