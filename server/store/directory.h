/* The data directory: private, held by one process, and with some space in reserve.
 *
 * Cancelling or deleting a job needs a little free space too. So the directory keeps a file of ballast, and drops it
 * when the disk fills. New data is refused until there is room for the ballast again. */
#ifndef BOLTZ_SERVER_STORE_DIRECTORY_H
#define BOLTZ_SERVER_STORE_DIRECTORY_H

#include "server/store/store.h"

typedef struct Directory Directory;

/* Creates it and its parents if need be. NULL on failure, with store_error() set. */
Directory *directory_open(const char *path);
void directory_close(Directory *directory);

const char *directory_database_path(const Directory *directory);

/* STORE_OK or STORE_DISK_FULL. Safe on any thread. */
StoreStatus directory_check_space(Directory *directory);

/* Sets aside the blocks for a database file of this size, where the file system can. */
StoreStatus directory_claim_space(Directory *directory, int64_t bytes);

StoreStatus directory_report_full(void);

#endif
