/* Takes the place of postgres.c where libpq is not installed. */
#include "server/store/engine.h"

Store *store_open_postgres(const char *url) {
    (void)url;
    store_fail(STORE_FAILED, "this boltzd was built without PostgreSQL; install libpq-dev and build it again");
    return NULL;
}
