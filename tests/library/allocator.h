/* Replaces the C library's allocator for the whole process, every shared library included, with one that can fail.
 * For programs of one thread. */
#ifndef BOLTZ_TESTS_LIBRARY_ALLOCATOR_H
#define BOLTZ_TESTS_LIBRARY_ALLOCATOR_H

#include <stdbool.h>

/* If set, it is asked before each allocation whether to refuse it. */
extern bool (*allocator_refuses)(void);

long allocator_blocks_in_use(void);

#endif
