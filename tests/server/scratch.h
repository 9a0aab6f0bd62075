/* A temporary folder for each test, as its cmocka state and its working directory. */
#ifndef BOLTZ_TESTS_SERVER_SCRATCH_H
#define BOLTZ_TESTS_SERVER_SCRATCH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

int scratch_enter(void **folder);
int scratch_remove(void **folder);

#define scratch_test(test) cmocka_unit_test_setup_teardown(test, scratch_enter, scratch_remove)

#endif
