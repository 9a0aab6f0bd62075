#include "server/store/directory.h"

#include "server/base/log.h"
#include "server/base/stop.h"
#include "server/store/engine.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define FILE_PREFIX "boltzd."
#define DATABASE_FILE FILE_PREFIX "sqlite"

struct Directory {
    char database_path[PATH_MAX];
    int ballast;  /* the file is also the lock */
    int database; /* open for as long as SQLite is: closing it would drop SQLite's locks */
    pthread_mutex_t lock;
    bool full;
};

bool store_exists_sqlite(const char *directory) {
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/" DATABASE_FILE, directory) < PATH_MAX && access(path, F_OK) == 0;
}

static bool make_directories(const char *path) {
    char parent[PATH_MAX];
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        snprintf(parent, sizeof parent, "%.*s", (int)(slash - path), path);
        mkdir(parent, 0700);
    }
    return mkdir(path, 0700) == 0 || errno == EEXIST;
}

static bool holds_other_files(const char *path) {
    DIR *listing = opendir(path);
    if (!listing)
        return true;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(listing));)
        found = strncmp(entry->d_name, FILE_PREFIX, strlen(FILE_PREFIX)) != 0 && strcmp(entry->d_name, ".") != 0 &&
                strcmp(entry->d_name, "..") != 0 && strcmp(entry->d_name, "lost+found") != 0;
    closedir(listing);
    return found;
}

/* A restored backup comes with the mode that its copier gave it. A folder with other uses, such as a home, is not ours
 * to close. */
static void make_private(const char *path) {
    static const char *const files[] = {DATABASE_FILE, DATABASE_FILE "-wal", DATABASE_FILE "-shm", FILE_PREFIX "lock"};
    struct stat status;
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char file[PATH_MAX];
        snprintf(file, sizeof file, "%s/%s", path, files[i]);
        if (stat(file, &status) == 0 && (status.st_mode & 077) && chmod(file, 0600) != 0)
            log_line(LOG_WARNING, NULL, "other users can read %s, and its mode cannot be changed: %s", file,
                     strerror(errno));
    }
    if (stat(path, &status) == 0 && (status.st_mode & 077) &&
        ((status.st_mode & S_ISVTX) || holds_other_files(path) || chmod(path, 0700) != 0))
        log_line(LOG_WARNING, NULL, "other users can list %s; give --data a directory of its own", path);
}

/* A daemon that was killed a moment ago may not have let go yet. */
static bool take_lock(int file) {
    for (int tries = 0; flock(file, LOCK_EX | LOCK_NB) != 0; tries++)
        if (errno != EWOULDBLOCK || tries == 25 || !stop_or_sleep(0.02))
            return false;
    return true;
}

static StoreStatus enter(Directory *directory, const char *path) {
    char lock_path[PATH_MAX];
    if (snprintf(directory->database_path, PATH_MAX, "%s/" DATABASE_FILE, path) >= PATH_MAX)
        return store_fail(STORE_FAILED, "the path is too long");
    snprintf(lock_path, sizeof lock_path, "%s/" FILE_PREFIX "lock", path);
    if (!make_directories(path) || (directory->ballast = open(lock_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600)) < 0)
        return store_fail(STORE_FAILED, "%s", strerror(errno));
    if (!take_lock(directory->ballast))
        return store_fail(STORE_FAILED, "%s",
                          errno == EWOULDBLOCK ? "it is in use by another boltzd" : strerror(errno));
    make_private(path);
    directory->database = open(directory->database_path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    return directory->database >= 0 ? STORE_OK : store_fail(STORE_FAILED, "%s", strerror(errno));
}

Directory *directory_open(const char *path) {
    Directory *directory = malloc(sizeof *directory);
    if (!directory) {
        store_fail(STORE_UNAVAILABLE, "out of memory");
        return NULL;
    }
    *directory = (Directory){.ballast = -1, .database = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (enter(directory, path) == STORE_OK)
        return directory;
    directory_close(directory);
    return NULL;
}

void directory_close(Directory *directory) {
    if (directory->database >= 0)
        close(directory->database);
    if (directory->ballast >= 0)
        close(directory->ballast);
    free(directory);
}

const char *directory_database_path(const Directory *directory) {
    return directory->database_path;
}

static double ballast_bytes(const struct statvfs *disk) {
    struct rlimit file_size = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_FSIZE, &file_size);
    return fmin(4 << 20, fmin((double)disk->f_blocks * (double)disk->f_frsize, (double)file_size.rlim_cur) / 16);
}

/* Returns whether the ballast is in place. The gap between the two thresholds keeps it from coming and going. */
static bool adjust_ballast(int ballast) {
    struct statvfs disk;
    struct stat file;
    if (fstatvfs(ballast, &disk) != 0 || fstat(ballast, &file) != 0 || disk.f_blocks == 0)
        return true;
    const double size = ballast_bytes(&disk), available = (double)disk.f_bavail * (double)disk.f_frsize;
    if (file.st_size > 0)
        return available >= size / 2 || ftruncate(ballast, 0) != 0;
    return available >= 2 * size && posix_fallocate(ballast, 0, (off_t)size) == 0;
}

StoreStatus directory_check_space(Directory *directory) {
    pthread_mutex_lock(&directory->lock);
    const bool full = !adjust_ballast(directory->ballast);
    if (full != directory->full)
        log_line(full ? LOG_ERROR : LOG_INFO, NULL,
                 full ? "the disk is full: refusing new jobs and holding the queue" : "the disk has room again");
    directory->full = full;
    pthread_mutex_unlock(&directory->lock);
    return full ? directory_report_full() : STORE_OK;
}

StoreStatus directory_claim_space(Directory *directory, int64_t bytes) {
    struct stat file;
    if (fstat(directory->database, &file) != 0 || bytes <= file.st_size ||
        fallocate(directory->database, FALLOC_FL_KEEP_SIZE, file.st_size, bytes - file.st_size) == 0 ||
        (errno != ENOSPC && errno != EDQUOT))
        return STORE_OK;
    /* Frees the part that was granted. */
    return ftruncate(directory->database, file.st_size) == 0 ? directory_report_full()
                                                             : store_fail(STORE_FAILED, "%s", strerror(errno));
}

StoreStatus directory_report_full(void) {
    return store_fail(STORE_DISK_FULL, "the disk that holds the data directory is full");
}
