#include "core/include/boltz.h"

const char *boltz_version(void) {
    return BOLTZ_VERSION;
}

int boltz_version_number(void) {
    return BOLTZ_VERSION_NUMBER;
}
