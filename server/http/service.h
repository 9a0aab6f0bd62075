/* What every request is served with. */
#ifndef BOLTZ_SERVER_HTTP_SERVICE_H
#define BOLTZ_SERVER_HTTP_SERVICE_H

#include "server/http/access.h"
#include "server/pool/pool.h"

typedef struct {
    const Options *options;
    const AccessRules *access;
    Store *store;
    Fitness *fitness;
    const Pool *pool;
} Service;

#endif
