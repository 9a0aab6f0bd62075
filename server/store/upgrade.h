/* Bringing a store to the newest format. */
#ifndef BOLTZ_SERVER_STORE_UPGRADE_H
#define BOLTZ_SERVER_STORE_UPGRADE_H

#include "server/store/engine.h"

/* In one transaction, which commits only if every job, part and output is still there. */
StoreStatus store_upgrade(Store *store);

#endif
