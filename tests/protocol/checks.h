/* Assertions that the protocol's tests share. */
#ifndef BOLTZ_TESTS_PROTOCOL_CHECKS_H
#define BOLTZ_TESTS_PROTOCOL_CHECKS_H

#include "tests/core/support/fixtures.h"
#include "tests/protocol/samples.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

#define assert_contains(text, part)                                                                                    \
    do {                                                                                                               \
        if (!strstr(text, part))                                                                                       \
            fail_msg("<%s> lacks <%s>", text, part);                                                                   \
    } while (0)

#endif
