/* boltz-netcdf VERSION FOLDER NAME: writes a dataset for boltzd or boltz-solve, as writer.h describes. */
#include "protocol/dataset.h"
#include "server/base/frame_file.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

enum { EXIT_USAGE = 2, NICENESS = 10 };

static bool write_dataset(const char *name, BoltzFaults *faults) {
    char *head = NULL;
    size_t capacity = 0;
    const ssize_t length = getline(&head, &capacity, stdin);
    BoltzDataset *dataset = length > 0 ? boltz_dataset_create(name, (BoltzBytes){head, length}, faults) : NULL;
    free(head);
    unlink(name);
    BoltzBuffer frame = {0};
    BoltzFrameKind kind;
    while (dataset && boltz_dataset_wants_more(dataset) && frame_file_read(stdin, false, &kind, &frame))
        boltz_dataset_add(dataset, boltz_buffer_bytes(&frame));
    boltz_buffer_release(&frame);
    return dataset && boltz_dataset_close(dataset);
}

int main(int count, char **words) {
    if (count != 4 || strcmp(words[1], BOLTZ_VERSION) != 0) {
        fputs("boltz-netcdf serves boltzd and boltz-solve of version " BOLTZ_VERSION ", and is not for use by hand\n",
              stderr);
        return EXIT_USAGE;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGXFSZ, SIG_IGN);
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1); /* nobody else has the file, and many clusters have no locks */

    /* NetCDF would take some paths for URLs, so it gets only the plain name. */
    BoltzFaults faults = {0};
    if (chdir(words[2]) != 0)
        perror(words[2]);
    else if (write_dataset(words[3], &faults))
        return EXIT_SUCCESS;
    fputs(faults.items[0].detail, stderr);
    _exit(EXIT_FAILURE); /* without HDF5's exit handler, which would try to close the file */
}
