#ifndef BOLTZ_PROGRAM_SIBLING_H
#define BOLTZ_PROGRAM_SIBLING_H

#include <limits.h>
#include <stdbool.h>

/* Where another of the project's programs is: beside the one that is running. False if it is not there. */
bool find_sibling(const char *name, char path[PATH_MAX]);

#endif
