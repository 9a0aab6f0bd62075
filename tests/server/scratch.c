#include "tests/server/scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int scratch_enter(void **folder) {
    *folder = strdup(P_tmpdir "/boltz-test-XXXXXX");
    return *folder && mkdtemp(*folder) ? chdir(*folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

int scratch_remove(void **folder) {
    const int outcome = chdir("/") == 0 ? nftw(*folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) : -1;
    free(*folder);
    return outcome;
}
